package forms

import (
	"cmp"
	"slices"
)

// Kind is what a form is for, as far as its shape shows. Whether it may be filled is for fill.go to say.
type Kind string

// The kinds of form.
const (
	// SignIn takes the current password, with or without a username.
	SignIn Kind = "sign-in"
	// Identify is the first step of a sign-in, and takes the username alone.
	Identify Kind = "username step"
	// Change takes a new password.
	Change Kind = "change"
	SignUp Kind = "sign-up"
	// Code takes a second factor.
	Code Kind = "code"
	// Other has a password for some other end, such as deleting the account.
	Other Kind = "other"
)

// Form is a set of fields that are sent together, with or without a form element.
type Form struct {
	Kind Kind
	// Fields holds those that have a role, hidden ones too, in page order.
	Fields []Named
	// Rest holds the other visible fields.
	Rest []Field
	// Button sends the form. Its Ref is empty if none is safe to press.
	Button  Control
	Visible bool
	// Unsure is set when the signs disagree on which password goes where.
	Unsure bool
	// Heading is the nearest heading above the form, if it is the form's own.
	Heading string

	// first is the first field that makes it a form, and last the final one.
	first, last Field
	// sections holds the headings of the parts of the page that enclose the form, outermost first.
	sections []Line
}

// Shown returns the visible fields that have the role.
func (f Form) Shown(role Role) (fields []Field) {
	for _, named := range f.Fields {
		if named.Role == role && named.Visible {
			fields = append(fields, named.Field)
		}
	}
	return fields
}

// Has reports whether a field is one of those with a role.
func (f Form) Has(field Ref) bool {
	return slices.ContainsFunc(f.Fields, func(n Named) bool { return n.Ref == field })
}

// SignsIn reports whether the form's button says so.
func (f Form) SignsIn() bool { return fold(f.Button.Label).has(signInWords) }

// Behind reports a form that something else lies over.
func (f Form) Behind() bool { return f.first.Behind }

// Key is the same for a form wherever and whenever it appears.
func (f Form) Key() string {
	return withoutDigits(f.Heading + "|" + f.first.Caption() + "|" + f.Button.Label)
}

// Forms returns every form that deals in credentials, in page order.
func (p Page) Forms() (forms []Form) {
	for _, group := range p.groups() {
		if form, ok := p.read(group); ok {
			forms = append(forms, form)
		}
	}
	slices.SortStableFunc(forms, func(a, b Form) int { return a.first.Order - b.first.Order })
	return forms
}

// Best narrows forms of one kind to the likeliest. Each step applies only if it leaves some.
func Best(found []Form) []Form {
	found = prefer(found, func(f Form) bool { return !f.Behind() })
	found = prefer(found, Form.Touched)
	if len(found) > 0 && found[0].Kind == Change {
		return prefer(found, func(f Form) bool { return len(f.Shown(CurrentPassword)) > 0 })
	}
	found = prefer(found, Form.SignsIn)
	// A page may show one sign-in form twice, as in its header and its content.
	return slices.CompactFunc(slices.Clone(found), func(a, b Form) bool {
		return a.first.Action != "" && a.first.Action == b.first.Action && a.Button.Label == b.Button.Label
	})
}

// Touched reports the form in which the person clicked last.
func (f Form) Touched() bool {
	return slices.ContainsFunc(f.Fields, func(n Named) bool { return n.Touched })
}

// read names a group's fields, and reports whether it deals in credentials.
func (p Page) read(group []Field) (Form, bool) {
	form, roles, ok := p.classify(group)
	if !ok {
		return Form{}, false
	}
	for _, f := range group {
		if role := roles[f.Ref]; role != "" {
			form.Fields = append(form.Fields, Named{f, role})
		} else if f.Visible && form.holds(f) {
			form.Rest = append(form.Rest, f)
		}
	}
	form.Button = p.button(form)

	// Where the password field is hidden and the username is not, the username's turn comes first.
	user := form.Shown(Username)
	if form.Kind != SignIn || form.Visible || len(user) == 0 {
		return form, true
	}
	step := p.around(user)
	step.Kind, step.Fields, step.Rest = Identify, form.Fields, form.Rest
	step.Button = p.button(step)
	if p.isUsernameStep(step, group) {
		return step, true
	}
	return form, true
}

// around starts the form that the fields make.
func (p Page) around(fields []Field) Form {
	first := fields[0]
	form := Form{first: first, last: fields[len(fields)-1], Visible: first.Visible && !first.Disabled}
	headings := keep(p.Lines, func(l Line) bool { return p.mayHead(l, first) })
	if len(headings) == 0 {
		return form
	}
	nearest := headings[len(headings)-1]
	if !p.headsAnother(nearest, first) {
		form.Heading = nearest.Text
		headings = headings[:len(headings)-1]
	} else {
		nearest.Heading = lowestHeading
	}
	// Going up, a heading encloses the form only if it outranks those below it.
	level := nearest.Heading
	for _, line := range slices.Backward(headings) {
		if line.Heading < level && line.Section.has(first.Order) {
			form.sections = slices.Insert(form.sections, 0, line)
			level = line.Heading
		}
	}
	return form
}

// lowestHeading is the level of a legend, or of text that is only styled as a title.
const lowestHeading = 7

// mayHead reports a heading that stands above a field, in the same part of the page.
func (p Page) mayHead(line Line, field Field) bool {
	if line.Heading == 0 || line.Order > field.Order || field.distance(line.Order) == otherFrame {
		return false
	}
	if line.Layer != field.Layer {
		return false
	}
	if line.Region != "" && line.Region != field.Region {
		return false
	}
	// A label may be styled like a title, and a legend heads only its own box.
	if line.Heading == lowestHeading {
		labels := slices.ContainsFunc(p.Fields, func(f Field) bool { return f.Caption() == line.Text })
		return !labels && line.Section.has(field.Order)
	}
	return true
}

// headsAnother reports a heading that is followed by some other form before it reaches the field.
func (p Page) headsAnother(heading Line, field Field) bool {
	return slices.ContainsFunc(p.Fields, func(f Field) bool {
		between := heading.Order < f.Order && f.Order < field.Order
		return between && f.Visible && f.Form != field.Form
	})
}

// holds reports whether a field of the same group belongs with the form:
// without a form element, the group may take in the page's search box.
func (f Form) holds(field Field) bool {
	if !field.Bare {
		return true
	}
	reach := max(f.first.distance(f.last.Order), 4) + 2
	return !field.says().has(searchWords) && f.first.distance(field.Order) <= reach
}

// AsksUsername returns the field in which a change form wants the username
// again. An address field that is merely empty is not one.
func (f Form) AsksUsername() (Field, bool) {
	for _, user := range f.Shown(Username) {
		open := user.Empty && !user.ReadOnly && !user.Disabled
		needed := user.Required || !slices.ContainsFunc(f.Rest, Field.takesText)
		if open && needed && !user.says().has(newWords, optionalWords) {
			return user, true
		}
	}
	return Field{}, false
}

// StandIn returns a text field that a username step has for the password. On
// some sites it gives way to the real field once it has the focus.
func (f Form) StandIn() (Field, bool) {
	return first(f.Rest, func(field Field) bool {
		return f.Kind == Identify && field.takesText() && fold(field.Label, field.Placeholder).has(passwordWords)
	})
}

// OnlyRepeats reports a form that asks for the new password again, and for no other.
func (f Form) OnlyRepeats() bool {
	m, _ := f.first.mark()
	return m == markRepeat && len(f.Shown(NewPassword)) == 1
}

// Lacks returns the name of a field that only the person can fill in, or "".
func (f Form) Lacks() string {
	for _, field := range f.Rest {
		says := field.says()
		asks := says.has(captchaWords, questionWords) && !says.has(optionalWords)
		if field.open() && (field.Required || asks) {
			return cmp.Or(field.Caption(), "a further field")
		}
	}
	return ""
}
