package forms

import (
	"net/http"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

// Message is what a page said in answer to a form. It may make an outcome less certain, never more.
type Message string

// newLines returns the lines of p that before did not have, but for the labels of controls.
// A line that differs only in its digits, as a clock does, is not new unless it is a message.
func (p Page) newLines(before Page) []Line {
	old := map[string]bool{}
	for _, line := range before.Lines {
		old[line.Text] = true
		old[withoutDigits(line.Text)] = true
	}
	for _, c := range p.Controls {
		old[c.Label] = true
	}
	return keep(p.Lines, func(l Line) bool {
		ticks := old[withoutDigits(l.Text)] && !l.Error
		return !old[l.Text] && !ticks && !fold(withoutDigits(l.Text)).empty()
	})
}

// Since returns what p says that before did not: its messages, or failing
// those, the lines that speak of a password or a failure.
func (p Page) Since(before Page) Message {
	if p.Dialog != "" {
		return Message(p.Dialog)
	}
	fresh := p.newLines(before)
	telling := func(l Line) bool {
		t := fold(l.Text)
		return t.has(wrongWords, lockWords) || (t.has(passwordWords, demandWords, delayWords, secondWords) && !t.short(2))
	}
	said := prefer(keep(fresh, func(l Line) bool { return l.Alert }), telling)
	samePage := p.Document == before.Document || len(fresh) <= noticeLines
	if len(said) == 0 && samePage {
		said = keep(fresh, telling)
	}
	const mostLines = 3
	var parts []string
	for _, line := range said[:min(len(said), mostLines)] {
		parts = append(parts, line.Text)
	}
	return Message(strings.Join(parts, " "))
}

// Complains reports a new message that sounds like a failure, or is marked up as one.
func (p Page) Complains(before Page) bool {
	return p.Since(before).Fails() || slices.ContainsFunc(p.newLines(before), func(l Line) bool { return l.Error })
}

// Fails reports whether the message sounds like a failure.
func (m Message) Fails() bool { return fold(string(m)).has(wrongWords, lockWords) }

// Denies reports whether the message sounds like a refusal of the username or password.
func (m Message) Denies() bool {
	return m.Fails() && fold(string(m)).has(passwordWords, signInWords, securityWords)
}

// BlamesPassword reports a failure that names the password.
func (m Message) BlamesPassword() bool {
	return slices.ContainsFunc(sentenceBreak.Split(string(m), -1), func(sentence string) bool {
		t := fold(sentence)
		return t.has(wrongWords) && t.has(passwordWords) && !t.has(codeWords)
	})
}

// Objects reports an objection to the new password, or to the current one.
func (m Message) Objects() bool {
	t := fold(string(m))
	return !m.saysDone() && (t.has(demandWords) || (t.has(wrongWords) && t.has(passwordWords)))
}

// Announces reports a page that says that the change has been made.
func (p Page) Announces(before Page) bool { return p.Since(before).saysDone() }

func (m Message) soundsHarmful() bool { return fold(string(m)).has(harmWords) }

// SafeToAccept reports a browser dialog's question that has no word for deleting, paying or the like.
func (m Message) SafeToAccept() bool { return !m.soundsHarmful() }

var sentenceBreak = regexp.MustCompile(`[.!?。]\s*`)

// saysDone reports a sentence that announces success.
func (m Message) saysDone() bool {
	return slices.ContainsFunc(sentenceBreak.Split(string(m), -1), func(sentence string) bool {
		t := fold(sentence)
		return t.has(doneWords) && !t.has(notWords, wrongWords, demandWords)
	})
}

// Refuses reports a page that plainly turned down the change form, which before showed.
// A server's own error is no refusal: it may come after the password was saved.
func (p Page) Refuses(before Page) bool {
	said := p.Since(before)
	formStays := slices.ContainsFunc(p.Forms(), func(f Form) bool { return f.Kind == Change && f.Visible })
	if !formStays || said.saysDone() || p.Status >= http.StatusInternalServerError {
		return false
	}
	markedAsError := slices.ContainsFunc(p.newLines(before), func(l Line) bool { return l.Error && fold(l.Text).has(passwordWords) })
	return said.Objects() || markedAsError
}

// AwaitsLink reports a message that makes the change wait for a mailed link.
func (m Message) AwaitsLink() bool {
	t := fold(string(m))
	return t.has(linkWords) && t.has(sentWords, emailWords) && !m.saysDone()
}

var firstNumber = regexp.MustCompile(`\d+`)

// Delay returns how long the message says that a change takes to come into force, or 0.
func (m Message) Delay() time.Duration {
	for _, sentence := range sentenceBreak.Split(string(m), -1) {
		t := fold(sentence)
		unit, usual := time.Second, 15
		switch {
		case t.has(returnWords):
			continue // "You will be redirected in 5 seconds"
		case t.has(delayWords) && t.has(minuteWords):
			unit, usual = time.Minute, 1
		case t.has(secondWords), t.has(delayWords) && t.has(momentWords):
			// To wait some seconds for nothing costs less than a failed sign-in.
		default:
			continue
		}
		if n, err := strconv.Atoi(firstNumber.FindString(sentence)); err == nil && n < 1000 {
			return time.Duration(n)*unit + 2*time.Second
		}
		return time.Duration(usual) * unit
	}
	return 0
}

// Help returns the text among a form's password fields, where sites state their rules.
func (p Page) Help(form Form) Message {
	const margin = 10
	reach := form.first.distance(form.last.Order) + 1
	var parts []string
	for _, line := range p.Lines {
		beside := form.first.Order-margin < line.Order && line.Order < form.last.Order+margin
		if beside && form.first.distance(line.Order) <= reach {
			parts = append(parts, line.Text)
		}
	}
	return Message(strings.Join(parts, ". "))
}
