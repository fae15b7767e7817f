package assist

import (
	"context"
	"errors"
	"strings"
	"time"

	"keyturn/internal/forms"
	"keyturn/internal/plain"
)

// Step is one of the four parts of an assisted change.
type Step int

// The steps, in order.
const (
	SignIn Step = iota
	Reach
	Fill
	Prove
)

func (s Step) String() string { return [...]string{"Sign in", "Reach the form", "Fill", "Prove"}[s] }

// Progress is the whole state of a change under way. Its text is safe for a
// terminal, and holds no secret.
type Progress struct {
	Step Step
	// Doing says what keyturn is at.
	Doing string
	// Need is set while keyturn waits for the person to do this in the window.
	Need string
	// Filled names the fields of the change form that hold something of ours.
	Filled []string
	// Said is the site's own words, which prove nothing.
	Said string
	// Until is set while keyturn waits until then: for the next code, or for a change to take effect.
	Until time.Time
}

// Topic is what a Question is about.
type Topic int

// The topics, with what a no leads to.
const (
	// Approve lets Host have the password. After a no the person does that part.
	Approve Topic = iota
	// SignInAgain repeats a sign-in that was not seen to work. After a no the person signs in.
	SignInAgain
	// Doubt goes on with a form that looks odd. A no ends the change as manual.
	Doubt
	// Submit sends the filled form. A no leaves the change unconfirmed.
	Submit
	// Verify signs in although the site has not answered. A no leaves the change unconfirmed.
	Verify
	// Another fills in a different password after a refusal.
	Another
	// TryOld signs in once with the old password. A no leaves the change unconfirmed.
	TryOld
	// Return goes back to a site that has refused the browser. A no ends the change as manual.
	Return
	// EnterCode asks for a one-time code, and lapses if it is typed in the window. A no leaves it to the window.
	EnterCode
	// TryNew signs in with the new password although the site plainly refused it.
	TryNew
)

// Question is a yes or no that only the person can give.
type Question struct {
	Topic Topic
	// Text is the whole question, safe for a terminal.
	Text string
	// Host is the name to approve.
	Host string
	// Check judges a password that the person types in answer to Another.
	Check func(typed string) error
}

// Answer is the reply to a Question.
type Answer struct {
	Yes bool
	// Password is the person's own choice for Another; if empty, one is generated.
	Password string
	// Code is the one-time code for EnterCode.
	Code string
}

// Code is a time-based one-time code.
type Code struct {
	Digits string
	// Expires is the end of its period.
	Expires time.Time
}

// Person is whoever is in charge of a change. The zero value is nobody: then
// nothing waits, and the form is submitted at once.
type Person struct {
	// Tell is given each new state.
	Tell func(Progress)
	// Ask waits for an answer. It must return when ctx ends, as it does when
	// the question lapses: the window closes, or the person submits the form there.
	Ask func(ctx context.Context, q Question) Answer
	// SubmitAtOnce leaves out the Submit question.
	SubmitAtOnce bool
	// Trusted holds the hosts that are approved beforehand.
	Trusted []string
	// Codes asks the login's own entry in a linked manager for the current code, or says why
	// there is none. It is nil without consent, or without such an entry.
	Codes func(ctx context.Context) (Code, error)
}

// patience is how long the person is waited for.
const patience = 20 * time.Minute

// needError is what a person would have had to do.
type needError struct{ why string }

func (e *needError) Error() string { return e.why }

func (j *job) attended() bool { return j.person.Ask != nil }

func (j *job) tell(change func(*Progress)) {
	if change(&j.progress); j.person.Tell != nil {
		j.person.Tell(j.progress)
	}
}

func (j *job) doing(what string) { j.tell(func(p *Progress) { p.Doing = what }) }

func (j *job) begin(step Step, what string) {
	j.tell(func(p *Progress) { p.Step, p.Doing = step, what })
}

// quote makes a site's words fit to show and to save: it may echo a password.
func (j *job) quote(text string, limit int) string {
	for _, secret := range append([]string{j.Password}, j.candidates...) {
		text = strings.ReplaceAll(text, secret, "•••")
	}
	runes := []rune(plain.Text(text))
	if len(runes) > limit {
		return string(runes[:limit-1]) + "…"
	}
	return string(runes)
}

// hear shows a message, and returns it as the end of a sentence.
func (j *job) hear(m forms.Message) string {
	if j.tell(func(p *Progress) { p.Said = j.quote(string(m), 240) }); m == "" {
		return ""
	}
	return `; the site said "` + j.progress.Said + `"`
}

// handOver says what is needed, and watches until done. With nobody there it
// returns why as an error.
func (v *visit) handOver(ctx context.Context, why, what string, done func() bool) error {
	if !v.attended() {
		return &needError{why}
	}
	v.tell(func(p *Progress) { p.Need = sentence(why) + what })
	defer v.tell(func(p *Progress) { p.Need = "" })
	if met, err := v.until(ctx, patience, done); met || err != nil {
		return err
	}
	return &needError{why}
}

// errLapsed reports a question that the page has overtaken.
var errLapsed = errors.New("the question has lapsed")

// ask puts a question while it watches the window. lapsed may be nil.
func (v *visit) ask(ctx context.Context, q Question, lapsed func() bool) (Answer, error) {
	if !v.attended() {
		return Answer{}, nil
	}
	if lapsed != nil && lapsed() {
		return Answer{}, errLapsed
	}
	asking, end := context.WithCancelCause(ctx)
	var watching error
	watched := make(chan struct{})
	go func() {
		defer close(watched)
		met, err := v.until(asking, patience, func() bool { return lapsed != nil && lapsed() })
		if met {
			err = errLapsed
		}
		if err != nil && asking.Err() == nil {
			watching = err
			end(err)
		}
	}()
	answer := v.person.Ask(asking, q)
	end(nil)
	if <-watched; ctx.Err() != nil {
		return Answer{}, context.Cause(ctx)
	}
	return answer, watching
}

// obstacles says, for each, why keyturn stops and what the person may do.
var obstacles = map[forms.Obstacle][2]string{
	forms.SecondFactor: {"the site asks for a second factor", "Give it in the browser window."},
	forms.Captcha:      {"the site shows a CAPTCHA", "Solve it in the browser window."},
	forms.Question:     {"the site asks a security question", "Answer it in the browser window."},
	forms.Locked:       {"the site speaks of a lock or of too many attempts", "Read it in the browser window; it may be best to come back later."},
	forms.Dialog:       {"the site shows a dialog", "Answer it in the browser window."},
}

// errShunned reports a site that will not have a driven browser.
var errShunned = errors.New("the site refuses a browser that is driven by a program")

// pass leaves every obstacle on the page to the person, until none is left or done.
func (v *visit) pass(ctx context.Context, done func() bool) error {
	for {
		obstacle := v.page.Obstacle()
		switch {
		case obstacle == forms.Shunned:
			return errShunned
		case obstacle == "" || done():
			return nil
		}
		words := obstacles[obstacle]
		if err := v.handOver(ctx, words[0], words[1], func() bool { return v.page.Obstacle() != obstacle || done() }); err != nil {
			return err
		}
	}
}
