package tui

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"keyturn/internal/catalog"
	"keyturn/internal/plain"
	"keyturn/internal/practice"
	"keyturn/internal/rotation/assist"
	"keyturn/tui/internal/draw"
	"keyturn/tui/internal/form"
	"keyturn/tui/internal/frame"
	"keyturn/tui/internal/key"
)

// assisted shows what keyturn is doing in the browser, and puts its questions.
type assisted struct {
	common
	demo practice.Sites

	of   catalog.Item
	name string
	// testing says which password is being tested. It is empty for a change, which has four steps.
	testing string

	started  time.Time
	progress assist.Progress
	question *question
	abort    context.CancelCauseFunc
	stopping bool
	// putOff is set once the user has said "not now" to the filled form.
	putOff bool
}

// question is one that the route's worker waits on.
type question struct {
	assist.Question
	reply chan<- assist.Answer
	// note goes beneath the text.
	note string
	// code is the field for a one-time code, and secret that for what unlocks a manager, if either is asked for.
	code, secret *form.Input
	// form is the screen on which the user types a password in answer, if it is open.
	form frame.Screen
}

// field returns the input that the answer is typed in, or nil.
func (q *question) field() *form.Input { return cmp.Or(q.code, q.secret) }

// tell runs in the worker.
func (s *assisted) tell(p assist.Progress) { s.tasks.Post(func() { s.progress = p }) }

// await runs in the worker.
func (s *assisted) await(ctx context.Context, asked assist.Question) assist.Answer {
	q := &question{Question: asked}
	if asked.Topic == assist.EnterCode {
		q.code = form.NewInput("Code", "", "")
	}
	return s.pose(ctx, q)
}

// pose shows a question, and waits in the worker for its answer.
func (s *assisted) pose(ctx context.Context, q *question) (answer assist.Answer) {
	replies := make(chan assist.Answer, 1)
	q.reply = replies
	s.tasks.Post(func() { s.question = q })
	select {
	case answer = <-replies:
	case <-ctx.Done():
	}
	s.tasks.Post(func() {
		s.question = nil
		s.ui.Close(q.form)
	})
	return answer
}

func (s *assisted) Title() string { return s.name + " · " + s.of.SiteName }

func (s *assisted) View(width, _ int) []string {
	d, p := draw.NewPage(width).Heading(s.of.Label()).Gap(), s.progress
	if s.testing == "" {
		for step := assist.SignIn; step <= assist.Prove; step++ {
			s.showStep(d, step)
		}
	} else {
		s.showTest(d)
	}
	d.Gap()
	if p.Said != "" {
		d.Field("Site says", "“"+p.Said+"”").Gap()
	}
	switch {
	case s.stopping:
		d.Text("Closing the browser…")
	case s.question != nil:
		s.showQuestion(d, s.question)
	case p.Need != "":
		d.Warn(p.Need).Item("  ", draw.Muted, "keyturn keeps watching, and carries on by itself.")
		s.showLetters(d)
	case s.testing == "":
		d.Note("You can take over in the browser window at any time.")
	default:
		d.Note("Nothing is changed at the site.")
	}
	return d.Lines
}

func (s *assisted) showQuestion(d *draw.Page, q *question) {
	d.Heading(q.Text)
	if q.note != "" {
		d.Note(q.note)
	}
	if field := q.field(); field != nil {
		name := either(q.code != nil, "Code", "Password")
		d.Add(draw.Accent.Render("▸ "+draw.Fit(name, draw.LabelWidth-2)) + field.View(d.Width-draw.LabelWidth, true, false))
	}
	if q.code != nil {
		s.showLetters(d)
	}
}

func (s *assisted) waitsForUser() bool { return s.progress.Need != "" || s.question != nil }

// doing says what keyturn is at, with the time left of a wait.
func (s *assisted) doing() string {
	left := s.progress.Until.Sub(s.state.now()).Round(time.Second)
	if s.progress.Until.IsZero() || left <= 0 {
		return s.progress.Doing
	}
	return s.progress.Doing + ": " + plain.Span(left)
}

func (s *assisted) showStep(d *draw.Page, step assist.Step) {
	const nameWidth = 21
	p := s.progress
	mark, style := "○", draw.Muted
	var details []string
	if step == assist.Fill && step <= p.Step {
		details = slices.Clone(p.Filled)
	}
	switch {
	case step < p.Step:
		mark, style = "✓", draw.Good
	case step > p.Step:
	case s.waitsForUser():
		mark, style = "●", draw.Caution.Bold(true)
	default:
		mark, style = s.ui.Spinner(), draw.Accent
		if len(details) == 0 || !p.Until.IsZero() {
			details = append(details, s.doing())
		}
	}
	if len(details) == 0 {
		details = []string{""}
	}
	var lines []string
	for _, detail := range details {
		lines = append(lines, draw.Wrap(detail, d.Width-nameWidth)...)
	}
	d.Hang(style.Render(draw.Fit(fmt.Sprintf("%s %d  %s", mark, step+1, step), nameWidth)), draw.Muted, lines)
}

func (s *assisted) showTest(d *draw.Page) {
	if s.waitsForUser() {
		d.Item(draw.Caution.Bold(true).Render("● "), draw.Regular, s.testing)
		return
	}
	d.Item(draw.Accent.Render(s.ui.Spinner()+" "), draw.Regular, s.testing).Item("  ", draw.Muted, s.doing())
}

func (s *assisted) showLetters(d *draw.Page) {
	if s.demo != nil {
		lettersFrom(s.demo, d.Gap(), s.of, s.started)
	}
}

// Typing implements frame.Typist.
func (s *assisted) Typing() bool {
	return !s.stopping && s.question != nil && s.question.field() != nil
}

// Input implements frame.Typist.
func (s *assisted) Input(k tea.KeyMsg) {
	if err := s.question.field().Press(k); err != nil {
		s.ui.Fail(err)
	}
}

func (s *assisted) Keys() []key.Action {
	if s.stopping {
		return nil
	}
	stop := func(cause error) func() {
		return func() {
			s.stopping = true
			s.abort(cause)
		}
	}
	return append(s.answers(),
		key.On("change it manually", stop(assist.ErrGuided), keyGuided).When(s.testing == "" && !s.Typing()),
		key.On("stop", stop(nil), key.Back))
}

func (s *assisted) answers() []key.Action {
	q := s.question
	if q == nil {
		return nil
	}
	reply := func(answer assist.Answer) {
		if s.question == q {
			s.question = nil
			q.reply <- answer
		}
	}
	yes, no := func() { reply(assist.Answer{Yes: true}) }, func() { reply(assist.Answer{}) }
	if q.secret != nil {
		return []key.Action{
			key.On("unlock", func() { reply(assist.Answer{Yes: true, Password: q.secret.Value()}) }, key.Enter),
			key.On("type the code instead", no, key.Next),
		}
	}
	switch q.Topic {
	case assist.Submit:
		return []key.Action{
			key.On("submit", yes, key.Enter, key.Yes),
			key.On("not now", func() {
				s.putOff = true
				no()
			}, key.No),
		}
	case assist.EnterCode:
		code := strings.Join(strings.Fields(q.code.Value()), "")
		return []key.Action{
			key.On("send the code", func() { reply(assist.Answer{Yes: true, Code: code}) }, key.Enter).When(code != ""),
			key.On("give it in the window", no, key.Next),
		}
	case assist.Another:
		return []key.Action{
			key.On("generate another", yes, key.Yes, key.Enter),
			key.On("type my own", func() {
				q.form = askPassword(s.ui, "", q.Check, func(own string) { reply(assist.Answer{Yes: true, Password: own}) })
			}, keyOwn),
			key.On("no", no, key.No),
		}
	}
	// Enter, which may have been typed ahead, approves no host and spends no sign-in.
	return []key.Action{
		key.On("yes", yes, key.Yes),
		key.On("no", no, key.No),
	}
}
