package assist

import (
	"context"
	"strings"
	"time"

	"keyturn/internal/forms"
	"keyturn/internal/password"
	"keyturn/internal/site"
	"keyturn/vault"
)

// login is what the route is told of an account.
type login struct {
	Address, Username, Password string
	// Homes holds the origins under which the login is saved, that of Address first.
	Homes []site.Origin
	// Pages holds the known addresses of the change page, the best first.
	Pages []string
	// Kept is set if the first of Pages is the account's own.
	Kept bool
	// Approved names the other hosts that may have the password.
	Approved []string
	// Unproved is set while a sign-in with Password has not been seen to work.
	Unproved bool
	// Challenges names the second factors that were met on a sign-in that worked.
	Challenges []string
	// CodeExpires is the end of the period of the last TOTP code that was sent.
	CodeExpires time.Time
	Rules       password.Rules
	Style       password.Style
	// Own is the new password, if the user has chosen it.
	Own string
}

// book is the login's record in the vault, and saves what must outlast a crash. Each method returns once it is on disk.
type book interface {
	// Attempt sets login.Unproved.
	Attempt(open bool) error
	Approve(host string) error
	// Found keeps the address of the change page.
	Found(address string) error
	// Stage saves next beside the password, in place of refused if that is given.
	Stage(next, refused string) error
	// Reached records how far the staged password has got, and the site's answer.
	Reached(reached vault.Reached, answer string) error
	// SignedIn records that the saved password was seen to work, and the second factors on the way.
	SignedIn(challenges []string) error
	// TurnedAway records that the site refused the saved password.
	TurnedAway() error
	// CodeSent sets login.CodeExpires.
	CodeSent(expires time.Time) error
}

// job is one assisted change, or one test of a password.
type job struct {
	login
	book     book
	person   Person
	browser  Browser
	names    forms.Names
	progress Progress

	// refused says why an origin may not have the password.
	refused map[string]string
	// unapproved names the last host that an approval would admit.
	unapproved string
	// approvedForms holds the keys of the doubtful forms to which the person has said yes.
	approvedForms map[string]bool
	// distrusted is set when the saved password is not to be sent again.
	distrusted bool

	// What the first window has learned of the site.
	signInPage   string
	landingPage  string
	signInFields []forms.Field
	changePlace  place
	changeWay    forms.Way
	// shownSignedIn holds the controls that it was shown after signing in.
	shownSignedIn sightings
	// slowestStep is the longest that it took to follow a lead.
	slowestStep time.Duration
	// prompt is the key of the form that asked it for the password again.
	prompt string
	// tookCurrent is set if the site asked for the old password once more, for the change.
	tookCurrent bool

	candidate candidate
	// requestsBeforeFill is how many requests the page had made when the candidate was filled in.
	requestsBeforeFill int

	// secrets holds every password of this job, and codesSent every code, so that none is quoted or recorded.
	secrets, codesSent []string
	// noSeed says why the manager gave no code.
	noSeed error

	acts     []string
	recorder recorder
}

func newJob(l login, b book, person Person) *job {
	j := &job{
		login: l, book: b, person: person, names: forms.Names{Username: l.Username},
		refused: map[string]string{}, approvedForms: map[string]bool{}, shownSignedIn: sightings{}, secrets: []string{l.Password},
	}
	if len(l.Homes) > 0 {
		// "mail" in mail.shop.example names a service, and only "shop" the site.
		j.names.Site, _, _ = strings.Cut(site.Registrable(l.Homes[0].Host), ".")
	}
	return j
}

func (j *job) start(ctx context.Context, launcher Launcher) (err error) {
	j.begin(SignIn, "starting the browser")
	j.browser, err = launcher.Start(ctx)
	return err
}

// staged returns the new password, if there is one yet, and whether the site may have it.
func (j *job) staged() (password string, exposed bool) {
	return j.candidate.password, j.candidate.exposed()
}
