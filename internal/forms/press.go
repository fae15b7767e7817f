package forms

import "net/url"

// This file says what may be pressed on the way to a form. The answers that
// agree to nothing are in cover.go, and a form's own button in button.go.

// Permit says whether, and how, a control may be pressed.
type Permit int

// The permits.
const (
	Forbidden Permit = iota
	// Trial is a press during which the browser fails every HTTP request but a read.
	// That does not stop what acts by GET, or over a WebSocket.
	Trial
	// Understood is a press of a control whose words, or whose place, say where it goes.
	Understood
)

// goingWords lists all that a control may say which only leads to the account's pages.
var goingWords = []vocabulary{
	passwordWords, securityWords, accountWords, settingsWords, personWords, menuWords, signInWords, changeWords, sectionWords, greetingWords,
}

// Permit judges a control. Nothing is pressed for want of a reason not to.
func (p Page) Permit(c Control, n Names) Permit {
	label := n.foldApart(c.Label)
	switch {
	// 1. What sends a form, ticks a box or answers a question does not go anywhere.
	case c.Disabled, c.Submits, c.answers():
		return Forbidden
	case c.Toggle:
		return permitIf(label.has(passwordWords) && label.has(changeWords) && label.allKnown(goingWords...))

	// 2. The second defence: words that are known to do something.
	case c.soundsLikeAnAct():
		return Forbidden

	// 3. Every word is known for this step, or the place explains the control.
	case goesOnly(c, label, n), p.editsPassword(c), c.isAccountIcon():
		return Understood

	// 4. With unknown words, an address that has a guard against forgery is an action.
	case carriesToken(c.Href):
		return Forbidden

	// 5. Links, tabs and menus go somewhere by their nature.
	case c.Href != "", c.Tab, c.Opens, c.Reveals:
		return Trial

	// 6. So do the items of a navigation list and an avatar, unless they would do something to "account".
	case c.Region == Navigation, c.Region == Header && c.Item, p.mayBeAvatar(c):
		if label.has(accountWords) {
			return Forbidden
		}
		return Trial
	}
	return Forbidden
}

func permitIf(understood bool) Permit {
	if understood {
		return Understood
	}
	return Forbidden
}

// goesOnly reports a label that names a place, and has no other word.
func goesOnly(c Control, label text, n Names) bool {
	place := label.has(passwordWords, securityWords, accountWords, settingsWords, personWords, menuWords, signInWords) || n.mentionsUser(label)
	if label.has(passwordWords) {
		return label.allKnown(append([]vocabulary{newWords, n.user()}, goingWords...)...)
	}
	// "Update profile" as a link opens a page; as a button it may save one.
	maySave := label.has(updateWords) && c.Href == "" && !c.Opens
	return place && !maySave && label.allKnown(append([]vocabulary{n.user()}, goingWords...)...)
}

// answers reports a label that begins with a yes, or says nothing but "OK" or "continue".
func (c Control) answers() bool {
	label := fold(c.Label)
	if label.empty() {
		return false
	}
	first := fold(label.words()[0])
	return (first.has(yesWords) && first.allKnown(yesWords)) || (label.has(nextWords) && label.allKnown(nextWords))
}

// soundsLikeAnAct reports words for deleting, paying, sending, saving or signing out.
func (c Control) soundsLikeAnAct() bool {
	label, address, hints := fold(c.Label), foldAddress(c.Href), fold(c.Hints)
	switch {
	case !label.short(12), (label + address).has(harmWords, signOutWords, forgotWords), address.has(actWords):
		return true
	case hints.has(harmWords, signOutWords) && !hints.has(stateWords):
		return true
	}
	return label.has(actWords, saveWords) && !label.has(signInWords)
}

// wordless reports a control with no label but perhaps someone's initials.
func (c Control) wordless() bool {
	label := fold(c.Label)
	return len(label) <= len(" ab ") && !unspaced(c.Label)
}

// isAccountIcon reports a wordless control in the page's frame, whose markup names the user or the settings.
func (c Control) isAccountIcon() bool {
	framing := c.Region == Header || c.Region == Navigation
	return framing && c.wordless() && fold(c.Hints).has(personWords, accountWords, settingsWords)
}

// mayBeAvatar tells the user's menu from the other buttons of a header, which may be a toolbar.
// Its markup names a user or a menu, or it has no words and stands at the header's end.
func (p Page) mayBeAvatar(c Control) bool {
	if c.Region != Header {
		return false
	}
	if (c.Picture || c.wordless()) && fold(c.Hints).has(personWords, accountWords, menuWords) {
		return true
	}
	after := keep(p.Controls, func(other Control) bool { return other.Region == Header && other.Visible && other.Order > c.Order })
	return c.wordless() && len(after) <= 1
}

// carriesToken reports an address with a parameter that guards against forged requests.
func carriesToken(address string) bool {
	u, err := url.Parse(address)
	if err != nil {
		return true
	}
	for name := range u.Query() {
		if fold(name).has(tokenWords) {
			return true
		}
	}
	return false
}
