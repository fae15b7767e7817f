package discovery

import (
	"encoding/json"
	"maps"
	"net/url"
	"slices"
	"strings"
)

// Bounds on what one site can put in a report, which callers keep and show.
const (
	maxChannels    = 64
	maxChannelName = 200
	maxChannelText = 4000
)

// readSAPI judges the discovery document that was served at the address at.
func readSAPI(at *url.URL, document object) SAPI {
	absent := func(reason string) SAPI { return SAPI{Status: Absent, Reason: reason} }
	address := strings.TrimSpace(member[string](document, "api_base"))
	base := resolve(at, address)
	switch {
	case address == "":
		return absent("api_base is not a URL")
	case base == nil || base.Scheme != "https":
		return absent("api_base is not an https URL")
	case base.RawQuery != "":
		return absent("api_base has a query, so it cannot be a base")
	}
	if version := majorVersion(base.Path); version != "" && version != "v1" {
		return absent("api_base names SAPI " + clip(version, maxQuoted) + "; only v1 is supported")
	}

	found := SAPI{Status: Supported, Origin: originOf(at).String(), Source: SourceWellKnown, Reason: sapiPath + " is served"}
	found.APIBase = originOf(base).String() + strings.TrimRight(base.EscapedPath(), "/")
	found.PolicyEndpoint = found.APIBase + policyName
	if address := strings.TrimSpace(member[string](document, "policy_endpoint")); address != "" {
		directory := *base
		directory.Path, directory.RawPath = strings.TrimRight(base.Path, "/")+"/", ""
		if policy := resolve(&directory, address); policy != nil && policy.Scheme == "https" {
			found.PolicyEndpoint = resource(policy)
		} else {
			found.Reason += "; policy_endpoint is not https, so it is ignored"
		}
	}
	found.readChannels(at, document)
	return found
}

// majorVersion returns "v2" for a path whose last version is v2, V2.1 or
// v2beta, and "" for a path with none.
func majorVersion(path string) string {
	for _, segment := range slices.Backward(strings.Split(strings.ToLower(path), "/")) {
		rest, found := strings.CutPrefix(segment, "v")
		if number := rest[:len(rest)-len(strings.TrimLeft(rest, digits))]; found && number != "" {
			return "v" + number
		}
	}
	return ""
}

// readChannels takes the channels from a discovery or policy document.
func (s *SAPI) readChannels(at *url.URL, document object) {
	for _, raw := range member[[]json.RawMessage](document, "supported_channels") {
		name := channelName(decode[string](raw))
		if name != "" && len(s.Channels) < maxChannels && !slices.Contains(s.Channels, name) {
			s.Channels = append(s.Channels, name)
		}
	}
	s.ChannelTimelines = byChannel(document, "channel_timelines")
	s.ChannelNotes = byChannel(document, "channel_notes")
	s.ChannelInstructions = byChannel(document, "channel_instructions")
	for channel, link := range s.ChannelInstructions {
		if u := resolve(at, link); u != nil && u.Scheme == "https" {
			s.ChannelInstructions[channel] = href(u)
		}
	}
}

func byChannel(document object, name string) map[string]string {
	entries := member[object](document, name)
	texts := map[string]string{}
	for _, key := range slices.Sorted(maps.Keys(entries)) {
		channel, text := channelName(key), clip(member[string](entries, key), maxChannelText)
		if channel != "" && text != "" && len(texts) < maxChannels {
			texts[channel] = text
		}
	}
	if len(texts) == 0 {
		return nil
	}
	return texts
}

func channelName(name string) string { return strings.ToLower(clip(name, maxChannelName)) }
