package forms

import "slices"

// button chooses the control that sends a form. It never takes the default
// on trust: Enter may press "Delete account".
func (p Page) button(form Form) (best Control) {
	top := 0
	for _, c := range p.Controls {
		if !form.mayBeSentBy(c) {
			continue
		}
		if score := form.buttonScore(c); score > top {
			best, top = c, score
		}
	}
	return best
}

// owns reports a control inside the form's own element.
func (f Form) owns(c Control) bool { return !c.Bare && c.Form == f.first.Form }

// mayBeSentBy reports a button that is placed so that it could send the form.
func (f Form) mayBeSentBy(c Control) bool {
	switch {
	case c.Toggle, c.Href != "", c.Opens && !c.Submits:
		return false
	case f.Visible && !c.Visible:
		return false
	case f.owns(c):
		return true
	}
	return c.Bare && f.last.distance(c.Order) != otherFrame
}

// doesOtherwise reports a button whose words say that it does not send the form as it is.
func (f Form) doesOtherwise(c Control, label text) bool {
	hints := fold(c.Hints)
	saves := label.has(saveWords, changeWords)
	switch {
	case !label.short(12), label.has(harmWords, forgotWords):
		return true
	case hints.has(harmWords) && !hints.has(stateWords):
		return true
	case label.has(signOutWords) && !saves:
		return true
	case label.has(asideWords) && !label.has(saveWords, signInWords):
		return true
	case f.Kind != Change && f.Kind != Code && label.has(otherWayWords) && !label.has(passwordWords, emailWords):
		return true
	}
	acts := label.has(actWords) && !saves && !label.has(nextWords, passwordWords, signInWords, signUpWords)
	if acts && (!c.Submits || f.Kind == Identify || label == " reset ") {
		return true
	}
	switch f.Kind {
	case Change:
		changesContact := label.has(emailWords, phoneWords) && !label.has(passwordWords)
		return changesContact || label.has(foreignWords)
	case SignIn, Identify:
		return label.has(signUpWords) && !label.has(signInWords)
	}
	return false
}

// wordScore says how well a label suits a form of the kind, from 0 to 12.
func wordScore(kind Kind, c Control, label text) int {
	saves := label.has(saveWords, changeWords)
	switch kind {
	case Change:
		return points(8, saves) + points(4, label.has(passwordWords)) + points(6, !saves && label.has(nextWords))
	case SignIn, Identify:
		return max(points(8, label.has(signInWords)), points(6, label.has(nextWords)))
	}
	names := label.has(signInWords) || (c.Submits && label.has(signUpWords))
	return points(7, saves || label.has(signInWords, signUpWords, nextWords)) + points(1, names)
}

// buttonScore scores c as the form's own button; 0 rules it out.
func (f Form) buttonScore(c Control) int {
	label := fold(c.Label)
	if label.empty() {
		label = fold(c.Hints)
	}
	if f.doesOtherwise(c, label) {
		return 0
	}
	score := wordScore(f.Kind, c, label)
	own, distance, after := f.owns(c), f.last.distance(c.Order), c.Order > f.last.Order
	submits := own && c.Submits
	const nearby = 6

	// 1. With no fitting word, it must be the form's submit button, or be styled as one just below it.
	styled := after && distance <= nearby && fold(c.Hints).has(primaryWords)
	if score == 0 && !submits && !styled {
		return 0
	}
	// 2. A far button under the form's dialog belongs to the page below.
	if !own && c.Behind && !f.Behind() && (distance > nearby || c.Layer != f.first.Layer) {
		return 0
	}
	// 3. Above the form, only a submit button or a "Save" counts.
	if !after && !submits && !label.has(saveWords) {
		return 0
	}
	// 4. Of two that say "sign in", the one that says nothing else is the password's.
	plain := label.allKnown(sendingWords...)
	place := points(6, own) + points(4, c.Submits) + points(6, after) - 2*min(distance, 10)
	return max(1, 20+score+points(3, plain)+place)
}

// endsInHarm reports a form whose nearest button deletes, pays or the like.
func (p Page) endsInHarm(form Form) bool {
	sender := p.button(form)
	return slices.ContainsFunc(p.Controls, func(c Control) bool {
		if c.Href != "" || c.Form != form.first.Form || (form.Visible && !c.Visible) {
			return false
		}
		comesFirst := c.Order > form.last.Order && (sender.Ref == "" || c.Order < sender.Order)
		return (c.Submits || comesFirst) && fold(c.Label).has(harmWords)
	})
}

// points returns n if a sign is there, and 0 if not.
func points(n int, sign bool) int {
	if sign {
		return n
	}
	return 0
}
