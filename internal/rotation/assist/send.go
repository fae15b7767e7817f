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
		for _, e := range entries {
			if refusal = v.window.Check(ctx, e); refusal != nil {
				break
			}
		}
		return !errors.Is(refusal, browser.Hidden) && !errors.Is(refusal, browser.Covered)
	}
	// A dialog may still be fading in or out.
	for range maxClearings {
		declinable := func() bool { _, ok := v.signIn.declining(v.scene); return ok }
		clear := false
		if err := v.await(ctx, 2*reactLimit, func() bool { clear = uncovered(); return clear || declinable() }); err != nil {
			return err
		}
		if clear {
			return refusal
		}
		answer, ok := v.signIn.declining(v.scene)
		if !ok {
			break
		}
		if err := v.choose(ctx, answer); err != nil {
			return err
		}
	}

	if errors.Is(refusal, browser.Covered) {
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
		if uncovered() {
			return refusal
		}
	}
	if err := v.handOver(ctx, v.describeCover(), "Close what covers it in the browser window.", uncovered); err != nil {
		return err
	}
	return refusal
}

// write fills in an entry that has been checked. A pop-up that has come since is declined first.
func (v *visit) write(ctx context.Context, e browser.Entry) error {
	err := v.window.Fill(ctx, e)
	if !errors.Is(err, browser.Hidden) {
		return err
	}
	if checkErr := cmp.Or(v.look(ctx), v.check(ctx, []browser.Entry{e})); checkErr != nil {
		// It is still a refusal: nothing has been written.
		return &unwrittenError{checkErr}
	}
	return v.window.Fill(ctx, e)
}

// unwrittenError is a failure that came before anything was written to a field.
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
	if len(entries) > 0 {
		form, there := v.scene.formOf(entries[len(entries)-1].Field)
		if !there {
			return false, nil // the page sent it as soon as it was filled
		}
		if lacks == "" && form.Button.Ref == "" && form.Kind == forms.Change {
			lacks = noButton
		}
		if lacks == "" {
			err := v.window.Submit(ctx, entries, form.Button.Ref)
			personCanFinish := errors.Is(err, browser.Disabled) || errors.Is(err, browser.ErrAltered) || errors.Is(err, browser.Gone)
			if !personCanFinish {
				return true, errors.Join(err, v.lookUnless(ctx, err))
			}
			lacks = err.Error()
			if err := v.look(ctx); err != nil || sent() {
				return false, err
			}
		}
	}
	return false, v.handOver(ctx, lacks, "Finish the form in the browser window, and send it there.", sent)
}

// lookUnless reads the page after an act that did not fail.
func (v *visit) lookUnless(ctx context.Context, failure error) error {
	if failure != nil {
		return nil
	}
	return v.look(ctx)
}

// noteSent adds a form that has been sent to the list of acts.
func (v *visit) noteSent(entries []browser.Entry, form forms.Form) {
	var parts []string
	for _, e := range entries {
		if name := v.nameOfValue(e); !slices.Contains(parts, name) {
			parts = append(parts, name)
		}
	}
	act := "sent " + strings.Join(parts, " and ")
	if form.Button.Ref != "" {
		act += " by " + v.nameOf(form.Button)
	}
	v.note(act)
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
