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
			return hint.New("that password is not in the login's history", "choose one that is")
		}
		for _, e := range entries {
			e.Commit(past.Password, l.Clock.Now())
			// A candidate must have taken effect when it seemed to be refused.
			// When an earlier password came back is not known.
			e.Changed = past.Until
			if past.Accepted {
				e.Changed = time.Time{}
			}
			e.UnchangedSince = past.Until
			e.Vouched = vault.ByUser
		}
		return nil
	})
}
