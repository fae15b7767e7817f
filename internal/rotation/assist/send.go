package assist

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"

	"keyturn/internal/browser"
	"keyturn/internal/forms"
)

// This file has what filling and sending every kind of form shares.

const noButton = "the form has no button that is clearly for saving"

// lacks returns why only the person can finish a form, or "".
func (v *visit) lacks(form forms.Form) string {
	if obstacle := v.scene.obstacle; obstacle == forms.Locked || (obstacle == forms.Captcha && v.scene.CaptchaGuards(form)) {
		why, _ := v.describeObstacle(move{obstacle: obstacle})
		return why
	}
	if name := form.Lacks(); name != "" {
		return `the form also asks for "` + v.quote(name, 60) + `"`
	}
	return ""
}

// check makes sure that every entry can be filled. A cover is declined; one that cannot be is the person's to judge.
func (v *visit) check(ctx context.Context, entries []browser.Entry) error {
	var refusal error
	uncovered := func() bool {
		refusal = v.firstRefusal(ctx, entries)
		return !isCover(refusal)
	}
	for range maxClearings {
		// A dialog may still be fading in or out.
		settled := func() bool {
			_, declinable := v.signIn.declining(v.scene)
			return uncovered() || declinable
		}
		if err := v.await(ctx, 2*reactLimit, settled); err != nil {
			return err
		}
		if !isCover(refusal) {
			return refusal
		}
		answer, declinable := v.signIn.declining(v.scene)
		if !declinable {
			break
		}
		if err := v.choose(ctx, answer); err != nil {
			return err
		}
	}

	if errors.Is(refusal, browser.Covered) {
		if err := v.askIfSeen(ctx, entries); err != nil {
			return err
		}
		if uncovered() {
			return refusal
		}
	}
	if err := v.handOver(ctx, v.describeCover(), "Close what covers it in the browser window.", uncovered); err != nil {
		return err
	}
	return refusal
}

func (v *visit) firstRefusal(ctx context.Context, entries []browser.Entry) error {
	for _, e := range entries {
		if err := v.window.Check(ctx, e); err != nil {
			return err
		}
	}
	return nil
}

func isCover(refusal error) bool {
	return errors.Is(refusal, browser.Hidden) || errors.Is(refusal, browser.Covered)
}

// askIfSeen lets the person overrule the browser's doubt about a cover, and marks the entries if they do.
func (v *visit) askIfSeen(ctx context.Context, entries []browser.Entry) error {
	const why = "something seems to lie over the form"
	answer, err := v.ask(ctx, Question{Topic: Doubt, Text: sentence(why) + "Can you see its fields in the browser window?"}, nil)
	if err != nil {
		return err
	}
	if !answer.Yes {
		return &needError{why}
	}
	for i := range entries {
		entries[i].Seen = true
	}
	return nil
}

// write fills in an entry that has been checked. A pop-up that has come since is declined first.
func (v *visit) write(ctx context.Context, e browser.Entry) error {
	err := v.window.Fill(ctx, e)
	if !errors.Is(err, browser.Hidden) {
		return err
	}
	if err := v.look(ctx); err != nil {
		return &unwrittenError{err}
	}
	if err := v.check(ctx, []browser.Entry{e}); err != nil {
		return &unwrittenError{err}
	}
	return v.window.Fill(ctx, e)
}

// unwrittenError is a failure that came before anything was written to a field. It counts as a refusal.
type unwrittenError struct{ error }

func (e *unwrittenError) Unwrap() []error { return []error{e.error, browser.Hidden} }

func (v *visit) describeCover() string {
	if cover, found := v.scene.Cover(); found && v.scene.Covered() && cover.Title() != "" {
		return `the form is under "` + v.quote(cover.Title(), 60) + `", which has no answer that agrees to nothing`
	}
	return browser.Hidden.Error()
}

// send submits a filled form by its own button, and reports whether keyturn pressed it.
// If the form lacks something, or will not go, the person finishes it; sent says when they have.
func (v *visit) send(ctx context.Context, entries []browser.Entry, lacks string, sent func() bool) (pressed bool, err error) {
	leave := func(why string) error {
		v.note("filled in " + v.namesOf(entries) + ", and left the form to you")
		return v.handOver(ctx, why, "Finish the form in the browser window, and send it there.", sent)
	}
	if len(entries) == 0 {
		return false, leave(lacks)
	}
	form, there := v.scene.formOf(entries[len(entries)-1].Field)
	switch {
	case !there:
		v.note("filled in " + v.namesOf(entries) + ", which the page sent at once")
		return false, nil
	case lacks != "":
		return false, leave(lacks)
	case form.Button.Ref == "" && form.Kind == forms.Change:
		return false, leave(noButton)
	}

	failure := v.window.Submit(ctx, entries, form.Button.Ref)
	// After any failure but these, the button may have been pressed.
	if !refusedByBrowser(failure) && !errors.Is(failure, browser.ErrAltered) {
		v.noteSent(entries, form)
	}
	if failure == nil {
		return true, v.look(ctx)
	}
	personCanFinish := errors.Is(failure, browser.Disabled) || errors.Is(failure, browser.ErrAltered) || errors.Is(failure, browser.Gone)
	if !personCanFinish {
		return false, failure
	}
	if err := v.look(ctx); err != nil || sent() {
		return false, err
	}
	return false, leave(failure.Error())
}

func (v *visit) noteSent(entries []browser.Entry, form forms.Form) {
	act := "sent " + v.namesOf(entries)
	if form.Button.Ref != "" {
		act += " by " + v.nameOf(form.Button)
	}
	v.note(act)
}

// namesOf says what the entries hold, without their values.
func (v *visit) namesOf(entries []browser.Entry) string {
	var names []string
	for _, e := range entries {
		if name := v.nameOfValue(e); !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return cmp.Or(strings.Join(names, " and "), "nothing")
}

func (v *visit) nameOfValue(e browser.Entry) string {
	switch {
	case e.Role == forms.Username:
		return "the username"
	case e.Role == forms.OneTimeCode:
		return "a code"
	case e.Value == v.candidate.password:
		return "the new password"
	case e.Value == v.Password:
		return "the saved password"
	}
	return "the password"
}
