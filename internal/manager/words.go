package manager

import (
	"fmt"
	"strings"
	"time"

	"keyturn/internal/plain"
)

// Cost tells the user what linking a kind of manager does, before it is done.
// underPassphrase says what opens the vault.
func Cost(k Kind, underPassphrase bool) string {
	switch {
	case k == Keyring:
		return "Other programs keep web logins in your OS keyring. Linked logins are read at every launch, " +
			"and a confirmed change is written back to the same entry. Wi-Fi keys, tokens and the like are left alone."
	case underPassphrase:
		return "Linking copies the passwords in " + Title(string(k)) + " into keyturn's vault, which your vault passphrase opens. " +
			"Notes, TOTP seeds and passkeys are not copied, and the " + SecretName(string(k)) + " is never stored."
	}
	return "Linking copies the passwords in " + Title(string(k)) + " into keyturn's vault. An unlocked OS keyring opens that vault, " +
		"so any program that you run could read them without your " + SecretName(string(k)) + ". With a passphrase for the vault, the keyring does not open it."
}

// Describe words what a sync of the named source did.
func (s Summary) Describe(name string) string {
	title := Title(name)
	if name == string(Keyring) {
		title = "Keyring"
	}
	text := fmt.Sprintf("%s logins: %d added, %d updated, %d unchanged, %d removed.", title, s.Added, s.Updated, s.Unchanged, s.Removed)
	add := func(when bool, sentence string) {
		if when {
			text += " " + sentence
		}
	}
	add(s.Others > 0, "Left alone: "+plain.Count(s.Others, "other entry")+".")
	add(s.WrittenBack > 0, "Wrote "+plain.Count(s.WrittenBack, "password")+".")
	add(s.Owed > s.Conflicts, "Not yet in "+Title(name)+": "+plain.Count(s.Owed-s.Conflicts, "password")+".")
	add(s.Conflicts > 0, "In conflict, and left as they are: "+plain.Count(s.Conflicts, "login")+".")
	add(s.Missed > 0, s.missed())
	add(s.NoLongerLogins > 0, "Kept, though the entry can no longer be read: "+plain.Count(s.NoLongerLogins, "login")+".")
	add(s.PartlyLocked(), "Part of the "+Title(name)+" is locked: unlock it to read the rest.")
	add(s.Advice != "", plain.Text(s.Advice)+".")
	return text
}

func (s Summary) missed() string {
	return "Not written, since the entry was deleted: " + plain.Count(s.Missed, "changed password") + "."
}

// PartlyLocked reports that some entries were withheld, and that Advice does not say why.
func (s Summary) PartlyLocked() bool {
	withheld := s.Unreadable - s.NoLongerLogins + s.Locked
	return withheld > 0 && s.Advice == ""
}

// Wrote words a sync that was made for the sake of its writes.
func (s Summary) Wrote(name string) string {
	text := "Wrote " + plain.Count(s.WrittenBack, "password") + " to " + Title(name) + "."
	if s.Missed > 0 {
		text += " " + s.missed()
	}
	if s.adviceIsNew {
		text += " " + plain.Text(s.Advice) + "."
	}
	return text
}

// LastSync words when the manager was last read.
func (s Status) LastSync(now time.Time) string {
	since := now.Sub(s.Synced)
	switch {
	case s.Name == string(Keyring):
		return "at launch"
	case since < time.Minute:
		return "just now"
	default:
		return plain.Span(since) + " ago"
	}
}

// Standing words what the manager is owed.
func (s Status) Standing() string {
	var parts []string
	if n := len(s.Owed); n > 0 {
		parts = append(parts, fmt.Sprintf("%d to write", n))
	}
	if n := len(s.Conflicts); n > 0 {
		parts = append(parts, fmt.Sprintf("%d in conflict", n))
	}
	if n := len(s.Missed); n > 0 {
		parts = append(parts, fmt.Sprintf("%d with no entry", n))
	}
	if n := len(s.Unreadable); n > 0 {
		parts = append(parts, fmt.Sprintf("%d unreadable", n))
	}
	if len(parts) == 0 {
		return "none to write"
	}
	return strings.Join(parts, ", ")
}

// Describe words the end of the named link.
func (u Unlinked) Describe(name string) string {
	text := "Unlinked " + Title(name) + ": " + plain.Count(u.Kept, "login") + " kept"
	if u.Forgotten > 0 {
		text += fmt.Sprintf(", %d forgotten", u.Forgotten)
	}
	if u.Unchecked {
		text += " (it is locked, so its last sync decided which)"
	}
	if u.Owed > 0 {
		text += ". It was never given " + plain.Count(u.Owed, "changed password")
	}
	return text + "."
}
