package rotation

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
		remedied{errors.New("the site rejected the saved password (401)"), errors.Join(ErrNeedsReset, ErrNeedsLogin)},
		"it is not sent again, as that could lock the account: correct it, sign in, or start a reset")
	errBearerOnly = remedied{errors.New("the site's API wants you to sign in, and takes no password in place of that"), ErrNeedsLogin}
	errScope      = remedied{errors.New("the site wants a sign-in that allows this (403 insufficient_scope)"), ErrNeedsLogin}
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
		return remedied{errors.New("no password is saved for this account"), ErrNeedsReset}
	case account.API.Refused:
		return errPasswordRefused
	}
	return nil
}

// basicProblem says why HTTP Basic cannot be used with the API at origin.
func basicProblem(account *vault.Account, origin string) error {
	switch {
	case strings.Contains(account.Username, ":"):
		return remedied{errors.New("a username with a colon cannot use HTTP Basic"), ErrNeedsLogin}
	case account.API.BearerOnly != "" && account.API.BearerOnly == origin:
		return errBearerOnly
	}
	return passwordProblem(account)
}

func asksForBasic(err error) bool { return unauthorized(err) && replyOf(err).OffersBasic }

func lacksScope(err error) bool {
	reply := replyOf(err)
	return reply.TokenError == sapiclient.TokenInsufficientScope && sapiclient.Refused(err) &&
		(reply.StatusCode == http.StatusForbidden || reply.StatusCode == http.StatusUnauthorized)
}

// blame says which credential the site turned down, if any, in a request that
// carried a password, and the token access or else HTTP Basic.
func blame(err error, access string) error {
	switch reply := replyOf(err); {
	case lacksScope(err) && access != "":
		return errScope
	case lacksScope(err), unauthorized(err) && access == "" && reply.OffersBearer && !reply.OffersBasic:
		return errBearerOnly
	case !unauthorized(err):
		return nil
	case access != "" && reply.TokenError == sapiclient.TokenInvalid:
		return errTokenDead
	}
	return errPasswordRefused
}

// withhold keeps the credential that was blamed from being sent again.
func (a *api) withhold(account *vault.Account, blamed error, access string) {
	switch {
	case errors.Is(blamed, errBearerOnly):
		account.API.BearerOnly = a.origin
	case errors.Is(blamed, errTokenDead):
		refuseToken(account, access)
	case errors.Is(blamed, errPasswordRefused):
		account.API.Refused = true
	}
}
