package tui

import (
	"fmt"
	"slices"

	"keyturn/internal/catalog"
	"keyturn/internal/ledger"
	"keyturn/internal/plain"
	"keyturn/internal/rotation"
	"keyturn/tui/internal/draw"
)

// having returns the run's accounts that pass a test.
func (r *run) having(test func(rotation.Step) bool) (items []catalog.Item) {
	for _, step := range r.standing().steps {
		if test(step) {
			items = append(items, step.Item)
		}
	}
	return items
}

func (r *run) withPasskeys() []catalog.Item {
	return r.having(func(s rotation.Step) bool { return s.PasskeyPrompt(r.app.view.Now) })
}

// summary ends a run.
func (r *run) summary(width int) []string {
	d := draw.NewPage(width).Heading("The run is finished.").Gap()
	for _, outcomes := range [][]ledger.Outcome{{ledger.Changed}, {ledger.Refused}, {ledger.Unconfirmed}, {ledger.Skipped, ledger.Manual, ""}} {
		items := r.having(func(s rotation.Step) bool { return !s.LeftOut && slices.Contains(outcomes, s.Outcome) })
		mark, style := outcomeMark(outcomes[0])
		if len(items) == 0 {
			style = draw.Muted
		}
		d.Hang(style.Render(draw.Fit(fmt.Sprintf("%s %d %s", mark, len(items), outcomes[0]), 19)), draw.Regular, draw.Wrap(names(items, 8), d.Width-19))
	}
	d.Gap()
	if n := r.app.view.Tally.HandBack; n > 0 {
		d.Choice(keyHandBack, "Hand "+plain.Count(n, "changed password")+" back to your password manager.")
	}
	if items := r.withPasskeys(); len(items) > 0 {
		d.Choice(keyPasskey, "Passkeys are on offer at "+names(items, 4)+".")
	}
	d.Gap()
	for _, step := range r.standing().steps {
		if step.Reason != "" {
			d.Note(step.SiteName + ": " + plain.Text(step.Reason))
		}
	}
	return d.Lines
}

func (r *run) summaryKeys() []action {
	doubts, offers := r.having(func(s rotation.Step) bool { return s.Pending != nil }), r.withPasskeys()
	return []action{
		on("done", r.end, keyGo, keyBack, keyLeave),
		on("resolve", func() { r.resolve(doubts[0], func(catalog.Item, ledger.Result) {}) }, keyDetails).when(len(doubts) > 0),
		on("hand back", r.openHandBack, keyHandBack).when(r.app.view.Tally.HandBack > 0),
		on("passkey", func() { r.openPasskey(offers[0]) }, keyPasskey).when(len(offers) > 0),
	}
}
