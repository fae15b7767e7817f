package manager

import (
	"fmt"
	"path/filepath"
	"strconv"
	"strings"
	"unicode"

	"keyturn/internal/hint"
	"keyturn/internal/plain"
	"keyturn/vault"
)

// findSource returns the source with that name, or nil. The keyring is never one.
func findSource(c *vault.Contents, name string) *vault.Source {
	for _, source := range c.Sources {
		if source.Name == name {
			return source
		}
	}
	return nil
}

func sources(c *vault.Contents) (all []vault.Source) {
	if c.Settings.Keyring == vault.Granted {
		all = append(all, Keyring.Source(""))
	}
	for _, source := range c.Sources {
		all = append(all, *source)
	}
	return all
}

func notLinked(name string) error {
	return hint.New(fmt.Sprintf("nothing is linked as %q", plain.Text(name)), `"keyturn link" lists the names`)
}

// nameFor returns the name that a source has or would get: its kind, then its
// file's name if the kind is taken, then a number.
func nameFor(c *vault.Contents, source vault.Source) string {
	kind := KindOf(source.Name)
	for _, other := range c.Sources {
		if KindOf(other.Name) == kind && other.Path == source.Path {
			return other.Name
		}
	}
	if findSource(c, string(kind)) == nil {
		return string(kind)
	}
	file := strings.TrimSuffix(strings.ToLower(filepath.Base(source.Path)), ".kdbx")
	words := strings.FieldsFunc(file, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
	base := strings.Join(append([]string{string(kind)}, words...), "-")
	name := base
	for n := 2; findSource(c, name) != nil; n++ {
		name = base + "-" + strconv.Itoa(n)
	}
	return name
}

// Status is how a linked manager stands.
type Status struct {
	vault.Source
	Logins int
	// Owed are the accounts whose passwords it is still to be given, and
	// Conflicts those where the user must choose.
	Owed, Conflicts []*vault.Account
	// Missed are the accounts whose items left before they were given a changed password.
	Missed []*vault.Account
	// Unreadable are the accounts whose items cannot be read, and are owed nothing.
	Unreadable []*vault.Account
}

// Statuses returns the linked managers, in the order in which they are synced.
func Statuses(c *vault.Contents) []Status {
	var all []Status
	for _, source := range sources(c) {
		s := Status{Source: source}
		for _, a := range c.Accounts {
			if link := linkTo(a, source.Name); link != nil {
				s.add(a, link)
			}
		}
		all = append(all, s)
	}
	return all
}

func (s *Status) add(a *vault.Account, link *vault.Link) {
	if !link.Gone {
		s.Logins++
	}
	switch {
	case missedWrite(a, link):
		s.Missed = append(s.Missed, a)
	case inConflict(a, link):
		s.Conflicts = append(s.Conflicts, a)
	case owes(a, link):
		s.Owed = append(s.Owed, a)
	case link.Unreadable && !link.Gone:
		s.Unreadable = append(s.Unreadable, a)
	}
}

// Statuses is the function of that name, for the newest contents.
func (l *Links) Statuses() ([]Status, error) {
	c, err := l.store().Load()
	if err != nil {
		return nil, err
	}
	return Statuses(c), nil
}

// Why says what keeps an account's password from the manager, or returns "".
func (s Status) Why(a *vault.Account) string {
	if a.Pending != nil {
		return "a later change is unconfirmed; resolve it first"
	}
	link := linkTo(a, s.Name)
	switch {
	case link.Gone:
		return "its entry was deleted; save the login there again, with the password from keyturn"
	case link.Unreadable && link.Problem == s.Problem:
		return "its entry cannot be read" // the source's own problem says why
	case link.Unreadable:
		return "its entry cannot be read: " + plain.Text(link.Problem)
	case inConflict(a, link):
		return "its entry " + conflictState(a)
	}
	return plain.Text(link.Problem)
}
