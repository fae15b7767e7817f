package cli

import (
	"context"
	"fmt"
	"strings"

	"keyturn/internal/catalog"
	"keyturn/internal/ledger"
	"keyturn/internal/rotation/assist"
)

func (r *rotating) assists(it catalog.Item) bool {
	return r.assist && r.service.Assist.Offers(it) == nil
}

// assisted changes the accounts one after another, in a browser window.
func (r *rotating) assisted(items []catalog.Item) error {
	own := ""
	if r.ownPassword && len(items) > 0 {
		var err error
		if own, err = r.requiredSecret("new password"); err != nil {
			return err
		}
	}
	at := &attendant{cli: r.cli}
	for _, it := range items {
		if r.ctx.Err() != nil {
			r.results[it.ID] = ledger.Result{ID: it.ID, Outcome: ledger.Skipped, Reason: "stopped before its turn"}
			continue
		}
		person := assist.Person{SubmitAtOnce: r.yes, Trusted: r.trusted}
		// Whether to go back to a site that has refused the browser is asked only for an account that was named.
		if r.Terminal != nil && (!r.due || r.assists(it)) {
			at.label, at.told, person.Tell, person.Ask = it.Label(), assist.Progress{Step: -1}, at.tell, at.ask
		}
		r.results[it.ID] = r.service.Assist.Change(r.ctx, it.ID, own, person).Result
	}
	return nil
}

// attendant is the person at the terminal during assisted changes.
type attendant struct {
	*cli
	label string
	told  assist.Progress
}

func (a *attendant) tell(p assist.Progress) {
	if a.told.Step < 0 {
		a.note("Changing " + a.label + " in a browser window…")
	}
	for _, field := range p.Filled[min(len(a.told.Filled), len(p.Filled)):] {
		a.detail("Filled in " + field)
	}
	if p.Said != a.told.Said && p.Said != "" {
		a.detail(`The site says "` + p.Said + `"`)
	}
	if p.Step != a.told.Step {
		a.note(fmt.Sprintf("%d/4  %s", p.Step+1, p.Step))
	}
	if p.Need != a.told.Need && p.Need != "" {
		a.detail(p.Need + " Ctrl-C stops.")
	}
	a.told = p
}

func (a *attendant) detail(text string) { say(a.Stderr, "     ", text) }

func (a *attendant) ask(ctx context.Context, q assist.Question) assist.Answer {
	// Which question comes next is up to the site, so a yes typed ahead may be meant for another.
	_ = dropTypeAhead(a.Terminal) // the read below finds a terminal that has gone
	a.dropLateAnswer()
	if a.typed == nil {
		a.typed = make(chan string, 1)
		go func(typed chan<- string) {
			line, _ := readLine(a.in) // the end of input is a no
			typed <- strings.ToLower(strings.TrimSpace(line))
		}(a.typed)
	}
	a.note(q.Text)
	fmt.Fprint(a.Stderr, "[y/N] ")
	select {
	case line := <-a.typed:
		a.typed = nil
		return assist.Answer{Yes: line == "y" || line == "yes"}
	case <-ctx.Done():
		fmt.Fprintln(a.Stderr)
		return assist.Answer{}
	}
}
