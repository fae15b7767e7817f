package format

import (
	"slices"
	"strings"
)

// headerless returns the layout of a table with no header: the one that the
// user gave in numbers, or that of a program known to write none.
func headerless(head []byte, chosen map[string]string) (layout, bool) {
	if len(chosen) > 0 {
		return numbered(head, chosen)
	}
	rows := sampleRows(head, syntax{separator: ','})
	switch {
	case slices.ContainsFunc(rows, func(r row) bool { return r.quoted < len(r.cells) }):
		// Both programs quote every cell.
	case holdsAddresses(rows, 4) && !slices.ContainsFunc(rows, func(r row) bool { return len(r.cells) < 7 }):
		return fixedLayout(dialect{format: "Keeper CSV", manager: "keeper", ragged: true}, "folder title login password url notes shared"), true
	case holdsAddresses(slices.DeleteFunc(rows, func(r row) bool { return len(r.cells) != 5 }), 1):
		return fixedLayout(dialect{format: "Dashlane legacy CSV", manager: "dashlane"}, "title url login password note"), true
	}
	return layout{}, false
}

func fixedLayout(d dialect, names string) layout {
	l, _ := layoutOf(row{cells: strings.Fields(names)}, nil)
	l.dialect, l.syntax = d, syntax{separator: ','}
	return l
}

// numbered takes the separator and width that the most rows agree on.
func numbered(head []byte, chosen map[string]string) (best layout, ok bool) {
	most := 0
	for _, separator := range []byte(separators) {
		s, votes := syntax{separator: separator}, map[int]int{}
		for _, r := range sampleRows(head, s) {
			l, absent := layoutOf(row{cells: make([]string, len(r.cells))}, chosen)
			if votes[l.width]++; absent == "" && l.at[colPassword] >= 0 && votes[l.width] > most {
				l.syntax = s
				best, most = l, votes[l.width]
			}
		}
	}
	return best, most > 0
}
