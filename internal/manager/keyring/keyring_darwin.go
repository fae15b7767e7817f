package keyring

import (
	"context"
	"os/exec"
	"strings"

	"keyturn/internal/manager"
)

func (k *Keyring) list(ctx context.Context, r manager.Request) (manager.Listing, error) {
	return keychain{runSecurity, &k.known}.list(ctx, r)
}

func (k *Keyring) replace(ctx context.Context, item, expected, next string) error {
	return keychain{runSecurity, &k.known}.replace(ctx, item, expected, next)
}

func runSecurity(ctx context.Context, input string, args ...string) (stdout, stderr string, err error) {
	ctx, cancel := context.WithTimeout(ctx, callTimeout)
	defer cancel()
	var out, log strings.Builder
	cmd := exec.CommandContext(ctx, "/usr/bin/security", args...)
	cmd.Stdin, cmd.Stdout, cmd.Stderr = strings.NewReader(input), &out, &log
	err = cmd.Run()
	if err != nil && ctx.Err() != nil {
		err = ctx.Err()
	}
	return out.String(), log.String(), err
}
