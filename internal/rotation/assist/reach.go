package assist

import (
	"cmp"
	"context"
	"net/url"
	"path"
	"regexp"
	"slices"
	"strings"

	"keyturn/internal/browser"
	"keyturn/internal/forms"
)

// A lead's worth is its score, but for these.
const (
	worthTrail = 2000
	worthGiven = 1000
	// worthListed lets a "change password" button on the page at hand go first.
	worthListed = 87
	// worthStrong is the least for words that name the password, and worthFair for the account or its security.
	worthStrong = 80
	worthFair   = 50
	worthGuess  = 10
	// A control that the last press brought up, or that needs no other page loaded, is worth this much more.
	bonusNew, bonusHere = 16, 3
)

// After wanderSteps only strong leads and guesses are followed, and after maxSteps none.
const wanderSteps, maxSteps = 16, 34

// lead is a way onward that has been seen on some page, or an address.
type lead struct {
	key, address string
	// from is the page on which to find a control that has no address.
	from  string
	worth int
}

// search is the state of a look for the change form.
type search struct {
	leads []lead
	tried map[string]bool
	// last is the lead that brought up the page, and address the last one followed that had one.
	last    lead
	address string
	// trail holds the controls that were pressed since a page was last loaded.
	trail []string
	// replay is a trail to follow before all else.
	replay []string
}

// changeForm returns the page's change form. many is set if there are several.
func (v *visit) changeForm() (form forms.Form, many, found bool) {
	all := slices.DeleteFunc(v.page.Find(forms.Change), v.barred)
	if len(all) == 0 {
		return forms.Form{}, false, false
	}
	return all[0], len(all) > 1, true
}

// reach ends on a page with one change form, whose hosts are approved.
func (v *visit) reach(ctx context.Context) (forms.Form, error) {
	s := &search{tried: map[string]bool{}}
	for i, address := range v.Pages {
		s.leads = append(s.leads, lead{key: address, address: address, worth: worthListed})
		if i == 0 {
			s.leads[0].worth = worthGiven
		}
	}
	for _, address := range v.guesses() {
		s.leads = append(s.leads, lead{key: address, address: address, worth: worthGuess})
	}
	found := func() bool { _, _, found := v.changeForm(); return found }
	single := func() bool { _, many, found := v.changeForm(); return found && !many }
	landing := v.page.URL
	if met, err := v.explore(ctx, s, found); err != nil {
		return forms.Form{}, err
	} else if !met && v.attended() && s.last.worth == worthGuess {
		if err := v.open(ctx, landing); err != nil && !unreachable(err) {
			return forms.Form{}, err
		}
	}

	why := "the form for changing the password was not found"
	for {
		what := "Go to it in the browser window, and keyturn will fill it in."
		if found() {
			why, what = "the page has more than one form for changing a password", "Click in the right one in the browser window."
		}
		if !single() {
			s.trail, s.address = nil, ""
			if err := v.handOver(ctx, why, what, single); err != nil {
				return forms.Form{}, err
			}
		}
		form, _, _ := v.changeForm()
		var err error
		if why, err = v.admit(ctx, originsOf(form)...); err != nil {
			return form, err
		} else if why == "" {
			v.changePage, v.trail = lasting(v.page.URL), s.trail
			v.strayed = len(v.Pages) > 0 && s.tried[v.Pages[0]] && s.address != v.Pages[0]
			if _, public := form.AsksUsername(); public {
				return form, nil
			}
			return form, v.noteSignedIn()
		}
	}
}

// explore follows the best leads until the page meets a condition, and reports whether it did.
func (v *visit) explore(ctx context.Context, s *search, met func() bool) (bool, error) {
	var before forms.Page
	for step := 0; step < maxSteps; step++ {
		if met() {
			return true, nil
		}
		if err := v.getPast(ctx, s, met); err != nil || met() {
			return err == nil, err
		}
		// A script may still be drawing the page: the more so, the less there is to go on.
		limit := drawLimit / 2
		if v.failed() || s.last.worth == worthGuess || step > 0 && s.last.worth < worthStrong {
			limit = 0
		}
		var next lead
		if _, err := v.until(ctx, limit, func() bool {
			next = v.choose(s, before, step >= wanderSteps)
			return met() || next.worth >= worthStrong || s.last.worth < worthStrong && next.worth > worthGuess || step > 0 && v.asksToSignIn()
		}); err != nil || met() {
			return err == nil, err
		}
		if err := v.getPast(ctx, s, met); err != nil || met() || next.worth == 0 {
			return err == nil && met(), err
		}
		before = v.page
		if err := v.follow(ctx, s, next); err != nil && !unreachable(err) {
			return false, err
		}
	}
	return met(), nil
}

// getPast deals with what a site puts before its settings: an obstacle, or a request for the password.
func (v *visit) getPast(ctx context.Context, s *search, met func() bool) error {
	if err := v.pass(ctx, func() bool {
		obstacle := v.page.Obstacle()
		return met() || obstacle != forms.Dialog && obstacle != forms.Locked && (v.asksToSignIn() || !v.obstructed() || s.last.worth < worthFair)
	}); err != nil {
		return err
	}
	if !v.signedIn && s.last.key != "" && v.showsSignedIn() && !v.asksToSignIn() {
		if err := v.noteSignedIn(); err != nil {
			return err
		}
	}
	form, asks := v.signInForm()
	if !asks || met() || !form.Confirms() || slices.ContainsFunc(v.page.ChangeLeads(v.Username), func(l forms.Lead) bool {
		return v.signedIn && l.Score >= worthStrong && !s.tried[l.Key()] && !form.SignsIn()
	}) {
		return nil
	}
	if s.last.worth > worthGuess || s.last.key == "" {
		if answered, err := v.confirm(ctx); answered || err != nil {
			return err
		}
	}
	switch {
	case (!v.signedIn || v.proving && form.SignsIn()) && v.entered && !v.showsSignedIn():
		return &deniedError{}
	case s.last.worth < worthStrong || v.proving:
		return nil
	}
	return v.handOver(ctx, "the site asks for the password again", "Sign in yourself in the browser window.", func() bool { return met() || !v.asksToSignIn() })
}

// choose adds the page's leads to the search, and returns the best, or none.
func (v *visit) choose(s *search, before forms.Page, picky bool) (best lead) {
	old := map[string]bool{}
	for _, c := range before.Controls {
		old[c.Key()] = old[c.Key()] || c.Visible
	}
	here := map[string]bool{}
	for _, l := range v.page.ChangeLeads(v.Username) {
		if !v.near(v.page.URL) || l.Href != "" && !v.near(l.Href) && (l.Score < worthStrong || browser.Origin(l.Href) == "null") {
			continue
		}
		found := lead{l.Key(), l.Href, v.page.URL, l.Score}
		if l.Visible && before.URL != "" && !old[found.key] && s.last.worth > worthGuess && l.Score > worthGuess*2 {
			found.worth += bonusNew
		}
		if slices.Contains(s.replay, found.key) {
			found.worth += worthTrail
		}
		if here[found.key] = true; l.Score > worthGuess && !slices.Contains(s.leads, found) {
			s.leads = append(s.leads, found)
		}
	}
	top := 0
	for _, l := range s.leads {
		worth := l.worth
		if here[l.key] {
			worth += bonusHere
		} else if l.address == "" && l.from == v.page.URL {
			continue // it went with a menu that has closed
		}
		if worth > top && !s.tried[l.key] && (!picky || l.worth >= worthStrong || l.worth == worthGuess) {
			best, top = l, worth
		}
	}
	return best
}

func (v *visit) follow(ctx context.Context, s *search, l lead) error {
	s.tried[l.key], s.last, s.address = true, l, cmp.Or(l.address, s.address)
	control := func() (forms.Control, bool) {
		for _, c := range v.page.ChangeLeads(v.Username) {
			if c.Key() == l.key {
				return c.Control, true
			}
		}
		return forms.Control{}, false
	}
	document := v.page.Document
	defer func() {
		if v.page.Document != document {
			s.trail = nil
		}
	}()
	if _, here := control(); !here {
		address := cmp.Or(l.address, l.from)
		v.doing("opening " + v.quote(lasting(address), 70))
		if err := v.open(ctx, address); err != nil || l.address != "" {
			return err
		}
		document, s.trail = v.page.Document, nil
	}
	c, here := control()
	if !here {
		return nil
	}
	v.doing(`following "` + v.quote(cmp.Or(c.Label, "a menu"), 50) + `"`)
	s.trail = append(s.trail, l.key)
	return v.press(ctx, c)
}

// guesses returns the conventional addresses: beside the sign-in page, and at the root.
func (v *visit) guesses() (addresses []string) {
	origin := browser.Origin(v.page.URL)
	if !v.near(origin) {
		return nil
	}
	if u, err := url.Parse(v.signInPage); err == nil && browser.Origin(v.signInPage) == origin {
		folder := strings.TrimSuffix(path.Dir(path.Clean("/"+u.EscapedPath())), "/")
		for _, rest := range []string{"/password/change", "/password", "/change-password", "/password_change"} {
			if strings.HasSuffix(u.Path, "/") && u.Path != "/" {
				rest += "/"
			}
			addresses = append(addresses, origin+folder+rest)
		}
	}
	for _, rest := range []string{"/.well-known/change-password", "/account/password", "/settings/password", "/settings/security", "/change-password", "/account", "/settings", "/profile", "/"} {
		addresses = append(addresses, origin+rest)
	}
	return addresses
}

var fleeting = regexp.MustCompile(`(?i)token|nonce|sess|^sid$|csrf|xsrf|^state$|^code$|ticket|signature|^key$|auth|return|redirect|^next$`)

// lasting returns an address without the parameters that belong to one session.
func lasting(address string) string {
	u, err := url.Parse(address)
	if err != nil {
		return address
	}
	u.User = nil
	u.RawQuery = strings.Join(slices.DeleteFunc(strings.Split(u.RawQuery, "&"), func(pair string) bool {
		name, _, _ := strings.Cut(pair, "=")
		return fleeting.MatchString(name)
	}), "&")
	if before, _, found := strings.Cut(u.Path, ";"); found {
		u.Path, u.RawPath = before, "" // ";jsessionid=…"
	}
	return u.String()
}
