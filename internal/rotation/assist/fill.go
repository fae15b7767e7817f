package assist

import (
	"context"
	"errors"
	"slices"

	"keyturn/internal/browser"
	"keyturn/internal/forms"
	"keyturn/vault"
)

// This file stages a new password and fills in the change form. Which form may be filled is for forms/fill.go to say.

// mostFields bounds what is filled into one form, whose fields may keep coming.
const mostFields = 16

// plan returns what goes where in a change form, and why the person must finish it.
func (v *visit) plan(form forms.Form, next string) (entries []browser.Entry, lacks string) {
	lacks = v.lacks(form)
	if user, asked := form.AsksUsername(); asked && v.Username != "" {
		entries = append(entries, v.entry(user, forms.Username, v.Username))
	}
	for _, f := range form.Fields {
		switch {
		case !f.Visible || f.Disabled:
		case f.Role == forms.NewPassword:
			entries = append(entries, v.entry(f.Field, f.Role, next))
		case f.Role == forms.CurrentPassword && v.distrusted:
			lacks = "the saved password was not seen to work, so the current one is left for you"
		case f.Role == forms.CurrentPassword:
			entries = append(entries, v.entry(f.Field, f.Role, v.Password))
		}
	}
	return entries, lacks
}

// stageAndFill saves next in place of the last candidate, and then fills in the form.
// It returns what it filled, and why the person must finish the form.
func (v *visit) stageAndFill(ctx context.Context, form forms.Form, next string) (entries []browser.Entry, lacks string, err error) {
	entries, lacks = v.plan(form, next)
	if form.NeedsCode() && lacks == "" {
		if entries, lacks, err = v.addCode(ctx, form, entries); err != nil {
			return nil, "", err
		}
	}
	if lacks != "" && !v.attended() {
		return nil, "", &needError{lacks}
	}
	if err := v.check(ctx, entries); err != nil {
		return nil, "", err
	}

	// A page can send a field without a submit, so the password is on disk before it is filled.
	if err := v.book.Stage(next, v.candidate.password); err != nil {
		return nil, "", err
	}
	v.candidate = candidate{password: next, state: staged}
	v.secrets = append(v.secrets, next)
	if err := v.book.Reached(vault.ReachedFilled, ""); err != nil {
		return nil, "", err
	}
	v.requestsBeforeFill = v.scene.Activity.Requests
	v.tell(func(p *Progress) { p.Step, p.Doing, p.Filled, p.Said = Fill, "filling in the form", nil, "" })
	entries, err = v.fillAll(ctx, entries)
	return entries, lacks, err
}

// fillAll fills in the entries, and then any field that doing so has brought up or enabled.
func (v *visit) fillAll(ctx context.Context, entries []browser.Entry) (done []browser.Entry, err error) {
	isDone := func(e browser.Entry) bool {
		return slices.ContainsFunc(done, func(other browser.Entry) bool { return other.Field == e.Field })
	}
	for {
		for _, e := range entries {
			if err := v.fillOne(ctx, e); err != nil {
				return nil, err
			}
			done = append(done, e)
		}
		if err := v.look(ctx); err != nil {
			return nil, err
		}
		form, there := v.scene.formOf(done[len(done)-1].Field)
		if !there || form.Kind != forms.Change || len(done) >= mostFields {
			return done, nil
		}
		entries, _ = v.plan(form, v.candidate.password)
		entries = slices.DeleteFunc(entries, isDone)
		if len(entries) == 0 {
			return done, nil
		}
		// The rest of the form has been judged; a strength meter may since have changed its headings.
		doubt := v.scene.ChangeDoubt(form, v.names, v.changeWay)
		aboutFields := doubt.Sign == forms.OddLabel || doubt.Sign == forms.UnclearRoles
		if aboutFields && !v.approvedForms[form.Key()] {
			return nil, &needError{v.describeDoubt(doubt)}
		}
		if err := v.check(ctx, entries); err != nil {
			return nil, err
		}
	}
}

func (v *visit) fillOne(ctx context.Context, e browser.Entry) error {
	err := v.write(ctx, e)
	// After any failure but a refusal, the page may have been given the value.
	if e.Role == forms.NewPassword && !refusedByBrowser(err) && v.candidate.state == staged {
		v.candidate.state = filled
	}
	if err != nil {
		return err
	}
	line := v.nameOfValue(e)
	if e.Role == forms.CurrentPassword {
		line = "the current password"
	}
	if field, _ := v.scene.Field(e.Field); field.Caption() != "" {
		line += ` in "` + v.quote(field.Caption(), 40) + `"`
	}
	v.tell(func(p *Progress) {
		if e.Role != forms.OneTimeCode || !slices.Contains(p.Filled, line) {
			p.Filled = append(slices.Clip(p.Filled), line)
		}
	})
	return nil
}

// errNotSubmitted reports the person's no to the filled form.
var errNotSubmitted = errors.New("the new password was filled in, and you did not submit it")

// withdraw closes the window on a form that was filled in and not submitted.
// If the page has sent nothing at all since, the site cannot have the password.
func (v *visit) withdraw(ctx context.Context) {
	if v.candidate.state != filled {
		return
	}
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), drawLimit)
	defer cancel()
	if v.look(ctx) != nil {
		return
	}
	v.window.Close()
	if v.scene.Activity.Requests == v.requestsBeforeFill && v.scene.Blocked == "" {
		v.candidate.state = withdrawn
	}
}
