package forms

import (
	"slices"
	"strings"
)

// This file says whose password a form takes. Each function returns a Doubt
// unless the page gives evidence that the form is the one that keyturn wants.

// Way is how a page was reached.
type Way struct {
	Kind WayKind
	// Label is that of the control that was pressed last.
	Label string
	// Href is where that control led, if it was a link.
	Href string
}

// WayKind says how much is known of where a way leads.
type WayKind int

// The kinds of way, from the least known.
const (
	// UnknownWay was a guess, or had a word that is not known.
	UnknownWay WayKind = iota
	// ToAccount had only known words, for the account, its settings or its security.
	ToAccount
	// ToPassword named the password and nothing else, or was the address given for it.
	ToPassword
)

// Doubt is what speaks against filling a form. The zero value is none.
type Doubt struct {
	Sign Sign
	// Words is what the page says there.
	Words string
}

// Sign is where a doubt comes from.
type Sign int

// The signs.
const (
	NoDoubt Sign = iota
	// OddHeading, OddLabel, OddButton and OddWay have words that may name another secret or action.
	OddHeading
	OddLabel
	OddButton
	OddWay
	// SecondSecret is a further masked field beside the password.
	SecondSecret
	// Unmasked is a password that would be typed into a text field.
	Unmasked
	// Unnamed is a form of which nothing says that it is ours.
	Unnamed
	// AnotherUser is a form that names someone else.
	AnotherUser
	// UnclearRoles is a form whose signs disagree on which password goes where.
	UnclearRoles
)

// None reports that nothing speaks against the form.
func (d Doubt) None() bool { return d.Sign == NoDoubt }

// SignInDoubt judges a form for the username, the saved password or both, while signed out.
// secondStep is set if the form is the site's answer to the username.
func (p Page) SignInDoubt(f Form, n Names, secondStep bool) Doubt {
	// 1. A sign-in has one secret.
	if extra := f.extraSecrets(); len(extra) > 0 {
		return Doubt{SecondSecret, extra[0].Caption()}
	}
	// 2. That secret is called a password, and no other.
	if f.Kind == SignIn && !f.labelsPassword(n) {
		return Doubt{OddLabel, f.first.Caption()}
	}
	if field, unmasked := f.StandIn(); unmasked {
		return Doubt{Unmasked, field.Caption()}
	}
	// 3. The form says that it signs in, by its button or its heading. A sign-up form may offer to sign in instead.
	heading := fold(f.Heading)
	forNewcomer := f.first.completes(NewPassword) || f.asksForMore()
	if heading.has(signUpWords) && !heading.has(signInWords) && (forNewcomer || !f.Button.Submits) {
		return Doubt{OddHeading, f.Heading}
	}
	if f.SignsIn() {
		return Doubt{}
	}
	if heading.has(signInWords) && !heading.has(signUpWords) && f.goesOn() {
		return Doubt{}
	}
	// 4. Or it has what only a sign-in has, and no "Already a member? Sign in" below it.
	if f.Kind == SignIn && secondStep && !f.asksForMore() {
		return Doubt{}
	}
	if p.signsInElsewhere(f) {
		return Doubt{Unnamed, f.Button.Label}
	}
	if f.Kind == SignIn && f.first.completes(CurrentPassword) && !f.asksForMore() {
		return Doubt{}
	}
	if f.goesOn() && p.offersRecovery(f) && !f.asksForMore() {
		return Doubt{}
	}
	// 5. Or it stands where a sign-in is expected, and says nothing else.
	isSiteName := heading.short(2) && heading.allKnown(wholeWords(p.SiteName()))
	if n.namesOther(f.Heading) && !isSiteName {
		return Doubt{OddHeading, f.Heading}
	}
	if forNewcomer || !p.expectsSignIn(f) {
		return Doubt{Unnamed, f.Button.Label}
	}
	return Doubt{}
}

// ConfirmDoubt judges a request for the password or a code, while signed in.
// It must ask who is there, and be no part of some other action.
func (p Page) ConfirmDoubt(f Form, n Names, way Way) Doubt {
	// 1. It stands on a recognised way to the change form.
	if way.Kind == UnknownWay {
		return Doubt{OddWay, way.Label}
	}
	// 2. It asks for the sign-in password or a code, and for nothing else.
	if extra := f.extraSecrets(); len(extra) > 0 {
		return Doubt{SecondSecret, extra[0].Caption()}
	}
	if f.Kind == SignIn && n.namesOther(f.first.name()) {
		return Doubt{OddLabel, f.first.Caption()}
	}
	if f.asksForMore() || (!f.SignsIn() && f.asksForAddress()) {
		return Doubt{Unnamed, f.Button.Label}
	}
	// 3. Its button only goes on.
	if !f.goesOn() {
		return Doubt{OddButton, f.Button.Label}
	}
	// 4. Its heading only asks who is there. "Pause your account" does not.
	asking := slices.Concat(n.plainWords(), []vocabulary{identityWords, codeWords, factorWords})
	if !n.foldApart(f.Heading).allKnown(asking...) {
		return Doubt{OddHeading, f.Heading}
	}
	// 5. On a page about the whole account, it must say so. A bare password field there may confirm anything.
	saysWhy := f.SignsIn() || fold(f.Heading).has(identityWords, passwordWords, repeatWords, signInWords)
	if way.Kind != ToPassword && !saysWhy {
		return Doubt{Unnamed, f.Button.Label}
	}
	return Doubt{}
}

// ChangeDoubt judges whether a change form sets the password with which the user signs in.
func (p Page) ChangeDoubt(f Form, n Names, way Way) Doubt {
	// 1. No field calls the password anything else.
	for _, field := range slices.Concat(f.Shown(NewPassword), f.Shown(CurrentPassword)) {
		if n.namesOther(field.name()) {
			return Doubt{OddLabel, field.Caption()}
		}
	}
	// 2. Nor does its heading, or that of a section around it.
	if heading, odd := f.oddHeading(n, way); odd {
		return Doubt{OddHeading, heading}
	}
	// 3. Nor does the control that led here, or the one that sends it.
	if fold(way.Label).has(passwordWords) && n.namesOther(way.Label) {
		return Doubt{OddWay, way.Label}
	}
	if !p.sendsPlainly(f, n) {
		return Doubt{OddButton, f.Button.Label}
	}
	// 4. It is not someone else's, as an administrator may come across.
	if other, named := f.otherUser(n, way); named {
		return Doubt{AnotherUser, other}
	}
	// 5. Something says that it is ours: it takes the current password, it names the user, or the way was known.
	if !f.takesCurrent() && !f.namesUser(n) && way.Kind == UnknownWay {
		return Doubt{Unnamed, f.Heading}
	}
	// 6. It is clear which password goes where.
	if f.Unsure {
		return Doubt{Sign: UnclearRoles}
	}
	return Doubt{}
}

// oddHeading returns a heading over a change form that may name another secret.
func (f Form) oddHeading(n Names, way Way) (heading string, odd bool) {
	own := fold(f.Heading)
	switch {
	case !n.namesOther(f.Heading):
	case own.has(passwordWords):
		return f.Heading, true // "Trading password"
	case f.isProfile(n), f.headedByUser(n):
		// A profile has sections on all sorts of things.
	case f.takesCurrent() && way.Kind == ToPassword && !own.short(3):
		// A slogan over the form that "Change password" led to.
	default:
		return f.Heading, true // "Voicemail"
	}
	for _, section := range f.sections {
		// The page's own title may be any name for the settings, if the form itself is plain.
		title := section.Heading == 1 && !fold(section.Text).has(passwordWords)
		plain := f.takesCurrent() || f.namesUser(n) || way.Kind != UnknownWay
		excused := (title && plain) || f.isProfile(n) || n.mentionsUser(fold(section.Text))
		if !excused && n.namesOther(section.Text) {
			return section.Text, true
		}
	}
	return "", false
}

// labelsPassword reports a sign-in whose secret is called the password.
func (f Form) labelsPassword(n Names) bool {
	caption := fold(f.first.Caption())
	switch {
	case !n.namesOther(f.first.name()):
		return true
	case caption.has(passwordWords):
		// Beside the username, "Network password" is the only one that there is.
		return f.SignsIn() && len(f.Shown(Username)) > 0
	}
	// In a language that is not listed, only the markup can tell.
	unlisted := !fold(f.Button.Label).has(signInWords, nextWords)
	coded := f.first.completes(CurrentPassword) || fold(f.first.Hints).has(passwordWords)
	return unlisted && coded
}

// otherUser returns the name in a form that seems to be about another account.
// The user may have a second name, and an administrator may be asked for their own password.
func (f Form) otherUser(n Names, way Way) (name string, found bool) {
	if f.holdsUser(n) || (f.takesCurrent() && way.Kind != UnknownWay) {
		return "", false
	}
	for _, field := range slices.Concat(f.Shown(Username), f.Rest) {
		says := field.says()
		if strings.TrimSpace(field.Value) != "" && says.has(usernameWords) && !says.has(emailWords) {
			return field.Value, true
		}
	}
	return "", false
}
