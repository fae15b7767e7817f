package forms

import (
	"cmp"
	"slices"
)

// Source is where a one-time code comes from.
type Source string

// The sources.
const (
	// Unstated is a code of which the page does not say.
	Unstated Source = "unstated"
	// App is an authenticator's code.
	App Source = "app"
	// Sent is a code that the site mails or texts, or any other that no authenticator has.
	Sent Source = "sent"
)

// asksOnlyForCode tells a request for a second factor from a "code" or "token" among other settings.
func (f Form) asksOnlyForCode() bool {
	return f.Kind == Code && f.Visible && f.first.Region == "" && !slices.ContainsFunc(f.Rest, Field.takesText)
}

// CodeFields returns the empty fields for a one-time code: one, or a box for each character.
func (f Form) CodeFields() []Field {
	fields := keep(f.Shown(OneTimeCode), Field.open)
	boxes := keep(fields, func(field Field) bool { return field.MaxLength == 1 })
	const fewestBoxes = 4
	switch {
	case len(fields) >= fewestBoxes:
		return fields
	case len(boxes) > 0:
		return nil // some characters of another secret
	}
	// A field for a recovery code may stand beside the one that is meant.
	fields = prefer(fields, func(field Field) bool { return !field.says().has(spareCodeWords) })
	return fields[:min(1, len(fields))]
}

// Emptied returns the form as it would be with nothing in its code fields.
func (f Form) Emptied() Form {
	f.Fields = slices.Clone(f.Fields)
	for i := range f.Fields {
		f.Fields[i].Empty = f.Fields[i].Empty || f.Fields[i].Role == OneTimeCode
	}
	return f
}

// CodeName returns what the page calls its code.
func (f Form) CodeName() string {
	fields := f.CodeFields()
	if len(fields) == 1 {
		return cmp.Or(fields[0].Caption(), f.Heading, "a code")
	}
	return cmp.Or(f.Heading, "a code")
}

// SendsOnly reports a code form whose button, if it has one, does nothing but go on.
func (f Form) SendsOnly() bool { return f.goesOn() }

// NeedsCode reports a form that cannot be sent without a code. In a long form,
// a field that merely has "code" or "token" in its name is some setting.
func (f Form) NeedsCode() bool {
	fields := f.CodeFields()
	if len(fields) == 0 {
		return false
	}
	field := fields[0]
	if field.says().has(optionalWords) && !field.Required {
		return false
	}
	return field.Required || f.PlainlySecondFactor() || !slices.ContainsFunc(f.Rest, Field.takesText)
}

// PlainlySecondFactor reports a code field that can be for nothing else.
func (f Form) PlainlySecondFactor() bool {
	fields := f.CodeFields()
	if len(fields) == 0 {
		return false
	}
	named := fold(fields[0].Caption()).has(factorWords, appWords, sentWords, identityWords)
	headed := f.Kind == Code && fold(f.Heading).has(factorWords, identityWords)
	return len(fields) > 1 || fields[0].completes(OneTimeCode) || named || headed
}

// CodeSource says where the form's code comes from, by the field's own words, and then by those above it.
func (p Page) CodeSource(f Form) Source {
	fields := f.CodeFields()
	if len(fields) == 0 {
		return Unstated
	}
	field := fields[0]
	const linesAbove = 4
	above := keep(p.content(), func(l Line) bool { return l.Order < field.Order && l.Layer == field.Layer })
	var intro text
	for _, line := range above[max(0, len(above)-linesAbove):] {
		// The label of a username field says nothing of the code.
		if !slices.ContainsFunc(f.Fields, func(n Named) bool { return n.Caption() == line.Text }) {
			intro += fold(line.Text)
		}
	}
	for _, said := range []text{fold(field.Caption(), field.Placeholder), intro, fold(field.Hints)} {
		switch {
		case said.has(appWords):
			return App
		case said.has(sentWords, spareCodeWords):
			return Sent
		}
	}
	return Unstated
}
