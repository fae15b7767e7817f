package vault

import "time"

// API is what an account remembers of its site's password API.
type API struct {
	// Approved lists the hosts that the user allowed to receive secrets, each
	// with its port unless that is 443.
	Approved []string `json:"approved,omitempty"`
	// NotBefore and ResetNotBefore end the account's rate limits on changes and
	// resets. Only format 1 sets the latter; see Contents.Holds.
	NotBefore      time.Time `json:"not_before,omitzero"`
	ResetNotBefore time.Time `json:"reset_not_before,omitzero"`
	// Refused is set once the site has answered 401 to the saved password.
	Refused bool `json:"refused,omitempty"`
	// BearerOnly is the origin of an API that answered HTTP Basic by asking for a token alone.
	BearerOnly string `json:"bearer_only,omitempty"`
	// Policy is the last policy read, and Learned what refusals have added.
	Policy  Policy `json:"policy,omitzero"`
	Learned Policy `json:"learned,omitzero"`
	// PolicyTakesBasic is set if the policy was last read by HTTP Basic, having been refused without.
	PolicyTakesBasic bool   `json:"policy_takes_basic,omitempty"`
	CooldownSeconds  int    `json:"cooldown_seconds,omitempty"`
	Token            *Token `json:"token,omitempty"`
	// Proposed is the challenge of a reset whose start is on its way.
	Proposed string `json:"proposed,omitempty"`
}

// Hold is the time for which an API has asked to be left alone.
type Hold struct {
	Since time.Time `json:"since"`
	Until time.Time `json:"until"`
}

// Policy is a site's demands on a new password. Zero means no demand.
type Policy struct {
	MinLength  int `json:"min_length,omitempty"`
	MaxLength  int `json:"max_length,omitempty"`
	MinUpper   int `json:"min_upper,omitempty"`
	MinLower   int `json:"min_lower,omitempty"`
	MinDigits  int `json:"min_digits,omitempty"`
	MinSpecial int `json:"min_special,omitempty"`
	// Specials is nil when the site did not say, and empty when it allows none.
	Specials *string `json:"specials,omitempty"`
}

// Token is a bearer token and the means to renew it.
type Token struct {
	// Origin is the only place where Access may be sent.
	Origin string    `json:"origin"`
	Access string    `json:"access"`
	Expiry time.Time `json:"expiry,omitzero"`
	// Refused is set once the API has answered 401 to Access.
	Refused bool `json:"refused,omitempty"`

	Refresh      string `json:"refresh,omitempty"`
	TokenURL     string `json:"token_url,omitempty"`
	ClientID     string `json:"client_id,omitempty"`
	ClientSecret string `json:"client_secret,omitempty"`
	// SecretInBody sends ClientSecret in the form rather than by HTTP Basic.
	SecretInBody bool   `json:"secret_in_body,omitempty"`
	Resource     string `json:"resource,omitempty"`
}

// Reset is an out-of-band reset under way.
type Reset struct {
	// ID is the server's. Like Challenge, it is erased when the reset ends.
	ID      string `json:"id,omitempty"`
	APIBase string `json:"api_base"`
	// Challenge is set only when the client proposed it.
	Challenge    string `json:"challenge,omitempty"`
	Channel      string `json:"channel,omitempty"`
	Locale       string `json:"locale,omitempty"`
	Instructions string `json:"instructions,omitempty"`
	Timeline     string `json:"timeline,omitempty"`

	Started time.Time `json:"started"`
	// ValidUntil is the expiry by this machine's clock, and SiteValidUntil by the site's.
	ValidUntil     time.Time `json:"valid_until,omitzero"`
	SiteValidUntil time.Time `json:"site_valid_until,omitzero"`
	// Restarted is when a reset to replace this one was asked for, if no answer was saved.
	Restarted time.Time `json:"restarted,omitzero"`
	// Status is the server's last word.
	Status string `json:"status"`
	// Ended is when the reset finished, one way or another.
	Ended time.Time `json:"ended,omitzero"`

	IntervalSeconds int       `json:"interval_seconds,omitempty"`
	NextCheck       time.Time `json:"next_check,omitzero"`
	// Asked is when NextCheck was set, so that a clock that went back is noticed.
	Asked time.Time `json:"asked,omitzero"`
	// Failures counts polls that failed in a row, and Problem says why.
	Failures   int    `json:"failures,omitempty"`
	Problem    string `json:"problem,omitempty"`
	NeedsLogin bool   `json:"needs_login,omitempty"`

	NeedsConfirmation bool `json:"needs_confirmation,omitempty"`
	// The limits are the policy's, 0 where it gives none.
	CodeAttempts    int `json:"code_attempts,omitempty"`
	CodeLimit       int `json:"code_limit,omitempty"`
	ProcessAttempts int `json:"process_attempts,omitempty"`
	ProcessLimit    int `json:"process_limit,omitempty"`
}
