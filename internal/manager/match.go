package manager

import (
	"slices"

	"keyturn/internal/transfer/format"
	"keyturn/vault"
)

// matchRule is one way to tell that an account and a new login, with the same
// site and username, are the same: one of the account's values is the login's.
type matchRule struct {
	accountValues func(*vault.Account) []string
	loginValue    func(Login) string
}

// match links new logins to accounts that have no item, and returns what is
// left of both. The surest rule goes first.
func (m *merger) match(logins []Login, accounts []*vault.Account) ([]Login, []*vault.Account) {
	password := func(login Login) string { return login.Password }
	collection := func(login Login) string { return login.Collection }
	for _, rule := range []matchRule{
		{currentPassword, password},
		{otherPasswords, password},
		// Some programs change a password by deleting the item and storing another.
		{m.formerCollection, collection},
	} {
		if len(logins) == 0 || len(accounts) == 0 {
			break
		}
		logins, accounts = m.matchBy(rule, logins, accounts)
	}
	return logins, accounts
}

func (m *merger) matchBy(rule matchRule, logins []Login, accounts []*vault.Account) (unmatched []Login, unlinked []*vault.Account) {
	type key struct{ place, username, value string }
	candidates := map[key][]*vault.Account{}
	for _, a := range accounts {
		for _, value := range rule.accountValues(a) {
			k := key{place(a.URL, a.Title), a.Username, value}
			candidates[k] = append(candidates[k], a)
		}
	}
	linked := map[*vault.Account]bool{}
	for _, login := range logins {
		k := key{place(login.URL, login.Title), login.Username, rule.loginValue(login)}
		queue := candidates[k]
		for len(queue) > 0 && linked[queue[0]] {
			queue = queue[1:]
		}
		candidates[k] = queue // so that no account is passed over twice
		if len(queue) == 0 {
			unmatched = append(unmatched, login)
			continue
		}
		linked[queue[0]] = true
		m.link(queue[0], login)
	}
	return unmatched, slices.DeleteFunc(accounts, func(a *vault.Account) bool { return linked[a] })
}

// link ties an account to a login, and treats it as an item that was away and is back.
func (m *merger) link(a *vault.Account, login Login) {
	link := linkTo(a, m.source)
	if link == nil {
		link = attach(a, m.source)
		link.Secret = a.Password
	}
	link.Item, link.Gone, link.Version = login.Item, true, ""
	m.update(a, link, login)
	m.changed = true
}

func currentPassword(a *vault.Account) []string { return []string{a.Password} }

func otherPasswords(a *vault.Account) []string {
	var passwords []string
	for _, past := range a.History {
		passwords = append(passwords, past.Password)
	}
	if a.Pending != nil {
		passwords = append(passwords, a.Pending.Password)
	}
	return passwords
}

func (m *merger) formerCollection(a *vault.Account) []string {
	if link := linkTo(a, m.source); link != nil {
		return []string{link.Collection}
	}
	return nil
}

// place returns the site that a login is for: its origin, or else its address or title as written.
func place(address, title string) string { return format.IdentityOf(address, title, "").Place }
