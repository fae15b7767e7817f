package tui

import (
	"fmt"

	"keyturn/internal/catalog"
	"keyturn/internal/ledger"
	"keyturn/internal/plain"
	"keyturn/internal/rotation"
	"keyturn/tui/internal/draw"
	"keyturn/tui/internal/key"
)

// having returns the run's logins that pass a test.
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

// summary ends a run with what changed, what each manager still lacks, and what is left and why.
func (r *run) summary(width int) []string {
	summary := rotation.Summarize(r.state.view, r.standing().steps)
	d := draw.NewPage(width).Heading(either(r.ended, "You have ended the run.", "The run is finished.")).Gap()
	tally := func(outcome ledger.Outcome, logins []catalog.Item, reason string) {
		mark, style := outcomeMark(outcome)
		count := style.Render(fmt.Sprintf("%s %d %s", mark, len(logins), outcome))
		d.Text(count+either(reason == "", "", ": "+reason)).Item("  ", draw.Muted, names(logins, 6))
	}
	tally(ledger.Changed, summary.Changed, "")
	d.Gap()
	for _, lack := range summary.Lacking {
		d.Warn(lack.String() + ". " + remedy(lack))
	}
	if len(summary.Changed) > 0 && len(summary.Lacking) == 0 && len(r.state.view.Sources) > 0 {
		d.Success("No linked manager lacks a new password.")
	}
	if offers := r.withPasskeys(); len(offers) > 0 {
		d.Item(draw.Accent.Render(keyPasskey.String()+" "), draw.Regular, "Passkeys are on offer at "+names(offers, 3)+".")
	}
	if len(summary.Left) > 0 {
		d.Gap().Heading(fmt.Sprintf("%d left", summary.LeftCount()))
	}
	for _, left := range summary.Left {
		tally(left.Outcome, left.Logins, left.Reason)
	}
	return d.Lines
}

// remedy names the key that gives a manager what it lacks.
func remedy(lack catalog.Lack) string {
	switch {
	case lack.Source == "":
		return "Press " + keyHandBack.String() + " to update it."
	case lack.Conflicts > 0:
		return "Press " + keyLink.String() + " to settle " + plain.Count(lack.Conflicts, "conflict") + "."
	}
	return "Press " + keySync.String() + " to update it."
}

func (r *run) summaryKeys() []key.Action {
	doubts := r.having(func(s rotation.Step) bool { return s.Pending != nil })
	offers := r.withPasskeys()
	return []key.Action{
		key.On("done", r.end, key.Enter, key.Back, key.Leave),
		key.On("resolve", func() {
			r.changer.resolve(doubts[0], func(catalog.Item, ledger.Result) {})
		}, keyVerify).When(len(doubts) > 0),
		key.On("update your manager", r.exporter.openHandBack, keyHandBack).When(r.state.view.Tally.HandBack > 0),
		key.On("sync", func() { r.linker.syncAll(r.state.owedLinks(), nothing) }, keySync).When(len(r.state.owedLinks()) > 0),
		key.On("managers", r.linker.openSources, keyLink).When(len(r.state.view.Sources) > 0).Quiet(),
		key.On("passkey", func() { r.enroller.openPasskey(offers[0]) }, keyPasskey).When(len(offers) > 0),
	}
}
