// Package audit says which passwords are due, and why.
package audit

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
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

	// SiteName is Name without its sign-in labels, and names the login.
	SiteName string
	Role     Role
	// Sharing counts the logins that have its password, its own included.
	Sharing int
	// Conflict is set if its site also has its username with another password.
	Conflict bool

	domain     string
	rank       int
	siteBreach *siteBreach
}

// Identify returns the entry for a, without findings.
func Identify(a *vault.Account) Entry {
	for _, address := range append([]string{a.URL}, a.OtherURLs...) {
		if origin, err := site.Parse(address); err == nil {
			return Entry{Account: a, Address: address, Origin: origin, Name: origin.Display(), SiteName: origin.Service().Display()}
		}
	}
	name := plain.Text(cmp.Or(a.Title, appName(a.URL), "(no address)"))
	return Entry{Account: a, Name: name, SiteName: name}
}

// appName drops the signing hash from an address like android://hash@com.example.app/.
func appName(address string) string {
	if scheme, rest, ok := strings.Cut(address, "://"); ok {
		return scheme + "://" + strings.TrimSuffix(rest[strings.LastIndex(rest, "@")+1:], "/")
	}
	return address
}

// Label names the account in a sentence.
func (e *Entry) Label() string {
	if e.Username == "" {
		return e.Name
	}
	return plain.Text(e.Username) + " at " + e.Name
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
	sharing, sole := make(map[string][]*Entry, len(c.Accounts)), soleServices(c)
	for i, a := range c.Accounts {
		e := Identify(a)
		e.Interval = cmp.Or(a.Days, a.SiteDays, Interval(c.Settings))
		e.Snoozed = now.Before(a.SnoozedUntil)
		if since := cmp.Or(a.Changed, a.UnchangedSince); !since.IsZero() {
			e.Age = max(0, now.Sub(since))
		}
		if day, domain := lists.LastBreach(e.Origin.Host); domain != "" {
			e.siteBreach = &siteBreach{day, domain}
		}
		entries[i] = &e
		if a.Password != "" {
			sharing[a.Password] = append(sharing[a.Password], &e)
		} else {
			intoLogins([]*Entry{&e}, lists, sole)
		}
	}
	assignRoles(entries)
	for _, group := range sharing {
		logins := intoLogins(group, lists, sole)
		if len(logins) > 1 {
			for i, login := range logins {
				logins[i] = slices.MinFunc(login.Entries, byName)
			}
			slices.SortFunc(logins, func(a, b *Entry) int { return cmp.Or(int(a.Role-b.Role), byName(a, b)) })
		}
		former := formerGroups(logins, lists)
		for _, e := range group {
			e.Sharing = len(logins) - former.others(e)
			e.judge(e.reuseReason(logins, former))
		}
	}
	markConflicts(entries)
	for _, e := range entries {
		switch {
		case e.Pending != nil:
			e.rank = -1
		case e.Ignored:
			e.rank = len(Kinds) + 1
		case len(e.Findings) > 0:
			e.rank = slices.Index(Kinds, e.Findings[0].Kind)
		default:
			e.rank = len(Kinds)
		}
	}
	for _, e := range entries {
		if e.ID == e.Login && len(e.Entries) > 1 {
			worst := slices.MinFunc(e.Entries, byUrgency)
			for _, mate := range e.Entries {
				mate.Findings, mate.rank = worst.Findings, worst.rank
			}
		}
	}
	slices.SortFunc(entries, byUrgency)
	return entries
}

func byUrgency(a, b *Entry) int {
	if c := cmp.Or(a.rank-b.rank, a.standing()-b.standing(), len(b.Findings)-len(a.Findings), b.Sharing-a.Sharing, cmp.Compare(b.Age/plain.Day, a.Age/plain.Day)); c != 0 {
		return c
	}
	return byName(a, b)
}

func (e *Entry) standing() int {
	if e.Starred {
		return int(Mail) - 1
	}
	return int(e.Role)
}

// byName puts a domain's services behind its own site, and apps last.
func byName(a, b *Entry) int {
	if a.OnWeb() != b.OnWeb() {
		return len(b.Origin.Host) - len(a.Origin.Host)
	}
	return cmp.Or(strings.Compare(a.domain, b.domain), strings.Count(a.SiteName, ".")-strings.Count(b.SiteName, "."),
		strings.Compare(a.SiteName, b.SiteName), strings.Compare(a.Name, b.Name), strings.Compare(a.Username, b.Username), strings.Compare(a.ID, b.ID))
}

func (e *Entry) judge(reuse string) {
	add := func(kind Kind, reason string) {
		if !e.Snoozed && !e.Ignored && !slices.Contains(e.Dismissed, string(kind)) {
			e.Findings = append(e.Findings, Finding{kind, reason})
		}
	}
	if n := e.Checks.BreachCount; n > 0 {
		add(Breached, "seen "+plain.Count(n, "time")+" in breaches, so attackers try it first")
	}
	if e.predatesSiteBreach() {
		add(SiteBreached, e.siteBreach.describe(", after this one was set"))
	}
	if reuse != "" {
		add(Reused, reuse)
	}
	if score := savedScore(e.Account); score >= 0 && score < strongScore {
		add(Weak, fmt.Sprintf("easy to guess (strength %d of 4)", score))
	}
	switch overdue := e.Age.Hours()/24 > float64(e.Interval); {
	case overdue && e.Changed.IsZero():
		add(Stale, "at least "+plain.Span(e.Age)+" old; "+e.whoseInterval())
	case overdue:
		add(Stale, plain.Span(e.Age)+" old; "+e.whoseInterval())
	case e.Changed.IsZero():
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
