package forms

import (
	"slices"
	"strings"
)

// Lead is a control that may bring a form nearer.
type Lead struct {
	Control
	// Score is higher for a likelier one.
	Score int
}

// Key is the same for a control wherever and whenever it appears.
func (c Control) Key() string {
	switch {
	case c.Href != "":
		return c.Href
	case c.Label != "":
		return c.Label
	}
	return string(keepLetters(fold(c.Hints)))
}

// keepLetters drops the digits of generated ids, and the states of a menu.
func keepLetters(t text) text {
	return text(strings.Join(keep(strings.Fields(string(t)), func(word string) bool {
		return word[0] > '9' && !slices.Contains([]string{"active", "open", "show", "hover", "focus", "focused", "selected"}, word)
	}), " "))
}

// harmless reports whether pressing c only goes somewhere or shows something.
func (p Page) harmless(c Control) bool {
	label, address, hints := fold(c.Label), foldAddress(c.Href), fold(c.Hints)
	// A menu that opens under the pointer never shows its items. What is hidden beside a password field may send it.
	inMenu := c.Item && label.has(passwordWords, accountWords, settingsWords) &&
		!slices.ContainsFunc(p.Fields, func(f Field) bool { return f.Type == "password" && f.distance(c.Order) < len(f.Within)-3 })
	switch {
	case c.Submits, c.Disabled, !c.Visible && c.Href == "" && !inMenu, !label.short(12),
		(label + address).has(harmWords, signOutWords, forgotWords), hints.has(harmWords, signOutWords) && !hints.has(stateWords),
		label.has(actWords, saveWords) && !label.has(signInWords), address.has(actWords):
		return false
	case c.Toggle:
		return label.short(4) && label.has(passwordWords) && label.has(changeWords)
	}
	// "Update profile" as a link opens a page; as a button it may save one.
	return c.Href != "" || c.Opens || !label.has(updateWords) || label.has(passwordWords)
}

func (p Page) leads(score func(c Control, label, coded text) int) (leads []Lead) {
	for _, c := range p.Controls {
		if n := score(c, fold(c.Label), foldAddress(c.Href)); n > 0 && c.Href != p.URL && p.harmless(c) {
			leads = append(leads, Lead{c, max(1, n-4*count(!c.Visible)-30*count(!c.Visible && c.Href == "")-12*count(c.Behind))})
		}
	}
	slices.SortStableFunc(leads, func(a, b Lead) int { return b.Score - a.Score })
	return leads
}

// SignInLeads ranks the ways to a sign-in form.
func (p Page) SignInLeads() []Lead {
	return p.leads(func(c Control, label, address text) int {
		hints := fold(c.Hints)
		switch {
		case label.has(otherWayWords) && !label.has(passwordWords, emailWords), address.has(otherWayWords), label.has(signUpWords, elsewhereWords) && !label.has(signInWords):
			return 0
		case label.has(signInWords), label.has(otherWayWords) && label.has(passwordWords, emailWords):
			return 60 + 10*count(label.short(3)) + 10*count(address.has(signInWords))
		case address.has(signInWords), hints.has(signInWords) && label.empty():
			return 50
		case label.has(accountWords) && label.short(3), label.empty() && hints.has(accountWords, personWords):
			return 30
		case c.Opens && (label + hints).has(menuWords):
			return 15
		}
		return 0
	})
}

// ChangeLeads ranks the ways to the change form of the user who is signed in.
func (p Page) ChangeLeads(username string) []Lead {
	local, _, _ := strings.Cut(username, "@")
	name := string(fold(local))
	return p.leads(func(c Control, label, address text) int {
		hints := fold(c.Hints)
		mine := len(name) > 3 && strings.Contains(string(label), name) && label.short(6)
		if label.has(foreignWords) && !mine || label.has(asideWords) && label.has(passwordWords) && !label.has(changeWords) || label.has(signUpWords, signInWords) && !label.has(securityWords, passwordWords, settingsWords, accountWords) && !mine {
			return 0
		}
		if !mine && topic(label) == 0 && strings.ContainsAny(string(address), "0123456789") {
			return 0 // a numbered record may be someone else's account
		}
		score := max(topic(label)-20*count(!label.short(5)), topic(address)*3/4, topic(hints)*3/4*count(label.short(1) || c.Opens))
		if score > 0 {
			score += (topic(label) + topic(address)) / 16
		}
		switch {
		case mine && c.Href == "":
			score = max(score, 58)
		case mine:
			score = max(score+6, 36)
		case c.Href == "" && (label + hints).has(personWords) && label.short(3):
			score = max(score, 44)
		case c.Href == "" && (c.Opens || (label+hints).has(menuWords) && label.short(2) && (label.empty() || label.has(menuWords))):
			score = max(score, 14+6*count(c.Opens && label.short(1)))
		case label.has(editWords) && label.short(1) && foldAddress(p.URL).has(accountWords, securityWords):
			score = max(score, 30)
		}
		if c.Href == "" && label.short(2) && label.has(changeWords) && p.captionOf(c).has(passwordWords) {
			score = 90 // "Password ••••••  Edit"
		}
		if (label + address).has(elsewhereWords) && (!label.has(passwordWords) || !label.has(changeWords)) && !mine {
			score /= 2 + 2*count(label.has(elsewhereWords) && !label.has(passwordWords, securityWords, accountWords))
		}
		return score
	})
}

// topic scores how near the words are to changing a password.
func topic(t text) int {
	switch {
	case t.has(passwordWords) && t.has(changeWords, newWords):
		return 100
	case t.has(passwordWords):
		return 88
	case t.has(securityWords):
		return 64
	case t.has(accountWords, personWords) && t.has(settingsWords, changeWords):
		return 60
	case t.has(accountWords):
		return 52
	case t.has(settingsWords):
		return 44
	}
	return 0
}

// captionOf returns the two lines before a control.
func (p Page) captionOf(c Control) text {
	end := slices.IndexFunc(p.Lines, func(l Line) bool { return l.Order >= c.Order })
	if end < 0 {
		end = len(p.Lines)
	}
	caption := fold()
	for _, line := range p.Lines[max(0, end-2):end] {
		if strings.HasSuffix(line.Text, c.Label) && line.Order < c.Order && c.Order-line.Order > 8 {
			continue // the row before
		}
		caption += fold(line.Text)
	}
	return caption
}
