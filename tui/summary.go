package tui

import (
	"fmt"
	"slices"

	"keyturn/internal/catalog"
	"keyturn/internal/ledger"
	"keyturn/internal/plain"
	"keyturn/internal/rotation"
	"keyturn/tui/internal/draw"
	"keyturn/tui/internal/key"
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
	return r.having(func(s rotation.Step) bool { return s.PasskeyPrompt(r.state.view.Now) })
}

// summary ends a run.
func (r *run) summary(width int) []string {
	d := draw.NewPage(width).Heading("The run is finished.").Gap()
	for _, outcomes := range [][]ledger.Outcome{
		{ledger.Changed},
		{ledger.Refused},
		{ledger.Unconfirmed},
		{ledger.Skipped, ledger.Manual, ""},
	} {
		items := r.having(func(s rotation.Step) bool { return !s.LeftOut && slices.Contains(outcomes, s.Outcome) })
		mark, style := outcomeMark(outcomes[0])
		if len(items) == 0 {
			style = draw.Muted
		}
		d.Hang(style.Render(draw.Fit(fmt.Sprintf("%s %d %s", mark, len(items), outcomes[0]), 19)), draw.Regular, draw.Wrap(names(items, 8), d.Width-19))
	}
	d.Gap()
	if n := r.state.view.Tally.HandBack; n > 0 {
		d.Choice(keyHandBack, "Update your password manager, which lacks "+plain.Count(n, "new password")+".")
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

func (r *run) summaryKeys() []key.Action {
	doubts, offers := r.having(func(s rotation.Step) bool { return s.Pending != nil }), r.withPasskeys()
	return []key.Action{
		key.On("done", r.end, key.Enter, key.Back, key.Leave),
		key.On("resolve", func() {
			r.changer.resolve(doubts[0], func(catalog.Item, ledger.Result) {})
		}, keyDetails).When(len(doubts) > 0),
		key.On("update your manager", r.exporter.openHandBack, keyHandBack).When(r.state.view.Tally.HandBack > 0),
		key.On("passkey", func() { r.enroller.openPasskey(offers[0]) }, keyPasskey).When(len(offers) > 0),
	}
}
