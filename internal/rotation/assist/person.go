package assist

import (
	"context"
	"time"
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
	// Doubt approves a form that keyturn does not recognise. After a no the person finds the right one.
	Doubt
	// Submit sends the filled form. A no cancels the change, or leaves it unconfirmed if the page has sent anything.
	Submit
	// Verify signs in although the site has not answered, or waits for something. A no leaves the change unconfirmed.
	Verify
	// Another fills in a different password after a refusal.
	Another
	// TryOld signs in once with the old password. A no leaves the change unconfirmed.
	TryOld
	// Return goes back to a site that has refused the browser. A no ends the change as manual.
	Return
	// EnterCode asks for a one-time code, and lapses if it is typed in the window. A no leaves it to the window.
	EnterCode
	// TryNew signs in with the new password although the site refused it.
	TryNew
)

// Question is a yes or no that only the person can give.
type Question struct {
	Topic Topic
	// Text is the whole question, safe for a terminal.
	Text string
	// Host is the name to approve.
	Host string
	// Check judges what the person types in answer to Another or EnterCode.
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
