package pass

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path"
	"path/filepath"
	"strings"

	"keyturn/internal/hint"
	"keyturn/internal/manager"
	"keyturn/internal/plain"
)

// recipients returns the keys to which pass would encrypt the entry, and what names them.
func (s *Store) recipients(name string) (keys []string, from string) {
	if keys := strings.Fields(os.Getenv("PASSWORD_STORE_KEY")); len(keys) > 0 {
		return keys, "PASSWORD_STORE_KEY"
	}
	for name != "." {
		name = path.Dir(name)
		from = path.Join(name, ".gpg-id")
		text, err := os.ReadFile(filepath.Join(s.Dir, from))
		if err != nil {
			continue
		}
		for line := range strings.Lines(string(text)) {
			// pass does not see a last line that lacks its line end.
			key, _, _ := strings.Cut(line, "#")
			key = strings.TrimSpace(key)
			if key != "" && strings.HasSuffix(line, "\n") {
				keys = append(keys, key)
			}
		}
		break
	}
	return keys, plain.Text(from)
}

// checkRecipients encrypts a test text to the entry's keys and decrypts it.
// Without that check, pass would commit an entry that the user cannot read.
func (s *Store) checkRecipients(ctx context.Context, name string) error {
	keys, from := s.recipients(name)
	if len(keys) == 0 {
		return hint.New("no .gpg-id names a key for the entry", `name one with "pass init", and sync again`)
	}
	args := []string{"--no-encrypt-to", "--encrypt"}
	for _, key := range keys {
		args = append(args, "--recipient="+key)
	}
	sealed, err := runGPG(ctx, "trial", args...)
	if _, key, unusable := strings.Cut(status(err, "INV_RECP"), " "); unusable {
		return hint.New(fmt.Sprintf("the key of %s, named in %s, is missing, expired or not trusted", plain.Text(key), from), "import, renew or sign it in gpg, and sync again")
	} else if err != nil {
		return err
	}
	_, _, err = decryptWithAgent(ctx, "-", sealed)
	switch {
	case errors.Is(err, errUnreadable):
		return hint.New(from+" names no key of yours, so you could not read the entry again", `add yours with "pass init", and sync again`)
	case errors.Is(err, manager.ErrLocked): // only a key of the user's asks for a passphrase
		return nil
	}
	return err
}
