package catalog

import (
	"cmp"
	"slices"
	"strings"

	"keyturn/internal/audit"
	"keyturn/internal/plain"
	"keyturn/internal/site"
)

// Pair is two logins that are perhaps one. Only the user can say.
type Pair struct {
	Of, Other Item
	// Ahead is set if Other has moved on from the password that Of still has,
	// and Sure if their addresses leave no doubt that they are one login.
	Ahead, Sure bool
	// Likely is set by AllPairs, for a pair that should start out ticked.
	Likely bool
}

// Sides says what each of the two is, as in "the site shop.example" and "the
// Android app com.shop".
func (p Pair) Sides() (of, other string) { return p.Of.What(), p.Other.What() }

// Question words what the user has to decide.
func (p Pair) Question() string {
	of, other := p.Sides()
	if p.Of.Username == "" {
		return "Are " + of + " and " + other + " one login?"
	}
	return "Is " + plain.Text(p.Of.Username) + " one login for both " + of + " and " + other + "?"
}

// Reason says what is known, and what a yes does.
func (p Pair) Reason() string {
	if p.Ahead {
		return "They had the same password until that of " + p.Other.What() + " was changed. If they are one login, both get the newer one."
	}
	return "They have the same username and password. If changing the password at one changes it at the other too, they are one login, and get one new password."
}

// Pairs returns what to ask before the logins in ids are changed, each pair
// once. Logins with an unconfirmed change cannot be joined, and are left out.
func (v *View) Pairs(ids ...string) []Pair {
	return slices.DeleteFunc(v.pairs(ids), func(p Pair) bool { return p.Of.Pending != nil || p.Other.Pending != nil })
}

func (v *View) pairs(ids []string) (found []Pair) {
	items := v.Leads(ids)
	holders := v.holders(items)
	seen := map[[2]string]bool{}
	for _, it := range items {
		for _, other := range holders[it.Password] {
			ahead := other.Password != it.Password
			// If each has held the other's password, nothing shows which is ahead.
			crossed := ahead && it.Held(other.Password)
			key := [2]string{min(it.Login, other.Login), max(it.Login, other.Login)}
			if other.Login == it.Login || crossed || seen[key] {
				continue
			}
			kinship := it.LoginKinship(other.Entry, v.lists)
			if kinship == audit.Separate {
				continue
			}
			seen[key] = true
			found = append(found, Pair{Of: it, Other: other, Ahead: ahead, Sure: kinship == audit.OneLogin})
		}
	}
	return found
}

// holders returns, for the password of each of items, the logins that have or had it.
func (v *View) holders(items []Item) map[string][]Item {
	holders := map[string][]Item{}
	for _, it := range items {
		if it.Password != "" {
			holders[it.Password] = nil
		}
	}
	for _, login := range v.logins {
		for _, password := range login.acceptedPasswords() {
			if list, wanted := holders[password]; wanted {
				holders[password] = append(list, login)
			}
		}
	}
	return holders
}

// AllPairs returns every open pair for one screen, the likely ones first. It
// leaves out a pair that two likely ones would settle.
func (v *View) AllPairs() []Pair {
	ids := make([]string, len(v.logins))
	for i, it := range v.logins {
		ids[i] = it.ID
	}
	pairs := v.Pairs(ids...)
	partners := map[string]int{}
	for _, p := range pairs {
		partners[p.Of.Login]++
		partners[p.Other.Login]++
	}

	var likely, others []Pair
	// joinedTo leads from a login to the main one that a likely pair joins it to.
	joinedTo := map[string]string{}
	for _, p := range pairs {
		main, side, ok := p.likely(partners)
		// A side joins one main login only, or it would tie two of them together.
		if ok && joinedTo[side.Login] == "" {
			p.Likely = true
			joinedTo[side.Login] = main.Login
			likely = append(likely, p)
		} else {
			others = append(others, p)
		}
	}
	mainOf := func(it Item) string { return cmp.Or(joinedTo[it.Login], it.Login) }
	others = slices.DeleteFunc(others, func(p Pair) bool { return mainOf(p.Of) == mainOf(p.Other) })
	return append(likely, others...)
}

// likely reports whether the evidence favours one login, and if so which of the
// two is the main site. partners counts the pairs that each login is in.
//
// A wrong tick costs more than a missing one: an entry would get a password
// that its site never had. So two ports, two tenants of one domain and two
// domains are never likely.
func (p Pair) likely(partners map[string]int) (main, side Item, ok bool) {
	main, side = p.Of, p.Other
	if !main.LoginOnWeb() || side.isDomainsOwnSite() {
		main, side = side, main
	}
	switch {
	case p.Ahead:
		// A yes would replace a password, so only sure addresses will do.
		return p.Other, p.Of, p.Sure
	case !main.LoginOnWeb():
		return main, side, false
	case !side.LoginOnWeb():
		// An app belongs to the site that it names, unless it fits several.
		return main, side, partners[side.Login] == 1 || main.isDomainsOwnSite()
	}
	// For a host below a site, a password that is used nowhere else is evidence.
	// One that is used all over says nothing.
	below := side.Origin.Port == "" && strings.HasSuffix(side.Origin.Host, "."+main.Origin.Service().Host)
	return main, side, main.isDomainsOwnSite() && below && main.ReuseInDoubt
}

// isDomainsOwnSite reports a public site such as www.shop.example, as against
// a host below it, another port or a device.
func (it Item) isDomainsOwnSite() bool {
	service := it.Origin.Service()
	public := it.OnWeb() && it.Role != audit.Local && !site.IsIP(service.Host)
	return public && service.Port == "" && service.Host == site.Registrable(service.Host)
}

// Overtaken names, by login, the entry that is surely the same and has a newer password.
func (v *View) Overtaken(ids []string) map[string]string {
	by := map[string]string{}
	for _, p := range v.pairs(ids) {
		if p.Ahead && p.Sure {
			by[p.Of.Login] = p.Other.Name
		}
	}
	return by
}

// LeftBehind returns the pairs whose other side still has a password from which it has moved on.
func (v *View) LeftBehind(it Item) (found []Pair) {
	for _, other := range v.logins {
		behind := other.Password != it.Password && it.Held(other.Password) && !other.Held(it.Password)
		if !behind {
			continue
		}
		if kinship := it.LoginKinship(other.Entry, v.lists); kinship != audit.Separate {
			found = append(found, Pair{Of: other, Other: it, Ahead: true, Sure: kinship == audit.OneLogin})
		}
	}
	return found
}

// acceptedPasswords returns the passwords that the site is known to have held.
func (it Item) acceptedPasswords() []string {
	passwords := []string{it.Password}
	for _, past := range it.History {
		if past.Accepted {
			passwords = append(passwords, past.Password)
		}
	}
	return passwords
}
