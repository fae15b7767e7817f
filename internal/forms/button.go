package forms

// button chooses the control that sends a form. It never takes the default
// on trust: Enter may press "Delete account".
func (p Page) button(form Form) (best Control) {
	top := 0
	for _, c := range p.Controls {
		if score := form.fit(c); score > top {
			best, top = c, score
		}
	}
	return best
}

// fit scores c as the form's own button; 0 or less rules it out.
func (f Form) fit(c Control) int {
	own := !c.Bare && c.Form == f.lead.Form
	distance := f.last.distance(c.Order)
	if c.Toggle || c.Opens && !c.Submits || c.Href != "" || f.Visible && !c.Visible || !own && (!c.Bare || distance == far) {
		return 0
	}
	label, hints := fold(c.Label), fold(c.Hints)
	if label.empty() {
		label = hints
	}
	saves := label.has(saveWords, changeWords)
	switch {
	case label.has(harmWords), hints.has(harmWords) && !hints.has(stateWords), label.has(signOutWords) && !saves, label.has(forgotWords), !label.short(12),
		label.has(asideWords) && !label.has(saveWords, signInWords),
		label.has(otherWayWords) && !label.has(passwordWords, emailWords) && f.Kind != Change,
		label.has(actWords) && !label.has(nextWords, passwordWords, signInWords, signUpWords) && !saves && (!c.Submits || f.Kind == Identify || label == " reset "):
		return 0
	}

	var score int
	switch f.Kind {
	case Change:
		if label.has(foreignWords) || !label.has(passwordWords) && label.has(emailWords, phoneWords) {
			return 0 // it changes something else
		}
		score = 8*count(saves) + 4*count(label.has(passwordWords)) + 6*count(!saves && label.has(nextWords))
	case SignIn, Identify:
		if label.has(signUpWords) && !label.has(signInWords) {
			return 0
		}
		score = max(8*count(label.has(signInWords)), 6*count(label.has(nextWords)))
	default:
		score = 7*count(saves || label.has(signInWords, signUpWords, nextWords)) + count(label.has(signInWords) || label.has(signUpWords) && c.Submits)
	}
	after := c.Order > f.last.Order
	if score == 0 && (!own || !c.Submits) && (!after || !hints.has(primaryWords) || distance > 6) {
		return 0
	}
	if !own && c.Behind && !f.lead.Behind && distance > 6 || !after && (!own || !c.Submits) && !label.has(saveWords) {
		return 0
	}
	return max(1, 20+score+6*count(own)+4*count(c.Submits)+6*count(after)-2*min(distance, 10))
}

// endsInHarm reports a form whose nearest button deletes, pays or the like.
func (p Page) endsInHarm(form Form) bool {
	sender := p.button(form)
	for _, c := range p.Controls {
		if c.Href == "" && c.Form == form.lead.Form && (c.Visible || !form.Visible) && fold(c.Label).has(harmWords) &&
			(c.Submits || c.Order > form.last.Order && (sender.Ref == "" || c.Order < sender.Order)) {
			return true
		}
	}
	return false
}

func count(b bool) int {
	if b {
		return 1
	}
	return 0
}
