package ledger

import (
	"context"
	"strings"
	"time"

	"keyturn/internal/audit"
	"keyturn/internal/catalog"
	"keyturn/internal/hint"
	"keyturn/internal/plain"
	"keyturn/internal/site"
	"keyturn/vault"
)

// Edit is a change to an account's details. Nil fields stay as they are.
type Edit struct {
	URL, Username, Password *string
	// Changed points to the zero time to make the date unknown.
	Changed *time.Time
	// Days is the user's rotation interval, 0 for none.
	Days *int
	// ChangeURL is the site's change page; empty text forgets it.
	ChangeURL *string
}

// Add saves a new account and returns its id. Its password may be unknown.
func (l *Ledger) Add(e Edit) (id string, err error) {
	err = l.vault.Update(func(c *vault.Contents) error {
		a := &vault.Account{}
		if err := l.apply(c, a, e); err != nil {
			return err
		}
		score(a)
		c.Add(a)
		id = a.ID
		return nil
	})
	return id, err
}

// Edit changes an entry. The other entries of its login get the same edit, but
// for the address and username, unless the edit takes it out of that login.
// A password that it replaces moves to history.
func (l *Ledger) Edit(id string, e Edit) error {
	release, err := l.vault.Claim(id)
	if err != nil {
		return err
	}
	defer release()
	return l.updateLogin(context.Background(), id, func(c *vault.Contents, a *vault.Account, entries []*vault.Account) error {
		service, username := audit.Identify(a).Origin.Service(), a.Username
		if err := l.apply(c, a, e); err != nil {
			return err
		}
		leftLogin := audit.Identify(a).Origin.Service() != service || !strings.EqualFold(a.Username, username)
		if leftLogin {
			return nil
		}
		shared := Edit{Password: e.Password, Changed: e.Changed, Days: e.Days, ChangeURL: e.ChangeURL}
		for _, other := range entries {
			if other == a {
				continue
			}
			if err := l.apply(c, other, shared); err != nil {
				return err
			}
		}
		return nil
	})
}

// apply makes an edit to one entry, which is new if it has no id.
func (l *Ledger) apply(c *vault.Contents, a *vault.Account, e Edit) error {
	now := l.Clock.Now()
	moved, err := applyIdentity(a, e)
	if err != nil {
		return err
	}
	newPassword := e.Password != nil && *e.Password != a.Password
	if a.Pending != nil && (moved || newPassword) {
		return vault.ErrUnconfirmed
	}
	if moved || a.ID == "" {
		if err := checkUnique(c, a); err != nil {
			return err
		}
		if catalog.Alive(a.Reset, now) {
			return hint.With(ErrResetExists, "finish or cancel it before changing the address or username")
		}
		// Approvals and tokens were given for the old login.
		a.API, a.Assist = vault.API{}, vault.Assist{}
		a.SiteDays, a.ChangeURL, a.SameAs = 0, "", ""
		ForgetUnusedSites(c)
	}
	if e.Password != nil {
		a.SetPassword(*e.Password, now)
		if newPassword {
			a.Vouched = vault.ByUser
		}
		a.API.Refused, a.API.BearerOnly = false, "" // the user vouches for it
	}
	if newPassword && a.Source != "" {
		a.HandBack = true // the manager that it came from has the old one
	}
	return applyDetails(a, e, now)
}

// applyIdentity sets the address and username, and reports whether the entry
// is now for another site or user.
func applyIdentity(a *vault.Account, e Edit) (moved bool, err error) {
	origin, username := audit.Identify(a).Origin, a.Username
	if e.URL != nil && (*e.URL != a.URL || a.ID == "") {
		if err := site.CheckAddress(*e.URL); err != nil {
			return false, err
		}
		a.URL = strings.TrimSpace(*e.URL)
	}
	if e.Username != nil {
		a.Username = *e.Username
	}
	return audit.Identify(a).Origin != origin || a.Username != username, nil
}

// applyDetails sets the change date, the change page and the interval.
func applyDetails(a *vault.Account, e Edit, now time.Time) error {
	if e.Changed != nil {
		tooEarly := !e.Changed.IsZero() && e.Changed.Year() < 1990
		if tooEarly || e.Changed.After(now.Add(plain.Day)) {
			return hint.New("the change date is in the future, or before 1990", "give the day on which the password was last changed")
		}
		a.Changed = *e.Changed
	}
	if e.ChangeURL != nil {
		page, err := site.URL(*e.ChangeURL)
		switch {
		case err == nil:
			a.ChangeURL = page.String()
		case strings.TrimSpace(*e.ChangeURL) == "":
			a.ChangeURL = ""
		default:
			return hint.New("the change page is not a web address", "paste the address of the page on which the password is changed")
		}
	}
	if e.Days != nil {
		if *e.Days < 0 {
			return hint.New("the interval is negative", "give a number of days, or 0 to follow the site")
		}
		a.Days = *e.Days
	}
	return nil
}

func checkUnique(c *vault.Contents, a *vault.Account) error {
	origin, err := site.Parse(a.URL)
	for _, other := range c.Accounts {
		if other == a || other.Username != a.Username {
			continue
		}
		e := audit.Identify(other)
		sameOrigin := err == nil && e.Origin == origin
		if sameOrigin || other.URL == a.URL {
			return hint.New(e.Label()+" is already saved", "edit that entry instead; its id is "+other.ID)
		}
	}
	return nil
}

// SetChangePage keeps the page that the user has found; "" forgets it. It wants
// a whole address: a password that is pasted by mistake would pass for a host,
// and be sent to the name servers.
func (l *Ledger) SetChangePage(id, address string) error {
	if address != "" && !strings.HasPrefix(address, "https://") && !strings.HasPrefix(address, "http://") {
		return hint.New("that is not the address of a page", "copy it from the browser's address bar, from https:// on")
	}
	return l.Edit(id, Edit{ChangeURL: &address})
}
