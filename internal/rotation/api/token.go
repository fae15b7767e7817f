package api

import (
	"context"
	"errors"
	"time"

	"keyturn/internal/hint"
	"keyturn/internal/oauth"
	"keyturn/sapiclient"
	"keyturn/vault"
)

var errTokenDead = hint.Also(errors.New("the site does not accept the saved token, which may have expired"), ErrNeedsLogin)

// tokenFor returns the account's token if it may be sent to origin, and otherwise nil.
func tokenFor(account *vault.Account, origin string) *vault.Token {
	if token := account.API.Token; token != nil && token.Origin == origin {
		return token
	}
	return nil
}

// Bearer returns a usable access token, or "" if the account has none for this API.
func (a *Conn) Bearer(ctx context.Context) (string, error) {
	account, err := a.Account()
	if err != nil {
		return "", err
	}
	token := tokenFor(account, a.origin)
	if token == nil {
		return "", nil
	}
	const margin = 30 * time.Second
	unexpired := token.Expiry.IsZero() || a.Ledger.Clock.Now().Add(margin).Before(token.Expiry)
	if unexpired && !token.Refused {
		return token.Access, nil
	}
	return a.refresh(ctx, token.Access)
}

// refresh replaces the stale access token. It works under the vault's lock and
// cannot be interrupted: a rotated refresh token is good for one use, so no
// two processes may send it, and its successor must reach the disk.
func (a *Conn) refresh(ctx context.Context, stale string) (access string, err error) {
	dead := false
	err = a.Ledger.UpdateAccount(a.ID, func(_ *vault.Contents, account *vault.Account) error {
		token := tokenFor(account, a.origin)
		if token != nil && token.Access != stale {
			access = token.Access // another process has renewed it
			return vault.ErrNoChange
		}
		if token == nil || token.Refresh == "" {
			dead = true
			return vault.ErrNoChange
		}
		fresh, err := a.oauth().Refresh(context.WithoutCancel(ctx), *token)
		if errors.Is(err, oauth.ErrSignInAgain) {
			dead = true
			token.Refresh, token.Refused = "", true
			return nil
		}
		if err != nil {
			return err
		}
		account.API.Token = fresh
		access = fresh.Access
		a.renewed = true
		return nil
	})
	if err == nil && dead {
		err = errTokenDead
	}
	return access, err
}

func (a *Conn) oauth() oauth.Client {
	return oauth.Client{HTTP: a.Client.HTTP, Now: a.Ledger.Clock.Now}
}

// RefuseToken makes sure that a token which met a 401 is not sent again.
func RefuseToken(account *vault.Account, access string) {
	if token := account.API.Token; token != nil && token.Access == access {
		token.Refused = true
	}
}

// Authorized makes a call with the account's token, or with no credentials if
// it has none. After a 401 it tries once more, but only with a renewed token.
func (a *Conn) Authorized(ctx context.Context, call func(sapiclient.Auth) error) error {
	for retried := false; ; retried = true {
		access, err := a.Bearer(ctx)
		if err != nil {
			return err
		}
		err = call(BearerOrNone(access))
		if !Unauthorized(err) {
			return Explain(err)
		}
		if access == "" {
			return hint.Also(ErrNeedsLogin, err)
		}
		if err := a.Ledger.Amend(a.ID, func(account *vault.Account) { RefuseToken(account, access) }); err != nil {
			return err
		}
		if retried {
			return errTokenDead
		}
	}
}

// BearerOrNone returns the token as credentials, or none if it is empty.
func BearerOrNone(access string) sapiclient.Auth {
	if access == "" {
		return sapiclient.Auth{}
	}
	return sapiclient.Bearer(access)
}
