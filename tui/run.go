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
	"keyturn/tui/internal/dialog"
	"keyturn/tui/internal/draw"
	"keyturn/tui/internal/key"
	"keyturn/tui/internal/list"
)

// run shows the automatic changes as they go, and steps through the guided ones.
type run struct {
	common
	runs     *rotation.Runner
	onlyRun  bool
	changer  *changer
	checker  *checker
	enroller *enroller
	exporter *exporter

	// at is the guided account that is up next, or "" when all have had their turn.
	at string
	list.List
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
func (rn *runner) openRun() {
	var todo []catalog.Item
	for _, step := range rotation.Steps(rn.state.view) {
		if step.Automatic && step.Outcome == "" {
			todo = append(todo, step.Item)
		}
	}
	if rn.state.live == nil && len(todo) > 0 {
		rn.state.live = map[string]rotation.Event{}
		rn.tasks.Spawn(rn.tasks.Context(), func(ctx context.Context) error {
			rn.runs.ChangeAll(ctx, todo, func(e rotation.Event) {
				rn.tasks.Post(func() {
					rn.state.live[e.ID] = e
					rn.state.events++
				})
			})
			return nil
		}, func(error) {
			rn.state.live = nil
			rn.state.events++
			for _, s := range rn.ui.Screens() {
				if r, ok := s.(*run); ok && r.at == "" && !r.ended {
					r.advance() // an account whose API has gone has become a guided one
				}
			}
		})
	}
	r := &run{
		common: rn.common, runs: rn.runs, onlyRun: rn.onlyRun,
		changer: rn.changer, checker: rn.checker, enroller: rn.enroller, exporter: rn.exporter,
	}
	r.advance()
	rn.ui.Push(r)
}

// standing overlays the saved run with news of the changes under way.
func (r *run) standing() *standing {
	s := &r.known
	if s.view == r.state.view && s.events == r.state.events {
		return s
	}
	*s = standing{
		view:   r.state.view,
		events: r.state.events,
		steps:  rotation.Steps(r.state.view),
		row:    map[string]int{},
		turn:   map[string]int{},
	}
	for i := range s.steps {
		step := &s.steps[i]
		if e, ok := r.state.live[step.ID]; ok && step.Automatic {
			step.Outcome, step.Reason = e.Outcome, e.Reason
		}
		if r.state.underWay(step.Item) {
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
		s.row[step.ID] = len(s.turns)
		s.turns = append(s.turns, *step)
		if !step.Automatic {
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
	if result.Outcome == ledger.Changed && r.state.item(it).Assist.Proved && current < len(steps) && r.state.assists(steps[current].Item) {
		r.changer.changeOnPages(steps[current].Item, r.goOn)
	}
}

func (r *run) over() bool {
	steps, current := r.guidedSteps()
	return (r.ended || current == len(steps)) && r.state.live == nil
}

func (r *run) Title() string { return "Rotation run" }
func (r *run) FillsWindow()  {}

func (r *run) Note() string {
	if s := r.standing(); len(s.steps) > len(s.turns) {
		return fmt.Sprintf("%d left out", len(s.steps)-len(s.turns))
	}
	return ""
}

func (r *run) View(width, height int) []string {
	if r.over() {
		return r.summary(width)
	}
	s := r.standing()
	cursor, guided := s.row[r.at]
	r.Cursor = cursor
	if !guided {
		r.Cursor = s.waiting
	}
	nameWidth := min(36, width*3/10)
	return r.Lines([]string{draw.ProgressBar(s.finished, len(s.turns), min(60, width-14)), ""}, len(s.turns), height, func(i int, _ bool) string {
		step := s.turns[i]
		state, style := r.stepState(step)
		return draw.Row(step.ID == r.at, draw.Col(draw.Shorten(step.SiteName, nameWidth-2), nameWidth, draw.Regular),
			draw.Col(plain.Text(step.Username), nameWidth+2, draw.Muted), draw.Col(state, width-2*nameWidth-4, style))
	})
}

func (r *run) Click(_, y int) {
	row, ok := r.RowAt(y)
	if !ok || r.over() {
		return
	}
	if step := r.standing().turns[row]; !step.Automatic {
		r.at = step.ID
	}
}

func (r *run) stepState(step rotation.Step) (string, lipgloss.Style) {
	e, started := r.state.live[step.ID]
	switch {
	case step.Outcome != "":
		mark, style := outcomeMark(step.Outcome)
		if step.Reason != "" {
			return fmt.Sprintf("%s %s: %s", mark, step.Outcome, plain.Text(step.Reason)), style
		}
		return mark + " " + string(step.Outcome), style
	case e.WaitUntil.After(r.state.now()):
		return r.ui.Spinner() + " rate limit: " + plain.Span(e.WaitUntil.Sub(r.state.now())), draw.Regular
	case started && step.Automatic:
		return r.ui.Spinner() + " changing…", draw.Regular
	case step.Automatic:
		return "○ automatic, queued", draw.Muted
	case step.ID == r.at:
		return "● up next", draw.Accent
	case r.state.assists(step.Item):
		return "○ assisted", draw.Muted
	}
	return "○ manual", draw.Muted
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

func (r *run) Keys() []key.Action {
	steps, current := r.guidedSteps()
	back := key.On("previous", func() { r.ended, r.at = false, steps[current-1].ID }, key.Up).When(current > 0)
	if r.over() {
		return append(r.summaryKeys(), back)
	}
	back = back.Quiet()
	var actions []key.Action
	if current < len(steps) {
		step := steps[current]
		done, verb := func(catalog.Item, ledger.Result) { r.advance() }, "open its page"
		if r.state.assists(step.Item) {
			verb = "assisted change"
		}
		actions = []key.Action{
			key.On(verb, func() { r.changer.changeOnPages(step.Item, r.goOn) }, key.Enter).When(step.Pending == nil && step.Outcome != ledger.Changed),
			key.On("resolve", func() { r.changer.resolve(step.Item, done) }, key.Enter).When(step.Pending != nil),
			key.On("skip", func() {
				r.tasks.Save(func(context.Context) error {
					return r.runs.Record(ledger.Result{ID: step.ID, Outcome: ledger.Skipped})
				}, r.advance)
			}, keyLater),
			key.On("", func() { r.at = steps[current+1].ID }, key.Down).When(current+1 < len(steps)),
		}
	}
	return append(actions,
		back,
		key.On("end the run", r.abandon, keyEndRun).When(r.state.live == nil && !r.onlyRun),
		key.On("leave", r.leave, key.Back, key.Leave))
}

func (r *run) leave() {
	r.ui.Close(r)
	if r.onlyRun {
		r.ui.Exit()
	}
}

func (r *run) abandon() {
	dialog.Confirm(r.ui, "Rotation run", func(d *draw.Page) {
		d.Heading("End the run here?").Gap().Text("The logins that have not had their turn keep their passwords.")
	}, "end it", func() { r.ended, r.at = true, "" })
}

func (r *run) end() {
	if r.onlyRun {
		r.leave() // the command reports on the run, and then ends it
		return
	}
	r.tasks.Save(func(context.Context) error { return r.runs.EndRun() }, func() {
		r.leave()
		r.checker.checkAccounts()
	})
}
