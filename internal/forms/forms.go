package forms

import (
	"cmp"
	"slices"
	"strings"
)

// Kind is what a form is for.
type Kind string

// The kinds of form.
const (
	// SignIn takes the current password, with or without a username.
	SignIn Kind = "sign-in"
	// Identify is the first step of a sign-in, and takes the username alone.
	Identify Kind = "username step"
	// Change takes a new password for the account.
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

	// lead is the first field that makes it a form, and last the final one.
	lead, last Field
	// about is the form's heading.
	about text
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

// Forms returns every form that deals in credentials, in page order.
func (p Page) Forms() (forms []Form) {
	for _, group := range p.groups() {
		if form, ok := p.read(group); ok {
			forms = append(forms, form)
		}
	}
	slices.SortStableFunc(forms, func(a, b Form) int { return a.lead.Order - b.lead.Order })
	return forms
}

// Find returns the visible forms of a kind. Of several it keeps, if there are
// any, those in front, the one that the person clicked, and those that ask for
// the current password. Copies of one sign-in form count as one.
func (p Page) Find(kind Kind) []Form {
	found := keep(p.Forms(), func(f Form) bool { return f.Kind == kind && f.Visible })
	found = prefer(found, func(f Form) bool { return !f.lead.Behind })
	found = prefer(found, func(f Form) bool { return slices.ContainsFunc(f.Fields, func(n Named) bool { return n.Touched }) })
	if kind == Change {
		return prefer(found, func(f Form) bool { return len(f.Shown(CurrentPassword)) > 0 })
	}
	found = prefer(found, Form.SignsIn)
	return slices.CompactFunc(found, func(a, b Form) bool { return a.lead.Action != "" && a.lead.Action == b.lead.Action })
}

func keep[T any](all []T, wanted func(T) bool) []T {
	return slices.DeleteFunc(slices.Clone(all), func(v T) bool { return !wanted(v) })
}

// prefer is keep, unless that would leave nothing.
func prefer[T any](all []T, wanted func(T) bool) []T {
	if kept := keep(all, wanted); len(kept) > 0 {
		return kept
	}
	return all
}

// groups parts the fields by form. Where there is no form element, or one
// wraps the whole page, a button that ends a form starts the next.
func (p Page) groups() (groups [][]Field) {
	byForm := map[int][]Field{}
	var order []int
	for _, f := range p.Fields {
		if byForm[f.Form] == nil {
			order = append(order, f.Form)
		}
		byForm[f.Form] = append(byForm[f.Form], f)
	}
	for _, form := range order {
		fields := byForm[form]
		secrets := keep(fields, Field.secret)
		var parts [][]Field
		start := 0
		for i := 1; i < len(fields); i++ {
			amid := len(secrets) > 1 && secrets[0].Order < fields[i].Order && fields[i].Order <= secrets[len(secrets)-1].Order
			if (amid || fields[i].Bare) && p.endsBetween(fields[i-1], fields[i], fields[i].Bare || len(secrets) > 3) {
				parts, start = append(parts, fields[start:i]), i
			}
		}
		groups = append(append(groups, parts...), fields[start:])
	}
	return groups
}

func (p Page) endsBetween(a, b Field, anyButton bool) bool {
	return slices.ContainsFunc(p.Controls, func(c Control) bool {
		if c.Order < a.Order || c.Order > b.Order || c.Href != "" || c.Toggle || a.Visible && !c.Visible {
			return false
		}
		label := fold(c.Label)
		return label.short(4) && !label.has(asideWords, forgotWords, otherWayWords) &&
			(label.has(signInWords, signUpWords) || anyButton && (label.has(saveWords, harmWords) || a.secret() && label.has(changeWords)))
	})
}

// read names a group's fields, and reports whether it deals in credentials.
func (p Page) read(group []Field) (Form, bool) {
	all := keep(group, Field.secret)
	// Hidden fields beside visible ones are decoys or mirrors, and have no say.
	secrets := prefer(all, func(f Field) bool { return f.Visible && !f.Disabled })
	codes := keep(group, Field.code)
	roles := map[Ref]Role{}
	for _, f := range codes {
		roles[f.Ref] = OneTimeCode
	}
	var form Form
	switch user := usernameOf(group, group[len(group)-1].Order+1, false); {
	case len(secrets) > 0:
		form = p.around(secrets)
		p.readPasswords(&form, group, secrets, roles)
		for _, f := range all {
			if m, _ := f.mark(); roles[f.Ref] == "" && (m == markCurrent || m == unmarked && !f.completes(NewPassword) && form.Kind != SignUp) {
				roles[f.Ref] = CurrentPassword
			} else if roles[f.Ref] == "" {
				roles[f.Ref] = NewPassword
			}
		}
	case len(codes) > 0 && (codes[0].Visible || user < 0):
		form = p.around(prefer(codes, func(f Field) bool { return f.Visible }))
		form.Kind = Code
	case user >= 0:
		form = p.around(group[user : user+1])
		if form.Kind, roles[group[user].Ref] = Identify, Username; !p.identifies(form, group) {
			return Form{}, false
		}
	default:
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
	if user := form.Shown(Username); form.Kind == SignIn && !form.Visible && len(user) > 0 {
		// The password's turn comes after the username's.
		step := p.around(user)
		if step.Kind, step.Fields, step.Rest = Identify, form.Fields, form.Rest; p.identifies(step, group) {
			step.Button = p.button(step)
			return step, true
		}
	}
	return form, true
}

// around starts the form that the fields make.
func (p Page) around(fields []Field) Form {
	form := Form{lead: fields[0], last: fields[len(fields)-1], Visible: fields[0].Visible && !fields[0].Disabled, about: fold()}
	for _, line := range p.Lines {
		if line.Heading && line.Order < form.lead.Order && form.lead.distance(line.Order) < far {
			form.about = fold(line.Text)
		}
	}
	return form
}

// holds reports whether a field of the same group belongs with the form:
// without a form element, the group may take in the page's search box.
func (f Form) holds(field Field) bool {
	return !field.Bare || !field.says().has(searchWords) && f.lead.distance(field.Order) <= max(f.lead.distance(f.last.Order), 4)+2
}

// readPasswords settles the kind of a form with passwords, and their roles.
func (p Page) readPasswords(form *Form, group, secrets []Field, roles map[Ref]Role) {
	first := secrets[0]
	sender := p.button(*form)
	button := fold(sender.Label)
	if !button.has(signInWords, signUpWords, saveWords, changeWords, nextWords) && fold(sender.Hints).has(signInWords) {
		button = fold("sign in") // in a language that is not listed
	}
	names := fold(first.FormHints) + foldAddress(first.Action)
	signsIn := button.has(signInWords) && !button.has(signUpWords)
	signsUp := !signsIn && (button.has(signUpWords) && !button.has(saveWords) ||
		!button.has(changeWords, saveWords) && (form.about.has(signUpWords) && !form.about.has(signInWords) || names.has(signUpWords) && !names.has(signInWords)))
	foreign := first.says().has(foreignWords) || form.about.has(foreignWords) && !form.about.has(changeWords, signInWords)
	others := keep(group, func(f Field) bool {
		return f.Visible && f.takesText() && !f.secret() && !f.code() && !f.ReadOnly && form.holds(f)
	})

	// A profile comes filled in, and a form for a newcomer does not.
	blanks := len(keep(others, func(f Field) bool { return f.Empty }))

	current := 0
	if len(secrets) > 1 {
		var sure bool
		current, sure = currentOf(secrets)
		form.Kind, form.Unsure = Change, !sure
		if unmarked := !slices.ContainsFunc(secrets, func(f Field) bool { m, _ := f.mark(); return m != unmarked }); unmarked && signsIn {
			// A sign-in form with a twin of its password field, or a second secret.
			form.Kind, form.Unsure, secrets, current = SignIn, false, secrets[:1], 0
		} else if m, _ := secrets[max(current, 0)].mark(); m != markCurrent && (signsUp || current < 0 && blanks > 1 && !button.has(passwordWords) && blanks == len(others)) {
			form.Kind, current = SignUp, -1
		}
	} else {
		m, _ := first.mark()
		saves := button.has(saveWords, changeWords)
		own := (form.about + foldAddress(p.URL)).has(accountWords, passwordWords)
		switch {
		case signsIn && first.Type == "password":
			form.Kind = SignIn
		case signsUp && m != markCurrent:
			form.Kind, current = SignUp, -1
		case m == markNew, first.Type != "password", m == unmarked && saves && (button.has(passwordWords) || own && first.completes(NewPassword)):
			form.Kind, current = Change, -1
		case saves && !button.has(nextWords), len(others) > 2, form.about.has(harmWords), p.endsInHarm(*form):
			form.Kind = Other
		default:
			form.Kind = SignIn
		}
	}
	if foreign && !signsIn {
		form.Kind = Other
	}
	for i, f := range secrets {
		if roles[f.Ref] = NewPassword; i == current {
			roles[f.Ref] = CurrentPassword
		}
	}
	if user := usernameOf(group, first.Order, form.Kind == SignIn); user >= 0 && (form.holds(group[user]) || group[user].says().has(usernameWords, emailWords) && form.Kind == SignIn) {
		roles[group[user].Ref] = Username
	}
}

// identifies tells the first step of a sign-in from other forms that ask for an address.
func (p Page) identifies(form Form, group []Field) bool {
	button, user := fold(p.button(form).Label), form.lead
	about := form.about + fold(user.FormHints) + foldAddress(user.Action)
	texts := keep(group, func(f Field) bool { return f.Visible && f.takesText() && form.holds(f) })
	switch {
	case len(texts) > 2, (about + user.says()).has(mailingWords, forgotWords), form.about.has(actWords) && !form.about.has(signInWords):
		return false
	case button.has(signInWords):
		return true
	}
	return (button.empty() || button.has(nextWords)) && (user.completes(Username) ||
		(about+fold(p.Title, user.Hints)+foldAddress(p.URL)).has(signInWords, providerWords) ||
		slices.ContainsFunc(p.Controls, func(c Control) bool { return c.Form == user.Form && !c.Bare && fold(c.Label).has(forgotWords) }))
}

// SignsIn reports whether the form's button says so.
func (f Form) SignsIn() bool { return fold(f.Button.Label).has(signInWords) }

// Confirms reports whether a sign-in form, met while signed in, does no more
// than ask who is there: it is not part of some other action.
func (f Form) Confirms() bool {
	button := fold(f.Button.Label)
	asks := slices.ContainsFunc(f.Rest, Field.takesText) || len(f.Shown(Username)) > 0 && f.Shown(Username)[0].Empty
	about := f.about + button + fold(f.lead.FormHints) + foldAddress(f.lead.Action)
	return f.SignsIn() || !asks && button.has(nextWords) && !about.has(harmWords, factorWords, emailWords, actWords)
}

// AsksUsername returns the field in which a change form wants the username
// again. An address field that is merely empty is not one.
func (f Form) AsksUsername() (Field, bool) {
	for _, user := range f.Shown(Username) {
		if user.Empty && !user.ReadOnly && !user.Disabled && !user.says().has(newWords, optionalWords) &&
			(user.Required || !slices.ContainsFunc(f.Rest, Field.takesText)) {
			return user, true
		}
	}
	return Field{}, false
}

// NamesAnother reports a change form that seems to be about someone else's
// account, as an administrator may come across.
func (f Form) NamesAnother(username string) bool {
	fields := append(f.Shown(Username), f.Rest...)
	local, _, _ := strings.Cut(username, "@")
	return len(f.Shown(CurrentPassword)) == 0 &&
		slices.ContainsFunc(fields, func(field Field) bool {
			return field.Value != "" && field.says().has(usernameWords) && !field.says().has(emailWords)
		}) &&
		!slices.ContainsFunc(fields, func(field Field) bool {
			return strings.EqualFold(field.Value, username) || strings.EqualFold(field.Value, local)
		})
}

// Lacks returns the name of a field that only the person can fill in, or "".
func (f Form) Lacks() string {
	for _, field := range slices.Concat(f.Shown(OneTimeCode), f.Rest) {
		says := field.says()
		wanted := field.Required || (field.code() || says.has(captchaWords, questionWords)) && !says.has(optionalWords)
		if wanted && field.Empty && !field.Disabled && !field.ReadOnly {
			return cmp.Or(field.Caption(), "a further field")
		}
	}
	return ""
}
