package api

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"reflect"
	"time"

	"keyturn/internal/audit"
	"keyturn/internal/catalog"
	"keyturn/internal/hint"
	"keyturn/internal/survey"
	"keyturn/sapiclient"
	"keyturn/vault"
)

// Policy fetches and remembers the policy. It returns nil where there is
// none to be had, and an error only where going on would be pointless or
// would repeat refused credentials: one that matches ErrNoSAPI if the API has
// gone. Basic is used only if withBasic allows.
func (a *Conn) Policy(ctx context.Context, withBasic bool) (*sapiclient.Policy, error) {
	access, err := a.Bearer(ctx)
	if err != nil {
		return nil, err
	}
	policy, err := a.findPolicy(ctx)
	if errors.Is(err, errTokenDead) {
		return nil, err
	}

	account, loadErr := a.Account()
	if loadErr != nil {
		return nil, loadErr
	}
	basic := asksForBasic(err) && access == "" && withBasic && basicProblem(account, a.origin) == nil
	if basic {
		policy, err = a.Client.Policy(ctx, sapiclient.Basic(account.Username, account.Password))
	}
	a.Heed(err)
	if sapiclient.Unsupported(err) {
		return nil, a.recordGone(err)
	}
	if policy == nil && !basic && !account.API.PolicyTakesBasic {
		return nil, nil
	}

	// A 401 that does not offer Basic after all says nothing of the password.
	refused := basic && errors.Is(blame(err, ""), errPasswordRefused)
	saveErr := a.Ledger.Amend(a.ID, func(account *vault.Account) {
		api := &account.API
		api.PolicyTakesBasic = basic && policy != nil
		api.Refused = api.Refused || refused
		if policy != nil {
			rememberPolicy(account, policy)
		}
	})
	if refused {
		return nil, errPasswordRefused
	}
	return policy, saveErr
}

// findPolicy asks for the policy with the token, or with no credentials, and
// leaves the client on the address that answered. A 404 stands only if no other
// address where the policy may be knows better.
func (a *Conn) findPolicy(ctx context.Context) (policy *sapiclient.Policy, err error) {
	fetch := func(auth sapiclient.Auth) (err error) {
		policy, err = a.Client.Policy(ctx, auth)
		return err
	}
	var missing error
	for _, endpoint := range a.policyAddresses() {
		a.Client.PolicyEndpoint = endpoint
		if OriginOf(endpoint) == a.origin {
			err = a.Authorized(ctx, fetch)
		} else {
			err = fetch(sapiclient.Auth{})
		}
		status := ReplyOf(err).StatusCode
		pageOrRedirect := status != 0 && status < http.StatusBadRequest
		switch {
		case sapiclient.Unsupported(err) && status != http.StatusOK:
			missing = err
		case missing != nil && pageOrRedirect:
			return nil, missing
		default:
			return policy, err
		}
	}
	return nil, missing
}

// policyAddresses returns where the policy may be, the likeliest first. The
// draft calls the endpoint "/compliance", so a site that names it so is likelier
// to mean below the base than at the root.
func (a *Conn) policyAddresses() []string {
	named, standard := a.Client.PolicyEndpoint, a.Client.Base+"/compliance"
	switch named {
	case "", standard:
		return []string{standard}
	case a.origin + "/compliance":
		return []string{standard, named}
	}
	return []string{named, standard}
}

// recordGone corrects the verdict on the account's site after the policy has
// said that there is no SAPI, and returns the error to report.
func (a *Conn) recordGone(said error) error {
	gone := hint.With(fmt.Errorf("%w any more (asked for its policy, %w)", ErrNoSAPI, said), useThePages)
	err := a.Ledger.UpdateAccount(a.ID, func(c *vault.Contents, account *vault.Account) error {
		own := audit.Identify(account).Origin.String()
		if found := c.Sites[own]; found != nil && found.APIBase == a.Client.Base {
			corrected := *found
			corrected.SAPI = vault.Verdict{Status: catalog.Absent, Reason: "asked for its policy, " + said.Error()}
			corrected.SAPIOrigin, corrected.APIBase, corrected.PolicyEndpoint, corrected.Channels = "", "", "", nil
			c.Sites[own] = &corrected
			survey.LapseApprovals(c)
		}
		return nil
	})
	return cmp.Or(err, gone)
}

func rememberPolicy(account *vault.Account, policy *sapiclient.Policy) {
	api, stated := &account.API, toPolicy(policy.Requirements)
	if api.Policy != (vault.Policy{}) && !reflect.DeepEqual(api.Policy, stated) {
		api.Learned = vault.Policy{} // it was learned under other rules
	}
	api.Policy, api.CooldownSeconds = stated, int(policy.Cooldown/time.Second)
	if account.SiteDays == 0 {
		account.SiteDays = policy.RotationDays
	}
}

func toPolicy(r sapiclient.Requirements) vault.Policy {
	return vault.Policy{
		MinLength: r.MinLength, MaxLength: r.MaxLength, MinUpper: r.MinUppercase, MinLower: r.MinLowercase,
		MinDigits: r.MinNumbers, MinSpecial: r.MinSpecial, Specials: r.AllowedSpecials,
	}
}

// ReadPolicy refreshes the account's SAPI policy and returns its recipe, so
// that the user can see the rules before choosing a password. It reports a
// rate limit that the change could not wait out.
func (s *Route) ReadPolicy(ctx context.Context, id string) (survey.Recipe, error) {
	a, err := s.Connect(ctx, id, nil)
	if err != nil {
		return survey.Recipe{}, err
	}
	defer a.Close()
	it, err := s.Ledger.Item(id)
	if err != nil {
		return survey.Recipe{}, err
	}
	rateLimited := s.Ledger.Clock.Now().Before(s.NotBefore(it))
	if it.Pending == nil && !rateLimited {
		if _, err := a.Policy(ctx, true); err != nil {
			return survey.Recipe{}, err
		}
	}
	if err := tooLong(s.NotBefore(it), s.Ledger.Clock.Now()); err != nil {
		return survey.Recipe{}, err
	}
	return s.Survey.Recipe(id)
}
