package api

import (
	"errors"
	"net/http"
	"strings"

	"keyturn/internal/hint"
	"keyturn/sapiclient"
	"keyturn/vault"
)

var (
	errPasswordRefused = hint.With(
		hint.Also(errors.New("the site rejected the saved password (401)"), errors.Join(ErrNeedsReset, ErrNeedsLogin)),
		"it is not sent again, as that could lock you out: correct it, sign in, or start a reset")
	errBearerOnly = hint.Also(errors.New("the site's API wants you to sign in, and takes no password in place of that"), ErrNeedsLogin)
	// ErrScope explains LacksScope.
	ErrScope = hint.Also(errors.New("the site wants a sign-in that allows this (403 insufficient_scope)"), ErrNeedsLogin)
)

// credentials returns the token if there is one, and otherwise HTTP Basic.
func credentials(access, username, password string) sapiclient.Auth {
	if access != "" {
		return sapiclient.Bearer(access)
	}
	return sapiclient.Basic(username, password)
}

// passwordProblem says why the saved password cannot be used for a change.
func passwordProblem(account *vault.Account) error {
	switch {
	case account.Password == "":
		return hint.Also(errors.New("no password is saved for this login"), ErrNeedsReset)
	case account.API.Refused:
		return errPasswordRefused
	}
	return nil
}

// basicProblem says why HTTP Basic cannot be used with the API at origin.
func basicProblem(account *vault.Account, origin string) error {
	switch {
	case strings.Contains(account.Username, ":"):
		return hint.Also(errors.New("a username with a colon cannot use HTTP Basic"), ErrNeedsLogin)
	case account.API.BearerOnly != "" && account.API.BearerOnly == origin:
		return errBearerOnly
	}
	return passwordProblem(account)
}

func asksForBasic(err error) bool { return Unauthorized(err) && ReplyOf(err).OffersBasic }

// LacksScope reports a token that does not allow the call.
func LacksScope(err error) bool {
	reply := ReplyOf(err)
	denied := reply.StatusCode == http.StatusForbidden || reply.StatusCode == http.StatusUnauthorized
	return denied && sapiclient.Refused(err) && reply.TokenError == sapiclient.TokenInsufficientScope
}

// blame says which credential the site turned down, if any. The request carried
// a password, and was authorized by the token access or, if that is "", by HTTP Basic.
func blame(err error, access string) error {
	reply := ReplyOf(err)
	sentToken := access != ""
	offersOnlyBearer := reply.OffersBearer && !reply.OffersBasic
	switch {
	case LacksScope(err) && sentToken:
		return ErrScope
	case LacksScope(err):
		return errBearerOnly
	case !Unauthorized(err):
		return nil
	case !sentToken && offersOnlyBearer:
		return errBearerOnly
	case sentToken && reply.TokenError == sapiclient.TokenInvalid:
		return errTokenDead
	}
	return errPasswordRefused
}

// withhold keeps the credential that was blamed from being sent again.
func (a *Conn) withhold(account *vault.Account, blamed error, access string) {
	switch {
	case errors.Is(blamed, errBearerOnly):
		account.API.BearerOnly = a.origin
	case errors.Is(blamed, errTokenDead):
		RefuseToken(account, access)
	case errors.Is(blamed, errPasswordRefused):
		account.API.Refused = true
	}
}
