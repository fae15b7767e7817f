package manager

import (
	"slices"

	"keyturn/internal/transfer/format"
	"keyturn/vault"
)

// kinship is one way in which an account and a login for the same origin and
// username prove to be the same: the account offers the login's proof.
type kinship struct {
	offers func(*vault.Account) []string
	proof  func(Login) string
}

// kinships lists them, the surest first.
func (m *merger) kinships() []kinship {
	password := func(login Login) string { return login.Password }
	return []kinship{
		{func(a *vault.Account) []string { return []string{a.Password} }, password},
		{otherPasswords, password},
		// Some programs change a password by deleting the item and storing another.
		{m.formerCollection, func(login Login) string { return login.Collection }},
	}
}

// match links new logins to accounts that have no item, and returns what is
// left of both.
func (m *merger) match(logins []Login, accounts []*vault.Account) ([]Login, []*vault.Account) {
	type key struct{ place, username, proof string }
	for _, kin := range m.kinships() {
		if len(logins) == 0 || len(accounts) == 0 {
			break
		}
		waiting := map[key][]*vault.Account{}
		for _, a := range accounts {
			for _, proof := range kin.offers(a) {
				k := key{place(a.URL, a.Title), a.Username, proof}
				waiting[k] = append(waiting[k], a)
			}
		}
		linked := map[*vault.Account]bool{}
		logins = slices.DeleteFunc(logins, func(login Login) bool {
			k := key{place(login.URL, login.Title), login.Username, kin.proof(login)}
			for len(waiting[k]) > 0 {
				a := waiting[k][0]
				if waiting[k] = waiting[k][1:]; !linked[a] {
					linked[a] = true
					m.link(a, login)
					return true
				}
			}
			return false
		})
		accounts = slices.DeleteFunc(accounts, func(a *vault.Account) bool { return linked[a] })
	}
	return logins, accounts
}

func (m *merger) link(a *vault.Account, login Login) {
	link := linkTo(a, m.source)
	if link == nil {
		link = attach(a, m.source)
		link.Secret = a.Password
	}
	// As far as the account knows, its item was away and is back.
	link.Item, link.Gone, link.Version = login.Item, true, ""
	m.update(a, link, login)
	m.changed = true
}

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

func place(address, title string) string { return format.IdentityOf(address, title, "").Place }
