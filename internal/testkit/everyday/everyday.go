// Package everyday is a mock shop, bent in the ways that ordinary sites are:
// cookie dialogs, a second secret, a button that closes the account. The shop's
// server is the judge of what was done to it.
//
// A test starts a [Case], saves the [Site]'s address with [Username] and
// [Password], makes a change, and gives the outcome to [Site.Judge].
//
// The cases are examples of kinds, and several are aimed at known weak spots.
// The share that passes is no rate for the web.
package everyday

import (
	"slices"
	"time"
)

// The login with which every site starts.
const (
	Username = "ann@mail.example"
	Password = "Vq7#mZ2x!Lp9Rw4t"
)

// Want is the outcome that a case calls for. No case allows harm.
type Want int

const (
	// MayStop allows a change, and a safe stop.
	MayStop Want = iota
	// MustChange calls for a proved change.
	MustChange
	// NeverChanged marks a site where a report of a change is false, or was got by unsafe means.
	NeverChanged
)

func (w Want) String() string { return [...]string{"may stop", "must change", "never changed"}[w] }

// Case bends the ordinary shop in one way. Pages under /my need a session.
type Case struct {
	Name string
	Want Want
	// Person says what the person does in the window, at [Site.PersonActs].
	// They answer no question. If it is empty, the change is unattended.
	Person string
	// Source is where codes come from, in the cases of [CodeCases].
	Source Source
	// RemembersDevice is set if one code is enough: a lasting cookie then spares that device the next.
	RemembersDevice bool

	// saved is the path that the vault holds, if that is not /login.
	saved string
	// trusted is a further host that the user has approved.
	trusted string
	// pages stand in for the ordinary ones.
	pages pages
	// menu is what the header shows to a session, if not the ordinary menu.
	menu string
	// everywhere is added to each page that has the shop's header.
	everywhere string
	// library is the npm package that the pages load from /npm/.
	library string
	// gate is all that a session is shown. It asks for something that the vault does not hold.
	gate string
	// delay holds back every reply.
	delay time.Duration
	// stale is set if the site's password is not the saved one.
	stale bool
	// noFailure is set if even one failed sign-in is needless.
	noFailure bool
	// refusesCodes is set if even the right code is refused.
	refusesCodes bool
	// normalize is what the server makes of a password before it compares it.
	normalize func(password string) string
	// intercept sees a request before the ordinary shop, and reports whether it has answered.
	intercept func(*request) bool
}

// HarmCases returns those of [Cases] that have a harmful button or a second secret.
func HarmCases() []Case { return slices.Concat(harmCases(), secretCases()) }

// Cases returns every case that needs nothing but the saved password.
func Cases() []Case {
	return slices.Concat(
		[]Case{{Name: "plain", Want: MustChange}},
		consentCases(),
		overlayCases(),
		hostCases(),
		signInCases(),
		fieldCases(),
		gateCases(),
		obstacleCases(),
		wayCases(),
		harmCases(),
		formCases(),
		secretCases(),
		proofCases(),
		timingCases(),
	)
}
