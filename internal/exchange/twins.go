package exchange

import (
	"slices"
	"strings"

	"keyturn/internal/catalog"
	"keyturn/internal/transfer/format"
)

// twinWarnings names the logins in a file that a browser's import is likely to
// get wrong, because the browser has a twin of them which the file lacks.
func twinWarnings(v *catalog.View, target format.Target, written []string) []string {
	if target != format.Firefox && target != format.Chrome {
		return nil
	}
	inFile := make(map[string]bool, len(written))
	for _, id := range written {
		inFile[id] = true
	}
	identity := func(it catalog.Item) format.Identity { return format.IdentityOf(it.URL, it.Title, it.Username) }
	loosely := func(it catalog.Item) format.Identity {
		id := identity(it)
		return format.Identity{Place: strings.Replace(id.Place, "://www.", "://", 1), Username: strings.ToLower(id.Username)}
	}
	left := map[format.Identity][]catalog.Item{}
	for _, it := range v.Items {
		if it.Source == string(target) && !inFile[it.ID] {
			left[loosely(it)] = append(left[loosely(it)], it)
		}
	}
	var warned format.Warnings
	for _, id := range written {
		it, _ := v.Item(id)
		twins := left[loosely(it)]
		delete(left, loosely(it)) // once is enough
		switch exact := slices.ContainsFunc(twins, func(twin catalog.Item) bool { return identity(twin) == identity(it) }); {
		case exact && target == format.Firefox && it.Source == string(target):
			warned.Add(it.Label(), "Firefox has this site and username twice, and will update only one of them: check both in about:logins")
		case !exact && len(twins) > 0:
			warned.Add(twins[0].Label(), `the file spells this login differently ("www." or capitals), so it keeps its password: edit or delete it in the browser`)
		}
	}
	return warned.Lines()
}
