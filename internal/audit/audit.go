// Package audit says which passwords are due, and why.
package audit

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"keyturn/internal/plain"
	"keyturn/internal/site"
	"keyturn/internal/sitedata"
	"keyturn/vault"
)

// DefaultDays is the rotation interval when nobody has set one.
const DefaultDays = 365

// Interval returns the default rotation interval in days.
func Interval(s vault.Settings) int { return cmp.Or(s.DefaultDays, DefaultDays) }

// Kind is a kind of finding.
type Kind string

// The kinds of finding.
const (
	Breached     Kind = "breached"
	SiteBreached Kind = "site-breached"
	Reused       Kind = "reused"
	Weak         Kind = "weak"
	Stale        Kind = "stale"
	AgeUnknown   Kind = "age-unknown"
)

// Kinds lists the kinds, most urgent first.
var Kinds = []Kind{Breached, SiteBreached, Reused, Weak, Stale, AgeUnknown}

// Finding is one thing wrong with a password.
type Finding struct {
	Kind   Kind
	Reason string
}

// Entry is an account with what was found about it.
type Entry struct {
	*vault.Account
	// Address is the account's first web address, and Origin its origin. Both are zero if it has none.
	Address string
	Origin  site.Origin
	// Name is the site as shown to the user, safe for a terminal.
	Name string
	// Findings leaves out those dismissed, and is empty while Snoozed or Ignored.
	Findings []Finding
	Snoozed  bool
	// Interval is the rotation interval that applies, in days.
	Interval int
	// Age is the password's age: exact if Changed is known, else a lower bound.
	Age time.Duration

	// Entries holds every entry of its login, itself included. They share Login,
	// which is the id of one of them, and their findings.
	Entries []*Entry
	Login   string

	// SiteName names the login in a list. It is Name without its sign-in labels,
	// led by the entry's title where the address says little.
	SiteName string
	Role     Role
	// Sharing counts the logins that have its password, its own included.
	Sharing int
	// ReuseInDoubt is set if all of those are perhaps one login, in which case
	// nothing is reused. The finding is then a question, and ranks last.
	ReuseInDoubt bool
	// Conflict is set if its site also has its username with another password.
	Conflict bool

	domain     string
	rank       rank
	siteBreach *siteBreach
}

// OnWeb reports whether the account has a web address.
func (e *Entry) OnWeb() bool { return e.Origin.Host != "" }

// Has reports whether there is a finding of that kind.
func (e *Entry) Has(kind Kind) bool {
	return slices.ContainsFunc(e.Findings, func(f Finding) bool { return f.Kind == kind })
}

// Due reports whether the password should be changed. An unknown age alone is
// no evidence of that.
func (e *Entry) Due() bool { return len(e.Findings) > 0 && e.Findings[0].Kind != AgeUnknown }

// Review returns every account, most urgent first: unconfirmed changes, then
// by the worst finding. Among equals it goes by star, Role, the number of
// findings, how widely the password is shared, and age.
func Review(c *vault.Contents, lists sitedata.Lists, now time.Time) []*Entry {
	entries := make([]*Entry, len(c.Accounts))
	byPassword := make(map[string][]*Entry, len(c.Accounts))
	sole := soleServices(c)
	for i, a := range c.Accounts {
		e := newEntry(a, c.Settings, lists, now)
		entries[i] = e
		if a.Password == "" {
			intoLogins([]*Entry{e}, lists, sole)
		} else {
			byPassword[a.Password] = append(byPassword[a.Password], e)
		}
	}
	assignRoles(entries)
	for _, sharing := range byPassword {
		logins := intoLogins(sharing, lists, sole)
		sortForNaming(logins)
		former := formerGroups(logins, lists)
		inDoubt := perhapsOneLogin(logins, lists)
		for _, e := range sharing {
			e.Sharing = len(logins) - former.others(e)
			e.ReuseInDoubt = inDoubt && e.Sharing > 1
			e.addFindings(e.reuseReason(logins, former))
		}
	}
	markConflicts(entries)
	sortByUrgency(entries)
	return entries
}

// newEntry is Identify, with the facts that findings are worked out from.
func newEntry(a *vault.Account, settings vault.Settings, lists sitedata.Lists, now time.Time) *Entry {
	e := Identify(a)
	e.Interval = cmp.Or(a.Days, a.SiteDays, Interval(settings))
	e.Snoozed = now.Before(a.SnoozedUntil)
	if since := cmp.Or(a.Changed, a.UnchangedSince); !since.IsZero() {
		e.Age = max(0, now.Sub(since))
	}
	if day, domain := lists.LastBreach(e.Origin.Host); domain != "" {
		e.siteBreach = &siteBreach{day, domain}
	}
	return &e
}

// addFindings lists what is wrong with the password, worst first. reuse is the
// reason for a Reused finding, or "" if there is none.
func (e *Entry) addFindings(reuse string) {
	if e.Snoozed || e.Ignored {
		return
	}
	add := func(kind Kind, reason string) {
		if !slices.Contains(e.Dismissed, string(kind)) {
			e.Findings = append(e.Findings, Finding{kind, reason})
		}
	}
	if n := e.Checks.BreachCount; n > 0 {
		add(Breached, "seen "+plain.Count(n, "time")+" in breaches, so attackers try it first")
	}
	if e.predatesSiteBreach() {
		add(SiteBreached, e.siteBreach.describe(", after this one was set"))
	}
	if reuse != "" && !e.ReuseInDoubt {
		add(Reused, reuse)
	}
	if score := savedScore(e.Account); score >= 0 && score < strongScore {
		add(Weak, fmt.Sprintf("easy to guess (strength %d of 4)", score))
	}
	overdue := e.Age.Hours()/24 > float64(e.Interval)
	switch {
	case overdue && e.Changed.IsZero():
		add(Stale, "at least "+plain.Span(e.Age)+" old; "+e.whoseInterval())
	case overdue:
		add(Stale, plain.Span(e.Age)+" old; "+e.whoseInterval())
	}
	if e.ReuseInDoubt {
		add(Reused, reuse+", which may be the same login")
	}
	if !overdue && e.Changed.IsZero() {
		add(AgeUnknown, "no change date is known; set one, or change the password")
	}
}

func (e *Entry) whoseInterval() string {
	whose := "the default interval is "
	if e.Days > 0 {
		whose = "your interval is "
	} else if e.SiteDays > 0 {
		whose = "the site's interval is "
	}
	return whose + plain.Count(e.Interval, "day")
}
