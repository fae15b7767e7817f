package tui

import (
	"cmp"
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

// run shows the automatic changes as they go, and steps through those that need the user.
type run struct {
	common
	runs     *rotation.Runner
	onlyRun  bool
	changer  *changer
	checker  *checker
	enroller *enroller
	exporter *exporter
	linker   *linker
	pairer   *pairer
	undoer   *undoer

	rewindList, releaseBrowser func()

	// at is an entry of the login that is up next, or "" when all have had their turn.
	at string
	list.List
	// ended is set when the user has cut the run short.
	ended bool
	known standing
}

func (r *run) standing() *standing { return r.known.follow(r.state) }

// turns returns the steps that need the user, and the place of the one that is up next, which may be the end.
func (r *run) turns() (steps []rotation.Step, current int) {
	s := r.standing()
	current, ok := s.turnOf[s.loginOf(r.at)]
	if !ok {
		current = len(s.turns)
	}
	return s.turns, current
}

// advance moves to the next login that has not had its turn.
func (r *run) advance() {
	steps, current := r.turns()
	r.at = ""
	for _, step := range slices.Concat(steps[min(current+1, len(steps)):], steps[:current]) {
		if step.Outcome == "" {
			r.at = step.ID
			return
		}
	}
	r.changer.assistant.releaseBrowser()
}

// take gives a login its turn: any question about a pair, and then the change.
func (r *run) take(step rotation.Step) {
	r.changer.assistant.keepBrowser()
	r.pairer.settle(step.Item, func(it catalog.Item) {
		if it.Method() == catalog.Automatic {
			r.changer.routeChange(it, r.goOn)
		} else {
			r.changer.changeOnPages(it, r.goOn) // the plan has just asked the site what it supports
		}
	}, r.advance)
}

// goOn follows a change. One that was assisted and proved leads straight to the next such.
func (r *run) goOn(it catalog.Item, result ledger.Result) {
	it = r.state.item(it)
	switch {
	case result.Outcome == ledger.Manual:
		r.changer.changeOnPages(it, r.goOn)
		return
	case result.Outcome == ledger.Skipped:
		r.record(result)
		return
	case r.changer.answering:
		r.ui.Say(it.SiteName + either(result.Outcome == ledger.Changed, " is changed.", " keeps its password.") + undoHint)
	case result.Outcome == ledger.Changed:
		r.ui.Say(it.SiteName + " is changed.")
	}
	r.advance()
	steps, current := r.turns()
	proved := result.Outcome == ledger.Changed && it.Assist.Proved
	if proved && current < len(steps) && r.method(steps[current]) == "assisted" {
		r.take(steps[current])
	}
}

// record notes a turn that changed nothing, and moves on.
func (r *run) record(result ledger.Result) {
	r.tasks.Save(func(context.Context) error { return r.runs.Record(result) }, r.advance)
}

// method names the kind of change that a step will be.
func (r *run) method(step rotation.Step) string {
	switch {
	case step.Method() == catalog.Automatic && !r.state.offline:
		return "automatic"
	case r.state.assists(step.Item):
		return "assisted"
	}
	return "manual"
}

// undoAnswer goes back to the login whose answer it takes back.
func (r *run) undoAnswer() {
	r.undoer.undo(func(it catalog.Item) {
		s := r.standing()
		if _, hasTurn := s.turnOf[s.loginOf(it.ID)]; hasTurn {
			r.at, r.ended = it.ID, false
		}
	})
}

func (r *run) over() bool {
	steps, current := r.turns()
	return (r.ended || current == len(steps)) && r.state.live == nil
}

func (r *run) Title() string { return "Rotation run" }
func (r *run) FillsWindow()  {}

func (r *run) Note() string {
	if s := r.standing(); len(s.steps) > len(s.rows) {
		return fmt.Sprintf("%d left out", len(s.steps)-len(s.rows))
	}
	return ""
}

func (r *run) View(width, height int) []string {
	if r.over() {
		return r.summary(width)
	}
	s := r.standing()
	upNext, some := s.rowOf[s.loginOf(r.at)]
	r.Cursor = upNext
	if !some {
		r.Cursor = s.lastWaiting
	}
	head := []string{draw.ProgressBar(s.finished, len(s.rows), min(60, width-14)), ""}
	// Some of the logins that follow stay in sight.
	draw.Window(&r.Offset, min(r.Cursor+4, len(s.rows)-1), len(s.rows), height-len(head))
	nameWidth := min(36, width*3/10)
	return r.Lines(head, len(s.rows), height, func(i int, _ bool) string {
		step := s.rows[i]
		current := some && i == upNext
		text, style := r.stepState(step, current)
		return draw.Row(current,
			draw.Col(draw.Shorten(step.SiteName, nameWidth-2), nameWidth, draw.Regular),
			draw.Col(plain.Text(step.Username), nameWidth+2, draw.Muted),
			draw.Col(text, width-2*nameWidth-4, style))
	})
}

// Advice says why the login that is up next is in the run, or how its turn ended.
func (r *run) Advice() string {
	steps, current := r.turns()
	if r.over() || current == len(steps) {
		return ""
	}
	step := steps[current]
	return draw.Muted.Render(cmp.Or(draw.Sentence(plain.Text(step.Reason)), step.Problems()))
}

func (r *run) Click(_, y int) {
	row, ok := r.RowAt(y)
	if !ok || r.over() {
		return
	}
	if step := r.standing().rows[row]; !step.Automatic {
		r.at = step.ID
	}
}

func (r *run) stepState(step rotation.Step, current bool) (string, lipgloss.Style) {
	e, started := r.state.live[step.ID]
	switch {
	case step.Reason == rotation.NoLongerDue:
		return "– no longer due", draw.Muted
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
	case current:
		return "● up next", draw.Accent
	}
	return "○ " + r.method(step), draw.Muted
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
	steps, current := r.turns()
	_, answered := r.undoer.lastAnswer()
	previous := key.On("previous", func() { r.ended, r.at = false, steps[current-1].ID }, key.Up).When(current > 0)
	undo := key.On("undo my answer", r.undoAnswer, keyUndo).When(answered).Quiet()
	if r.over() {
		return append(r.summaryKeys(), previous.Quiet(), undo)
	}
	var actions []key.Action
	if current < len(steps) {
		step := steps[current]
		actions = []key.Action{
			key.On(r.method(step)+" change", func() { r.take(step) }, key.Enter).When(step.Pending == nil && step.Outcome != ledger.Changed),
			key.On("resolve", func() { r.changer.resolve(step.Item, r.goOn) }, key.Enter).When(step.Pending != nil),
			key.On("skip", func() { r.record(ledger.Result{ID: step.ID, Outcome: ledger.Skipped}) }, keyLater),
			key.On("", func() { r.at = steps[current+1].ID }, key.Down).When(current+1 < len(steps)),
		}
	}
	return append(actions,
		previous.Quiet(),
		undo,
		key.On("end the run", r.abandon, keyEndRun).When(r.state.live == nil && !r.onlyRun),
		key.On("leave", r.leave, key.Back, key.Leave))
}

func (r *run) leave() {
	r.changer.assistant.releaseBrowser()
	r.ui.Close(r)
	r.releaseBrowser()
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
		r.rewindList()
		r.checker.checkAccounts()
	})
}
