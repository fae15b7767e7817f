package forms

import (
	"regexp"
	"slices"
	"strings"
)

// This file finds the answers that may be given to what a site puts in the way.
// Each has only known words, and may be a form's submit button.

// Cover is a dialog or box that lies over the page.
type Cover struct {
	// Controls holds the visible ones.
	Controls []Control
	Lines    []Line
}

// Cover returns what floats in front of the page, if anything does. A layer
// that holds a form with a password or a code is no cover, but a place to be.
func (p Page) Cover() (Cover, bool) {
	// Whatever has something behind is not in front.
	skipped := map[int]bool{0: true}
	for _, c := range p.Controls {
		if c.Behind && !p.hasClearControl(c.Layer) {
			skipped[c.Layer] = true
		}
	}
	for _, f := range p.Fields {
		if f.Visible && (f.secret() || f.completes(OneTimeCode)) {
			skipped[f.Layer] = true
		}
	}
	controls := keep(p.Controls, func(c Control) bool {
		return c.Visible && !c.Behind && !skipped[c.Layer] && (!c.Framed || p.FrameInFront)
	})
	lines := keep(p.Lines, func(l Line) bool {
		return slices.ContainsFunc(controls, func(c Control) bool { return c.Layer == l.Layer })
	})
	return Cover{controls, lines}, len(controls) > 0
}

// hasClearControl reports a layer in which most of the controls can be clicked.
func (p Page) hasClearControl(layer int) bool {
	balance := 0
	for _, c := range p.Controls {
		if c.Layer == layer && c.Visible {
			balance += 1 - points(2, c.Behind)
		}
	}
	return balance > 0
}

// Covered reports a page that cannot be used until its Cover has gone.
func (p Page) Covered() bool {
	if p.Modal || !p.Overlaid {
		return p.Modal
	}
	// A script's whole page may be one fixed layer, with nothing under it.
	cover, _ := p.Cover()
	return cover.AboutCookies() || slices.ContainsFunc(p.Controls, func(c Control) bool { return c.Behind && c.Layer == 0 }) || p.mostlyBehind()
}

func (p Page) mostlyBehind() bool {
	behind := keep(p.Controls, func(c Control) bool { return c.Behind })
	inFront := keep(p.Controls, func(c Control) bool { return c.Visible && !c.Behind })
	return len(behind) > 0 && 2*len(behind) >= len(inFront)
}

// Title returns the cover's first words.
func (c Cover) Title() string {
	lines := prefer(c.Lines, func(l Line) bool { return l.Heading > 0 })
	if len(lines) == 0 {
		return ""
	}
	return lines[0].Text
}

// AboutCookies reports a request for consent to cookies. That says so at once,
// where a dialog of settings may have a line on them somewhere.
func (c Cover) AboutCookies() bool {
	const opening = 5
	said := slices.ContainsFunc(c.Lines[:min(opening, len(c.Lines))], func(l Line) bool { return fold(l.Text).has(consentWords) })
	return said || slices.ContainsFunc(c.Controls, func(c Control) bool { return fold(c.LayerHints).has(consentWords) })
}

// IsQuestion reports a cover that offers only a few buttons, as against a dialog with tabs or a menu.
func (c Cover) IsQuestion() bool {
	const mostAnswers = 4
	navigates := slices.ContainsFunc(c.Controls, func(c Control) bool { return c.Tab || c.Region == Navigation || c.Region == Header })
	return len(c.Controls) <= mostAnswers && !navigates
}

// Decline returns the answer that agrees to nothing.
func (c Cover) Decline() (Control, bool) {
	cookies := c.AboutCookies()
	// "Decline" elsewhere may turn down an invitation, or terms that the account needs.
	rejects := func(label text) bool {
		return cookies && label.has(rejectWords) && label.allKnown(rejectWords, cookieWords)
	}
	takesLeast := func(label text) bool {
		return label.has(minimalWords) && label.allKnown(minimalWords, cookieWords, takeWords)
	}
	closes := func(label text) bool { return label.has(closeWords) && label.allKnown(closeWords, boxWords) }

	for _, declines := range []func(text) bool{rejects, takesLeast, postpones, closes} {
		// A dialog may have a cross and a "Close". More are a list's, and remove its rows.
		found := keep(c.Controls, func(control Control) bool { return control.mayAnswer() && declines(control.answer()) })
		if len(found) == 1 || len(found) == 2 {
			return found[0], true
		}
	}
	return Control{}, false
}

// Choices returns the control of a cookie dialog that shows its further answers.
func (c Cover) Choices() (Control, bool) {
	if !c.AboutCookies() {
		return Control{}, false
	}
	return first(c.Controls, func(control Control) bool {
		label := fold(control.Label)
		shows := label.has(settingsWords, manageWords, choiceWords) && label.allKnown(settingsWords, sectionWords, choiceWords, consentWords, menuWords)
		return control.mayAnswer() && control.Href == "" && !control.Submits && shows
	})
}

func (c Control) mayAnswer() bool { return c.Visible && !c.Disabled && !c.Toggle }

// answer returns what a control says as an answer. A cross, or a wordless control that is marked so, says "close".
func (c Control) answer() text {
	cross := slices.Contains([]string{"x", "X", "×", "✕", "✖", "╳", "⨯"}, c.Label)
	if cross || (fold(c.Label).empty() && fold(c.Hints).has(closeWords)) {
		return fold("close")
	}
	// "No thanks, I like paying more" says no more than its first words.
	label := fold(c.Label)
	if at := excuse.FindStringIndex(c.Label); at != nil && !c.Submits && !label.has(accountWords) {
		return fold(c.Label[:at[0]])
	}
	return label
}

// excuse matches the start of a clause in the first person.
var excuse = regexp.MustCompile(`(?i)[,.!–—-]\s*(I|ich|je|j|yo|eu|io|ik|jag|jeg)['’ ]`)

func postpones(label text) bool {
	return label.has(laterWords) && label.allKnown(laterWords, whenWords)
}

// Postponement returns the "Not now" of a page that offers something, such as adding a phone or a passkey.
func (p Page) Postponement() (Control, bool) {
	// Among the user's other pages, a bare "Skip" may skip a delivery.
	alone := !slices.ContainsFunc(p.Controls, func(c Control) bool {
		return c.Visible && (c.Region == Header || c.Region == Navigation) && !c.SignsOut()
	})
	offers := slices.ContainsFunc(p.content(), func(l Line) bool {
		return l.Heading > 0 && fold(l.Text).has(phoneWords, emailWords, factorWords, securityWords, signInWords, protectWords)
	})
	if !p.Notice() || (!alone && !offers) {
		return Control{}, false
	}
	return first(p.Controls, func(c Control) bool {
		content := c.Region == "" && c.Layer == 0
		skipsToContent := c.Href != "" && c.Href != p.URL && p.isJump(c.Href)
		return c.mayAnswer() && content && !skipsToContent && postpones(c.answer())
	})
}

// PasswordInstead returns the control of a sign-in that offers the password in
// place of a passkey or a code, or failing that, the one that lists the other ways.
func (p Page) PasswordInstead() (Control, bool) {
	known := []vocabulary{passwordWords, insteadWords, enterWords, signInWords, nextWords, emailWords, usernameWords, anotherWayWords}
	for _, wanted := range []vocabulary{passwordWords, anotherWayWords} {
		control, found := first(p.Controls, func(c Control) bool {
			label := fold(c.Label)
			resets := label.has(resetWords, forgotWords) || foldAddress(c.Href).has(resetWords, forgotWords)
			// "E-mail me my password" has known words, too.
			mails := label.has(emailWords) && !label.has(signInWords, nextWords, insteadWords)
			return c.mayAnswer() && label.has(wanted) && label.allKnown(known...) && !resets && !mails
		})
		if found {
			return control, true
		}
	}
	return Control{}, false
}

// Confirmation returns the yes to a question that the change form's own button raised.
// before is the page as it was until then.
func (p Page) Confirmation(before Page) (Control, bool) {
	shown := map[string]bool{}
	for _, c := range before.Controls {
		shown[c.Key()] = shown[c.Key()] || c.Visible
	}
	fresh := p.newLines(before)
	harms := slices.ContainsFunc(fresh, func(l Line) bool { return Message(l.Text).soundsHarmful() })
	asks := slices.ContainsFunc(fresh, func(l Line) bool { return strings.ContainsAny(l.Text, "?？") })
	// Once the password has left, only the direct answer to the form can still be holding it up.
	holdsUp := !p.Activity.Carried || (asks && (p.Activity.Posted || p.Document == before.Document))
	if harms || !holdsUp || p.Announces(before) {
		return Control{}, false
	}
	sameDocument := p.Document == before.Document
	if !sameDocument && (!asks || !p.Notice()) {
		return Control{}, false
	}
	answers := keep(p.Controls, func(c Control) bool {
		label := fold(c.Label)
		raised := !shown[c.Key()] || (sameDocument && !before.Shows(c.Ref))
		agrees := label.has(yesWords, nextWords, saveWords, changeWords) && label.allKnown(yesWords, nextWords, saveWords, changeWords, passwordWords)
		return raised && agrees && c.mayAnswer() && !c.Behind && c.Href == "" && c.Region == ""
	})
	if len(answers) != 1 {
		return Control{}, false
	}
	return answers[0], true
}

// Shows reports whether a control is there to see.
func (p Page) Shows(control Ref) bool {
	return slices.ContainsFunc(p.Controls, func(c Control) bool { return c.Ref == control && c.Visible })
}

func first[T any](all []T, wanted func(T) bool) (found T, ok bool) {
	if i := slices.IndexFunc(all, wanted); i >= 0 {
		return all[i], true
	}
	return found, false
}
