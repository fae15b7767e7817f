package format

import (
	"slices"
	"strings"
)

type enpassItem struct {
	Category, Title, Trashed text

	Template  text `json:"template_type"`
	UpdatedAt text `json:"updated_at"`
	Fields    []struct{ Type, Value, Deleted text }
}

func (it *enpassItem) fits() bool {
	for _, f := range it.Fields {
		if f.Type == "" {
			return false
		}
	}
	return it.Template != "" || it.Trashed != "" || it.isLogin()
}

// isLogin also asks the template, as the category may be the user's own.
func (it *enpassItem) isLogin() bool {
	template, _, _ := strings.Cut(string(it.Template), ".")
	return slices.ContainsFunc([]string{"login", "password", "uncategorized"}, func(kind string) bool { return it.Category.is(kind) || template == kind })
}

func (it *enpassItem) addTo(c *collector, l Login) {
	if it.Trashed.set() {
		c.skip(l.Where, inTrash)
		return
	}
	var email string
	var urls []string
	// An item's own fields come before those that the user added.
	for _, f := range it.Fields {
		switch value := string(f.Value); {
		case f.Deleted.set():
		case f.Type.is("username"):
			l.Username = firstOf(l.Username, value)
		case f.Type.is("email"):
			email = firstOf(email, value)
		case f.Type.is("password") && l.Password == "":
			l.Password = value
		case f.Type.is("url"):
			urls = append(urls, value)
		}
	}
	l.Title, l.Username, l.UnchangedSince = string(it.Title), firstOf(l.Username, email), it.UpdatedAt.time()
	isWhole := l.Password != "" && firstOf(l.Username, firstOf(urls...)) != ""
	if !it.isLogin() && !isWhole {
		c.addOther(l, notALogin, urls...)
		return
	}
	c.add(l, urls...)
}

// enpassLayout recognises Enpass's CSV, in which a row is a title and then
// labels and values in turn. Any one row could pass for a header, so it takes
// a row whose values bear out its labels, or two rows with like labels.
func enpassLayout(head []byte) (layout, bool) {
	l := fixedLayout(dialect{format: "Enpass CSV", manager: "enpass", labelled: true, rewrite: unlabel}, "password url username title email")
	for _, l.syntax.separator = range []byte(separators) {
		var first []string
		rows := sampleRows(head, l.syntax)
		if mostlyValuesFirst(rows) {
			continue
		}
		for _, r := range rows {
			if fold(r.cell(0)) == "title" && fold(r.cell(1)) == "field" && fold(r.cell(2)) == "value" {
				l.line = r.line
				return l, true
			}
			labels, borneOut := labelsOf(r)
			if labels && (borneOut || first != nil && !slices.Equal(first, r.cells)) {
				l.syntax.spaced = !slices.ContainsFunc(r.cells[1:], func(cell string) bool { return cell != "" && cell[0] != ' ' })
				return l, true
			}
			// A true header has names where Enpass has values.
			header, _ := layoutOf(r, nil)
			if header.at[colPassword] >= 0 && header.named > 1 && slices.ContainsFunc(header.at[:colMoreURLs], func(i int) bool { return i > 0 && i%2 == 0 }) {
				break
			}
			if labels {
				first = r.cells
			}
		}
	}
	return layout{}, false
}

// mostlyValuesFirst reports whether more addresses stand before a label for one
// than after it, as they would in a table of another kind.
func mostlyValuesFirst(rows []row) bool {
	balance := 0
	for _, r := range rows {
		for i := 1; i+1 < len(r.cells); i += 2 {
			switch m, ok := meanings()[fold(r.cells[i])]; {
			case !ok || m.role != colURL:
			case looksLikeAddress(r.cells[i+1]):
				balance--
			case hasScheme(r.cells[i-1]) && r.cells[i+1] != "":
				balance++
			}
		}
	}
	return balance > 0
}

// labelsOf reports whether r has a login's labels in Enpass's places, and
// whether a value is plainly what its label says.
func labelsOf(r row) (labels, borneOut bool) {
	var password, other bool
	for i := 1; i+1 < len(r.cells); i += 2 {
		label, value := r.cells[i], r.cells[i+1]
		switch m, ok := meanings()[fold(label)]; {
		case !ok:
		case m.role == colPassword:
			// Enpass stars the label of a concealed field.
			_, isName := meanings()[fold(value)]
			password, borneOut = true, borneOut || strings.Contains(label, "*") && !isName
		case m.role == colURL:
			other, borneOut = true, borneOut || looksLikeAddress(value)
		case m.role == colUsername, m.role == colEmail:
			other, borneOut = true, borneOut || isEmail(value)
		}
	}
	return password && other, borneOut
}

// unlabel turns a row of labels and values into one with a cell for each role.
func unlabel(_ *layout, r row) row {
	cells, unread := make([]string, colEmail+1), false
	cells[colTitle] = r.cell(0)
	for i := 1; i+1 < len(r.cells); i += 2 {
		switch m, ok := meanings()[fold(r.cells[i])]; {
		case !ok:
			unread = unread || r.cells[i+1] != ""
		case m.role > colEmail:
		case m.role == colURL:
			cells[colURL] += "\n" + r.cells[i+1]
		case cells[m.role] == "":
			cells[m.role] = r.cells[i+1]
		}
	}
	return row{line: r.line, cells: cells, unread: unread}
}
