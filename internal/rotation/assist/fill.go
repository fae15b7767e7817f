package assist

import (
	"context"
	"errors"
	"slices"

	"keyturn/internal/browser"
	"keyturn/internal/forms"
)

// errNotSubmitted reports the person's no to the filled form.
var errNotSubmitted = errors.New("the new password was filled in, and you did not submit it")

// plan returns what goes where in a change form, with a line for each, and why the person must finish it.
func (v *visit) plan(form forms.Form, next string) (entries []browser.Entry, lines []string, lacks string) {
	lacks = v.lacks(form)
	add := func(f forms.Field, role forms.Role, what, value string) {
		if caption := v.quote(f.Caption(), 40); caption != "" {
			what += ` in "` + caption + `"`
		}
		entries, lines = append(entries, v.entry(f, role, value)), append(lines, what)
	}
	if user, asked := form.AsksUsername(); asked && v.Username != "" {
		add(user, forms.Username, "the username", v.Username)
	}
	for _, f := range form.Fields {
		switch {
		case !f.Visible || f.Disabled:
		case f.Role == forms.NewPassword:
			add(f.Field, f.Role, "the new password", next)
		case f.Role == forms.CurrentPassword && v.distrusted:
			lacks = "the saved password was not seen to work, so the current one is left for you"
		case f.Role == forms.CurrentPassword:
			add(f.Field, f.Role, "the current password", v.Password)
		}
	}
	return entries, lines, lacks
}

// fill stages next, fills in the change form and sends it. refused is the candidate that next replaces.
func (v *visit) fill(ctx context.Context, form forms.Form, next, refused string) error {
	entries, lines, lacks := v.plan(form, next)
	if lacks != "" && !v.attended() {
		return &needError{lacks}
	}
	if err := v.check(ctx, entries); err != nil {
		return err
	}
	if err := v.book.Stage(next, refused); err != nil {
		return err
	}
	v.candidates, v.exposed = append(v.candidates, next), false
	v.tell(func(p *Progress) { p.Step, p.Doing, p.Filled, p.Said = Fill, "filling in the form", nil, "" })

	// Filling one field may bring up or enable the next.
	const mostFields = 6
	var filled []browser.Entry
	done := func(e browser.Entry) bool {
		return len(filled) >= mostFields || slices.ContainsFunc(filled, func(f browser.Entry) bool { return f.Field == e.Field })
	}
	for {
		for i, e := range entries {
			if done(e) {
				continue
			}
			err := v.window.Fill(ctx, e)
			if v.exposed = v.exposed || e.Role == forms.NewPassword && !errors.As(err, new(browser.Refusal)); err != nil {
				return err
			}
			filled = append(filled, e)
			v.tell(func(p *Progress) { p.Filled = append(slices.Clip(p.Filled), lines[i]) })
		}
		if err := v.look(ctx); err != nil {
			return err
		}
		again, there := v.formOf(filled[len(filled)-1].Field)
		if !there || again.Kind != forms.Change {
			break
		}
		entries, lines, lacks = v.plan(again, next)
		further := slices.DeleteFunc(slices.Clone(entries), done)
		if len(further) == 0 {
			break
		}
		if err := v.check(ctx, further); err != nil {
			return err
		}
	}
	return v.submit(ctx, filled, lacks)
}

// submit sends the filled change form, and waits for the site to be done with it.
func (v *visit) submit(ctx context.Context, filled []browser.Entry, lacks string) error {
	before := v.page
	field := filled[slices.IndexFunc(filled, func(e browser.Entry) bool { return e.Role == forms.NewPassword })].Field
	sent := func() bool {
		f, there := v.page.Field(field)
		return !there || f.Empty
	}
	answered := func() bool {
		return sent() || v.page.Since(before) != "" || v.page.Blocked != "" || v.asksToSignIn() && len(before.Find(forms.SignIn)) == 0
	}

	if lacks == "" && v.attended() && !v.person.SubmitAtOnce {
		v.doing("the form is filled in")
		text := "Submit the form?"
		if form, _ := v.formOf(field); form.Button.Label != "" {
			text = `Press "` + v.quote(form.Button.Label, 40) + `"?`
		}
		answer, err := v.ask(ctx, Question{Topic: Submit, Text: text + " keyturn then signs in with the new password, which may take a second code."}, sent)
		if err == nil && !answer.Yes {
			return errNotSubmitted
		} else if err != nil && !errors.Is(err, errLapsed) {
			return err
		}
	}
	if !sent() {
		v.doing("submitting")
		if err := v.send(ctx, filled, lacks, answered); err != nil {
			return err
		}
	}
	heard, err := v.until(ctx, answerLimit/2, answered)
	if err != nil {
		return err
	}
	v.answer = v.page.Since(before)
	return v.finish(ctx, heard, sent)
}

// finish sees to whatever a site asks between the form and the change itself.
func (v *visit) finish(ctx context.Context, heard bool, sent func() bool) error {
	if form, asks := v.signInForm(); asks && !sent() && len(form.Shown(forms.Username)) == 0 {
		// A site that then signs everyone out looks as if it had turned the password down.
		if _, err := v.confirm(ctx); err != nil && !errors.As(err, new(*deniedError)) {
			return err
		}
	}
	if !v.attended() {
		return nil // the proof will tell
	}
	if err := v.pass(ctx, func() bool {
		return v.page.Dialog == "" && (len(v.page.Find(forms.Code)) == 0 || !v.obstructed() && sent())
	}); err != nil || heard {
		return err
	}
	answer, err := v.ask(ctx, Question{Topic: Verify, Text: "The site has not answered. If it asks for more, finish in the browser window. Try the new password now?"}, sent)
	if err == nil && !answer.Yes {
		return errors.New("the form was submitted, and the site did not answer")
	} else if errors.Is(err, errLapsed) {
		return nil
	}
	return err
}
