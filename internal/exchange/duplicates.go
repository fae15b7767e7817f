package exchange

import (
	"slices"
	"strings"

	"keyturn/internal/catalog"
	"keyturn/internal/transfer/format"
)

// duplicateWarnings names the logins in a file that a browser's import is likely
// to get wrong, because the browser has a similar entry which the file lacks.
func duplicateWarnings(v *catalog.View, target format.Target, written []string) []string {
	if target != format.Firefox && target != format.Chrome {
		return nil
	}
	inFile := make(map[string]bool, len(written))
	for _, id := range written {
		inFile[id] = true
	}
	onlyInBrowser := map[format.Identity][]catalog.Item{}
	for _, it := range v.Items {
		if it.Source == string(target) && !inFile[it.ID] {
			key := looseIdentity(it)
			onlyInBrowser[key] = append(onlyInBrowser[key], it)
		}
	}
	var warned format.Warnings
	for _, id := range written {
		it, _ := v.Item(id)
		similar := onlyInBrowser[looseIdentity(it)]
		delete(onlyInBrowser, looseIdentity(it)) // one warning is enough
		hasExact := slices.ContainsFunc(similar, func(other catalog.Item) bool { return identity(other) == identity(it) })
		switch {
		case hasExact && target == format.Firefox && it.Source == string(target):
			warned.Add(it.Label(), "Firefox has this site and username twice, and will update only one of them: check both in about:logins")
		case !hasExact && len(similar) > 0:
			warned.Add(similar[0].Label(), `the file spells this login differently ("www." or capitals), so it keeps its password: edit or delete it in the browser`)
		}
	}
	return warned.Lines()
}

func identity(it catalog.Item) format.Identity {
	return format.IdentityOf(it.URL, it.Title, it.Username)
}

// looseIdentity ignores "www." and the username's case, which browsers do not.
func looseIdentity(it catalog.Item) format.Identity {
	id := identity(it)
	return format.Identity{Place: strings.Replace(id.Place, "://www.", "://", 1), Username: strings.ToLower(id.Username)}
}
