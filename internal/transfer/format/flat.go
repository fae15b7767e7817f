package format

import (
	"encoding/json"
	"maps"
	"slices"
)

// flatItem is an object whose keys are like a table's column names, as in the
// JSON of Keeper and of old Dashlane.
type flatItem map[string]json.RawMessage

func (flatItem) fits() bool { return true }

func (it flatItem) addTo(c *collector, l Login) {
	keys := slices.Sorted(maps.Keys(it))
	columns, _ := layoutOf(row{cells: keys}, c.opts.Columns)
	values := row{cells: make([]string, len(keys))}
	for i, key := range keys {
		var value text
		if value.UnmarshalJSON(it[key]) == nil {
			values.cells[i] = string(value)
		}
	}
	get := func(r role) text { return text(values.cell(columns.at[r])) }
	l.Title, l.Username, l.Password = string(get(colTitle)), columns.username(values), string(get(colPassword))
	if columns.at[colPassword] < 0 || columns.named < 2 {
		if c.itemKeys == nil {
			c.itemKeys = keys
		}
		// Under an unknown key of an unknown program, there may be a password after all.
		knownProgram := it["$type"] != nil || c.file.Manager == "keeper" || c.file.Manager == "dashlane"
		if knownProgram || len(columns.unknown) == 0 {
			c.addOther(l, noPassword)
		} else {
			c.skip(l.Where, "none of its keys names a password")
		}
		return
	}
	if it["login_url"] != nil || it["$type"] != nil {
		c.identify("Keeper JSON", "keeper")
		kind := get(colType)
		isOtherType := kind != "" && !kind.is("login") && !kind.is("general")
		if isOtherType && firstOf(l.Username, columns.address(values)) == "" {
			c.addOther(l, notALogin)
			return
		}
	}
	c.identify("JSON", "")
	if get(colTrashed).set() {
		c.skip(l.Where, inTrash)
		return
	}
	urls := []text{text(columns.address(values))}
	if i := columns.at[colURL]; i >= 0 && it[keys[i]][0] == '[' {
		err := json.Unmarshal(it[keys[i]], &urls)
		if err != nil {
			c.skip(l.Where, malformedRecord)
			return
		}
	}
	if c.file.Manager == "" && !columns.hasUsername() && len(columns.unknown) > 0 {
		c.warnUnsure(l.Where, "no key names a username; if one holds it, name that with --column username=KEY")
	}
	l.Changed, l.UnchangedSince = get(colChanged).time(), get(colModified).time()
	c.add(l, texts(urls)...)
}
