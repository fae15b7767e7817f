package cli

import (
	"fmt"
	"strings"

	"keyturn/internal/catalog"
	"keyturn/internal/hint"
	"keyturn/internal/ledger"
	"keyturn/internal/manager"
	"keyturn/internal/plain"
)

type rotateJSON struct {
	ID       string         `json:"id"`
	URL      string         `json:"url"`
	Username string         `json:"username"`
	Outcome  ledger.Outcome `json:"outcome"`
	Reason   string         `json:"reason"`
	Verified bool           `json:"verified"`
}

// resultOf returns the result of the entry through which the account's login was changed.
func (r *rotating) resultOf(it catalog.Item) ledger.Result {
	if result, ok := r.results[it.ID]; ok {
		return result
	}
	for _, e := range it.Entries {
		if result, ok := r.results[e.ID]; ok {
			return result
		}
	}
	return ledger.Result{ID: it.ID, Outcome: ledger.Skipped, Reason: "it was split off its login meanwhile"}
}

// report prints every outcome, and returns the worst as an exit code.
func (r *rotating) report() error {
	if r.asJSON {
		r.writeOwed() // first, so that each reason is final
	}
	v, err := r.service.Ledger.View()
	if err != nil {
		return err
	}
	handles := map[string]string{}
	for i, handle := range v.Handles() {
		handles[v.Items[i].ID] = handle
	}
	rows, code, told := []rotateJSON{}, 0, map[string]bool{}
	advised := map[string]bool{}
	for _, id := range r.ids {
		it, ok := v.Item(id)
		if !ok {
			continue
		}
		result := r.resultOf(it)
		through, known := v.Item(result.ID)
		verified := known && result.Outcome == ledger.Changed && through.Assist.Proved
		if r.asJSON && result.Outcome == ledger.Changed && result.Reason == "" && manager.Owed(it.Account) {
			result.Reason = "a write is owed: " + it.LinkState()
		}
		if verified && result.Reason == "" {
			result.Reason = "proved by a fresh sign-in"
		}
		rows = append(rows, rotateJSON{id, it.URL, it.Username, result.Outcome, result.Reason, verified})
		if told[it.Login] {
			continue
		}
		told[it.Login] = true
		if known {
			it, id = through, through.ID
		}
		if !r.asJSON {
			say(r.Stdout, fmt.Sprintf("%-12s ", result.Outcome), strings.TrimSuffix(it.Label()+": "+result.Reason, ": "))
		}
		if result.Outcome == ledger.Changed {
			r.noteEntries(v, id)
		}
		err := resultError(result, handles[result.ID])
		assist := ""
		if r.assists(it) {
			assist = " --assist"
		}
		switch next := hint.Of(err); {
		case advised[next]: // a long run would give it for every site
		case next != "":
			say(r.Stderr, "hint: ", it.Name+": "+next)
			advised[next] = true
		case result.Outcome == ledger.Manual && r.yes && !r.dryRun:
			say(r.Stderr, "hint: ", it.Name+`: run "keyturn rotate `+handles[id]+assist+`" in a terminal`)
		}
		if result.Outcome == ledger.Unconfirmed {
			code = exitUnconfirmed
		} else if result.Outcome == ledger.Refused || err != nil && !r.dryRun && result.Outcome != ledger.Manual {
			code = max(code, exitFailed)
		}
	}
	if r.asJSON {
		if err := plain.WriteJSON(r.Stdout, rows); err != nil {
			return err
		}
	} else if len(rows) == 0 {
		r.note("Nothing is due.")
	}
	if r.remindHandBack(v); code != 0 {
		return exitError{code: code}
	}
	return nil
}
