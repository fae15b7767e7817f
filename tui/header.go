package tui

import (
	"fmt"
	"slices"
	"strings"

	"github.com/charmbracelet/x/ansi"

	"keyturn/internal/plain"
	"keyturn/tui/internal/draw"
)

func (a *app) header() []string {
	name := " keyturn "
	if a.Demo != nil {
		name = " keyturn demo "
	}
	left, right := " "+draw.Brand.Render(name)+" ", a.jobNews()
	left += a.summary(a.width - 2 - ansi.StringWidth(left+right))
	return []string{draw.Spread(left, right, a.width-1), a.tabBar()}
}

// summary leads with what cannot wait, and drops the tail that does not fit.
func (a *app) summary(width int) string {
	t := a.view.Tally
	parts := []string{plain.Count(len(a.view.Logins()), "login")}
	for _, it := range a.view.Logins()[:t.Unconfirmed] {
		if a.underWay(it) {
			t.Unconfirmed--
		}
	}
	add := func(n int, text string) {
		if n > 0 {
			parts = append(parts, text)
		}
	}
	add(t.Unconfirmed, draw.Danger.Bold(true).Render(fmt.Sprintf("%d unconfirmed", t.Unconfirmed)))
	add(t.ResetAlerts, draw.Caution.Bold(true).Render(plain.Count(t.ResetAlerts, "reset")+" to attend to"))
	parts = append(parts, a.owedNews()...)
	add(t.Due, draw.Caution.Render(fmt.Sprintf("%d due", t.Due)))
	add(t.HandBack, fmt.Sprintf("%d to hand back", t.HandBack))
	add(t.PasskeyPrompts, plain.Count(t.PasskeyPrompts, "passkey")+" on offer")
	if t.ResetAlerts == 0 {
		add(t.Resets, plain.Count(t.Resets, "reset")+" waiting")
	}
	if a.Net.Offline {
		parts = slices.Insert(parts, 0, "offline")
	}
	separator := draw.Muted.Render(" · ")
	for len(parts) > 1 && ansi.StringWidth(strings.Join(parts, separator)) > width {
		parts = parts[:len(parts)-1]
	}
	return strings.Join(parts, separator)
}

func (a *app) jobNews() string {
	for _, j := range a.jobs {
		if total := int(j.total.Load()); total > 0 {
			return draw.Muted.Render(j.name) + " " + draw.ProgressBar(int(j.done.Load()), total, a.width/10)
		}
	}
	return ""
}

// tabBar gives the other tabs by number alone where their names do not fit.
func (a *app) tabBar() string {
	need := 1
	for _, tab := range a.tabs {
		need += len(tab.title()) + 4
	}
	line := " "
	for i, tab := range a.tabs {
		name := keyTabs[i].String() + " " + tab.title()
		switch {
		case tab == a.base():
			name = draw.Accent.Render("[" + name + "]")
		case need > a.width:
			name = draw.Muted.Render(" " + keyTabs[i].String() + " ")
		default:
			name = draw.Muted.Render(" " + name + " ")
		}
		if len(a.stack) == 1 {
			a.button(ansi.StringWidth(line), 1, ansi.StringWidth(name), func() { a.showTab(tab) })
		}
		line += name
	}
	if a.base() != a.stack[0] {
		return draw.Faint.Render(ansi.Strip(line))
	}
	return line
}
