package bitwarden

import (
	"context"
	"encoding/json"
	"net/url"
	"strings"

	"keyturn/internal/manager"
	"keyturn/internal/manager/program"
)

// Seed implements manager.SeedKeeper. It reads the item, since "bw get totp" needs a paid plan.
func (v *Vault) Seed(ctx context.Context, id string) (manager.Seed, error) {
	identity, err := v.identity(ctx)
	if err != nil {
		return manager.Seed{}, err
	}
	uri, err := v.otpauth(ctx, id)
	return manager.Seed{URI: uri, Store: identity}, err
}

func (v *Vault) otpauth(ctx context.Context, id string) (string, error) {
	if v.Session == "" {
		return "", manager.ErrLocked
	}
	if err := v.sync(ctx); err != nil {
		return "", err
	}
	out, err := v.run(ctx, program.Call{Args: []string{"get", "item", "--", id}})
	if program.StderrHas(err, "Not found") {
		return "", manager.ErrGone
	}
	if err != nil {
		return "", err
	}
	var it struct{ Login struct{ TOTP string } }
	if json.Unmarshal(out, &it) != nil {
		return "", errReply
	}
	seed := strings.TrimSpace(it.Login.TOTP)
	if seed == "" || strings.Contains(seed, "://") {
		return seed, nil
	}
	// Bitwarden takes a bare seed for TOTP with the usual settings.
	return "otpauth://totp/?secret=" + url.QueryEscape(seed), nil
}
