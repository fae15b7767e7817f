package keyring

import (
	"context"
	"os/exec"
	"strings"

	"keyturn/internal/manager"
)

func (k *Keyring) list(ctx context.Context) (manager.Listing, error) {
	return keychain{runSecurity, &k.known}.list(ctx)
}

func (k *Keyring) replace(ctx context.Context, item, expected, next string) error {
	return keychain{runSecurity, &k.known}.replace(ctx, item, expected, next)
}

func runSecurity(ctx context.Context, input string, args ...string) (stdout, stderr string, err error) {
	var out, log strings.Builder
	cmd := exec.CommandContext(ctx, "/usr/bin/security", args...)
	cmd.Stdin, cmd.Stdout, cmd.Stderr = strings.NewReader(input), &out, &log
	err = cmd.Run()
	return out.String(), log.String(), err
}
