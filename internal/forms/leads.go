package forms

import (
	"cmp"
	"net/url"
	"slices"
	"strings"
)

// Lead is a control that may bring a form nearer.
type Lead struct {
	Control
	Permit Permit
	// Score is higher for a likelier one.
	Score int
	// Way is what the lead's words say of where it goes.
	Way Way
}

// The scores of a lead, by what its words are about.
const (
	ScoreChangePassword = 100
	ScorePassword       = 88
	ScoreSecurity       = 64
	// ScoreSignIn is the least for words that say "sign in".
	ScoreSignIn   = 60
	ScoreAccount  = 52
	ScoreSettings = 44
	// ScoreUnknown is for a lead with no word of these. The search ranks such leads by their place.
	ScoreUnknown = 8
)

// Personal returns the controls whose words or place say that they are about the user's own account.
// A way to sign out is not one: sites put "Not Ann? Sign out" beside a refusal.
func (p Page) Personal(n Names) []Control {
	return keep(p.Controls, func(c Control) bool {
		return (c.Visible || c.Href != "") && c.aboutUser(n) && !c.SignsOut() && p.Permit(c, n) == Understood
	})
}

// NamesPassword reports a control whose label speaks of a password.
func (c Control) NamesPassword() bool { return fold(c.Label).has(passwordWords) }

// Echoes reports a control whose label shares a word with another's, as "Freeze it now" does with "Freeze account".
func (c Control) Echoes(other Control) bool {
	own := fold(c.Label).unknown()
	return slices.ContainsFunc(fold(other.Label).unknown(), func(word string) bool { return slices.Contains(own, word) })
}

// OfCaptcha reports a control that is part of a CAPTCHA, or that only goes on from one.
func (c Control) OfCaptcha() bool {
	label := fold(c.Label)
	return fold(c.Label, c.Hints).has(captchaWords) || (label.has(nextWords) && label.allKnown(nextWords))
}

// Key is the same for a control wherever and whenever it appears.
func (c Control) Key() string {
	if key := cmp.Or(c.Href, c.Label); key != "" {
		return key
	}
	// Generated ids have digits, and a menu's classes change as it is used.
	lasting := keep(fold(withoutDigits(c.Hints)).words(), func(word string) bool { return !fold(word).has(changingWords) })
	return string(c.Region) + ":" + strings.Join(lasting, " ")
}

// SignsOut reports a control that does so.
func (c Control) SignsOut() bool {
	label := fold(c.Label)
	if label.empty() && fold(c.Hints).has(signOutWords) {
		return true
	}
	return (label.short(5) && label.has(signOutWords)) || foldAddress(c.Href).has(signOutWords)
}

// leads returns the controls that may be pressed and have a score, the best first.
func (p Page) leads(n Names, score func(Control) int) (leads []Lead) {
	for _, c := range p.Controls {
		if !p.reachable(c) {
			continue
		}
		worth := score(c)
		if worth <= 0 {
			continue
		}
		permit := p.Permit(c, n)
		if permit == Forbidden {
			continue
		}
		worth -= points(4, !c.Visible) + points(30, !c.Visible && c.Href == "") + points(12, c.Behind)
		leads = append(leads, Lead{Control: c, Permit: permit, Score: max(1, worth), Way: p.wayOf(c, permit)})
	}
	slices.SortStableFunc(leads, func(a, b Lead) int { return b.Score - a.Score })
	return leads
}

func (c Control) aboutUser(n Names) bool {
	label := n.foldApart(c.Label)
	// "Sign in to your account" is for strangers.
	if label.has(signInWords) && !label.has(securityWords, settingsWords, sectionWords) {
		return false
	}
	return topic(label) > 0 || n.mentionsUser(label) || c.isAccountIcon()
}

// reachable reports a control that can be used, and does not lead back to this page.
func (p Page) reachable(c Control) bool {
	if c.Href != "" {
		return c.Href != p.URL && (c.Reveals || !p.isJump(c.Href))
	}
	if c.Visible {
		return true
	}
	// A menu that opens under the pointer never shows its items. What is hidden beside a password field may send it.
	besidePassword := slices.ContainsFunc(p.Fields, func(f Field) bool {
		return f.Type == "password" && f.distance(c.Order) < len(f.Within)-3
	})
	return c.Item && fold(c.Label).has(passwordWords, accountWords, settingsWords) && !besidePassword
}

// isJump reports a link to a place on this page, such as "skip to content". A script's route is not one.
func (p Page) isJump(address string) bool {
	page, fragment, _ := strings.Cut(address, "#")
	here, _, _ := strings.Cut(p.URL, "#")
	return page == here && !strings.ContainsAny(fragment, "/=") && topic(fold(fragment)) == 0
}

func (p Page) wayOf(c Control, permit Permit) Way {
	way := Way{Label: c.Label, Href: c.Href}
	label := fold(c.Label)
	switch {
	case permit != Understood:
	case label.has(passwordWords), p.editsPassword(c):
		way.Kind = ToPassword
	case label.has(securityWords, accountWords, settingsWords, signInWords):
		way.Kind = ToAccount
	}
	return way
}

// SignInLeads ranks the ways to a sign-in form.
func (p Page) SignInLeads() []Lead {
	leads := p.leads(Names{}, signInScore)
	// Beside "Sign in", the offer to register is known too.
	for _, c := range p.Controls {
		label := fold(c.Label)
		both := label.has(signInWords) && label.has(signUpWords) && label.allKnown(signInWords, signUpWords)
		if both && c.Visible && !c.Submits && p.Permit(c, Names{}) == Forbidden {
			leads = slices.Insert(leads, 0, Lead{Control: c, Permit: Understood, Score: signInScore(c)})
		}
	}
	return leads
}

func signInScore(c Control) int {
	label, address, hints := fold(c.Label), foldAddress(c.Href), fold(c.Hints)
	byPassword := label.has(passwordWords, emailWords)
	switch {
	case label.has(otherWayWords) && !byPassword, address.has(otherWayWords):
		return 0
	case label.has(signUpWords, elsewhereWords) && !label.has(signInWords):
		return 0
	case label.has(signInWords), label.has(otherWayWords):
		return ScoreSignIn + points(10, label.short(3)) + points(10, address.has(signInWords))
	case address.has(signInWords), label.empty() && hints.has(signInWords):
		return 50
	case label.short(3) && label.has(accountWords), label.empty() && hints.has(accountWords, personWords):
		return 30
	case c.Opens && (label + hints).has(menuWords):
		return 15
	}
	return 0
}

// ChangeLeads ranks the ways to the change form of the user who is signed in.
func (p Page) ChangeLeads(n Names) []Lead {
	return p.leads(n, func(c Control) int { return p.changeScore(c, n) })
}

func (p Page) changeScore(c Control, n Names) int {
	label, address := n.foldApart(c.Label), foldAddress(c.Href)
	mine := n.mentionsUser(label) && label.short(6)
	if !mine && leadsAstray(label) {
		return 0
	}
	// 1. The page's structure says where a password field is.
	if c.Reveals || p.editsPassword(c) {
		return ScorePassword + 2
	}
	// 2. A numbered record may be someone else's, unless it is linked from the page's frame. It comes late.
	numbered := strings.ContainsAny(string(address), "0123456789")
	if numbered && !mine && topic(label) == 0 && c.Region == "" && !c.Tab {
		return ScoreUnknown - 1
	}

	// 3. Words count in full in the label, and for less in the address or the markup.
	score := max(topic(label)-points(20, !label.short(5)), topic(address)*3/4)
	if label.short(1) || c.Opens {
		score = max(score, topic(fold(c.Hints))*3/4)
	}
	if score > 0 {
		score += (topic(label) + topic(address)) / 16
	}
	// 4. A password with another name is tried after all else that has words.
	if label.has(passwordWords) && n.namesOther(c.Label) {
		score = min(score, 20)
	}
	// 5. Some controls open the user's own menu or record.
	if mine && c.Href != "" {
		score += 6
	}
	score = max(score, p.menuScore(c, n, mine))
	// 6. Pages on other matters come late.
	changesPassword := label.has(passwordWords) && label.has(changeWords)
	if (label + address).has(elsewhereWords) && !changesPassword && !mine {
		score /= 2
		if label.has(elsewhereWords) && !label.has(passwordWords, securityWords, accountWords) {
			return score / 2
		}
	}
	return max(score, ScoreUnknown)
}

// leadsAstray reports words for another password, for showing one, or for signing in or up.
func leadsAstray(label text) bool {
	showsPassword := label.has(asideWords) && label.has(passwordWords) && !label.has(changeWords)
	entry := label.has(signUpWords, signInWords) && topic(label) == 0
	return label.has(foreignWords) || showsPassword || entry
}

// menuScore scores a control that may open the user's own menu or record.
func (p Page) menuScore(c Control, n Names, mine bool) int {
	label, hints := fold(c.Label), fold(c.Hints)
	button := c.Href == ""
	switch {
	case mine && button:
		return 58
	case button && label.short(3) && (label + hints).has(personWords):
		return ScoreSettings
	case mine, label.short(3) && label.has(personWords), addressNamesUser(c.Href, n):
		return 36
	case label.short(1) && label.has(editWords) && foldAddress(p.URL).has(accountWords, securityWords):
		return 30
	case c.Region == Header && c.Picture && c.wordless() && button:
		return 26
	case button && c.Opens:
		return 14 + points(6, label.short(1))
	case button && label.short(2) && (label.has(menuWords) || (label.empty() && hints.has(menuWords))):
		return 14
	}
	return 0
}

// addressNamesUser reports an address whose last part is the username.
func addressNamesUser(address string, n Names) bool {
	u, err := url.Parse(address)
	if err != nil {
		return false
	}
	path := strings.TrimSuffix(cmp.Or(u.Fragment, u.Path), "/")
	return n.IsUser(strings.TrimLeft(path[strings.LastIndex(path, "/")+1:], "@~"))
}

// topic scores how near the words are to changing a password.
func topic(t text) int {
	switch {
	case t.has(passwordWords) && t.has(changeWords, newWords):
		return ScoreChangePassword
	case t.has(passwordWords):
		return ScorePassword
	case t.has(securityWords), t.has(signInWords) && t.has(sectionWords, settingsWords):
		return ScoreSecurity
	case t.has(accountWords, personWords) && t.has(settingsWords, changeWords):
		return 60
	case t.has(accountWords):
		return ScoreAccount
	case t.has(settingsWords):
		return ScoreSettings
	}
	return 0
}

// editsPassword reports the "Edit" of a row such as "Password •••••• Edit".
func (p Page) editsPassword(c Control) bool {
	label := fold(c.Label)
	if !label.short(2) || !label.has(changeWords, manageWords) || !label.allKnown(changeWords, manageWords) {
		return false
	}
	// The row's text runs back from its buttons to those of the row before.
	const rowLines = 3
	var row []Line
	for _, line := range slices.Backward(p.Lines) {
		isControl := slices.ContainsFunc(p.Controls, func(other Control) bool { return other.Visible && other.Label == line.Text })
		if line.Order >= c.Order || (isControl && len(row) == 0) {
			continue
		}
		if isControl || len(row) == rowLines {
			break
		}
		row = append(row, line)
	}
	return slices.ContainsFunc(row, func(l Line) bool {
		name := fold(strings.TrimSuffix(l.Text, c.Label))
		return name.has(passwordWords) && name.allKnown(goingWords...)
	})
}
