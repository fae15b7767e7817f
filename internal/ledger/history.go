package ledger

import (
	"context"
	"time"

	"keyturn/internal/hint"
	"keyturn/vault"
)

// Restore makes a password of the account's history current again, for its
// whole login. The one that it replaces moves to history.
func (l *Ledger) Restore(ctx context.Context, id, password string) error {
	return l.updateLogin(ctx, id, func(_ *vault.Contents, a *vault.Account, entries []*vault.Account) error {
		var past vault.Past
		for _, p := range a.History {
			if p.Password == password {
				past = p
			}
		}
		switch {
		case unconfirmed(entries):
			return vault.ErrUnconfirmed
		case password == a.Password:
			return hint.New("that is the current password already", "choose another from the history")
		case past.Password == "":
			return hint.New("that password is not in the account's history", "choose one that is")
		}
		for _, e := range entries {
			// A candidate took effect when it seemed to be refused; an earlier password, who knows when.
			if e.Commit(past.Password, l.Clock.Now()); past.Accepted {
				e.Changed = time.Time{}
			} else {
				e.Changed = past.Until
			}
			e.UnchangedSince = past.Until
		}
		return nil
	})
}
