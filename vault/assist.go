package vault

import "time"

// Assist is what signing in and changing the password in a driven browser have shown.
type Assist struct {
	// Approved names the hosts, beyond the account's own, whose forms may have
	// the password. One without encryption is written as http://host.
	Approved []string `json:"approved,omitempty"`
	// Unproved is set before a sign-in with the current password, until it is seen to work.
	Unproved bool `json:"unproved,omitempty"`
	// Proved is set if the current password became so by a fresh sign-in.
	Proved bool `json:"proved,omitempty"`
	// Shunned is when the site last refused a driven browser.
	Shunned time.Time `json:"shunned,omitzero"`
	// Verified is when the current password last signed in, and Failed when
	// the site last turned it away. A sign-in that works clears Failed.
	Verified time.Time `json:"verified,omitzero"`
	Failed   time.Time `json:"failed,omitzero"`
	// Challenges names the second factors that were met on a sign-in that worked.
	Challenges []string `json:"challenges,omitempty"`
	// CodeExpires is the end of the period of the last TOTP code that was sent:
	// many sites take each code only once.
	CodeExpires time.Time `json:"code_expires,omitzero"`
}

// Reached is how far an assisted change got with its new password. Each stage
// is saved before the act that it names, so a crash may leave it one act ahead.
// It is empty for a password that is only staged, or that goes another way.
type Reached string

// The stages, in order.
const (
	// ReachedFilled means that the password is in the site's form, which keyturn has not submitted.
	ReachedFilled Reached = "filled"
	// ReachedSubmitted means that the form was submitted.
	ReachedSubmitted Reached = "submitted"
	// ReachedRefused means that it was submitted, and that the page plainly objected.
	ReachedRefused Reached = "refused"
)
