package tui

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"github.com/charmbracelet/lipgloss"

	"keyturn/internal/audit"
	"keyturn/internal/catalog"
	"keyturn/internal/plain"
	"keyturn/tui/internal/draw"
	"keyturn/tui/internal/key"
)

// manyDue is the number of due logins from which the list no longer shows at a glance where to begin.
const manyDue = 10

// outlook follows an import or a link. If many logins are due, it says where to begin.
func (s *state) outlook(d *draw.Page) *draw.Page {
	if s.view.Tally.Due < manyDue {
		return d
	}
	d.Gap().Heading(fmt.Sprintf("Of your %d logins, %d are due for a new password.", len(s.view.Logins()), s.view.Tally.Due))
	return s.nextStep(d).Note("The Overview tab says why, and keeps count as you go.")
}

// situation sums the vault up.
func (s *state) situation(d *draw.Page) *draw.Page {
	c := s.catalog
	fact := func(name string, style lipgloss.Style, text string) {
		d.Item(style.Render(draw.Fit(name, 11)), draw.Regular, text)
	}
	if len(c.Groups) > 0 {
		fact("Reused", draw.Danger, describeGroups(c.Groups))
	}
	switch breached := c.Counts[catalog.Filter(audit.Breached)]; {
	case c.BreachChecked == 0 && s.offline:
		fact("Breached", draw.Muted, "not checked, as keyturn is offline")
	case c.BreachChecked == 0:
		fact("Breached", draw.Caution, "not checked yet: press "+draw.Accent.Render(keyBreaches.String())+" to find out")
	case breached > 0:
		fact("Breached", draw.Danger, plain.Count(breached, "login")+" with a password that attackers know")
	default:
		fact("Breached", draw.Good, either(s.view.Tally.BreachUnchecked > 0, "none found so far", "none found"))
	}
	if n := c.Counts[catalog.Filter(audit.SiteBreached)]; n > 0 {
		fact("Exposed", draw.Danger, plain.Count(n, "login")+" older than a breach of the site (haveibeenpwned.com)")
	}
	if n := c.Counts[catalog.Filter(audit.Weak)]; n > 0 {
		fact("Weak", draw.Caution, plain.Count(n, "login")+" with an easily guessed password")
	}
	if n := c.Counts[catalog.Conflicts]; n > 0 {
		fact("Conflicts", draw.Caution, plain.Count(n, "row")+", where one login is saved with two passwords")
	}
	return d
}

func (s *state) nextStep(d *draw.Page) *draw.Page {
	return d.Item(draw.Accent.Render(draw.Fit("Next", 11)), draw.Strong, draw.Sentence(cmp.Or(s.catalog.Start().Advice, "nothing is due")))
}

// describeGroups tells of the few passwords that are on the most sites.
func describeGroups(groups []catalog.Group) string {
	top, total := groups[:min(len(groups), 3)], 0
	var sizes []string
	for _, g := range top {
		sizes, total = append(sizes, strconv.Itoa(len(g))), total+len(g)
	}
	if len(top) == 1 {
		return fmt.Sprintf("one password is on %d logins", total)
	}
	text := fmt.Sprintf("%d passwords are on %d logins (%s)", len(top), total, strings.Join(sizes, " + "))
	if more := len(groups) - len(top); more > 0 {
		text += "; " + plain.Count(more, "smaller group")
	}
	return text
}

func (s *loginList) situationActions() []key.Action {
	start := s.state.catalog.Start()
	return []key.Action{
		key.On("begin there", func() { s.showLogins(start.Query) }, key.Enter).When(start.Advice != ""),
		key.On("filter", func() {
			s.showLogins(catalog.Query{})
			s.chooseFilter()
		}, keyFilter),
		key.On("check for breaches", s.checker.openBreaches, keyBreaches).When(!s.state.offline),
	}
}
