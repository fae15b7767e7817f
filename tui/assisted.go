package tui

import (
	"context"
	"errors"
	"fmt"
	"time"

	"keyturn/internal/catalog"
	"keyturn/internal/ledger"
	"keyturn/internal/plain"
	"keyturn/internal/rotation/assist"
	"keyturn/tui/internal/draw"
)

// assisted shows the four steps of an assisted change, and puts its questions.
type assisted struct {
	*app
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
	form screen
}

func (a *app) startAssisted(it catalog.Item, done finish) {
	ctx, abort := context.WithCancelCause(a.ctx)
	s := &assisted{app: a, of: it, started: a.now(), abort: abort}
	a.push(s)
	person := assist.Person{Tell: func(p assist.Progress) { a.post(func() { s.progress = p }) }, Ask: s.await}
	if a.Assisted != nil {
		person.Trusted = a.Assisted.Trusted
	}
	var result assist.Result
	a.spawn(ctx, func(ctx context.Context) error {
		result = a.Assist.Change(ctx, it.ID, "", person)
		return nil
	}, func(error) {
		byHand := errors.Is(context.Cause(ctx), assist.ErrGuided)
		abort(nil)
		a.close(s)
		a.afterAssisted(a.item(it), result.Result, byHand, done)
	})
}

// await runs in the worker.
func (s *assisted) await(ctx context.Context, asked assist.Question) (answer assist.Answer) {
	replies := make(chan assist.Answer, 1)
	q := &question{Question: asked, reply: replies}
	s.post(func() { s.question = q })
	select {
	case answer = <-replies:
	case <-ctx.Done():
	}
	s.post(func() { s.question = nil; s.close(q.form) })
	return answer
}

func (a *app) afterAssisted(it catalog.Item, r ledger.Result, byHand bool, done finish) {
	switch {
	case r.Outcome == ledger.Changed:
		done(it, r)
	case it.Pending != nil && byHand:
		a.resumeGuided(it, done)
	case it.Pending != nil:
		a.resolve(it, done)
	case byHand:
		a.startGuided(it, done)
	default:
		a.show("Not changed", func(d *draw.Page) {
			if d.Heading("The password of " + label(it) + " has not changed.").Gap(); r.Outcome == ledger.Skipped {
				d.Text(draw.Sentence(plain.Text(r.Reason))) // the user's own doing is no error
			} else {
				d.Problem(errors.New(r.Reason))
			}
		}, func(d *dialog) []action {
			return []action{
				d.then("go the guided way", func() { a.startGuided(it, done) }, keyGo, keyGuided),
				d.then("try again", func() { a.startAssisted(it, done) }, keyAssist).when(a.assists(it) || !it.Assist.Shunned.IsZero()),
				d.then("leave it", func() {}, keyBack, keyLeave),
			}
		})
	}
}

func (s *assisted) title() string { return "Assisted change · " + s.of.SiteName }

func (s *assisted) view(width, _ int) []string {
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
			mark, style, detail = s.spinner(), draw.Accent, p.Doing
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
	if d.Gap(); p.Said != "" {
		d.Field("Site says", "“"+p.Said+"”").Gap()
	}
	switch {
	case s.stopping:
		d.Text("Closing the browser…")
	case s.question != nil:
		d.Heading(s.question.Text)
	case p.Need != "":
		d.Warn(p.Need).Item("  ", draw.Muted, "keyturn keeps watching, and carries on by itself.")
		if s.Demo != nil {
			s.lettersFrom(d.Gap(), s.of, s.started)
		}
	default:
		d.Note("You can take over in the browser window at any time.")
	}
	return d.Lines
}

func (s *assisted) keys() []action {
	if s.stopping {
		return nil
	}
	stop := func(cause error) func() { return func() { s.stopping = true; s.abort(cause) } }
	return append(s.answers(), on("go the guided way", stop(assist.ErrGuided), keyGuided), on("stop", stop(nil), keyBack))
}

func (s *assisted) answers() []action {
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
		return []action{on("submit", yes, keyGo, keyYes), on("not now", no, keyNo)}
	case assist.Another:
		return []action{on("generate another", yes, keyYes, keyGo), on("type my own", func() {
			s.askPassword("", q.Check, func(own string) { reply(assist.Answer{Yes: true, Password: own}) })
			q.form = s.top()
		}, keyEdit), on("no", no, keyNo)}
	}
	// Enter, which may have been typed ahead, approves no host and spends no sign-in.
	return []action{on("yes", yes, keyYes), on("no", no, keyNo)}
}
