package vault

import "time"

// Assist is what changing the password in a driven browser has shown.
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
}
