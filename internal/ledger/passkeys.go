package ledger

import (
	"time"

	"keyturn/internal/plain"
	"keyturn/vault"
)

// HasPasskeys reports whether the site is known to offer passkeys.
func (it Item) HasPasskeys() bool { return it.Site.Passkeys.Status == Supported }

// PasskeyPrompt reports whether the user should be offered a passkey.
func (it Item) PasskeyPrompt(now time.Time) bool {
	p := it.Passkey
	return it.HasPasskeys() && !it.Ignored && !p.Enrolled && !p.Never && !now.Before(p.AskAfter)
}

// PasskeyAnswer is the user's reply to a passkey prompt.
type PasskeyAnswer string

// The answers. PasskeyAsk takes back an earlier one.
const (
	PasskeyEnrolled PasskeyAnswer = "enrolled"
	PasskeyLater    PasskeyAnswer = "later"
	PasskeyNever    PasskeyAnswer = "never"
	PasskeyAsk      PasskeyAnswer = "ask"
)

// PutOffDays is how long "later" and a snooze last.
const PutOffDays = 30

// AnswerPasskey records the answer. The password stays, whatever it is.
func (l *Ledger) AnswerPasskey(id string, answer PasskeyAnswer) error {
	return l.amendLogin(id, func(a *vault.Account) {
		a.Passkey = vault.Passkey{Enrolled: answer == PasskeyEnrolled, Never: answer == PasskeyNever}
		if answer == PasskeyLater {
			a.Passkey.AskAfter = l.Clock.Now().Add(PutOffDays * plain.Day)
		}
	})
}
