package cli

import (
	"context"
	"fmt"
	"strings"

	"keyturn/internal/plain"
	"keyturn/internal/rotation/assist"
)

// attendant is the person at the terminal while keyturn drives a browser.
type attendant struct {
	*cli
	// heading is printed with the first news, and with it the steps of a change if numbered is set.
	heading  string
	numbered bool

	told  assist.Progress
	waits countdown
}

func (c *cli) newAttendant(heading string, numbered bool) *attendant {
	return &attendant{cli: c, heading: heading, numbered: numbered, told: assist.Progress{Step: -1}, waits: countdown{cli: c}}
}

// attend makes the attendant the person in charge, if there is a terminal. Call done when the browser's work ends.
func (a *attendant) attend(person *assist.Person) (done func()) {
	if a.Terminal != nil {
		person.Tell, person.Ask = a.tell, a.ask
	}
	return a.leave
}

// leave clears the line of a countdown, or of the ^C that the terminal has echoed.
func (a *attendant) leave() {
	a.waits.stop()
	if a.ctx.Err() != nil && columns(a.Stderr) > 0 {
		fmt.Fprint(a.Stderr, "\r\x1b[K")
	}
}

func (a *attendant) tell(p assist.Progress) {
	a.waits.stop()
	if a.told.Step < 0 {
		a.note(a.heading)
	}
	for _, field := range p.Filled[min(len(a.told.Filled), len(p.Filled)):] {
		a.detail("Filled in " + field)
	}
	if p.Said != a.told.Said && p.Said != "" {
		a.detail(`The site says "` + p.Said + `"`)
	}
	if a.numbered && p.Step != a.told.Step {
		a.note(fmt.Sprintf("%d/4  %s", p.Step+1, p.Step))
	}
	if p.Need != a.told.Need && p.Need != "" {
		a.detail(p.Need + " Ctrl-C stops.")
	}
	if !p.Until.IsZero() {
		a.waits.start(p.Until, func(left string) string { return detailIndent + plain.Text(p.Doing) + ": " + left })
	}
	a.told = p
}

const detailIndent = "     "

func (a *attendant) detail(text string) { say(a.Stderr, detailIndent, text) }

func (a *attendant) ask(ctx context.Context, q assist.Question) assist.Answer {
	a.waits.stop()
	if q.Topic == assist.EnterCode {
		code := strings.Join(strings.Fields(a.prompt(ctx, q.Text, "Code (or Enter, to give it in the window): ")), "")
		return assist.Answer{Yes: code != "", Code: code}
	}
	answer := strings.ToLower(strings.TrimSpace(a.prompt(ctx, q.Text, "[y/N] ")))
	return assist.Answer{Yes: answer == "y" || answer == "yes"}
}

// prompt returns the line typed in answer, or "" if the question lapses first.
func (a *attendant) prompt(ctx context.Context, question, prompt string) string {
	// Which question comes next is up to the site, so a yes typed ahead may be meant for another.
	_ = dropTypeAhead(a.Terminal) // the read below finds a terminal that has gone
	a.dropLateAnswer()
	if a.typed == nil {
		a.typed = make(chan string, 1)
		go func(typed chan<- string) {
			line, _ := readLine(a.in) // the end of input is a no
			typed <- line
		}(a.typed)
	}
	a.note(question)
	fmt.Fprint(a.Stderr, prompt)
	select {
	case line := <-a.typed:
		a.typed = nil
		return line
	case <-ctx.Done():
		fmt.Fprintln(a.Stderr)
		return ""
	}
}
