package discovery

import (
	"maps"
	"slices"
)

// Status is a verdict on one feature of a site.
type Status string

// The verdicts. Unknown means that the site could not be judged this time:
// ask again later, and never remember it as Absent.
const (
	Supported Status = "supported"
	Absent    Status = "absent"
	Unknown   Status = "unknown"
)

// Source says where an answer came from.
type Source string

// The sources.
const (
	// SourceWellKnown is the site's own well-known URL.
	SourceWellKnown Source = "well-known"
	// SourceParent is the site's registrable domain.
	SourceParent Source = "parent"
	// SourceSiteList is for callers that fill gaps from a list of sites; this
	// package never reports it.
	SourceSiteList Source = "site-list"
	// SourceHomePage is the address that was asked, for want of a change page.
	SourceHomePage Source = "home-page"
	// SourceDefaultPath is SAPI found without a discovery document.
	SourceDefaultPath Source = "default-path"
)

// Report is what one site supports. Every string in it is one line, free of
// control characters, and safe to print.
type Report struct {
	// Site is the address that was asked, less any password in it.
	Site           string         `json:"site"`
	ChangePassword ChangePassword `json:"change_password"`
	Passkeys       Passkeys       `json:"passkeys"`
	SAPI           SAPI           `json:"sapi"`
}

// ChangePassword says where a person changes their password.
type ChangePassword struct {
	Status Status `json:"status"`
	// URL is the address to open. It is https, unless the site is on loopback.
	URL string `json:"url,omitempty"`
	// Target is where the well-known URL leads, if it redirects. It is for
	// showing: it may be plain http, or on another site.
	Target string `json:"target,omitempty"`
	Source Source `json:"source,omitempty"`
	Reason string `json:"reason"`
}

// Passkeys says whether a site takes passkeys. Each link is https or empty.
type Passkeys struct {
	Status          Status `json:"status"`
	Enroll          string `json:"enroll,omitempty"`
	Manage          string `json:"manage,omitempty"`
	PRFUsageDetails string `json:"prf_usage_details,omitempty"`
	Source          Source `json:"source,omitempty"`
	Reason          string `json:"reason"`
}

// SAPI says where a site's Standard API Password Interface is.
//
// APIBase and PolicyEndpoint are https, but may be on any host: have the user
// approve another site, or an Origin that is not the one asked, before sending
// a secret there.
type SAPI struct {
	Status Status `json:"status"`
	// Origin is where the answer came from: the origin that was asked, its
	// parent domain, or wherever either redirects within that domain.
	Origin string `json:"origin,omitempty"`
	// APIBase has no final slash.
	APIBase        string `json:"api_base,omitempty"`
	PolicyEndpoint string `json:"policy_endpoint,omitempty"`
	// Channels, and the keys of the three maps, are in lower case.
	Channels []string `json:"channels,omitempty"`
	// ChannelInstructions keeps links that are not https, for the caller to
	// point out rather than open.
	ChannelInstructions map[string]string `json:"channel_instructions,omitempty"`
	ChannelTimelines    map[string]string `json:"channel_timelines,omitempty"`
	ChannelNotes        map[string]string `json:"channel_notes,omitempty"`
	Source              Source            `json:"source,omitempty"`
	Reason              string            `json:"reason"`
}

// clone returns a copy that shares nothing with s.
func (s SAPI) clone() SAPI {
	s.Channels = slices.Clone(s.Channels)
	s.ChannelInstructions = maps.Clone(s.ChannelInstructions)
	s.ChannelTimelines = maps.Clone(s.ChannelTimelines)
	s.ChannelNotes = maps.Clone(s.ChannelNotes)
	return s
}

// allUnknown is the report on a site that was not checked.
func allUnknown(reason string) Report {
	return Report{
		ChangePassword: ChangePassword{Status: Unknown, Reason: reason},
		Passkeys:       Passkeys{Status: Unknown, Reason: reason},
		SAPI:           SAPI{Status: Unknown, Reason: reason},
	}
}
