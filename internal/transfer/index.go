package transfer

import (
	"keyturn/internal/site"
	"keyturn/internal/transfer/format"
	"keyturn/vault"
)

// domainIdentity is an identity whose place is the registrable domain.
func domainIdentity(url, username string) format.Identity {
	id := format.IdentityOf("", "", username)
	if origin, err := site.Parse(url); err == nil {
		id.Place = site.Registrable(origin.Host)
	}
	return id
}

// credential is one password of one login.
type credential struct {
	identity format.Identity
	password string
}

// An index finds accounts in constant time.
type index struct {
	// identities are those of the accounts that were there before the merge.
	identities []format.Identity
	byID       map[string]*vault.Account
	// holders has every password that an account holds or held, and the empty
	// one. Where accounts share one, it names an account in which it is current.
	holders map[credential]*vault.Account
}

// newIndex indexes c, with room for more accounts.
func newIndex(c *vault.Contents, more int) *index {
	room := max(len(c.Accounts), more)
	x := &index{byID: make(map[string]*vault.Account, room), holders: make(map[credential]*vault.Account, 2*room)}
	for _, a := range c.Accounts {
		id := format.IdentityOf(a.URL, a.Title, a.Username)
		x.identities = append(x.identities, id)
		x.insert(a, id)
	}
	return x
}

func (x *index) insert(a *vault.Account, id format.Identity) {
	x.byID[a.ID] = a
	note := func(password string) {
		key := credential{id, password}
		other := x.holders[key]
		currentOnlyHere := other != nil && other.Password != password && a.Password == password
		if other == nil || currentOnlyHere {
			x.holders[key] = a
		}
	}
	note("")
	note(a.Password)
	if a.Pending != nil {
		note(a.Pending.Password)
	}
	for _, past := range a.History {
		note(past.Password)
	}
}

// has reports whether the vault has any account for a login.
func (x *index) has(id format.Identity) bool { return x.holders[credential{identity: id}] != nil }

// original returns the account that the backup l was made from, though it may
// have been renamed since.
func (x *index) original(l format.Login) *vault.Account {
	if l.Backup == nil || l.Backup.ID == "" {
		return nil
	}
	a := x.byID[l.Backup.ID]
	if a == nil {
		return nil
	}
	sameLogin := format.IdentityOf(a.URL, a.Title, a.Username) == format.IdentityOf(l.URL, l.Title, l.Username)
	samePassword := l.Password != "" && a.Held(l.Password)
	if sameLogin || samePassword {
		return a
	}
	return nil
}

// holder returns the account of l's login that holds or held its password.
func (x *index) holder(l candidate) *vault.Account {
	if a := x.original(*l.Login); a != nil && (l.Password == "" || a.Held(l.Password)) {
		return a
	}
	return x.holders[credential{l.identity, l.Password}]
}
