package format

import (
	"slices"
	"strings"

	"keyturn/internal/site"
	"keyturn/vault"
)

// isBackupGroup knows the top-level group in which KeePass 1 and KeePassX keep
// a copy of each entry from before an edit. It survives a move to KeePass 2.
func isBackupGroup(name string) bool {
	return slices.Contains([]string{"backup", "sicherung", "sauvegarde", "copiadeseguridad"}, fold(name))
}

// foldCopies moves the password of each copy of a live login into that login's
// history. Whatever else the backup group holds is a login of its own, unless
// the program also uses the group as its trash.
func (c *collector) foldCopies() {
	logins := c.file.Logins
	if !slices.ContainsFunc(logins, func(l Login) bool { return l.place != live }) {
		return
	}
	originals := map[Identity]*Login{}
	for i, l := range slices.Backward(logins) {
		if l.place == live {
			for _, key := range namesOf(l) {
				originals[key] = &logins[i]
			}
		}
	}
	folded := map[string]bool{}
	for _, l := range logins {
		if l.place == live {
			continue
		}
		c.record = record{id: l.ID}
		var original *Login
		for _, key := range namesOf(l) {
			if o := originals[key]; original == nil && o != nil && mayBeCopy(l, *o) {
				original = o
			}
		}
		switch {
		case original != nil:
			original.History = append(original.History, vault.Past{Password: l.Password, Until: l.UnchangedSince, Accepted: true})
			c.skip(l.Where, oldCopy)
		case l.place == backupsOrTrash:
			c.skip(l.Where, inTrash)
		default:
			continue
		}
		folded[l.Where] = true
	}
	c.file.Logins = slices.DeleteFunc(logins, func(l Login) bool { return folded[l.Where] })
}

// namesOf returns l's identities by title and by address: an edit may have
// changed either.
func namesOf(l Login) []Identity {
	names := []Identity{IdentityOf("", l.Title, l.Username), IdentityOf(l.URL, "", l.Username)}
	if names[0].Place != "" && names[1].Place != "" {
		names = slices.Insert(names, 0, Identity{names[0].Place + "\n" + names[1].Place, names[0].Username})
	}
	return slices.DeleteFunc(names, func(id Identity) bool { return id.Place == "" })
}

// mayBeCopy tells an old copy from a login that the user keeps in a group called
// Backup, such as that of a backup server: it is no newer, and for the same host.
func mayBeCopy(backup, original Login) bool {
	bothHaveAddresses := backup.URL != "" && original.URL != ""
	if bothHaveAddresses && hostOf(backup.URL) != hostOf(original.URL) {
		return false
	}
	return original.UnchangedSince.IsZero() || backup.Password == original.Password || !backup.UnchangedSince.After(original.UnchangedSince)
}

// hostOf returns an address's host and port, or all of one that is no website's.
func hostOf(url string) string {
	origin, err := site.Parse(url)
	if err != nil {
		return url
	}
	return strings.TrimPrefix(origin.Host, "www.") + ":" + origin.Port
}

// topGroups returns the root of a CSV's group path and the group below it.
func topGroups(path string) []string {
	groups := strings.SplitN(path, "/", 3)
	return groups[:min(2, len(groups))]
}
