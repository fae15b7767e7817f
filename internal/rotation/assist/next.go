package assist

import (
	"slices"

	"keyturn/internal/forms"
)

// This file decides the next move of a sign-in from its state and the page. It does no I/O.

// action is a kind of move.
type action int

const (
	// seek looks for a sign-in form elsewhere, or waits for one to appear.
	seek action = iota
	// enter fills in and sends move.form.
	enter
	// choose gives the answer move.control, which agrees to nothing.
	choose
	// acknowledge closes an alert.
	acknowledge
	// giveCode fills a one-time code into move.form.
	giveCode
	// doubtForm has move.doubt about move.form, the only one there is.
	doubtForm
	// handOver leaves move.obstacle to the person.
	handOver

	// The last three end a sign-in: it worked, it failed, or the page says neither.
	accept
	deny
	proceed
)

// move is what to do next.
type move struct {
	action   action
	form     forms.Form
	control  forms.Control
	doubt    forms.Doubt
	obstacle forms.Obstacle
}

// The obstacles that only a sign-in has.
const (
	otherSecret  forms.Obstacle = "another secret"
	severalForms forms.Obstacle = "several forms"
)

func (si *signIn) next(s scene) move {
	switch {
	case s.Dialog != "" && si.state.awaitsAnswer() && forms.Message(s.Dialog).Fails():
		return move{action: deny}
	case s.Activity.DialogKind == "alert":
		return move{action: acknowledge}
	case s.obstacle == forms.Dialog, s.obstacle == forms.Locked, s.obstacle == forms.Shunned:
		return move{action: handOver, obstacle: s.obstacle}
	case si.state.awaitsAnswer():
		return si.afterPassword(s)
	}
	return si.beforePassword(s)
}

func (si *signIn) beforePassword(s scene) move {
	passwordForms, doubted := si.recognised(s, forms.SignIn)
	var usernameForms []forms.Form
	if si.state == signedOut {
		var doubtedStep move
		usernameForms, doubtedStep = si.recognised(s, forms.Identify)
		if doubted.action != doubtForm {
			doubted = doubtedStep
		}
	}
	// 1. A form for the password comes first.
	if len(passwordForms) > 0 {
		return si.enterOne(s, passwordForms)
	}
	if field, found := doubted.form.StandIn(); found && si.mayChoose(s, forms.Control{Element: field.Element}) {
		return move{action: choose, control: forms.Control{Element: field.Element}}
	}
	// 2. Then an offer of the password in place of a passkey or a mailed code.
	instead, offered := s.PasswordInstead()
	sendsUsername := len(usernameForms) > 0 && (instead.Submits || !instead.NamesPassword())
	if offered && !sendsUsername && si.mayChoose(s, instead) {
		return move{action: choose, control: instead}
	}
	// 3. Then the username alone, once.
	if len(usernameForms) > 0 {
		return si.enterOne(s, usernameForms)
	}
	if answer, ok := si.declining(s); ok && s.Covered() {
		return move{action: choose, control: answer}
	}
	// 4. A code before any password signs in without one, and is the person's to give.
	if s.obstacle != "" && s.Notice() {
		return move{action: handOver, obstacle: s.obstacle}
	}
	return doubted
}

// recognised returns the sign-in forms of a kind that may be filled. If another
// is only doubtful, it also returns the move that says so.
func (si *signIn) recognised(s scene, kind forms.Kind) (usable []forms.Form, doubted move) {
	for _, form := range s.ofKind(kind) {
		if barred(si.refused, form) {
			continue
		}
		doubt := s.SignInDoubt(form, si.names, si.state == usernameSent)
		if doubt.None() || si.approvedForms[form.Key()] {
			usable = append(usable, form)
		} else if doubted.action != doubtForm {
			doubted = move{action: doubtForm, form: form, doubt: doubt}
		}
	}
	return forms.Best(usable), doubted
}

func (si *signIn) enterOne(s scene, found []forms.Form) move {
	if len(found) > 1 {
		return move{action: handOver, obstacle: severalForms}
	}
	if answer, ok := si.declining(s); ok && found[0].Behind() {
		return move{action: choose, control: answer}
	}
	return move{action: enter, form: found[0]}
}

func (si *signIn) afterPassword(s scene) move {
	said := s.Since(si.before)
	again, formIsBack := si.formAgain(s)
	switch {
	// 1. A code field that joins the form is a second factor, unless the page blames the password.
	case formIsBack && again.NeedsCode() && !si.sent.NeedsCode() && !said.BlamesPassword():
		return move{action: enter, form: again}
	// 2. The form again, or words of refusal on a page about nothing else.
	case formIsBack, said.BlamesPassword() && s.Notice() && len(s.ofKind(forms.Change)) == 0:
		return move{action: deny}
	}
	// 3. An offer, such as to add a phone, is put off.
	if later, ok := s.Postponement(); ok && si.mayChoose(s, later) {
		return move{action: choose, control: later}
	}
	// 4. A request for more stands in the way, unless the user's pages are open beside it.
	ownPages := si.showsOwnPages(s)
	code, asksCode := find(s.ofKind(forms.Code), forms.Form.NeedsCode)
	if asksCode && (!ownPages || (code.PlainlySecondFactor() && s.Notice())) {
		return move{action: giveCode, form: code}
	}
	if ownPages {
		return move{action: accept}
	}
	if s.obstacle != "" && (s.Notice() || !s.SignsOut()) {
		return move{action: handOver, obstacle: s.obstacle}
	}
	if m, asks := si.asksForSecret(s); asks {
		return m
	}
	if said.Denies() && s.Notice() && len(s.ofKind(forms.Change)) == 0 {
		return move{action: deny}
	}
	if answer, ok := si.declining(s); ok && si.isInTheWay(s) {
		return move{action: choose, control: answer}
	}
	return move{action: proceed}
}

// formAgain returns a sign-in form on the page that follows one, and not just some other form with a password.
func (si *signIn) formAgain(s scene) (forms.Form, bool) {
	return find(s.ofKind(forms.SignIn, forms.Identify), func(f forms.Form) bool {
		if f.Key() == si.sent.Key() {
			return true
		}
		signsIn := f.SignsIn() || f.Button.Label == si.sent.Button.Label
		return signsIn && s.SignInDoubt(f, si.names, f.Kind == forms.SignIn).None()
	})
}

// asksForSecret judges a small page with a masked field, straight after the password.
// It gets no password of ours, whatever it is called.
func (si *signIn) asksForSecret(s scene) (m move, asks bool) {
	if !s.Notice() {
		return move{}, false
	}
	for _, form := range s.ofKind(forms.SignIn, forms.Change) {
		doubt := s.ChangeDoubt(form, si.names, forms.Way{Kind: forms.ToAccount})
		if doubt.Sign == forms.OddLabel {
			return move{action: handOver, obstacle: otherSecret, doubt: doubt}, true
		}
		if form.Kind == forms.SignIn {
			return move{action: deny}, true
		}
	}
	return move{}, false
}

// showsOwnPages reports a way to the user's account that the stranger was not shown.
func (si *signIn) showsOwnPages(s scene) bool {
	if s.Failed() {
		return false
	}
	return slices.ContainsFunc(s.Personal(si.names), func(c forms.Control) bool { return !si.public.has(c) })
}

// showsMore reports a page with several controls that the stranger was not shown. It is
// no evidence of a sign-in, only a reason to stop waiting for some.
func (si *signIn) showsMore(s scene) bool {
	const several = 3
	fresh := slices.DeleteFunc(slices.Clone(s.Controls), si.public.has)
	return len(fresh) >= several || slices.ContainsFunc(fresh, forms.Control.SignsOut) || len(s.ofKind(forms.Change)) > 0
}

// showsPersonIn reports a window in which the person seems to have signed in.
func (si *signIn) showsPersonIn(s scene) bool {
	if s.Dialog != "" || s.asksToSignIn(si.names) || s.Failed() {
		return false
	}
	if s.obstacle != "" && s.Notice() {
		return false
	}
	signsOut := slices.ContainsFunc(s.Controls, func(c forms.Control) bool { return c.SignsOut() && !si.public.has(c) })
	takesCurrent := slices.ContainsFunc(s.ownChangeForms(si.names, forms.Way{}), func(f forms.Form) bool {
		return len(f.Shown(forms.CurrentPassword)) > 0
	})
	return signsOut || takesCurrent
}

// declining returns the answer to what covers the page that agrees to nothing.
func (si *signIn) declining(s scene) (forms.Control, bool) {
	cover, found := s.Cover()
	if !found {
		return forms.Control{}, false
	}
	answer, ok := cover.Decline()
	if !ok {
		answer, ok = cover.Choices()
	}
	return answer, ok && si.mayChoose(s, answer)
}

func (si *signIn) mayChoose(s scene, c forms.Control) bool { return !si.pressed[answerKey(s, c)] }

func answerKey(s scene, c forms.Control) string { return s.Document + " " + string(c.Ref) }
