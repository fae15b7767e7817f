package tui

import (
	"slices"
	"strconv"

	"keyturn/internal/catalog"
	"keyturn/internal/plain"
	"keyturn/internal/rotation/assist"
	"keyturn/tui/internal/dialog"
	"keyturn/tui/internal/draw"
	"keyturn/tui/internal/key"
)

const secondFailureWarning = "Both count towards one lock, so a second failure brings it nearer."

// openRivals shows what differs between the passwords that are saved for one login.
func (v *verifier) openRivals(it catalog.Item, rivals []catalog.Item) {
	likeliest, canTest, revealed := rivals[0], v.state.canSignIn(it), false
	dialog.Show(v.ui, "Conflict", func(d *draw.Page) {
		d.Heading(label(it) + " is saved with " + plain.Count(len(rivals), "password") + ".").Gap()
		for i, rival := range rivals {
			name := strconv.Itoa(i+1) + either(rival.Login == it.Login, "  this row", "")
			d.Field(name, rival.Traits()).Secret(draw.Label(""), rival.Password, revealed)
		}
		d.Gap()
		if canTest {
			d.Text("The first is the likelier. keyturn can sign in with it in a browser window, and asks before it tries another. " + newDeviceWarning)
		} else {
			d.Text("The first is the likelier. Sign in with it, and delete the one that does not work.")
		}
	}, func(d *dialog.Dialog) []key.Action {
		return []key.Action{
			d.Then("test the first", func() { v.testRival(likeliest) }, key.Enter).When(canTest),
			d.Then("test this row", func() { v.testRival(it) }, keyVerify).When(canTest && it.Login != likeliest.Login),
			d.Then("delete this row", func() { v.marker.openDelete([]catalog.Item{it}) }, keyDelete),
			key.Toggle(&revealed),
		}
	})
}

func (v *verifier) testRival(it catalog.Item) {
	v.test(it, it.Password, "Signing in with the password "+it.Traits(), func(it catalog.Item, verdict assist.Verdict) {
		others := slices.DeleteFunc(v.state.view.Rivals(it), func(rival catalog.Item) bool { return rival.Login == it.Login })
		untried := slices.DeleteFunc(slices.Clone(others), catalog.Item.FailedSignIn)
		switch {
		case verdict.Result == assist.Works && len(others) > 0:
			v.offerToDelete(it, others)
		case verdict.Result == assist.Fails && len(untried) > 0:
			next := untried[0]
			v.askToTryOther(it, verdict, next.Traits(), func() { v.testRival(next) })
		default:
			v.showVerdict(it, verdict)
		}
	})
}

func (v *verifier) offerToDelete(working catalog.Item, others []catalog.Item) {
	report := v.assistant.last
	dialog.Show(v.ui, "Conflict", func(d *draw.Page) {
		d.Success("One password of "+label(working)+" works.").Gap().Field("Works", working.Traits())
		for _, other := range others {
			d.Field("Can go", other.Traits())
		}
		report.show(d)
	}, func(d *dialog.Dialog) []key.Action {
		return []key.Action{
			d.Then(either(len(others) == 1, "delete the other", "delete the others"), func() { v.marker.openDelete(others) }, keyDelete),
			d.Dismiss(),
		}
	})
}

// askToTryOther asks before a second password is spent on one account.
func (v *verifier) askToTryOther(it catalog.Item, failed assist.Verdict, other string, try func()) {
	dialog.Confirm(v.ui, "Conflict", func(d *draw.Page) {
		d.Heading("That password of " + label(it) + " did not sign in. Try the other?").Note(draw.Sentence(failed.Reason)).Gap()
		d.Field("The other", other).Gap().Warn(secondFailureWarning)
	}, "try it", try)
}

// side is one of the two passwords of a conflict with a linked manager.
type side struct {
	name, password, traits string
	// keep settles the conflict in its favour, as verb says.
	verb string
	keep func()
}

// testDispute tests the likelier password of a conflict with a linked manager, and the other only if the user agrees.
func (v *verifier) testDispute(it catalog.Item) {
	dispute, _ := it.Dispute()
	first := side{
		name: "keyturn's password", password: it.Password, traits: dispute.Ours,
		verb: "give it to " + dispute.Manager, keep: v.linker.settleWith(it, v.managers.Overwrite),
	}
	second := side{
		name: "the password in " + dispute.Manager, password: dispute.Password, traits: dispute.Theirs,
		verb: "keep it", keep: v.linker.settleWith(it, v.managers.Adopt),
	}
	if dispute.TheirsLikelier {
		first, second = second, first
	}
	v.testSide(it, first, func(failed assist.Verdict) {
		v.askToTryOther(it, failed, second.name+": "+second.traits, func() {
			v.testSide(it, second, func(assist.Verdict) {
				v.showFailed(v.state.item(it), "nor did the one in "+dispute.Manager, v.assistant.last)
			})
		})
	})
}

func (v *verifier) testSide(it catalog.Item, s side, failed func(assist.Verdict)) {
	v.test(it, s.password, "Signing in with "+s.name, func(it catalog.Item, verdict assist.Verdict) {
		switch verdict.Result {
		case assist.Works:
			report := v.assistant.last
			dialog.Confirm(v.ui, "Conflict", func(d *draw.Page) {
				d.Success("For " + label(it) + ", " + s.name + " works.").Gap().Text("Keep it? The other one moves to the login's history.")
				report.show(d)
			}, s.verb, s.keep)
		case assist.Fails:
			failed(verdict)
		default:
			v.showUnknown(it, verdict)
		}
	})
}
