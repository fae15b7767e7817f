package ledger

import (
	"cmp"
	"context"
	"strings"
	"time"

	"keyturn/internal/audit"
	"keyturn/internal/catalog"
	"keyturn/internal/details"
	"keyturn/internal/hint"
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
	moved, err := details.SetIdentity(a, e.URL, e.Username)
	if err != nil {
		return err
	}
	newPassword := e.Password != nil && *e.Password != a.Password
	if a.Pending != nil && (moved || newPassword) {
		return vault.ErrUnconfirmed
	}
	if moved || a.ID == "" {
		if err := details.CheckUnique(c, a); err != nil {
			return err
		}
		if catalog.Alive(a.Reset, now) {
			return hint.With(details.ErrResetExists, "finish or cancel it before changing the address or username")
		}
		details.ForgetOldSite(c, a)
	}
	if e.Password != nil {
		a.SetPassword(*e.Password, now)
		a.API.Refused, a.API.BearerOnly = false, "" // the user vouches for it
	}
	if newPassword {
		a.Vouched = vault.ByUser
		a.HandBack = a.HandBack || a.Source != "" // the manager that it came from has the old one
	}
	return cmp.Or(
		details.SetChanged(a, e.Changed, now),
		details.SetChangePage(a, e.ChangeURL),
		details.SetDays(a, e.Days),
	)
}

// SetChangePage keeps the page whose address the user has pasted; "" forgets it.
func (l *Ledger) SetChangePage(id, address string) error {
	if err := details.CheckPasted(address); err != nil {
		return err
	}
	return l.Edit(id, Edit{ChangeURL: &address})
}
