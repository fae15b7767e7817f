package catalog

import (
	"slices"

	"keyturn/internal/audit"
)

// Pair is another login that may be the same one as Of.
type Pair struct {
	Of, Other Item
	// Ahead is set if Other has moved on from the password that Of still has,
	// and Sure if their addresses leave no doubt that they are one login.
	Ahead, Sure bool
}

// Question words what the user has to decide.
func (n Pair) Question() string {
	return "Are " + n.Of.Label() + " and " + n.Other.Label() + " one login?"
}

// Reason says what is known, and what a yes does.
func (n Pair) Reason() string {
	if n.Ahead {
		return "They had the same password until that of " + n.Other.Name + " was changed. If they are one login, both get the newer one."
	}
	return "They have the same username and password. If changing the password at one changes it at the other too, they are one login, and get one new password."
}

// Pairs returns what to ask before the accounts in ids are changed, each
// pair once. Logins with a change in doubt cannot be joined, and are left out.
func (v *View) Pairs(ids ...string) []Pair {
	return slices.DeleteFunc(v.pairs(ids), func(n Pair) bool { return n.Of.Pending != nil || n.Other.Pending != nil })
}

func (v *View) pairs(ids []string) (found []Pair) {
	items := v.Leads(ids)
	holders := map[string][]Item{}
	for _, it := range items {
		holders[it.Password] = nil
	}
	delete(holders, "")
	for _, other := range v.logins {
		for _, password := range other.accepted() {
			if list, wanted := holders[password]; wanted {
				holders[password] = append(list, other)
			}
		}
	}
	asked := map[[2]string]bool{}
	for _, it := range items {
		for _, other := range holders[it.Password] {
			ahead := other.Password != it.Password
			if other.Login == it.Login || ahead && it.Held(other.Password) {
				continue
			}
			pair := [2]string{min(it.Login, other.Login), max(it.Login, other.Login)}
			if kinship := v.kinship(it, other); kinship != audit.Separate && !asked[pair] {
				found, asked[pair] = append(found, Pair{it, other, ahead, kinship == audit.OneLogin}), true
			}
		}
	}
	return found
}

// Overtaken names, by login, the entry that is surely the same and has a newer password.
func (v *View) Overtaken(ids []string) map[string]string {
	by := map[string]string{}
	for _, n := range v.pairs(ids) {
		if n.Ahead && n.Sure {
			by[n.Of.Login] = n.Other.Name
		}
	}
	return by
}

// LeftBehind returns the namesakes that still have a password from which it has moved on.
func (v *View) LeftBehind(it Item) (found []Pair) {
	for _, other := range v.logins {
		if other.Password != it.Password && it.Held(other.Password) && !other.Held(it.Password) {
			if kinship := v.kinship(it, other); kinship != audit.Separate {
				found = append(found, Pair{other, it, true, kinship == audit.OneLogin})
			}
		}
	}
	return found
}

// accepted returns the passwords that the site is known to have held.
func (it Item) accepted() []string {
	passwords := []string{it.Password}
	for _, past := range it.History {
		if past.Accepted {
			passwords = append(passwords, past.Password)
		}
	}
	return passwords
}

// onWeb reports whether any entry of the login has a web address.
func (it Item) onWeb() bool { return slices.ContainsFunc(it.Entries, (*audit.Entry).OnWeb) }

func (v *View) kinship(a, b Item) (closest audit.Kinship) {
	for _, mine := range a.Entries {
		for _, theirs := range b.Entries {
			if mine.ApartFrom(theirs) {
				return audit.Separate
			}
			kinship := mine.Kinship(theirs, v.lists)
			// An app that has found its site may fit another too, which is no proof.
			if mine.OnWeb() != a.onWeb() || theirs.OnWeb() != b.onWeb() {
				kinship = min(kinship, audit.Perhaps)
			}
			closest = max(closest, kinship)
		}
	}
	return closest
}
