package sapiclient

import (
	"cmp"
	"context"
	"maps"
	"net/http"
	"slices"
	"strings"
	"time"

	"keyturn/internal/plain"
)

// Requirements are a server's demands on a new password. Zero means no demand.
// A class that is merely required has a minimum of 1.
type Requirements struct {
	MinLength    int
	MaxLength    int
	MinUppercase int
	MinLowercase int
	MinNumbers   int
	MinSpecial   int
	// AllowedSpecials is nil when the server did not say, and empty when it
	// allows none.
	AllowedSpecials *string
}

// Policy is the server's policy document. What it leaves out is zero.
type Policy struct {
	Requirements
	// Channels are the out-of-band channels, lower-cased like the keys below.
	Channels []string
	// ChannelInstructions holds links as the server wrote them: check that one
	// is https before opening it.
	ChannelInstructions map[string]string
	ChannelTimelines    map[string]string
	ChannelNotes        map[string]string
	RotationDays        int
	// Cooldown is the pause that the server wants between attempts to change.
	Cooldown           time.Duration
	CodeMaxAttempts    int
	ProcessMaxAttempts int
}

// policyMembers are the draft's. An object with none of them is not a policy.
var policyMembers = []string{
	"compliance", "min_length", "max_length", "complexity_requirements", "min_uppercase", "min_lowercase", "min_numbers", "min_special",
	"allowed_special_characters", "supported_channels", "password_rotation_days", "rate_limits",
}

// Policy fetches the policy document. Any other reply, such as a maintenance
// notice in JSON, is an [Error]; see [Unsupported].
func (c *Client) Policy(ctx context.Context, auth Auth) (*Policy, error) {
	r, err := c.do(ctx, auth, call{method: http.MethodGet, endpoint: cmp.Or(c.PolicyEndpoint, "compliance")})
	if err != nil {
		return nil, err
	}
	return r.policy()
}

func (r *reply) policy() (*Policy, error) {
	deniesCompliance := r.status == http.StatusOK && r.body.is("compliance", "false")
	gone := r.status == http.StatusNotFound || r.status == http.StatusGone || deniesCompliance
	failed := !r.answered() || r.body.text("error") != ""
	isPolicy := slices.ContainsFunc(policyMembers, func(name string) bool { return r.body[name] != nil })
	if gone || failed || !isPolicy {
		e := r.failure()
		e.noSAPI = gone
		return nil, e
	}
	limits := r.body.object("rate_limits")
	p := &Policy{
		Requirements:        requirements(r.body),
		ChannelInstructions: r.byChannel("channel_instructions", r.secrets.Link),
		ChannelTimelines:    r.byChannel("channel_timelines", r.secrets.Clean),
		ChannelNotes:        r.byChannel("channel_notes", r.secrets.Clean),
		RotationDays:        r.body.days("password_rotation_days"),
		Cooldown:            limits.seconds("change_attempt_cooldown_seconds"),
		CodeMaxAttempts:     limits.atMost("oob_code_max_attempts"),
		ProcessMaxAttempts:  limits.atMost("oob_process_max_attempts"),
	}
	seen := map[string]bool{"": true}
	for _, name := range r.body.list("supported_channels") {
		name = r.channel(name)
		if !seen[name] {
			seen[name] = true
			p.Channels = append(p.Channels, name)
		}
	}
	return p, nil
}

func (r *reply) channel(name string) string {
	return strings.ToLower(r.secrets.Term(name, "email", "sms", "postal", "admin"))
}

func (r *reply) byChannel(member string, clean func(string) string) map[string]string {
	given := r.body.object(member)
	values := map[string]string{}
	// Sorted, so that "SMS" beside "sms" gives the same result every time.
	for _, key := range slices.Sorted(maps.Keys(given)) {
		if name, value := r.channel(key), clean(given.text(key)); name != "" && value != "" {
			values[name] = value
		}
	}
	return values
}

// requirements reads the members that a policy and an error's detail share.
func requirements(o object) Requirements {
	classes := o.object("complexity_requirements")
	minimum := func(count, class string) int {
		if strings.EqualFold(classes.text(class), "true") || classes.is(class, "true") || classes.number(class) > 0 {
			return max(1, o.atLeast(count))
		}
		return o.atLeast(count)
	}
	req := Requirements{
		MinLength:    o.atLeast("min_length"),
		MaxLength:    o.atMost("max_length"),
		MinUppercase: minimum("min_uppercase", "uppercase"),
		MinLowercase: minimum("min_lowercase", "lowercase"),
		MinNumbers:   minimum("min_numbers", "numbers"),
		MinSpecial:   minimum("min_special", "special_characters"),
	}
	if given := o.list("allowed_special_characters"); given != nil {
		// One character at a time: plain.Text would turn a tab into a space
		// that the server never allowed.
		allowed := strings.Map(func(r rune) rune {
			if plain.Text(string(r)) != string(r) {
				return -1
			}
			return r
		}, strings.Join(given, ""))
		req.AllowedSpecials = &allowed
	}
	return req
}
