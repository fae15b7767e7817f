package keyring

import (
	"context"
	"fmt"
	"strings"

	"github.com/danieljoos/wincred"

	"keyturn/internal/hint"
	"keyturn/internal/manager"
)

func (*Keyring) list(ctx context.Context, _ manager.Request) (manager.Listing, error) {
	credentials, err := enumerate(ctx)
	var listing manager.Listing
	for _, c := range credentials {
		login, target, isWeb := credentialLogin(c.TargetName, c.UserName)
		secret, _ := decodeBlob(target, c.CredentialBlob)
		password, isPassword := passwordIn(secret)
		switch {
		case isWeb && isPassword:
			login.Password, login.Modified = password, c.LastWritten.UTC()
			listing.Logins = append(listing.Logins, login)
		case isWeb:
			listing.Others++
			listing.Skipped = append(listing.Skipped, login.Item)
		case !strings.HasPrefix(target, ownService+":"):
			listing.Others++
		}
	}
	return listing, err
}

func (*Keyring) replace(ctx context.Context, item, expected, next string) error {
	credentials, err := enumerate(ctx)
	if err != nil {
		return err
	}
	for _, c := range credentials {
		if login, target, ok := credentialLogin(c.TargetName, c.UserName); ok && login.Item == item {
			return replaceCredential(target, expected, next)
		}
	}
	return manager.ErrGone
}

func replaceCredential(target, expected, next string) error {
	var credential *wincred.GenericCredential
	var wide bool
	read := func() (secret string, err error) {
		if credential, err = wincred.GetGenericCredential(target); err == nil {
			secret, wide = decodeBlob(target, credential.CredentialBlob)
		}
		return secret, explain(err)
	}
	write := func(secret string) error {
		credential.CredentialBlob = encodeBlob(secret, wide)
		return explain(credential.Write())
	}
	return compareAndSwap(read, write, expected, next)
}

func enumerate(ctx context.Context) ([]*wincred.Credential, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	credentials, err := wincred.List()
	return credentials, explain(err)
}

func explain(err error) error {
	if err == nil {
		return nil
	}
	return hint.With(fmt.Errorf("use Credential Manager: %w", err), "run keyturn in a desktop session of the user who saved the logins")
}
