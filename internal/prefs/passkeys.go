package prefs

import (
	"keyturn/internal/plain"
	"keyturn/vault"
)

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
func (s *Store) AnswerPasskey(id string, answer PasskeyAnswer) error {
	return s.Ledger.AmendLogin(id, func(a *vault.Account) {
		a.Passkey = vault.Passkey{Enrolled: answer == PasskeyEnrolled, Never: answer == PasskeyNever}
		if answer == PasskeyLater {
			a.Passkey.AskAfter = s.Ledger.Clock.Now().Add(PutOffDays * plain.Day)
		}
	})
}
