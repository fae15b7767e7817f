package assist

import (
	"slices"
	"strings"

	"keyturn/internal/forms"
)

// signInState is how far the sign-in of one window has got.
type signInState int

const (
	// signedOut: nothing has been sent.
	signedOut signInState = iota
	// usernameSent: the first of two steps has gone.
	usernameSent
	// passwordFilled: the password is in its field, and was not seen to leave.
	passwordFilled
	// passwordSent: it has left, and the site's answer is not clear yet.
	passwordSent
	// challenged: the site asks for something more, such as a code.
	challenged
	// admitted: the password was sent, and the site shows the user's own pages.
	admitted
	// turnedAway: the site refused it.
	turnedAway
	// byPerson: the person has signed in, which says nothing of any password.
	byPerson
)

// awaitsAnswer reports that the password has gone, and has been neither taken nor refused.
func (s signInState) awaitsAnswer() bool { return s == passwordSent || s == challenged }

// signIn is all that the rules know of one window's sign-in.
type signIn struct {
	state signInState
	names forms.Names
	// public holds what the window was shown before the password was sent.
	public sightings
	// sent is the form that was sent last, and before the page that held it.
	sent   forms.Form
	before forms.Page
	// challenges lists what the site has asked for since the password.
	challenges []challenge
	// meddled is set if the person did more in the window than keyturn asked of them.
	meddled bool
	// pressed holds the answers that have been given, by document and control, so that none is given twice.
	pressed map[string]bool
	// approvedForms holds the keys of the doubtful forms to which the person has said yes.
	approvedForms map[string]bool
	// refused says why an origin may not have the password.
	refused map[string]string
}

// challenge names a request for more than the password: its kind, and the words that it came with.
type challenge string

// appCode begins the name of a request for an authenticator's code.
const appCode = "code from " + string(forms.App)

func codeChallenge(source forms.Source, form forms.Form) challenge {
	return challenge("code from " + string(source) + "|" + form.Key())
}

// byApp reports a code that only the user's authenticator has. No site offers
// that in place of a wrong password, as some offer a mailed code.
func (c challenge) byApp() bool { return strings.HasPrefix(string(c), appCode+"|") }

func (si *signIn) meet(c challenge) {
	if !slices.Contains(si.challenges, c) {
		si.challenges = append(si.challenges, c)
	}
}

// candidateState is how far a new password has got.
type candidateState int

const (
	// staged: it is on disk, and no page has had it.
	staged candidateState = iota
	// filled: it is in the form, where the page's scripts can read it.
	filled
	// withdrawn: it was filled in, and the window closed with nothing sent since.
	withdrawn
	// submitted: the form has been sent.
	submitted
	// objectedTo: the page plainly refused it. That is only the page's word.
	objectedTo
)

// candidate is a new password.
type candidate struct {
	password string
	state    candidateState
	// answer is what the page said to the form.
	answer forms.Message
}

// exposed reports that the site may hold the password, so that it must be kept until a sign-in decides.
func (c candidate) exposed() bool { return c.state != staged && c.state != withdrawn }
