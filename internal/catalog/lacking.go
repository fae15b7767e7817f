package catalog

import (
	"cmp"
	"maps"
	"slices"

	"keyturn/internal/manager"
	"keyturn/internal/plain"
	"keyturn/vault"
)

// Lack is the new passwords that one password manager has not been given.
type Lack struct {
	// Manager is its name for people, such as "KeePass".
	Manager string
	// Source is its name among the linked managers. It is empty for a manager
	// that only a file can update.
	Source string
	// Logins are those whose password it lacks. Conflicts counts those among
	// them that were edited there too, so that the user has to choose.
	Logins    []Item
	Conflicts int
}

// String words it, as in "2 new passwords are not yet in KeePass".
func (l Lack) String() string {
	verb := " are"
	if len(l.Logins) == 1 {
		verb = " is"
	}
	return plain.Count(len(l.Logins), "new password") + verb + " not yet in " + l.Manager
}

// Lacking returns what each manager still lacks: the linked ones first.
func (v *View) Lacking() (lacks []Lack) {
	for _, source := range v.Sources {
		logins := v.loginsOf(slices.Concat(source.Owed, source.Conflicts))
		if len(logins) > 0 {
			conflicts := len(v.loginsOf(source.Conflicts))
			lacks = append(lacks, Lack{Manager: manager.Title(source.Name), Source: source.Name, Logins: logins, Conflicts: conflicts})
		}
	}
	unlinked := map[string][]*vault.Account{}
	for _, it := range v.Items {
		if manager.NeedsFile(it.Account) {
			name := cmp.Or(managerNames[it.Source], "your password manager")
			unlinked[name] = append(unlinked[name], it.Account)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(unlinked)) {
		lacks = append(lacks, Lack{Manager: name, Logins: v.loginsOf(unlinked[name])})
	}
	return lacks
}

func (v *View) loginsOf(accounts []*vault.Account) []Item {
	ids := make([]string, len(accounts))
	for i, a := range accounts {
		ids[i] = a.ID
	}
	return v.Leads(ids)
}

// managerNames names the managers that an import records in Account.Source.
// Chrome's file is also that of Edge, Brave and others.
var managerNames = map[string]string{
	"1password": "1Password",
	"bitwarden": "Bitwarden",
	"chrome":    "your browser",
	"dashlane":  "Dashlane",
	"enpass":    "Enpass",
	"firefox":   "Firefox",
	"keepass":   "KeePass",
	"keeper":    "Keeper",
	"lastpass":  "LastPass",
	"nordpass":  "NordPass",
	"proton":    "Proton Pass",
	"roboform":  "RoboForm",
	"safari":    "Safari",
	"zoho":      "Zoho Vault",
}
