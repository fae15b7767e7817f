package vault

import (
	"crypto/rand"
	"errors"
	"slices"
	"strings"
	"time"
)

// ErrNoAccount reports an id that the vault does not hold.
var ErrNoAccount = errors.New("no such login")

// Contents is everything in a vault. A zero time means unknown or not set.
type Contents struct {
	Accounts []*Account `json:"accounts"`
	// Sites caches what discovery found, by origin.
	Sites map[string]*Site `json:"sites,omitempty"`
	// Holds keeps each Retry-After for all accounts, by the API's origin.
	Holds map[string]Hold `json:"holds,omitempty"`
	// Rules holds the password rules that the user set, by domain.
	Rules    map[string]string `json:"rules,omitempty"`
	Settings Settings          `json:"settings,omitzero"`
	// Run is the rotation run that was left unfinished, if any.
	Run []RunItem `json:"run,omitempty"`
	// Unlinked names the keyring items whose accounts the user deleted, so
	// that the next launch does not bring them back.
	Unlinked []string `json:"unlinked,omitempty"`
	// KeyringIgnored is Source.Ignored for the OS keyring.
	KeyringIgnored []string `json:"keyring_ignored,omitempty"`
	// Sources are the linked managers, but for the OS keyring: see Settings.Keyring.
	Sources []*Source `json:"sources,omitempty"`
}

// Source is a linked password manager. What unlocks it is never stored.
type Source struct {
	// Name is its kind, and then a hyphen and more if another has that name.
	Name string `json:"name"`
	// Path is the database or folder, where there is one.
	Path    string `json:"path,omitempty"`
	KeyFile string `json:"key_file,omitempty"`
	// YubiKey is the slot of a KeePass database's hardware key, as SLOT[:SERIAL].
	YubiKey string `json:"yubikey,omitempty"`
	// Identity is that of the store when it was last read.
	Identity StoreIdentity `json:"identity,omitzero"`
	// Synced is when it was last read, and Problem what was amiss at the last try.
	Synced  time.Time `json:"synced,omitzero"`
	Problem string    `json:"problem,omitempty"`
	// Others counts its entries that are no logins, and Ignored has the
	// versions of those that need not be read again.
	Others  int      `json:"others,omitempty"`
	Ignored []string `json:"ignored,omitempty"`
	// Unlinked names the items whose accounts the user deleted.
	Unlinked []string `json:"unlinked,omitempty"`
}

// StoreIdentity tells a database, password store or account from another in
// its place. Any field may be unknown.
type StoreIdentity struct {
	// ID stays the same for as long as the store exists.
	ID string `json:"id,omitempty"`
	// Keys name the keys that the store is encrypted to.
	Keys []string `json:"keys,omitempty"`
	// Owner names the account for people.
	Owner string `json:"owner,omitempty"`
}

// Settings holds the user's standing choices.
type Settings struct {
	// DefaultDays is the rotation interval where neither the user nor the
	// site gave one; 0 leaves it to the program.
	DefaultDays int     `json:"default_days,omitempty"`
	Breaches    Consent `json:"breaches,omitempty"`
	Assist      Consent `json:"assist,omitempty"`
	// Codes lets an assisted change or a test take one-time codes from a linked manager.
	Codes Consent `json:"codes,omitempty"`
	// SiteLists covers one download from GitHub, and ListUpdates monthly ones from every list's host.
	SiteLists   Consent `json:"site_lists,omitempty"`
	ListUpdates Consent `json:"list_updates,omitempty"`
	Keyring     Consent `json:"keyring,omitempty"`
	// NoMouse leaves the mouse to the terminal.
	NoMouse bool `json:"no_mouse,omitempty"`
}

// Consent is the answer to a question that is asked once.
type Consent string

// The answers.
const (
	NotAsked Consent = ""
	Granted  Consent = "yes"
	Declined Consent = "no"
)

// RunItem is one account's place in a rotation run.
type RunItem struct {
	Account   string `json:"account"`
	Automatic bool   `json:"automatic,omitempty"`
	// LeftOut is set for an account that the plan names, but gives no turn.
	LeftOut bool `json:"left_out,omitempty"`
	// Outcome is empty until the account has had its turn.
	Outcome string `json:"outcome,omitempty"`
	Reason  string `json:"reason,omitempty"`
}

// Add gives a a new id and appends it.
func (c *Contents) Add(a *Account) {
	a.ID = newID()
	c.Accounts = append(c.Accounts, a)
}

// Account returns the account with that id, or ErrNoAccount.
func (c *Contents) Account(id string) (*Account, error) {
	for _, a := range c.Accounts {
		if a.ID == id {
			return a, nil
		}
	}
	return nil, ErrNoAccount
}

// Remove deletes the account with that id, history included.
func (c *Contents) Remove(id string) {
	c.Accounts = slices.DeleteFunc(c.Accounts, func(a *Account) bool { return a.ID == id })
}

// newID returns 60 random bits: at 200,000 accounts, the odds that two collide
// are about one in 58 million.
func newID() string { return strings.ToLower(rand.Text()[:12]) }

// Site is what discovery found at one origin.
type Site struct {
	Checked  time.Time `json:"checked"`
	Change   Verdict   `json:"change"`
	Passkeys Verdict   `json:"passkeys"`
	SAPI     Verdict   `json:"sapi"`

	ChangeURL       string `json:"change_url,omitempty"`
	ChangeTarget    string `json:"change_target,omitempty"`
	Enroll          string `json:"enroll,omitempty"`
	Manage          string `json:"manage,omitempty"`
	PRFUsageDetails string `json:"prf_usage_details,omitempty"`

	// SAPIOrigin is the origin that gave APIBase. Format 1 does not record it.
	SAPIOrigin          string            `json:"sapi_origin,omitempty"`
	APIBase             string            `json:"api_base,omitempty"`
	PolicyEndpoint      string            `json:"policy_endpoint,omitempty"`
	Channels            []string          `json:"channels,omitempty"`
	ChannelInstructions map[string]string `json:"channel_instructions,omitempty"`
	ChannelTimelines    map[string]string `json:"channel_timelines,omitempty"`
	ChannelNotes        map[string]string `json:"channel_notes,omitempty"`
}

// Verdict says whether a site has one feature, and how that is known.
type Verdict struct {
	Status string `json:"status"`
	Source string `json:"source,omitempty"`
	Reason string `json:"reason,omitempty"`
}
