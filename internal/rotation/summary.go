package rotation

import (
	"cmp"
	"slices"

	"keyturn/internal/catalog"
	"keyturn/internal/ledger"
	"keyturn/internal/plain"
)

// Summary is how a run ends: what changed, what is left and why, and what each
// manager still lacks.
type Summary struct {
	Changed []catalog.Item
	// Left has a group for each reason. Unconfirmed changes come first, then refusals.
	Left    []Leftover
	Lacking []catalog.Lack
}

// Leftover is the logins that kept their passwords, or may have, for one reason.
type Leftover struct {
	// Outcome is Unconfirmed, Refused or Skipped.
	Outcome ledger.Outcome
	// Reason is never empty, and is safe for a terminal.
	Reason string
	Logins []catalog.Item
}

// Summarize sums up the steps of a run, whether or not all have had their turn.
// A login that turned out not to be due is neither changed nor left.
func Summarize(v *catalog.View, steps []Step) Summary {
	summary := Summary{Lacking: v.Lacking()}
	type key struct {
		outcome ledger.Outcome
		reason  string
	}
	groupOf := map[key]int{}
	for _, step := range steps {
		if step.Outcome == ledger.Changed {
			summary.Changed = append(summary.Changed, step.Item)
			continue
		}
		if step.Reason == NoLongerDue {
			continue
		}
		outcome, reason := whyLeft(step)
		group, known := groupOf[key{outcome, reason}]
		if !known {
			group = len(summary.Left)
			groupOf[key{outcome, reason}] = group
			summary.Left = append(summary.Left, Leftover{Outcome: outcome, Reason: reason})
		}
		summary.Left[group].Logins = append(summary.Left[group].Logins, step.Item)
	}
	order := []ledger.Outcome{ledger.Unconfirmed, ledger.Refused, ledger.Skipped}
	slices.SortStableFunc(summary.Left, func(a, b Leftover) int {
		return slices.Index(order, a.Outcome) - slices.Index(order, b.Outcome)
	})
	return summary
}

func whyLeft(step Step) (ledger.Outcome, string) {
	reason := plain.Text(step.Reason)
	switch step.Outcome {
	case ledger.Unconfirmed:
		return ledger.Unconfirmed, cmp.Or(reason, "it is not known which password works")
	case ledger.Refused:
		return ledger.Refused, cmp.Or(reason, "the site refused the new password")
	case ledger.Skipped:
		return ledger.Skipped, cmp.Or(reason, "you skipped it")
	case ledger.Manual:
		return ledger.Skipped, cmp.Or(reason, "it needs a manual change")
	}
	return ledger.Skipped, "the run ended before its turn"
}

// LeftCount counts the logins of Left.
func (s Summary) LeftCount() (n int) {
	for _, group := range s.Left {
		n += len(group.Logins)
	}
	return n
}
