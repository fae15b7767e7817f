package tui

import (
	"context"
	"errors"
	"fmt"
	"time"

	"keyturn/internal/catalog"
	"keyturn/internal/ledger"
	"keyturn/internal/plain"
	"keyturn/internal/practice"
	"keyturn/internal/rotation/assist"
	"keyturn/tui/internal/dialog"
	"keyturn/tui/internal/draw"
	"keyturn/tui/internal/frame"
	"keyturn/tui/internal/key"
	"keyturn/tui/internal/task"
)

// assisted shows the four steps of an assisted change, and puts its questions.
type assisted struct {
	ui    *frame.Frame
	tasks *task.Runner
	demo  practice.Sites

	of       catalog.Item
	started  time.Time
	progress assist.Progress
	question *question
	abort    context.CancelCauseFunc
	stopping bool
}

// question is one that the route's worker waits on.
type question struct {
	assist.Question
	reply chan<- assist.Answer
	// form is the screen on which the user types a password in answer, if it is open.
	form frame.Screen
}

func (c *changer) startAssisted(it catalog.Item, done finish) {
	ctx, abort := context.WithCancelCause(c.tasks.Context())
	s := &assisted{ui: c.ui, tasks: c.tasks, demo: c.demo, of: it, started: c.state.now(), abort: abort}
	c.ui.Push(s)
	person := assist.Person{Tell: func(p assist.Progress) { c.tasks.Post(func() { s.progress = p }) }, Ask: s.await}
	if c.state.launchConsent != nil {
		person.Trusted = c.state.launchConsent.Trusted
	}
	var result assist.Result
	c.tasks.Spawn(ctx, func(ctx context.Context) error {
		result = c.assist.Change(ctx, it.ID, "", person)
		if consent := c.state.launchConsent; consent != nil && consent.Report != nil {
			consent.Report(result)
		}
		return nil
	}, func(error) {
		byHand := errors.Is(context.Cause(ctx), assist.ErrGuided)
		abort(nil)
		c.ui.Close(s)
		c.afterAssisted(c.state.item(it), result.Result, byHand, done)
	})
}

// await runs in the worker.
func (s *assisted) await(ctx context.Context, asked assist.Question) (answer assist.Answer) {
	replies := make(chan assist.Answer, 1)
	q := &question{Question: asked, reply: replies}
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

func (c *changer) afterAssisted(it catalog.Item, r ledger.Result, byHand bool, done finish) {
	switch {
	case r.Outcome == ledger.Changed:
		done(it, r)
	case it.Pending != nil && byHand:
		c.resumeGuided(it, done)
	case it.Pending != nil:
		c.resolve(it, done)
	case byHand:
		c.startGuided(it, done)
	default:
		dialog.Show(c.ui, "Not changed", func(d *draw.Page) {
			d.Heading("The password of " + label(it) + " has not changed.").Gap()
			if r.Outcome == ledger.Skipped {
				d.Text(draw.Sentence(plain.Text(r.Reason))) // the user's own doing is no error
			} else {
				d.Problem(errors.New(r.Reason))
			}
		}, func(d *dialog.Dialog) []key.Action {
			return []key.Action{
				d.Then("change it manually", func() { c.startGuided(it, done) }, key.Enter, keyGuided),
				d.Then("try again", func() { c.startAssisted(it, done) }, keyAssist).When(c.state.assists(it) || c.state.refusals.Has(it)),
				key.On("leave it", d.Close, key.Back, key.Leave),
			}
		})
	}
}

func (s *assisted) Title() string { return "Assisted change · " + s.of.SiteName }

func (s *assisted) View(width, _ int) []string {
	d, p := draw.NewPage(width).Heading(s.of.Label()).Gap(), s.progress
	for step := assist.SignIn; step <= assist.Prove; step++ {
		mark, style, detail := "○", draw.Muted, ""
		switch {
		case step < p.Step:
			mark, style = "✓", draw.Good
		case step > p.Step:
		case p.Need != "" || s.question != nil:
			mark, style = "●", draw.Caution.Bold(true)
		default:
			mark, style, detail = s.ui.Spinner(), draw.Accent, p.Doing
		}
		prefix := style.Render(draw.Fit(fmt.Sprintf("%s %d  %s", mark, step+1, step), 21))
		lines := draw.Wrap(detail, d.Width-21)
		if step == assist.Fill && step <= p.Step && len(p.Filled) > 0 {
			lines = nil
			for _, field := range p.Filled {
				lines = append(lines, draw.Wrap(field, d.Width-21)...)
			}
		}
		d.Hang(prefix, draw.Muted, lines)
	}
	d.Gap()
	if p.Said != "" {
		d.Field("Site says", "“"+p.Said+"”").Gap()
	}
	switch {
	case s.stopping:
		d.Text("Closing the browser…")
	case s.question != nil:
		d.Heading(s.question.Text)
	case p.Need != "":
		d.Warn(p.Need).Item("  ", draw.Muted, "keyturn keeps watching, and carries on by itself.")
		if s.demo != nil {
			lettersFrom(s.demo, d.Gap(), s.of, s.started)
		}
	default:
		d.Note("You can take over in the browser window at any time.")
	}
	return d.Lines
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
		key.On("change it manually", stop(assist.ErrGuided), keyGuided),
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
	switch q.Topic {
	case assist.Submit:
		return []key.Action{
			key.On("submit", yes, key.Enter, key.Yes),
			key.On("not now", no, key.No),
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
