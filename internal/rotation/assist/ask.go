package assist

import (
	"context"
	"errors"
	"slices"
	"strings"
	"time"

	"keyturn/internal/forms"
	"keyturn/internal/plain"
)

// personTimeout is how long the person is waited for.
const personTimeout = 20 * time.Minute

// needError is what a person would have had to do.
type needError struct{ why string }

func (e *needError) Error() string { return e.why }

// errShunned reports a site that will not have a driven browser.
var errShunned = errors.New("the site refuses a browser that is driven by a program")

func (j *job) attended() bool { return j.person.Ask != nil }

func (j *job) tell(change func(*Progress)) {
	change(&j.progress)
	if j.person.Tell != nil {
		j.person.Tell(j.progress)
	}
}

func (j *job) doing(what string) { j.tell(func(p *Progress) { p.Doing = what }) }

func (j *job) begin(step Step, what string) {
	j.tell(func(p *Progress) { p.Step, p.Doing = step, what })
}

// note adds to the list of what was pressed and sent.
func (j *job) note(act string) { j.acts = append(j.acts, act) }

// quote makes a site's words fit to show and to save: it may echo a password or a code.
func (j *job) quote(text string, limit int) string {
	for _, secret := range slices.Concat(j.secrets, j.codesSent) {
		if secret != "" {
			text = strings.ReplaceAll(text, secret, "•••")
		}
	}
	runes := []rune(plain.Text(text))
	if len(runes) > limit {
		return string(runes[:limit-1]) + "…"
	}
	return string(runes)
}

// hear shows a message, and returns it as the end of a sentence.
func (j *job) hear(m forms.Message) string {
	j.tell(func(p *Progress) { p.Said = j.quote(string(m), 240) })
	if m == "" {
		return ""
	}
	return `; the site said "` + j.progress.Said + `"`
}

// sentence makes a reason the first of two sentences.
func sentence(why string) string { return strings.ToUpper(why[:1]) + why[1:] + ". " }

// handOver says what is needed, and watches until done. With nobody there it
// returns why as an error.
func (v *visit) handOver(ctx context.Context, why, what string, done func() bool) error {
	if !v.attended() {
		return &needError{why}
	}
	v.tell(func(p *Progress) { p.Need = sentence(why) + what })
	defer v.tell(func(p *Progress) { p.Need = "" })
	met, err := v.until(ctx, personTimeout, done)
	if met || err != nil {
		return err
	}
	return &needError{why}
}

// errLapsed reports a question that the page has overtaken.
var errLapsed = errors.New("the question has lapsed")

// ask puts a question while it watches the window. With nobody there the answer is no. lapsed may be nil.
func (v *visit) ask(ctx context.Context, q Question, lapsed func() bool) (Answer, error) {
	if !v.attended() {
		return Answer{}, nil
	}
	if lapsed == nil {
		lapsed = func() bool { return false }
	}
	if lapsed() {
		return Answer{}, errLapsed
	}
	asking, end := context.WithCancelCause(ctx)
	var interruption error
	watched := make(chan struct{})
	go func() {
		defer close(watched)
		met, err := v.until(asking, personTimeout, lapsed)
		if met {
			err = errLapsed
		}
		if err != nil && asking.Err() == nil {
			interruption = err
			end(err)
		}
	}()
	answer := v.person.Ask(asking, q)
	end(nil)
	<-watched
	v.recorder.answers = append(v.recorder.answers, recordedAnswer{q.Topic, answer.Yes, errors.Is(interruption, errLapsed)})
	if ctx.Err() != nil {
		return Answer{}, context.Cause(ctx)
	}
	return answer, interruption
}
