package tui

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/charmbracelet/x/ansi"

	"keyturn/internal/plain"
	"keyturn/tui/internal/draw"
)

// status is the passing message above the keys.
type status struct {
	text string
	err  error
	// until is the tick at which text fades. An error stays until the next action.
	until int
}

func (a *app) say(text string) { a.status = status{text: text, until: a.ticks + 40} }
func (a *app) fail(err error)  { a.status = status{err: err} }

// View implements tea.Model.
func (a *app) View() string {
	if a.width == 0 {
		return ""
	}
	if a.width < 60 || a.height < 16 {
		return strings.Join(draw.Wrap("keyturn needs a larger window; 80x24 is comfortable. Ctrl-C quits.", a.width), "\n")
	}
	head, body, foot, room := a.layout()
	if hidden := len(body) - room; hidden > 0 {
		scroll := min(a.scroll, hidden)
		body = body[scroll : scroll+room]
		if scroll < hidden {
			body[room-1] = draw.Accent.Render("↓") + draw.Muted.Render(" more")
		}
	}
	lines := slices.Concat(head, body, make([]string, room-len(body)), foot)
	for i, line := range lines {
		lines[i] = ansi.Truncate(" "+line, a.width, "")
	}
	return strings.Join(lines, "\n")
}

func (a *app) layout() (head, body, foot []string, room int) {
	width := max(a.width-2, 58)
	head, foot = a.header(width), a.footer(width)
	room = max(1, a.height-len(head)-len(foot))
	return head, a.top().view(width, room), foot, room
}

func (a *app) scrollBy(lines int) {
	_, body, _, room := a.layout()
	a.scroll = max(0, min(a.scroll+lines, len(body)-room))
}

func (a *app) header(width int) []string {
	name := " keyturn "
	if a.Demo != nil {
		name = " keyturn demo "
	}
	place := draw.Strong.Render(a.top().title())
	if len(a.stack) == 1 {
		place = a.tabBar()
	}
	return []string{draw.Fit(draw.Brand.Render(name)+"  "+place, width), draw.Fit(a.summary(width), width), a.rule(width)}
}

// summary leads with what cannot wait, and drops the tail that does not fit.
func (a *app) summary(width int) string {
	t := a.view.Tally
	parts := []string{plain.Count(len(a.view.Items), "account")}
	add := func(n int, text string) {
		if n > 0 {
			parts = append(parts, text)
		}
	}
	add(t.Unconfirmed, draw.Danger.Bold(true).Render(fmt.Sprintf("%d unconfirmed", t.Unconfirmed)))
	add(t.ResetAlerts, draw.Caution.Bold(true).Render(plain.Count(t.ResetAlerts, "reset")+" to attend to"))
	add(t.Due, draw.Caution.Render(fmt.Sprintf("%d due", t.Due)))
	add(t.HandBack, fmt.Sprintf("%d to hand back", t.HandBack))
	add(t.PasskeyPrompts, plain.Count(t.PasskeyPrompts, "passkey")+" on offer")
	if t.ResetAlerts == 0 {
		add(t.Resets, plain.Count(t.Resets, "reset")+" waiting")
	}
	if a.Service.Net.Offline {
		parts = slices.Insert(parts, 0, "offline")
	}
	separator := draw.Muted.Render(" · ")
	for len(parts) > 1 && ansi.StringWidth(strings.Join(parts, separator)) > width {
		parts = parts[:len(parts)-1]
	}
	return strings.Join(parts, separator)
}

// rule is the line under the header, which carries the progress of a job.
func (a *app) rule(width int) string {
	news := ""
	for _, j := range a.jobs {
		if total := int(j.total.Load()); total > 0 {
			news = " " + draw.Muted.Render(j.name) + " " + draw.ProgressBar(int(j.done.Load()), total, 16)
			break
		}
	}
	return draw.Faint.Render(strings.Repeat("─", width-ansi.StringWidth(news))) + news
}

func (a *app) footer(width int) []string {
	d := &draw.Page{Width: width}
	d.Problem(a.status.err).Item(draw.Accent.Render("› "), draw.Regular, a.status.text)
	lines := d.Lines[:min(len(d.Lines), 4)]
	lines = append(lines, draw.Faint.Render(strings.Repeat("─", width)))
	line := ""
	for _, act := range a.keys() {
		if !act.Enabled() || act.minor {
			continue
		}
		entry := draw.Accent.Render(act.Help().Key) + " " + draw.Muted.Render(act.Help().Desc) + "  "
		if ansi.StringWidth(line+entry)-2 > width {
			lines, line = append(lines, line), ""
		}
		line += entry
	}
	return append(lines, line)
}

func (a *app) tabBar() string {
	var line strings.Builder
	for i, tab := range a.tabs {
		if name := strconv.Itoa(i+1) + " " + tab.title(); tab == a.stack[0] {
			line.WriteString(draw.Accent.Render("[" + name + "]"))
		} else {
			line.WriteString(draw.Muted.Render(" " + name + " "))
		}
	}
	return line.String()
}

func (a *app) tabKeys() []action {
	step := func(by int) func() {
		return func() { a.showTab(a.tabs[(slices.Index(a.tabs, a.stack[0])+by)%len(a.tabs)]) }
	}
	actions := []action{on("next tab", step(1), "tab").quiet(), on("", step(len(a.tabs)-1), "shift+tab").quiet()}
	for i, tab := range a.tabs {
		actions = append(actions, on("", func() { a.showTab(tab) }, strconv.Itoa(i+1)).quiet())
	}
	return append(actions, on("", func() { a.showTab(a.tabs[0]) }, "esc").quiet())
}

func (a *app) showTab(tab screen) { a.stack, a.scroll = []screen{tab}, 0 }
