package forms

import "slices"

// These are the plain facts about a form on which the rules of fill.go rest.

// sendingWords lists what a button may say that only sends its form.
var sendingWords = []vocabulary{signInWords, nextWords, saveWords, changeWords, repeatWords, passwordWords, identityWords, securityWords, accountWords, emailWords, codeWords, yesWords}

// goesOn reports a form whose button has no word but for going on. So has one without words.
func (f Form) goesOn() bool {
	label := fold(f.Button.Label)
	onward := label.empty() || label.has(signInWords, nextWords, identityWords, passwordWords)
	otherEnd := label.has(emailWords) && !label.has(signInWords, nextWords)
	return onward && !otherEnd && label.allKnown(sendingWords...)
}

// sendsPlainly reports a change form whose button can only be for saving the password: it has
// no unknown word, or it is the form's one submit button and does not speak of another password or the account.
func (p Page) sendsPlainly(f Form, n Names) bool {
	label := n.foldApart(f.Button.Label)
	if label.allKnown(slices.Concat(n.plainWords(), sendingWords, []vocabulary{signOutWords, returnWords})...) {
		return true
	}
	submits := keep(p.Controls, func(c Control) bool { return c.Visible && c.Submits && f.owns(c) })
	return len(submits) == 1 && submits[0].Ref == f.Button.Ref && !label.has(passwordWords, accountWords)
}

// extraSecrets returns the masked fields beside the first, but for one-time codes.
func (f Form) extraSecrets() []Field {
	fields := slices.Concat(f.Shown(CurrentPassword), f.Shown(NewPassword), f.Rest)
	return keep(fields, func(field Field) bool {
		masked := field.Type == "password" && field.open()
		return masked && field.Ref != f.first.Ref && !field.says().has(optionalWords)
	})
}

// asksForMore reports an empty text field that is neither the username nor a CAPTCHA's.
func (f Form) asksForMore() bool {
	return slices.ContainsFunc(f.Rest, func(field Field) bool {
		return field.takesText() && field.open() && !field.says().has(captchaWords, optionalWords)
	})
}

// asksForAddress reports an empty field for a username or address, as a form has that changes one.
func (f Form) asksForAddress() bool { return slices.ContainsFunc(f.Shown(Username), Field.open) }

// expectsSignIn reports a form that stands where a sign-in is to be expected.
func (p Page) expectsSignIn(f Form) bool {
	if f.first.Region == Footer || f.first.Region == Navigation {
		return false
	}
	if (f.codedNames() + fold(f.Button.Hints)).has(signInWords) {
		return true
	}
	if f.Kind == Identify {
		hidesPassword := slices.ContainsFunc(f.Fields, func(n Named) bool { return n.Role == CurrentPassword })
		if hidesPassword || f.first.completes(Username) {
			return true
		}
		// A box that floats over a sign-in page is more likely an offer.
		if f.first.Layer != 0 && len(p.Forms()) > 1 {
			return false
		}
	}
	if (fold(p.Title) + foldAddress(p.URL)).has(signInWords, providerWords) {
		return true
	}
	// A page that has nothing but a password to ask for, and no other way to sign in.
	return f.Kind == SignIn && p.Notice() && !slices.ContainsFunc(p.Controls, func(c Control) bool {
		return c.Visible && fold(c.Label).has(signInWords)
	})
}

// signsInElsewhere reports a plain "Sign in" just below the form, which is not its button.
func (p Page) signsInElsewhere(f Form) bool {
	const reach = 60
	return slices.ContainsFunc(p.Controls, func(c Control) bool {
		below := c.Order > f.last.Order && c.Order-f.last.Order <= reach && c.Region == ""
		label := fold(c.Label)
		return below && c.Visible && !c.Submits && c.Href != p.URL && label.has(signInWords) && label.allKnown(signInWords)
	})
}

func (f Form) takesCurrent() bool { return len(f.Shown(CurrentPassword)) > 0 }

// holdsUser reports a form with the username in one of its fields.
func (f Form) holdsUser(n Names) bool {
	named := slices.ContainsFunc(f.Fields, func(field Named) bool { return n.IsUser(field.Value) })
	return named || slices.ContainsFunc(f.Rest, func(field Field) bool { return n.IsUser(field.Value) })
}

// namesUser reports a form that has the username in a field or a heading.
func (f Form) namesUser(n Names) bool {
	inSection := slices.ContainsFunc(f.sections, func(l Line) bool { return n.mentionsUser(fold(l.Text)) })
	return f.holdsUser(n) || inSection || n.mentionsUser(fold(f.Heading))
}

// isProfile reports the user's own record: a long form that holds the
// username, or that holds a mail address and takes the current password.
func (f Form) isProfile(n Names) bool {
	const fewestFields = 3
	others := slices.Concat(f.Shown(Username), f.Rest)
	hasAddress := slices.ContainsFunc(others, func(field Field) bool { return !field.Empty && field.says().has(emailWords) })
	return len(others) >= fewestFields && (f.holdsUser(n) || (hasAddress && f.takesCurrent()))
}

// headedByUser reports a heading that is the user's full name. "Ann's voicemail" is not.
func (f Form) headedByUser(n Names) bool {
	heading := fold(f.Heading)
	possessive := slices.Contains(heading.words(), "s")
	return n.mentionsUser(heading) && !possessive && len(heading.unknown(n.plainWords()...)) <= 1
}
