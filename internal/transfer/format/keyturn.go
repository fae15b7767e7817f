package format

import (
	"encoding/json"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"keyturn/vault"
)

const ownManager = "keyturn"

// Finding is one thing that is wrong with an account.
type Finding struct {
	Kind   string `json:"kind"`
	Reason string `json:"reason"`
}

// Record is an account in JSON output, without its secrets. Unknown values are
// null, and empty lists are [].
type Record struct {
	ID             string     `json:"id"`
	Login          string     `json:"login,omitempty"`
	URL            string     `json:"url"`
	Title          string     `json:"title"`
	Username       string     `json:"username"`
	Changed        *time.Time `json:"changed"`
	UnchangedSince *time.Time `json:"unchanged_since"`
	Verified       *time.Time `json:"verified"`
	Unconfirmed    bool       `json:"unconfirmed"`
	Passkey        bool       `json:"passkey"`
	Findings       []Finding  `json:"findings"`
}

// Revealed is a Record with its secrets. Read takes back an array of them.
type Revealed struct {
	Record
	Password        *string      `json:"password"`
	PendingPassword *string      `json:"pending_password"`
	History         []vault.Past `json:"history"`
	OtherURLs       []string     `json:"other_urls"`
	Source          string       `json:"source"`
	HandBack        bool         `json:"hand_back"`
}

// NewRecord describes a. Times are in UTC, to the second.
func NewRecord(a *vault.Account, findings []Finding) Record {
	return Record{
		ID:             a.ID,
		URL:            a.URL,
		Title:          a.Title,
		Username:       a.Username,
		Changed:        orNull(toSecond(a.Changed)),
		UnchangedSince: orNull(toSecond(a.UnchangedSince)),
		Verified:       orNull(toSecond(a.Assist.Verified)),
		Unconfirmed:    a.Pending != nil,
		Passkey:        a.Passkey.Enrolled,
		Findings:       append([]Finding{}, findings...),
	}
}

// Reveal describes a with every password that it holds.
func Reveal(a *vault.Account, findings []Finding) Revealed {
	r := Revealed{
		Record:    NewRecord(a, findings),
		Password:  orNull(a.Password),
		History:   append([]vault.Past{}, a.History...),
		OtherURLs: append([]string{}, a.OtherURLs...),
		Source:    a.Source,
		HandBack:  a.HandBack,
	}
	for i := range r.History {
		r.History[i].Until = toSecond(r.History[i].Until)
	}
	if a.Pending != nil {
		r.PendingPassword = orNull(a.Pending.Password)
	}
	return r
}

func toSecond(t time.Time) time.Time { return t.UTC().Truncate(time.Second) }

func orNull[T comparable](v T) *T {
	var zero T
	if v == zero {
		return nil
	}
	return &v
}

// Backup is what keyturn's own JSON holds beyond a Login.
type Backup struct {
	ID, Source, Pending string
	HandBack            bool
}

type keyturnItem struct {
	Revealed
	legacy bool
}

func (it *keyturnItem) UnmarshalJSON(raw []byte) error {
	it.legacy = !utf8.Valid(raw)
	if it.legacy {
		raw = []byte(repair(string(raw)))
	}
	return json.Unmarshal(raw, &it.Revealed)
}

func (*keyturnItem) fits() bool { return true }

func (it *keyturnItem) addTo(c *collector, l Login) {
	if it.legacy {
		c.warnUnsure(l.Where, "the entry, password included,"+notUTF8+"Windows-1252; save the file as UTF-8")
	}
	l.Title, l.Username, l.Password, l.HasPasskey = it.Title, it.Username, orZero(it.Password), it.Passkey
	l.Changed, l.UnchangedSince = orZero(it.Changed), orZero(it.UnchangedSince)
	l.History = slices.DeleteFunc(it.History, func(p vault.Past) bool { return p.Password == "" })
	l.Backup = &Backup{
		Source:   it.Source,
		Pending:  orZero(it.PendingPassword),
		HandBack: it.HandBack,
	}
	if len(it.ID) == 12 && strings.Trim(it.ID, "abcdefghijklmnopqrstuvwxyz234567") == "" {
		l.Backup.ID = it.ID
	}
	c.kept += len(l.Backup.Source) + len(l.Backup.Pending) + 64*cap(it.History)
	for _, past := range l.History {
		c.kept += len(past.Password)
	}
	c.add(l, append([]string{it.URL}, it.OtherURLs...)...)
}

func orZero[T any](p *T) (v T) {
	if p != nil {
		v = *p
	}
	return v
}
