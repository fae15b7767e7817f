package tui

import (
	"context"
	"fmt"
	"slices"

	"github.com/charmbracelet/lipgloss"

	"keyturn/internal/catalog"
	"keyturn/internal/ledger"
	"keyturn/internal/plain"
	"keyturn/internal/rotation"
	"keyturn/tui/internal/draw"
)

// run shows the automatic changes as they go, and steps through the guided ones.
type run struct {
	*app
	// at is the guided account that is up next, or "" when all have had their turn.
	at string
	list
	// ended is set when the user has cut the run short.
	ended bool
	known standing
}

// standing is the run as of one view and so many events, so that a key need not work it out.
type standing struct {
	view   *catalog.View
	events int
	// waiting is the last row that has no outcome. turns leaves out the logins that the plan did, and guided the automatic ones too.
	steps, turns, guided []rotation.Step
	// row is each login's place in turns, and turn its place in guided.
	row, turn         map[string]int
	finished, waiting int
}

// openRun starts or resumes the saved run. The automatic part goes on if the user leaves.
func (a *app) openRun() {
	var todo []catalog.Item
	for _, step := range rotation.Steps(a.view) {
		if step.Automatic && step.Outcome == "" {
			todo = append(todo, step.Item)
		}
	}
	if a.live == nil && len(todo) > 0 {
		a.live = map[string]rotation.Event{}
		a.spawn(a.ctx, func(ctx context.Context) error {
			a.Runs.ChangeAll(ctx, todo, func(e rotation.Event) { a.post(func() { a.live[e.ID] = e; a.events++ }) })
			return nil
		}, func(error) {
			a.live = nil
			a.events++
			for _, s := range a.stack {
				if r, ok := s.(*run); ok && r.at == "" && !r.ended {
					r.advance() // an account whose API has gone has become a guided one
				}
			}
		})
	}
	r := &run{app: a}
	r.advance()
	a.push(r)
}

// standing overlays the saved run with news of the changes under way.
func (r *run) standing() *standing {
	s := &r.known
	if s.view == r.app.view && s.events == r.events {
		return s
	}
	*s = standing{view: r.app.view, events: r.events, steps: rotation.Steps(r.app.view), row: map[string]int{}, turn: map[string]int{}}
	for i := range s.steps {
		step := &s.steps[i]
		if e, ok := r.live[step.ID]; ok && step.Automatic {
			step.Outcome, step.Reason = e.Outcome, e.Reason
		}
		if r.underWay(step.Item) {
			step.Outcome, step.Reason = "", ""
		}
		if step.LeftOut {
			continue
		}
		if step.Outcome != "" {
			s.finished++
		} else {
			s.waiting = len(s.turns)
		}
		if s.row[step.ID], s.turns = len(s.turns), append(s.turns, *step); !step.Automatic {
			s.turn[step.ID], s.guided = len(s.guided), append(s.guided, *step)
		}
	}
	return s
}

func (r *run) guidedSteps() (steps []rotation.Step, current int) {
	s := r.standing()
	current, ok := s.turn[r.at]
	if !ok {
		current = len(s.guided)
	}
	return s.guided, current
}

// advance moves to the next guided account that has not had its turn.
func (r *run) advance() {
	steps, current := r.guidedSteps()
	r.at = ""
	for _, step := range slices.Concat(steps[min(current+1, len(steps)):], steps[:current]) {
		if step.Outcome == "" {
			r.at = step.ID
			return
		}
	}
}

// goOn follows a change. One that was assisted and proved leads straight to the next such.
func (r *run) goOn(it catalog.Item, result ledger.Result) {
	r.advance()
	steps, current := r.guidedSteps()
	if result.Outcome == ledger.Changed && r.item(it).Assist.Proved && current < len(steps) && r.assists(steps[current].Item) {
		r.changeOnPages(steps[current].Item, r.goOn)
	}
}

func (r *run) over() bool {
	steps, current := r.guidedSteps()
	return (r.ended || current == len(steps)) && r.live == nil
}

func (r *run) title() string { return "Rotation run" }
func (r *run) fillsWindow()  {}

func (r *run) note() string {
	if s := r.standing(); len(s.steps) > len(s.turns) {
		return fmt.Sprintf("%d left out", len(s.steps)-len(s.turns))
	}
	return ""
}

func (r *run) view(width, height int) []string {
	if r.over() {
		return r.summary(width)
	}
	s := r.standing()
	cursor, guided := s.row[r.at]
	if r.cursor = cursor; !guided {
		r.cursor = s.waiting
	}
	nameWidth := min(36, width*3/10)
	return r.lines([]string{draw.ProgressBar(s.finished, len(s.turns), min(60, width-14)), ""}, len(s.turns), height, func(i int, _ bool) string {
		step := s.turns[i]
		state, style := r.state(step)
		return draw.Row(step.ID == r.at, draw.Col(draw.Shorten(step.SiteName, nameWidth-2), nameWidth, draw.Regular),
			draw.Col(plain.Text(step.Username), nameWidth+2, draw.Muted), draw.Col(state, width-2*nameWidth-4, style))
	})
}

func (r *run) click(_, y int) {
	if !r.over() && r.moveTo(y) && !r.standing().turns[r.cursor].Automatic {
		r.at = r.standing().turns[r.cursor].ID
	}
}

func (r *run) state(step rotation.Step) (string, lipgloss.Style) {
	e, started := r.live[step.ID]
	switch {
	case step.Outcome != "":
		mark, style := outcomeMark(step.Outcome)
		if step.Reason != "" {
			return fmt.Sprintf("%s %s: %s", mark, step.Outcome, plain.Text(step.Reason)), style
		}
		return mark + " " + string(step.Outcome), style
	case e.WaitUntil.After(r.now()):
		return r.spinner() + " rate limit: " + plain.Span(e.WaitUntil.Sub(r.now())), draw.Regular
	case started && step.Automatic:
		return r.spinner() + " changing…", draw.Regular
	case step.Automatic:
		return "○ automatic, queued", draw.Muted
	case step.ID == r.at:
		return "● up next", draw.Accent
	case r.assists(step.Item):
		return "○ assisted", draw.Muted
	}
	return "○ guided", draw.Muted
}

func outcomeMark(outcome ledger.Outcome) (string, lipgloss.Style) {
	switch outcome {
	case ledger.Changed:
		return "✓", draw.Good
	case ledger.Refused:
		return "✗", draw.Danger
	case ledger.Unconfirmed:
		return "?", draw.Danger
	}
	return "–", draw.Muted
}

func (r *run) keys() []action {
	steps, current := r.guidedSteps()
	back := on("previous", func() { r.ended, r.at = false, steps[current-1].ID }, keyUp).when(current > 0)
	if r.over() {
		return append(r.summaryKeys(), back)
	}
	back = back.quiet()
	var actions []action
	if current < len(steps) {
		step := steps[current]
		done, verb := func(catalog.Item, ledger.Result) { r.advance() }, "open its page"
		if r.assists(step.Item) {
			verb = "assisted change"
		}
		actions = []action{
			on(verb, func() { r.changeOnPages(step.Item, r.goOn) }, keyGo).when(step.Pending == nil && step.Outcome != ledger.Changed),
			on("resolve", func() { r.resolve(step.Item, done) }, keyGo).when(step.Pending != nil),
			on("skip", func() {
				r.save(func(context.Context) error {
					return r.Runs.Record(ledger.Result{ID: step.ID, Outcome: ledger.Skipped})
				}, r.advance)
			}, keyLater),
			on("", func() { r.at = steps[current+1].ID }, keyDown).when(current+1 < len(steps)),
		}
	}
	return append(actions, back, on("end the run", r.abandon, keyEndRun).when(r.live == nil && !r.OnlyRun), on("leave", r.leave, keyBack, keyLeave))
}

func (r *run) leave() {
	r.close(r)
	r.done = r.OnlyRun
}

func (r *run) abandon() {
	r.confirm("Rotation run", func(d *draw.Page) {
		d.Heading("End the run here?").Gap().Text("The logins that have not had their turn keep their passwords.")
	}, "end it", func() { r.ended, r.at = true, "" })
}

func (r *run) end() {
	if r.OnlyRun {
		r.leave() // the command reports on the run, and then ends it
		return
	}
	r.save(func(context.Context) error { return r.Runs.EndRun() }, func() { r.leave(); r.checkAccounts() })
}
