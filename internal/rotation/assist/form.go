package assist

import (
	"context"
	"errors"
	"slices"

	"keyturn/internal/browser"
	"keyturn/internal/forms"
)

// lacks returns why only the person can finish a form, or "".
func (v *visit) lacks(form forms.Form) string {
	if obstacle := v.page.Obstacle(); obstacle == forms.Captcha || obstacle == forms.Locked {
		return obstacles[obstacle][0]
	}
	if name := form.Lacks(); name != "" {
		return `the form also asks for "` + v.quote(name, 60) + `"`
	}
	return ""
}

// check makes sure that every entry can be filled. What lies over the form is the person's to judge.
func (v *visit) check(ctx context.Context, entries []browser.Entry) error {
	var err error
	passes := func() bool {
		for _, e := range entries {
			if err = v.window.Check(ctx, e); err != nil {
				break
			}
		}
		return !errors.Is(err, browser.Hidden) && !errors.Is(err, browser.Covered)
	}
	// A dialog may still be fading in.
	if met, waitErr := v.until(ctx, 2*reactLimit, passes); met || waitErr != nil {
		return errors.Join(waitErr, err)
	}
	if errors.Is(err, browser.Covered) {
		if doubtErr := v.doubt(ctx, "something seems to lie over the form", "Can you see its fields in the browser window?"); doubtErr != nil {
			return doubtErr
		}
		for i := range entries {
			entries[i].Seen = true
		}
		if passes() {
			return err
		}
	}
	if waitErr := v.handOver(ctx, browser.Hidden.Error(), "Close what covers it in the browser window.", passes); waitErr != nil {
		return waitErr
	}
	return err
}

// doubt returns nil if the person says to go on regardless.
func (v *visit) doubt(ctx context.Context, why, question string) error {
	answer, err := v.ask(ctx, Question{Topic: Doubt, Text: sentence(why) + question}, nil)
	if err == nil && !answer.Yes {
		return &needError{why}
	}
	return err
}

// formOf returns the form that a field is in, as the page stands.
func (v *visit) formOf(field forms.Ref) (forms.Form, bool) {
	for _, form := range v.page.Forms() {
		if slices.ContainsFunc(form.Fields, func(f forms.Named) bool { return f.Ref == field }) {
			return form, true
		}
	}
	return forms.Form{}, false
}

// send submits a filled form by its own button. If the form lacks something,
// or will not go, the person finishes it; sent says when they have.
func (v *visit) send(ctx context.Context, entries []browser.Entry, lacks string, sent func() bool) error {
	form, there := v.formOf(entries[len(entries)-1].Field)
	if !there {
		return nil // the page sent it as soon as it was filled
	}
	if lacks == "" && form.Button.Ref == "" && form.Kind != forms.SignIn && form.Kind != forms.Identify {
		lacks = noButton
	}
	if lacks == "" {
		err := v.window.Submit(ctx, entries, form.Button.Ref)
		if err == nil {
			return v.look(ctx)
		} else if !errors.Is(err, browser.Disabled) && !errors.Is(err, browser.ErrAltered) && !errors.Is(err, browser.Gone) {
			return err
		}
		lacks = err.Error()
	}
	return v.handOver(ctx, lacks, "Finish the form in the browser window, and send it there.", sent)
}

const noButton = "the form has no button that is clearly for saving"
