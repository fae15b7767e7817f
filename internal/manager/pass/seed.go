package pass

import (
	"context"
	"strings"

	"keyturn/internal/manager"
)

// Seed implements manager.SeedKeeper. It only reads: "pass otp" would rewrite an HOTP entry.
func (s *Store) Seed(ctx context.Context, name string) (manager.Seed, error) {
	if err := Check(s.Dir); err != nil {
		return manager.Seed{}, err
	}
	text, err := s.gpg.decrypt(ctx, s.file(name))
	return manager.Seed{URI: otpauthIn(text), Store: s.identity(ctx)}, err
}

// otpauthIn returns an entry's first TOTP address, or else any other otpauth
// address. It may be a line of its own, or the value of a "key: value" line.
func otpauthIn(text string) string {
	other := ""
	for line := range strings.Lines(text) {
		uri := strings.TrimSpace(line)
		if !hasPrefixFold(uri, "otpauth://") {
			_, value, _ := strings.Cut(uri, ":")
			uri = strings.TrimSpace(value)
		}
		switch {
		case hasPrefixFold(uri, "otpauth://totp"):
			return uri
		case hasPrefixFold(uri, "otpauth://"):
			other = uri
		}
	}
	return other
}

func hasPrefixFold(text, prefix string) bool { return strings.HasPrefix(strings.ToLower(text), prefix) }
