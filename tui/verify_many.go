package tui

import (
	"fmt"
	"slices"

	"keyturn/internal/catalog"
	"keyturn/internal/plain"
	"keyturn/internal/rotation/assist"
	"keyturn/tui/internal/dialog"
	"keyturn/tui/internal/draw"
	"keyturn/tui/internal/key"
)

// batch is the test of several logins, one at a time.
type batch struct {
	logins []catalog.Item
	// results has the logins that have had their turn.
	results map[assist.Finding][]catalog.Item
	tested  int
}

// openMany says what testing several logins will cost, and asks.
func (v *verifier) openMany(logins []catalog.Item) {
	if len(logins) == 1 {
		v.open(logins[0])
		return
	}
	var testable, untestable, doubtful []catalog.Item
	for _, it := range logins {
		switch {
		case !v.state.canSignIn(it):
			untestable = append(untestable, it)
		case it.Pending != nil, it.FailedSignIn():
			doubtful = append(doubtful, it)
		default:
			testable = append(testable, it)
		}
	}
	testable, rivals := v.state.view.Likeliest(testable)

	dialog.Show(v.ui, "Test logins", func(d *draw.Page) {
		if len(testable) == 0 {
			d.Heading("None of these logins can be tested.").Problem(v.route.Available())
		} else {
			d.Heading("Test " + plain.Count(len(testable), "login") + "?").Note(names(testable, 8)).Gap()
			d.Warn(assist.ManyTestsNotice(len(testable)))
		}
		leftOut(d.Gap(), untestable, "keyturn cannot sign in there")
		leftOut(d, doubtful, "unconfirmed, or has failed before")
		leftOut(d, rivals, "a second password for one login")
	}, func(d *dialog.Dialog) []key.Action {
		return []key.Action{
			d.Then("test them", func() { v.startBatch(testable) }, key.Yes).When(len(testable) > 0),
			key.On("cancel", d.Close, key.No, key.Back, key.Leave),
		}
	})
}

func leftOut(d *draw.Page, logins []catalog.Item, why string) {
	if len(logins) > 0 {
		d.Field("Left out", names(logins, 3)+": "+why)
	}
}

func (v *verifier) startBatch(logins []catalog.Item) {
	clear(v.selected)
	v.assistant.keepBrowser()
	v.testNext(&batch{logins: slices.Clone(logins), results: map[assist.Finding][]catalog.Item{}})
}

func (v *verifier) testNext(b *batch) {
	if b.tested == len(b.logins) {
		v.endBatch(b)
		return
	}
	it := v.state.item(b.logins[b.tested])
	testing := fmt.Sprintf("%s (%d of %d)", testingSaved, b.tested+1, len(b.logins))
	v.testOrStop(it, it.Password, testing, func(it catalog.Item, verdict assist.Verdict) {
		b.results[verdict.Result] = append(b.results[verdict.Result], it)
		b.tested++
		v.testNext(b)
	}, func() { v.endBatch(b) })
}

func (v *verifier) endBatch(b *batch) {
	v.assistant.releaseBrowser()
	failed := b.results[assist.Fails]
	dialog.Show(v.ui, "Test logins", func(d *draw.Page) {
		d.Heading(fmt.Sprintf("%d of %s signed in.", len(b.results[assist.Works]), plain.Count(len(b.logins), "login"))).Gap()
		d.Field("Work", names(b.results[assist.Works], 8)).Field("Fail", names(failed, 8))
		d.Field("Unknown", names(b.results[assist.Unknown], 8)).Field("Not tested", names(b.logins[b.tested:], 8))
		if len(b.results[assist.Unknown]) > 0 {
			d.Gap().Note("Test an unknown one alone to see why.")
		}
	}, func(d *dialog.Dialog) []key.Action {
		showFailed := func() { v.showLogins(catalog.Query{Filter: catalog.FailedSignIn}) }
		return []key.Action{d.Dismiss(), d.Then("list those that fail", showFailed, keyFilter).When(len(failed) > 0)}
	})
}
