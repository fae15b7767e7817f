package tui

import (
	"fmt"

	"github.com/charmbracelet/lipgloss"

	"keyturn/internal/audit"
	"keyturn/internal/ledger"
	"keyturn/internal/plain"
	"keyturn/tui/internal/draw"
)

// overview is the vault in bars.
type overview struct{ *app }

type measure struct {
	name  string
	count int
	style lipgloss.Style
}

func (o overview) title() string { return "Overview" }

func (o overview) view(width, _ int) []string {
	v, t := o.app.view, o.app.view.Tally
	half := min(width, 140) / 2
	chart := func(title string, measures []measure) []string {
		lines := []string{draw.Strong.Render(title)}
		for _, m := range measures {
			lines = append(lines, draw.Fit(m.name, 15)+draw.Bar(m.count, len(v.Items), half-24, m.style)+fmt.Sprintf(" %d", m.count))
		}
		return append(lines, "")
	}
	var findings []measure
	for _, kind := range audit.Kinds {
		findings = append(findings, measure{kindName(kind), t.Findings[kind], kindStyle(kind)})
	}
	left := append(chart("Findings", findings), chart("Sites", []measure{
		{"automatic", t.Methods[ledger.Automatic], draw.Accent}, {"guided", t.Methods[ledger.Guided], draw.Accent},
		{"not checked", t.Methods[ledger.Unchecked], draw.Muted}, {"passkey-ready", t.PasskeyReady, draw.Good},
	})...)
	right := chart("Password ages", ages(v))
	for i := range right {
		left[i] = draw.Fit(left[i], half) + right[i]
	}

	d := draw.NewPage(width)
	d.Lines = left
	breaches := "every password was checked in the last week"
	if t.BreachUnchecked > 0 {
		breaches = plain.Count(t.BreachUnchecked, "password") + " not checked"
	}
	d.Field("Breaches", breaches)
	return d.Field("Interval", plain.Count(audit.Interval(v.Settings), "day")+", unless you or the site set another").Lines
}

func ages(v *ledger.View) []measure {
	buckets := []measure{{"under 90 days", 0, draw.Good}, {"under a year", 0, draw.Good}, {"1 to 2 years", 0, draw.Caution}, {"over 2 years", 0, draw.Danger}, {"unknown", 0, draw.Muted}}
	for _, it := range v.Items {
		switch days := it.Age / plain.Day; {
		case days >= 730:
			buckets[3].count++
		case it.Changed.IsZero(): // a lower bound places it in no other bucket
			buckets[4].count++
		case days >= 365:
			buckets[2].count++
		case days >= 90:
			buckets[1].count++
		default:
			buckets[0].count++
		}
	}
	return buckets
}

func (o overview) keys() []action {
	return []action{on("breach check", o.openBreaches, keyBreaches)}
}
