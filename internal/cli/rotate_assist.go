package cli

import (
	"keyturn/internal/catalog"
	"keyturn/internal/ledger"
	"keyturn/internal/rotation/assist"
)

func (r *rotating) assists(it catalog.Item) bool {
	return r.assist && r.service.Assist.Offers(it) == nil
}

// assisted changes the logins one after another, in one browser.
func (r *rotating) assisted(items []catalog.Item) error {
	if len(items) == 0 {
		return nil
	}
	own, err := r.ownSecret()
	if err != nil {
		return err
	}
	r.unlockCodes(r.service, items...)
	defer r.service.Assist.Keep()()
	for _, it := range items {
		if r.ctx.Err() != nil {
			r.results[it.ID] = ledger.Result{ID: it.ID, Outcome: ledger.Skipped, Reason: "stopped before its turn"}
			continue
		}
		lead, goOn, err := r.beginTurn(it)
		if err != nil {
			return err
		}
		if !goOn {
			continue
		}
		result := r.assistOne(lead, own)
		r.results[lead.ID] = result.Result
		r.keepReport(result)
	}
	return nil
}

func (r *rotating) assistOne(it catalog.Item, own string) assist.Result {
	person := r.person(r.service, it)
	person.SubmitAtOnce = r.yes
	// Whether to go back to a site that has refused the browser is asked only for a login that was named.
	if !r.due || r.assists(it) {
		done := r.newAttendant("Changing "+it.Label()+" in a browser window…", true).attend(&person)
		defer done()
	}
	return r.service.Assist.Change(r.ctx, it.ID, own, person)
}

// noteFromApp keeps the report of a change that the app made. If the user then
// leaves the login as it is, the reason why it was not assisted stands.
func (r *rotating) noteFromApp(result assist.Result) {
	r.keepReport(result)
	if result.Outcome == ledger.Manual || result.Outcome == ledger.Skipped {
		r.results[result.ID] = ledger.Result{ID: result.ID, Outcome: ledger.Manual, Reason: result.Reason}
	}
}

// keepReport keeps what an assisted change did.
func (r *rotating) keepReport(result assist.Result) {
	r.acts[result.ID] = append(r.acts[result.ID], result.Acts...)
	if result.Recording != nil {
		r.recording = result.Recording
	}
}

// saveRecording writes the file that --record names.
func (r *rotating) saveRecording() error {
	switch {
	case r.recordPath == "":
		return nil
	case r.recording == nil:
		r.note("No browser was driven, so nothing was written to " + r.recordPath + ".")
		return nil
	}
	if err := assist.SaveRecording(r.recordPath, r.recording); err != nil {
		return err
	}
	r.note("Wrote " + r.recordPath + ". " + assist.RecordingNotice)
	return nil
}
