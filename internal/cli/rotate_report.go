package cli

import (
	"errors"
	"fmt"
	"strings"

	"keyturn/internal/catalog"
	"keyturn/internal/hint"
	"keyturn/internal/ledger"
	"keyturn/internal/manager"
	"keyturn/internal/plain"
	"keyturn/internal/rotation"
	"keyturn/vault"
)

type rotateJSON struct {
	ID       string         `json:"id"`
	URL      string         `json:"url"`
	Username string         `json:"username"`
	Outcome  ledger.Outcome `json:"outcome"`
	Reason   string         `json:"reason"`
	Verified bool           `json:"verified"`
	Reached  *vault.Reached `json:"reached"`
	Acts     []string       `json:"acts"`
}

// resultOf returns the result of the entry through which the login of it was changed.
func (r *rotating) resultOf(it catalog.Item) ledger.Result {
	if result, ok := resultIn(r.results, it); ok {
		return result
	}
	if result, ok := resultIn(r.planned, it); ok {
		return result
	}
	if r.due && !it.Due() {
		return ledger.Result{ID: it.ID, Outcome: ledger.Skipped, Reason: "it is no longer due"}
	}
	return ledger.Result{ID: it.ID, Outcome: ledger.Skipped, Reason: "it was split off its login meanwhile"}
}

// resultIn looks for the entry's own result, and then for that of another entry of its login.
func resultIn(results map[string]ledger.Result, it catalog.Item) (ledger.Result, bool) {
	if result, ok := results[it.ID]; ok {
		return result, true
	}
	for _, e := range it.Entries {
		if result, ok := results[e.ID]; ok {
			return result, true
		}
	}
	return ledger.Result{}, false
}

// rowOf returns an entry's JSON. through is the entry by which its login was changed.
func (r *rotating) rowOf(it, through catalog.Item, result ledger.Result) rotateJSON {
	row := rotateJSON{
		ID: it.ID, URL: it.URL, Username: it.Username, Outcome: result.Outcome, Reason: result.Reason,
		Acts: append([]string{}, r.acts[through.ID]...),
	}
	if through.Pending != nil {
		row.Reached = null(through.Pending.Reached)
	}
	if result.Outcome != ledger.Changed {
		return row
	}
	row.Verified = through.Assist.Proved
	switch {
	case row.Reason != "":
	case r.asJSON && manager.Owed(it.Account):
		row.Reason = "not yet in your manager: " + it.LinkState()
	case row.Verified:
		row.Reason = "proved by a fresh sign-in"
	}
	return row
}

// report prints every outcome, and returns the worst as an exit code.
func (r *rotating) report() error {
	if r.asJSON {
		r.updateManagers() // first, so that each reason is final
		r.endsRun = false  // that has said what they still lack
	}
	v, err := r.service.Ledger.View()
	if err != nil {
		return err
	}
	handles := map[string]string{}
	for i, handle := range v.Handles() {
		handles[v.Items[i].ID] = handle
	}
	rows, code := []rotateJSON{}, 0
	var steps []rotation.Step
	told, advised := map[string]bool{}, map[string]bool{}
	for _, id := range r.ids {
		it, ok := v.Item(id)
		if !ok {
			continue
		}
		result := r.resultOf(it)
		through, known := v.Item(result.ID)
		if !known {
			through = it
		}
		row := r.rowOf(it, through, result)
		rows = append(rows, row)
		if told[it.Login] {
			continue
		}
		told[it.Login] = true
		steps = append(steps, rotation.Step{Item: through, Outcome: result.Outcome, Reason: result.Reason})
		r.printRow(v, through, row)
		failure := resultError(result, handles[through.ID])
		// A long run would give the same advice for every site.
		if next := r.adviceOn(through, result, handles[through.ID]); next != "" && !advised[next] {
			say(r.Stderr, "hint: ", through.Name+": "+next)
			advised[next] = true
		}
		code = max(code, r.exitCodeOf(result, failure))
	}
	switch {
	case r.asJSON:
		if err := plain.WriteJSON(r.Stdout, rows); err != nil {
			return err
		}
	case len(rows) == 0:
		r.note("Nothing is due.")
	case len(steps) > 1 && !r.dryRun:
		r.printSummary(rotation.Summarize(v, steps))
	}
	r.remindUnlinked(v)
	if code != 0 {
		return exitError{code: code}
	}
	return nil
}

// printSummary ends a run of several logins with what changed, and what is left and why.
func (r *rotating) printSummary(summary rotation.Summary) {
	const mostNames = 6
	fmt.Fprintln(r.Stderr)
	r.note(fmt.Sprintf("Changed %s; %d left.", plain.Count(len(summary.Changed), "password"), summary.LeftCount()))
	for _, left := range summary.Left {
		names := namesOf(left.Logins)
		text := strings.Join(names[:min(len(names), mostNames)], ", ")
		if more := len(names) - mostNames; more > 0 {
			text += fmt.Sprintf(" and %d more", more)
		}
		field(r.Stderr, fmt.Sprintf("%d %s", len(left.Logins), left.Outcome), text+": "+left.Reason)
	}
}

// printRow tells of one login.
func (r *rotating) printRow(v *catalog.View, it catalog.Item, row rotateJSON) {
	if !r.asJSON {
		say(r.Stdout, fmt.Sprintf("%-12s ", row.Outcome), strings.TrimSuffix(it.Label()+": "+row.Reason, ": "))
		if howFar := it.HowFar(); howFar != "" {
			say(r.Stdout, resultIndent, howFar)
		}
		printActs(r.Stdout, row.Acts)
	}
	if row.Outcome == ledger.Changed {
		r.noteEntries(v, it.ID)
	}
}

// adviceOn returns the next step after a result, or "".
func (r *rotating) adviceOn(it catalog.Item, result ledger.Result, handle string) string {
	unconfirmed := result.Outcome == ledger.Unconfirmed && !errors.Is(result.Err, vault.ErrBusy)
	next := hint.Of(resultError(result, handle))
	switch {
	case unconfirmed && it.NeverSubmitted():
		return `both passwords are saved; "keyturn resolve ` + handle + ` --keep old" keeps the old one, which the site most likely has`
	case unconfirmed && it.Objected():
		return `both passwords are saved, and the site most likely has the old one; run "keyturn resolve ` + handle + `"`
	case unconfirmed && it.Submitted() && it.Pending.Failed.IsZero():
		return `both passwords are saved; "keyturn resolve ` + handle + ` --assist" checks which works`
	case next != "":
		return next
	case result.Outcome != ledger.Manual || !r.yes || r.dryRun:
		return ""
	case r.due && !r.assist:
		return `run "keyturn rotate --due" in a terminal, for this and any other manual change`
	case r.assists(it):
		return `run "keyturn rotate ` + handle + ` --assist" in a terminal`
	}
	return `run "keyturn rotate ` + handle + `" in a terminal`
}

func (r *rotating) exitCodeOf(result ledger.Result, failure error) int {
	switch {
	case result.Outcome == ledger.Unconfirmed:
		return exitUnconfirmed
	case result.Outcome == ledger.Refused:
		return exitFailed
	case failure != nil && !r.dryRun && result.Outcome != ledger.Manual:
		return exitFailed
	}
	return 0
}
