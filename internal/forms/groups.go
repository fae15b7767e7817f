package forms

import "slices"

// groups parts the fields by form. Where there is no form element, or one
// wraps the whole page, a button that ends a form starts the next.
func (p Page) groups() (groups [][]Field) {
	// Fields without a form element belong together only within one layer.
	type key struct{ form, layer int }
	byForm := map[key][]Field{}
	var order []key
	for _, f := range p.Fields {
		k := key{form: f.Form}
		if f.Bare {
			k.layer = f.Layer
		}
		if byForm[k] == nil {
			order = append(order, k)
		}
		byForm[k] = append(byForm[k], f)
	}
	for _, k := range order {
		groups = append(groups, p.split(byForm[k])...)
	}
	return groups
}

// split parts the fields of one form element, or of none, at the buttons between them.
func (p Page) split(fields []Field) (parts [][]Field) {
	secrets := keep(fields, Field.secret)
	amidSecrets := func(f Field) bool {
		return len(secrets) > 1 && secrets[0].Order < f.Order && f.Order <= secrets[len(secrets)-1].Order
	}
	start := 0
	for i := 1; i < len(fields); i++ {
		before, field := fields[i-1], fields[i]
		if !field.Bare && !amidSecrets(field) {
			continue
		}
		// One form has at most three passwords.
		loose := field.Bare || len(secrets) > 3
		if slices.ContainsFunc(p.Controls, func(c Control) bool { return c.parts(before, field, loose) }) {
			parts = append(parts, fields[start:i])
			start = i
		}
	}
	return append(parts, fields[start:])
}

// parts reports a button that ends one form between the fields a and b.
// Unless loose, only one that signs in or up does.
func (c Control) parts(a, b Field, loose bool) bool {
	if c.Order < a.Order || c.Order > b.Order || c.Href != "" || c.Toggle {
		return false
	}
	if a.Visible && !c.Visible {
		return false
	}
	label := fold(c.Label)
	switch {
	case !label.short(4), label.has(asideWords, forgotWords, otherWayWords):
		return false
	case label.has(signInWords, signUpWords):
		return true
	case !loose:
		return false
	}
	return label.has(saveWords, harmWords) || (a.secret() && label.has(changeWords))
}
