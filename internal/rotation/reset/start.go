package reset

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"time"

	"golang.org/x/text/language"

	"keyturn/internal/catalog"
	"keyturn/internal/details"
	"keyturn/internal/hint"
	"keyturn/internal/plain"
	"keyturn/internal/rotation/api"
	"keyturn/internal/survey"
	"keyturn/sapiclient"
	"keyturn/vault"
)

// Channel is one way in which a site can verify the user. Its text is safe for a terminal.
type Channel struct {
	Name, Timeline, Notes string
	// Instructions is an https link, or empty. Problem says what is wrong with the site's.
	Instructions, Problem string
}

// Offer is what a site offers for a reset.
type Offer struct {
	Channels []Channel

	site   *vault.Site
	policy sapiclient.Policy
	unread bool
}

// Channel describes a channel by the policy, or else the discovery document.
func (o Offer) Channel(name string) Channel {
	c := Channel{
		Name:     plain.Text(name),
		Timeline: plain.Text(cmp.Or(o.policy.ChannelTimelines[name], o.site.ChannelTimelines[name])),
		Notes:    plain.Text(cmp.Or(o.policy.ChannelNotes[name], o.site.ChannelNotes[name])),
	}
	switch link := cmp.Or(o.policy.ChannelInstructions[name], o.site.ChannelInstructions[name]); {
	case strings.HasPrefix(survey.SafeLink(link), "https://"):
		c.Instructions = survey.SafeLink(link)
	case link != "":
		c.Problem = "The site's instructions link is not https, so it will not be opened: " + plain.Text(link)
	case name != "" && name != "email" && name != "sms":
		c.Problem = "The site gives no instructions for this channel, though it is required to."
	}
	return c
}

// Offer finds out which channels the account's site has.
func (s *Route) Offer(ctx context.Context, id string) (Offer, error) {
	a, err := s.API.Connect(ctx, id, nil)
	if err != nil {
		return Offer{}, err
	}
	defer a.Close()
	it, err := s.Ledger.Item(id)
	if err != nil {
		return Offer{}, err
	}
	var policy *sapiclient.Policy
	if !a.Held() {
		// Whoever needs a reset doubts the saved password, so it is not sent.
		if policy, err = a.Policy(ctx, false); err != nil {
			return Offer{}, err
		}
	}
	offer := Offer{site: it.Site, unread: policy == nil}
	names := it.Site.Channels
	if policy != nil {
		offer.policy = *policy
		if len(policy.Channels) > 0 {
			names = policy.Channels
		}
	}
	for _, name := range names {
		offer.Channels = append(offer.Channels, offer.Channel(name))
	}
	return offer, nil
}

// Request says how to start a reset.
type Request struct {
	// Channel may be empty, to let the site choose, and Locale, for the user's own.
	Channel, Locale string
	// Propose makes the challenge here, instead of the site sending a code.
	Propose bool
	// Replace allows giving up a reset that is under way, once the new one has started.
	Replace bool
}

// DescribeStart words a reset that has just begun, for which the channel asked
// was requested. Servers answer alike for accounts that exist and ones that do not.
func DescribeStart(r *vault.Reset, asked string) string {
	text := "The site took the request"
	if r != nil && r.Channel != "" && !strings.EqualFold(r.Channel, asked) {
		text += " and chose " + r.Channel
	}
	return text + ". If it knows the account, you will hear from it; it does not say whether it does."
}

// Start begins a reset. When it returns nil, the reset is in the vault.
func (s *Route) Start(ctx context.Context, id string, offer Offer, req Request, waiting api.Waiting) error {
	a, release, refusal := s.API.Begin(ctx, id, waiting)
	if a == nil {
		return cmp.Or(refusal.Err, api.ErrNoSAPI)
	}
	defer release()
	account, err := a.Account()
	if err != nil {
		return err
	}
	call := sapiclient.InitiateRequest{Username: account.Username, Channel: strings.ToLower(req.Channel), Locale: cmp.Or(req.Locale, s.API.Locale)}
	if err := offer.allows(account, call.Channel, req.Replace, s.Ledger.Clock.Now()); err != nil {
		return err
	}
	if err := waitForResets(ctx, a); err != nil {
		return err
	}
	if offer.unread {
		// The user may have signed in since, which opens the policy and its limits.
		policy, err := a.Policy(ctx, false)
		if errors.Is(err, api.ErrNoSAPI) {
			return err
		}
		if policy != nil {
			offer.policy = *policy
		}
		if err := waitForResets(ctx, a); err != nil {
			return err
		}
	}
	if req.Propose {
		call.Challenge = rand.Text()
	}
	return initiate(ctx, a, offer, call)
}

// initiate asks for a reset. It leaves a trace first, which stays unless the
// site is known to have started the reset or not: a letter may be on its way.
func initiate(ctx context.Context, a *api.Conn, offer Offer, call sapiclient.InitiateRequest) error {
	var before *vault.Reset
	err := a.Ledger.Amend(a.ID, func(account *vault.Account) {
		account.API.Proposed = call.Challenge
		if account.Reset != nil {
			before = new(*account.Reset)
		}
		if now := a.Ledger.Clock.Now(); catalog.Alive(account.Reset, now) {
			account.Reset.Restarted = now
		} else {
			account.Reset = &vault.Reset{APIBase: a.Client.Base, Channel: plain.Text(call.Channel), Started: now, Status: catalog.StatusStarting}
		}
	})
	if err != nil {
		return err
	}
	var process *sapiclient.Process
	inDoubt := false
	err = a.Authorized(ctx, func(auth sapiclient.Auth) (err error) {
		process, err = a.Client.Initiate(ctx, auth, call)
		inDoubt = !sapiclient.Refused(err)
		return err
	})
	a.Heed(err)
	now := a.Ledger.Clock.Now()
	saveErr := a.Ledger.Amend(a.ID, func(account *vault.Account) {
		account.API.Proposed = ""
		switch {
		case err == nil:
			account.Reset = newReset(a, offer, call, process, now)
		case inDoubt, account.Reset == nil:
			// The trace stays, unless the user has cancelled the reset meanwhile.
		case account.Reset.Status == catalog.StatusStarting:
			account.Reset = before
		case before != nil:
			account.Reset.Restarted = before.Restarted
		}
	})
	if err != nil {
		return explainStart(err, inDoubt, now)
	}
	if saveErr != nil {
		return fmt.Errorf("the site started the reset, but it must be started again: %w", saveErr)
	}
	return nil
}

func newReset(a *api.Conn, offer Offer, call sapiclient.InitiateRequest, process *sapiclient.Process, now time.Time) *vault.Reset {
	channel := offer.Channel(cmp.Or(process.Channel, call.Channel))
	r := &vault.Reset{
		ID: process.ID, APIBase: a.Client.Base, Challenge: call.Challenge, Locale: call.Locale,
		Channel: channel.Name, Instructions: channel.Instructions, Timeline: channel.Timeline,
		Started: now, Asked: now, SiteValidUntil: process.ValidUntil, Status: sapiclient.StatusPending,
		IntervalSeconds: int(process.Interval / time.Second),
		CodeLimit:       offer.policy.CodeMaxAttempts, ProcessLimit: offer.policy.ProcessMaxAttempts,
	}
	// A reset cannot have expired as it starts. If it seems so, a clock is wrong and the expiry unknown.
	if process.ValidUntil.After(now) {
		r.ValidUntil = process.ValidUntil
	}
	setExpiry(r, a.SiteTime, now)
	r.NextCheck = now.Add(interval(r))
	return r
}

// Has returns an error if the site lists its channels, and that is not one of them.
func (o Offer) Has(channel string) error {
	var names []string
	for _, c := range o.Channels {
		names = append(names, c.Name)
	}
	if channel != "" && len(names) > 0 && !slices.Contains(names, strings.ToLower(channel)) {
		return hint.New(fmt.Sprintf("the site does not offer the channel %q", channel), "it offers "+strings.Join(names, ", "))
	}
	return nil
}

func (o Offer) allows(account *vault.Account, channel string, replace bool, now time.Time) error {
	switch {
	case catalog.Alive(account.Reset, now) && !replace:
		return details.ErrResetExists
	case account.Username == "":
		return hint.New("a reset needs a username", "give the login one by editing it")
	}
	return o.Has(channel)
}

func explainStart(err error, inDoubt bool, now time.Time) error {
	switch reply := api.ReplyOf(err); {
	case errors.Is(err, api.ErrNeedsLogin):
		return err
	case api.LacksScope(err):
		return api.ErrScope
	case inDoubt:
		return hint.With(err, "no reset was saved, and your password is unchanged; ignore any code that arrives, and start again")
	case reply.StatusCode == http.StatusNotFound:
		return hint.With(fmt.Errorf("the site does not know the username, or offers no resets: %w", err), "check the login's username")
	case reply.StatusCode == http.StatusTooManyRequests:
		return api.ComeBack(now.Add(api.HoldOff(err)), now)
	}
	return hint.With(err, "nothing was started; try again later")
}

// LanguageTag turns a POSIX locale such as de_DE.UTF-8 into de-DE. It returns
// "" for one that names no language.
func LanguageTag(locale string) string {
	if end := strings.IndexAny(locale, ".@"); end >= 0 {
		locale = locale[:end]
	}
	tag, err := language.Raw.Parse(strings.ReplaceAll(locale, "_", "-"))
	if err != nil || tag.IsRoot() {
		return ""
	}
	return tag.String()
}
