package assist

import (
	"context"
	"slices"
	"strings"

	"keyturn/internal/browser"
	"keyturn/internal/forms"
	"keyturn/internal/site"
)

// hostName returns the name by which an origin is approved, and whether it is
// plain http beyond loopback. The name is empty for what can never be approved.
func hostName(origin string) (name string, exposed bool) {
	u, err := site.URL(origin)
	if err != nil || origin == "null" || browser.Origin(origin) != origin {
		return "", false
	}
	if u.Scheme == "http" && !site.IsLoopback(u.Hostname()) {
		return origin, true
	}
	return u.Host, false
}

// allows reports whether the password may go to an origin without a question.
func (j *job) allows(origin string) bool {
	name, exposed := hostName(origin)
	if name == "" {
		return false
	}
	if slices.Contains(j.Approved, name) {
		return true
	}
	o, _ := site.Parse(origin)
	return !exposed && slices.ContainsFunc(j.Homes, func(home site.Origin) bool {
		upgraded := home.Scheme == "http" && o.Scheme == "https" && home.Host == o.Host && home.Port == o.Port
		return upgraded || home.Service() == o.Service()
	})
}

// near reports an address that is the site's own, as far as looking round it goes.
func (j *job) near(address string) bool {
	o, err := site.Parse(address)
	if err != nil || !isWeb(address) {
		return false
	}
	return j.allows(browser.Origin(address)) || slices.ContainsFunc(j.Homes, func(home site.Origin) bool {
		sameDomain := !site.IsIP(o.Host) && site.Registrable(home.Host) == site.Registrable(o.Host)
		return home == o || sameDomain
	})
}

func isWeb(address string) bool { return browser.Origin(address) != "null" }

func originsOf(form forms.Form) (origins []string) {
	for _, f := range form.Fields {
		if f.Visible {
			origins = append(origins, f.Origins...)
		}
	}
	slices.Sort(origins)
	return slices.Compact(origins)
}

// barred reports a form that involves an origin which has been turned down.
func barred(refused map[string]string, form forms.Form) bool {
	return slices.ContainsFunc(originsOf(form), func(origin string) bool { return refused[origin] != "" })
}

// admit gets approval for each of the origins. If one is turned down, it returns why.
func (v *visit) admit(ctx context.Context, origins ...string) (refusal string, err error) {
	for _, origin := range origins {
		if !v.allows(origin) && v.refused[origin] == "" {
			if v.refused[origin], err = v.approve(ctx, origin); err != nil {
				return "", err
			}
		}
		if v.refused[origin] != "" {
			return v.refused[origin], nil
		}
	}
	return "", nil
}

func (v *visit) approve(ctx context.Context, origin string) (refusal string, err error) {
	name, exposed := hostName(origin)
	if name == "" {
		return "the form is in a frame, or posts to an address, that has no host to approve", nil
	}
	o, _ := site.Parse(origin)
	question := "The password would go to " + o.Display() + ", which is not the saved host, " + v.Homes[0].Display() + ". Approve it?"
	if exposed {
		question = "The password would go to " + o.Display() + " without encryption (http), so anyone on the way could read it. Approve " + name + "?"
	}
	if !slices.ContainsFunc(v.person.Trusted, func(host string) bool { return strings.EqualFold(strings.TrimSuffix(host, "/"), name) }) {
		if origin == browser.Origin(v.scene.URL) && v.scene.Delegates() && !v.near(origin) {
			return "the site signs in through " + o.Display() + ", which is not given this password", nil
		}
		answer, err := v.ask(ctx, Question{Topic: Approve, Text: question, Host: name}, nil)
		if err != nil || !answer.Yes {
			v.unapproved = name
			return "the password would go to " + name + ", which you have not approved", err
		}
	}
	v.Approved = append(v.Approved, name)
	return "", v.book.Approve(name)
}

// entry is a value for a field, bound to the origins that may have it.
func (j *job) entry(f forms.Field, role forms.Role, value string) browser.Entry {
	e := browser.Entry{Field: f.Ref, Role: role, Value: value}
	known := slices.Clone(f.Origins)
	for _, home := range j.Homes {
		known = append(known, home.String())
	}
	for _, name := range j.Approved {
		known = append(known, name, "https://"+name, "http://"+name)
	}
	e.Origins = slices.DeleteFunc(known, func(origin string) bool { return !j.allows(origin) })
	// Only the request itself shows where a script sends the password.
	for _, name := range j.person.Trusted {
		e.Origins = append(e.Origins, "https://"+strings.ToLower(name))
	}
	return e
}
