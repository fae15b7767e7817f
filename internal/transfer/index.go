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

type secret struct {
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
	holders map[secret]*vault.Account
}

// newIndex indexes c, with room for more accounts.
func newIndex(c *vault.Contents, more int) *index {
	room := max(len(c.Accounts), more)
	x := &index{byID: make(map[string]*vault.Account, room), holders: make(map[secret]*vault.Account, 2*room)}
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
		key := secret{id, password}
		if held := x.holders[key]; held == nil || held.Password != password && a.Password == password {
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

func (x *index) has(id format.Identity) bool { return x.holders[secret{identity: id}] != nil }

// original returns the account that the backup l was made from, though it may
// have been renamed since.
func (x *index) original(l format.Login) *vault.Account {
	if l.Backup == nil || l.Backup.ID == "" {
		return nil
	}
	a := x.byID[l.Backup.ID]
	if a == nil || format.IdentityOf(a.URL, a.Title, a.Username) != format.IdentityOf(l.URL, l.Title, l.Username) && (l.Password == "" || !a.Held(l.Password)) {
		return nil
	}
	return a
}

// holder returns the account of l's login that holds or held its password.
func (x *index) holder(l candidate) *vault.Account {
	if a := x.original(*l.Login); a != nil && (l.Password == "" || a.Held(l.Password)) {
		return a
	}
	return x.holders[secret{l.identity, l.Password}]
}
