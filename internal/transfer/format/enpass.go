package format

import "slices"

type enpassItem struct {
	Category, Title, Trashed text

	UpdatedAt text `json:"updated_at"`
	Fields    []struct{ Type, Value, Deleted text }
}

func (it *enpassItem) addTo(c *collector, l Login) {
	switch {
	case it.Trashed.set():
		c.skip(l.Where, inTrash)
		return
	case !it.Category.is("login") && !it.Category.is("password") && !it.Category.is("uncategorized"):
		c.skip(l.Where, notALogin)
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
	c.add(l, urls...)
}

// labelledLayout recognises Enpass's CSV, whose first row, with its Username
// and Password labels, would otherwise pass for a header.
func labelledLayout(head []byte) (layout, bool) {
	l := fixedLayout(dialect{format: "Enpass CSV", manager: "enpass", labelled: true}, "password url username title email")
	rows := sampleRows(head, l.syntax)
	switch {
	case len(rows) == 0:
		return layout{}, false
	case rows[0].cell(0) == "Title" && rows[0].cell(1) == "Field" && rows[0].cell(2) == "Value":
		l.line = rows[0].line
		return l, true
	case rows[0].quoted < len(rows[0].cells):
		return layout{}, false
	}
	first, _ := layoutOf(rows[0], nil)
	logins := 0
	for _, r := range rows {
		values := unlabel(r)
		if _, isName := meanings()[fold(values.cell(int(colPassword)))]; values.filled(0) > 2 && values.cell(int(colPassword)) != "" && !isName {
			logins++
		}
	}
	// A true header would have names at even places too.
	evenName := slices.ContainsFunc(first.at[:colMoreURLs], func(i int) bool { return i >= 0 && i%2 == 0 })
	return l, !evenName && (logins > 1 || logins == 1 && holdsLogin(rows[0]))
}

// unlabel turns a row of labels and values into one with a cell for each role.
func unlabel(r row) row {
	cells := make([]string, colEmail+1)
	cells[colTitle] = r.cell(0)
	for i := 1; i+1 < len(r.cells); i += 2 {
		if m, ok := meanings()[fold(r.cells[i])]; ok && m.role <= colEmail && cells[m.role] == "" {
			cells[m.role] = r.cells[i+1]
		}
	}
	return row{line: r.line, cells: cells}
}
