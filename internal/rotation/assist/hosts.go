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
		return home.Service() == o.Service() || home.Scheme == "http" && o.Scheme == "https" && home.Host == o.Host && home.Port == o.Port
	})
}

// near reports an address that is the site's own, as far as looking round it goes.
func (j *job) near(address string) bool {
	o, err := site.Parse(address)
	if origin := browser.Origin(address); err != nil || origin == "null" || j.allows(origin) {
		return err == nil && origin != "null"
	}
	return slices.ContainsFunc(j.Homes, func(home site.Origin) bool {
		return home == o || !site.IsIP(o.Host) && site.Registrable(home.Host) == site.Registrable(o.Host)
	})
}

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
func (j *job) barred(form forms.Form) bool {
	return slices.ContainsFunc(originsOf(form), func(origin string) bool { return j.refused[origin] != "" })
}

// admit gets approval for each of the origins. If one is turned down, it returns why.
func (v *visit) admit(ctx context.Context, origins ...string) (refusal string, err error) {
	for _, origin := range origins {
		if !v.allows(origin) && v.refused[origin] == "" {
			if v.refused[origin], err = v.approve(ctx, origin); err != nil {
				return "", err
			}
		}
		if refusal = v.refused[origin]; refusal != "" {
			return refusal, nil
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
		if origin == browser.Origin(v.page.URL) && v.page.Delegates() && !v.near(origin) {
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
