package assist

import (
	"context"
	"net/url"
	"slices"
	"strings"

	"keyturn/internal/browser"
	"keyturn/internal/forms"
	"keyturn/internal/site"
)

// signInSteps bounds the links followed from one page towards a sign-in form.
const signInSteps = 4

// signInSearch is the state of a look for the sign-in form.
type signInSearch struct {
	start string
	// addresses holds the likely places that are still to be opened.
	addresses []string
	tried     map[string]bool
	// steps counts the links followed since an address was opened, and moves all that was tried.
	steps, moves int
	// doubtful is the address of the first page with a form that might be the sign-in.
	doubtful string
	// exhausted is set once there is nowhere left to look.
	exhausted bool
}

func (v *visit) newSignInSearch() *signInSearch {
	start := v.scene.URL
	search := &signInSearch{start: start, tried: map[string]bool{}}
	likely := slices.Clone(v.Pages)
	if root := browser.Origin(start); v.near(root) {
		likely = append(likely, root+"/", root+"/login", root+"/signin")
	}
	search.addresses = slices.DeleteFunc(likely, func(address string) bool { return address == start })
	return search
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

// learnSignInPage notes the page's address, and the name that the site goes by there.
func (v *visit) learnSignInPage() {
	if v.signInPage != "" {
		return
	}
	v.signInPage = v.scene.URL
	v.names.Site += " " + v.scene.SiteName()
	v.signIn.names = v.names
}

// seekSignIn takes one step towards a sign-in form. With none left, it turns to the person.
func (v *visit) seekSignIn(ctx context.Context, stuck move, search *signInSearch) error {
	// Looking elsewhere cannot help once the site has the username, or has shown where it signs in.
	_, hasBarredForm := v.barredSignIn()
	delegated := v.scene.Delegates() && !v.near(v.scene.URL)
	plainlyTheSignIn := stuck.action == doubtForm && stuck.form.SignsIn()
	if v.signIn.state == signedOut && !search.exhausted && !hasBarredForm && !delegated && !plainlyTheSignIn {
		return v.stepTowardsSignIn(ctx, stuck, search)
	}

	why := v.whyNoSignIn()
	if stuck.action == doubtForm {
		approved, err := v.askAbout(ctx, stuck.form, stuck.doubt, "Is this where you sign in with the saved password?")
		if err != nil || approved {
			return err
		}
		why = v.describeDoubt(stuck.doubt)
	}
	what := "Sign in yourself in the browser window, or go to the site's own sign-in form."
	if v.proof != nil {
		what = "Go to the site's own sign-in form in the browser window."
	}
	return v.handOverSignIn(ctx, why, what, stuck)
}

func (v *visit) stepTowardsSignIn(ctx context.Context, stuck move, search *signInSearch) error {
	if stuck.action == doubtForm && search.doubtful == "" {
		search.doubtful = v.scene.URL
	}
	lead, found, err := v.awaitSignInLead(ctx, stuck, search)
	if err != nil || v.signIn.next(v.scene).action != stuck.action {
		return err
	}
	search.moves++
	switch {
	case found && search.steps < signInSteps:
		search.steps++
		search.tried[lead.Key()] = true
		return v.followHere(ctx, lead)
	case len(search.addresses) > 0:
		address := search.addresses[0]
		search.addresses, search.steps = search.addresses[1:], 0
		err = v.open(ctx, address)
	default:
		search.exhausted = true
		if search.doubtful != "" {
			search.start = search.doubtful
		}
		err = v.open(ctx, search.start)
	}
	if unreachable(err) {
		return nil
	}
	return err
}

// awaitSignInLead returns the best way onward that has not been tried. The first page is given the longest to draw one.
func (v *visit) awaitSignInLead(ctx context.Context, stuck move, search *signInSearch) (lead forms.Lead, found bool, err error) {
	limit := reactLimit
	switch {
	case v.scene.Failed(), stuck.action == doubtForm:
		limit = 0
	case search.moves == 0:
		limit = drawLimit
	}
	err = v.await(ctx, limit, func() bool {
		lead, found = find(v.scene.SignInLeads(), func(l forms.Lead) bool { return !search.tried[l.Key()] })
		return found || v.signIn.next(v.scene).action != stuck.action
	})
	return lead, found, err
}

// barredSignIn returns why the page's sign-in form may not have the password, if that is so.
func (v *visit) barredSignIn() (why string, found bool) {
	for _, form := range v.scene.ofKind(forms.SignIn, forms.Identify) {
		for _, origin := range originsOf(form) {
			if why := v.refused[origin]; why != "" {
				return why, true
			}
		}
	}
	return "", false
}

func (v *visit) whyNoSignIn() string {
	if why, found := v.barredSignIn(); found {
		return why
	}
	if u, err := url.Parse(v.scene.URL); err == nil && v.scene.Delegates() && !v.near(v.scene.URL) {
		return "the site signs in through " + v.quote(u.Host, 80)
	}
	if v.signIn.state == usernameSent {
		return "the site did not go on to ask for the password" + v.hear(v.scene.Since(v.signIn.before))
	}
	return "no sign-in form was found"
}
