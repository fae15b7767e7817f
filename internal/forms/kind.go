package forms

import "slices"

// classify settles a group's kind and the roles of its fields. It reports false
// for a group that does not deal in credentials.
func (p Page) classify(group []Field) (form Form, roles map[Ref]Role, ok bool) {
	roles = map[Ref]Role{}
	codes := keep(group, Field.code)
	for _, f := range codes {
		roles[f.Ref] = OneTimeCode
	}
	user := usernameOf(group, group[len(group)-1].Order+1, false)
	codeShown := slices.ContainsFunc(codes, func(f Field) bool { return f.Visible })
	secretShown := slices.ContainsFunc(group, func(f Field) bool { return f.secret() && f.Visible })

	switch {
	case secretShown || (!codeShown && slices.ContainsFunc(group, Field.secret)):
		return p.readPasswords(group, roles), roles, true
	case codeShown || (len(codes) > 0 && user < 0):
		form = p.around(prefer(codes, func(f Field) bool { return f.Visible }))
		form.Kind = Code
		return form, roles, true
	case user >= 0:
		form = p.around(group[user : user+1])
		form.Kind = Identify
		form.Button = p.button(form)
		roles[group[user].Ref] = Username
		return form, roles, p.isUsernameStep(form, group)
	}
	return Form{}, nil, false
}

// noCurrent is the index of the current password in a form that does not ask for it.
const noCurrent = -1

// readPasswords reads a group that has a password field, and adds to roles.
func (p Page) readPasswords(group []Field, roles map[Ref]Role) Form {
	all := keep(group, Field.secret)
	// Hidden fields beside visible ones are decoys or mirrors, and have no say.
	secrets := prefer(all, func(f Field) bool { return f.Visible && !f.Disabled })
	form := p.around(secrets)
	s := p.signsOf(form, group)

	current := 0
	switch {
	case len(secrets) == 1:
		form.Kind, current = p.kindOfOne(form, s)
	case s.signsIn && !slices.ContainsFunc(secrets, Field.marked):
		// A sign-in form with a twin of its password field, or a second secret.
		form.Kind = SignIn
		secrets = secrets[:1]
	default:
		form.Kind, current, form.Unsure = kindOfSeveral(secrets, s)
	}
	if s.foreign && !s.signsIn {
		form.Kind = Other
	}

	for _, f := range all {
		roles[f.Ref] = spareRole(f, form.Kind)
	}
	for i, f := range secrets {
		roles[f.Ref] = NewPassword
		if i == current {
			roles[f.Ref] = CurrentPassword
		}
	}
	if i := usernameOf(group, form.first.Order, form.Kind == SignIn); i >= 0 {
		user := group[i]
		named := form.Kind == SignIn && user.says().has(usernameWords, emailWords)
		if named || form.holds(user) {
			roles[user.Ref] = Username
		}
	}
	return form
}

// spareRole is the role of a password field that had no say in its form's kind.
func spareRole(f Field, kind Kind) Role {
	m, _ := f.mark()
	plain := m == unmarked && !f.completes(NewPassword) && kind != SignUp
	if m == markCurrent || plain {
		return CurrentPassword
	}
	return NewPassword
}

// signs is what stands around a form's password fields.
type signs struct {
	button                    text
	signsIn, signsUp, foreign bool
	// others holds the form's visible text fields.
	others []Field
}

func (p Page) signsOf(form Form, group []Field) signs {
	sender := p.button(form)
	s := signs{button: fold(sender.Label)}
	understood := s.button.has(signInWords, signUpWords, saveWords, changeWords, nextWords)
	if !understood && fold(sender.Hints).has(signInWords) {
		s.button = fold("sign in") // in a language that is not listed
	}
	s.signsIn = s.button.has(signInWords) && !s.button.has(signUpWords)

	heading := fold(form.Heading)
	onlySignUp := func(t text) bool { return t.has(signUpWords) && !t.has(signInWords) }
	buttonSignsUp := s.button.has(signUpWords) && !s.button.has(saveWords)
	namedSignUp := onlySignUp(heading) || onlySignUp(form.codedNames())
	saves := s.button.has(changeWords, saveWords)
	s.signsUp = !s.signsIn && (buttonSignsUp || (namedSignUp && !saves))

	foreignHeading := heading.has(foreignWords) && !heading.has(changeWords, signInWords)
	s.foreign = foreignHeading || form.first.says().has(foreignWords)
	s.others = keep(group, func(f Field) bool {
		plainText := f.takesText() && !f.secret() && !f.code()
		return plainText && f.Visible && !f.ReadOnly && form.holds(f)
	})
	return s
}

// codedNames returns what programs call the form: its name, id, classes and address.
func (f Form) codedNames() text { return fold(f.first.FormHints) + foldAddress(f.first.Action) }

// kindOfOne reads a form with one password field.
func (p Page) kindOfOne(form Form, s signs) (kind Kind, current int) {
	field := form.first
	m, _ := field.mark()
	saves := s.button.has(saveWords, changeWords)
	saysNew := m == markNew || (m == markRepeat && fold(field.Caption()).has(newWords))
	savesAsNew := m == unmarked && saves && (s.button.has(passwordWords) || field.completes(NewPassword))
	switch {
	case s.signsIn && field.Type == "password":
		return SignIn, 0
	case s.signsUp && m != markCurrent:
		return SignUp, noCurrent
	case saysNew, savesAsNew, field.Type != "password":
		return Change, noCurrent
	case saves && !s.button.has(nextWords, passwordWords), len(s.others) > 2:
		return Other, 0
	case fold(form.Heading).has(harmWords), p.endsInHarm(form):
		return Other, 0
	}
	return SignIn, 0
}

// kindOfSeveral reads a form with more than one password field.
func kindOfSeveral(secrets []Field, s signs) (kind Kind, current int, unsure bool) {
	current, sure := currentOf(secrets)
	if m, _ := secrets[max(current, 0)].mark(); m == markCurrent {
		return Change, current, !sure
	}
	// A profile comes filled in, and a form for a newcomer does not.
	blanks := len(keep(s.others, func(f Field) bool { return f.Empty }))
	allBlank := blanks > 1 && blanks == len(s.others)
	forNewcomer := current == noCurrent && allBlank && !s.button.has(passwordWords)
	if s.signsUp || forNewcomer {
		return SignUp, noCurrent, !sure
	}
	return Change, current, !sure
}

// isUsernameStep tells what may be the first step of a sign-in from other forms that ask for an address.
func (p Page) isUsernameStep(form Form, group []Field) bool {
	user, button, heading := form.first, fold(form.Button.Label), fold(form.Heading)
	about := heading + form.codedNames()
	texts := keep(group, func(f Field) bool { return f.Visible && f.takesText() && form.holds(f) })
	switch {
	case len(texts) > 2, (about + user.says()).has(mailingWords, forgotWords):
		return false
	case heading.has(actWords) && !heading.has(signInWords):
		return false
	case button.has(signInWords):
		return true
	case !button.empty() && !button.has(nextWords):
		return false
	}
	surroundings := about + fold(p.Title, user.Hints) + foldAddress(p.URL)
	return user.completes(Username) || surroundings.has(signInWords, providerWords) || p.offersRecovery(form) || slices.ContainsFunc(group, Field.secret)
}

// offersRecovery reports a "forgot your password?" in or just beside the form.
func (p Page) offersRecovery(form Form) bool {
	return slices.ContainsFunc(p.Controls, func(c Control) bool {
		inside := !c.Bare && c.Form == form.first.Form
		beside := c.Layer == form.first.Layer && c.Order > form.last.Order && c.Order-form.last.Order < 20
		return (inside || beside) && fold(c.Label).has(forgotWords)
	})
}
