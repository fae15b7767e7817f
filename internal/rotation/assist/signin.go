package assist

import (
	"cmp"
	"context"
	"errors"
	"net/url"
	"slices"
	"strings"

	"keyturn/internal/browser"
	"keyturn/internal/forms"
	"keyturn/internal/site"
)

// deniedError reports a sign-in that the site did not let through.
type deniedError struct{ said string }

func (e *deniedError) Error() string { return "the sign-in did not work" + e.said }

// signInSteps bounds the links followed from one page towards a sign-in form.
const signInSteps = 4

// signInForm returns the one form by which to sign in here.
func (v *visit) signInForm() (forms.Form, bool) {
	found := v.page.Find(forms.SignIn)
	if len(found) == 0 {
		found = v.page.Find(forms.Identify)
	}
	if len(found) != 1 {
		return forms.Form{}, false
	}
	return found[0], true
}

func (v *visit) asksToSignIn() bool {
	return len(v.page.Find(forms.SignIn))+len(v.page.Find(forms.Identify)) > 0
}

// openSaved opens the saved address. One that was saved as http is tried with encryption first.
func (v *visit) openSaved(ctx context.Context) error {
	saved, err := site.URL(v.Address)
	if err != nil {
		return err
	}
	if _, exposed := hostName(browser.Origin(saved.String())); exposed {
		secure := *saved
		secure.Scheme, secure.Host = "https", strings.TrimSuffix(saved.Host, ":80")
		if err := v.open(ctx, secure.String()); !unreachable(err) {
			return err
		}
	}
	return v.open(ctx, saved.String())
}

// seekSignIn looks for a sign-in form from the page that is open, and then from the site's likely places.
func (v *visit) seekSignIn(ctx context.Context) error {
	saved := v.page.URL
	root := browser.Origin(saved)
	tried := map[string]bool{}
	for i, address := range slices.Concat([]string{""}, v.Pages, []string{root + "/", root + "/login", root + "/signin"}) {
		if i > 0 {
			if address == saved || !v.near(address) && !slices.Contains(v.Pages, address) {
				continue
			}
			if err := v.open(ctx, address); unreachable(err) {
				continue
			} else if err != nil {
				return err
			}
		}
		if found, err := v.followToSignIn(ctx, tried, i == 0); found || err != nil {
			return err
		}
	}
	return v.open(ctx, saved)
}

// followToSignIn reports whether the page, or one that it leads to, is as far as keyturn can go alone.
func (v *visit) followToSignIn(ctx context.Context, tried map[string]bool, patient bool) (bool, error) {
	var lead forms.Lead
	stop := func() bool {
		return v.asksToSignIn() || v.page.Obstacle() != "" && v.page.Notice() || !v.near(v.page.URL) && v.page.Delegates()
	}
	ready := func() bool {
		leads := slices.DeleteFunc(v.page.SignInLeads(), func(l forms.Lead) bool { return tried[l.Key()] })
		if lead = (forms.Lead{}); len(leads) > 0 {
			lead = leads[0]
		}
		return stop() || lead.Score > 0
	}
	for range signInSteps {
		limit := reactLimit
		if v.failed() {
			limit = 0
		} else if patient {
			limit = drawLimit
		}
		if met, err := v.until(ctx, limit, ready); !met || stop() {
			return met, err
		}
		tried[lead.Key()] = true
		if err := v.press(ctx, lead.Control); err != nil {
			return false, err
		}
	}
	return stop(), nil
}

// personIsIn reports that the person has signed in without keyturn, which proves no password.
func (v *visit) personIsIn() bool {
	_, _, found := v.changeForm()
	return !v.proving && v.attended() && !v.turnedBack() && (found && v.page.Document+v.page.URL != v.start || v.showsSignedIn())
}

// signIn signs in from the page that is open, entering the password at most once.
func (v *visit) signIn(ctx context.Context) error {
	if err := v.seekSignIn(ctx); err != nil {
		return err
	}
	v.alwaysSignsOut, v.start = v.page.SignsOut(), v.page.Document+v.page.URL
	identified := false
	usable := func() bool {
		form, ok := v.signInForm()
		return ok && !v.barred(form) && (form.Kind == forms.SignIn || !identified) && v.page.Obstacle() != forms.Locked
	}
	for redrawn := 0; ; {
		if err := v.pass(ctx, func() bool { return usable() || v.personIsIn() }); err != nil {
			return err
		}
		if !usable() {
			if !v.personIsIn() {
				what := "Sign in yourself in the browser window, or go to the site's own sign-in form."
				if v.proving {
					what = "Go to the site's own sign-in form in the browser window."
				}
				if err := v.handOver(ctx, v.whyNoSignIn(), what, func() bool { return usable() || v.personIsIn() }); err != nil {
					return err
				}
			}
			if !usable() {
				v.signedIn = true
				return nil
			}
		}
		form, _ := v.signInForm()
		if refusal, err := v.admit(ctx, originsOf(form)...); err != nil {
			return err
		} else if refusal != "" {
			continue
		}
		v.alwaysSignsOut = v.alwaysSignsOut || v.page.SignsOut()
		if v.signInPage == "" {
			v.signInPage = v.page.URL
		}
		v.signInButton = form.Button.Label
		err := v.enter(ctx, form)
		switch {
		case errors.Is(err, browser.Gone) && !v.entered && redrawn < 3:
			if redrawn++; v.look(ctx) != nil {
				return err
			}
		case err == nil && form.Kind == forms.Identify:
			identified = true
		default:
			return err
		}
	}
}

func (v *visit) whyNoSignIn() string {
	form, ok := v.signInForm()
	switch u, _ := url.Parse(v.page.URL); {
	case ok && v.barred(form):
		origins := originsOf(form)
		return v.refused[origins[slices.IndexFunc(origins, func(origin string) bool { return v.refused[origin] != "" })]]
	case ok:
		return "the site did not go on to ask for the password"
	case v.asksToSignIn():
		return "the page has more than one sign-in form"
	case u != nil && v.page.Delegates() && !v.near(v.page.URL):
		return "the site signs in through " + v.quote(u.Host, 80)
	}
	return "no sign-in form was found"
}

// enter fills in and sends a sign-in form or its first step, and waits for the answer.
func (v *visit) enter(ctx context.Context, form forms.Form) error {
	var entries []browser.Entry
	lacks := v.lacks(form)
	for _, f := range form.Shown(forms.Username) {
		if v.Username == "" && f.Empty {
			lacks = "the account has no saved username"
		} else if v.Username != "" && !f.Disabled && (f.Empty || !f.ReadOnly && !strings.EqualFold(f.Value, v.Username)) {
			entries = append(entries, v.entry(f, forms.Username, v.Username))
		}
	}
	watched := form.Shown(forms.Username)
	if form.Kind == forms.SignIn {
		watched = form.Shown(forms.CurrentPassword)
		entries = append(entries, v.entry(watched[0], forms.CurrentPassword, v.password))
	}
	if len(entries) == 0 {
		entries = append(entries, v.entry(watched[0], forms.Username, watched[0].Value))
	}
	if lacks != "" && !v.attended() {
		return &needError{lacks}
	}
	if err := v.check(ctx, entries); err != nil {
		return err
	}
	for _, e := range entries {
		if err := v.write(ctx, e); err != nil {
			return err
		}
	}
	if err := v.look(ctx); err != nil {
		return err
	}

	before := v.page
	moved := func() bool {
		_, there := v.page.Field(watched[0].Ref)
		return !there || v.page.Since(before).Fails() || v.page.Obstacle() != before.Obstacle() && v.page.Obstacle() != "" ||
			form.Kind == forms.Identify && len(v.page.Find(forms.SignIn)) > 0
	}
	if err := v.send(ctx, entries, lacks, moved); err != nil {
		return err
	}
	emptied := func() bool { f, _ := v.page.Field(watched[0].Ref); return f.Empty || v.page.Blocked != "" }
	if _, err := v.until(ctx, answerLimit, func() bool { return moved() || emptied() }); err != nil {
		return err
	}
	if emptied() {
		if _, err := v.until(ctx, drawLimit, moved); err != nil {
			return err
		}
	}
	if form.Kind == forms.Identify {
		_, err := v.until(ctx, drawLimit, func() bool {
			return len(v.page.Find(forms.SignIn)) > 0 || v.page.Obstacle() != "" || v.page.Since(before).Fails()
		})
		v.hear(v.page.Since(before))
		return err
	}
	return v.land(ctx, before)
}

// write fills in one entry of a sign-in. A try of the saved password is on disk first.
func (v *visit) write(ctx context.Context, e browser.Entry) error {
	if e.Role == forms.Username {
		return v.window.Fill(ctx, e)
	}
	was := v.Unproved
	if err := v.attempt(was || v.password == v.Password); err != nil {
		return err
	}
	err := v.window.Fill(ctx, e)
	if errors.As(err, new(browser.Refusal)) {
		return cmp.Or(v.attempt(was), err)
	}
	v.entered = true
	return err
}

// turnedBack reports that the sign-in form is there again, and not just some other form with a password.
func (v *visit) turnedBack() bool {
	return slices.ContainsFunc(slices.Concat(v.page.Find(forms.SignIn), v.page.Find(forms.Identify)), func(f forms.Form) bool {
		return f.SignsIn() || f.Button.Label == v.signInButton
	})
}

// land judges the page that follows a sign-in. No error means only that it was not turned away.
func (v *visit) land(ctx context.Context, before forms.Page) error {
	if err := v.drawn(ctx); err != nil {
		return err
	}
	said := v.page.Since(before)
	if v.page.Dialog != "" && said.Fails() {
		return &deniedError{v.hear(said)}
	}
	if err := v.pass(ctx, func() bool { return !v.obstructed() || v.asksToSignIn() && v.page.Obstacle() != forms.Locked }); err != nil {
		return err
	}
	said = v.page.Since(before)
	_, _, found := v.changeForm()
	switch in := v.showsSignedIn(); {
	case v.page.Blocked != "" && v.asksToSignIn():
		return v.blocked(ctx)
	case said.Denies() && (v.page.Notice() && !found || v.asksToSignIn()), v.turnedBack() && !in:
		return &deniedError{v.hear(said)}
	case in && !said.Denies() && len(v.page.ChangeLeads(v.Username)) > 0: // an error page may have a stray link to sign out
		return v.noteSignedIn()
	}
	return nil
}

// errApproved reports a sign-in that was stopped on its way to a host which has since been approved.
var errApproved = errors.New("the sign-in was stopped until its host was approved")

// blocked explains a request that the browser stopped, and asks about its host.
func (v *visit) blocked(ctx context.Context) error {
	if v.allows(v.page.Blocked) {
		return browser.InAddress
	}
	name, _ := hostName(v.page.Blocked)
	if refusal, err := v.admit(ctx, v.page.Blocked); err != nil {
		return err
	} else if refusal == "" && !v.proving {
		return errApproved
	}
	return errors.New("the page tried to send the password to " + name + ", and was stopped")
}

func (v *visit) noteSignedIn() error {
	if v.signedIn = true; v.entered && !v.proving {
		return v.attempt(false)
	}
	return nil
}

// attempt records that the saved password is about to be tried, or has been seen to work.
func (j *job) attempt(open bool) error {
	if j.Unproved == open {
		return nil
	}
	j.Unproved = open
	return j.book.Attempt(open)
}

// confirm answers the site's wish to see the password again, once. It reports
// false unless the first sign-in is known to have worked: to try a wrong
// password twice is how accounts get locked.
func (v *visit) confirm(ctx context.Context) (bool, error) {
	form, ok := v.signInForm()
	if !ok || v.confirmed || v.proving || !v.entered || v.Unproved && !v.showsSignedIn() || !form.Confirms() {
		return false, nil
	}
	for range 2 {
		if refusal, err := v.admit(ctx, originsOf(form)...); refusal != "" || err != nil {
			return false, err
		}
		v.confirmed = true
		v.doing("confirming the password, as the site asks")
		if err := v.enter(ctx, form); err != nil || form.Kind == forms.SignIn {
			return true, err
		}
		if form, ok = v.signInForm(); !ok || form.Kind != forms.SignIn {
			break
		}
	}
	return true, nil
}
