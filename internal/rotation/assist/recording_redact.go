package assist

import (
	"fmt"
	"net/url"
	"regexp"
	"strings"

	"keyturn/internal/forms"
)

// standIn takes the username's place, so that the rules that look for it decide as they did.
const standIn = "someone"

var (
	// queryValue matches a parameter in an address, also in a fragment or in running text.
	queryValue = regexp.MustCompile(`([?&;#][^\s?&;#=/]+=)([^\s&#"]*)`)
	// longToken matches what may be a key or a seed that a page shows.
	longToken = regexp.MustCompile(`[A-Za-z0-9]{16,}`)
	userInfo  = regexp.MustCompile(`://[^/\s@]+@`)
	mailbox   = regexp.MustCompile(`[\p{L}\d._%+-]+@[\p{L}\d-]+(\.[\p{L}\d-]+)+`)
)

// redactor takes out of a recording the passwords, codes, field values, query values and username.
type redactor struct {
	names   forms.Names
	secrets []string
	user    *regexp.Regexp
	// aliases gives each value that was taken out a name, so that equal addresses stay equal.
	aliases map[string]string
}

func newRedactor(username string, secrets []string) *redactor {
	r := &redactor{names: forms.Names{Username: username}, aliases: map[string]string{}}
	for _, secret := range secrets {
		if secret != "" {
			r.secrets = append(r.secrets, secret, url.QueryEscape(secret), url.PathEscape(secret))
		}
	}
	if local, _, _ := strings.Cut(username, "@"); local != "" {
		whole := regexp.QuoteMeta(username) + "|" + regexp.QuoteMeta(url.QueryEscape(username)) + "|" + regexp.QuoteMeta(local)
		// A short name is part of many words.
		pattern := `(?i)(^|[^\p{L}])(?:` + whole + `)($|[^\p{L}])`
		if len(local) >= 6 {
			pattern = `(?i)()(?:` + whole + `)()`
		}
		r.user = regexp.MustCompile(pattern)
	}
	return r
}

func (r *redactor) alias(value string) string {
	if value == "" {
		return ""
	}
	if r.aliases[value] == "" {
		r.aliases[value] = fmt.Sprintf("v%d", len(r.aliases)+1)
	}
	return r.aliases[value]
}

func (r *redactor) text(s string) string {
	for _, secret := range r.secrets {
		s = strings.ReplaceAll(s, secret, "•••")
	}
	s = userInfo.ReplaceAllString(s, "://")
	s = queryValue.ReplaceAllStringFunc(s, func(pair string) string {
		name, value, _ := strings.Cut(pair, "=")
		return name + "=" + r.alias(value)
	})
	if r.user != nil {
		// Twice, since two matches cannot share the character between them.
		s = r.user.ReplaceAllString(r.user.ReplaceAllString(s, "${1}\x00${2}"), "${1}\x00${2}")
		s = strings.ReplaceAll(s, "\x00", standIn)
	}
	s = mailbox.ReplaceAllString(s, "other@mail.example")
	return longToken.ReplaceAllStringFunc(s, func(token string) string {
		if !strings.ContainsAny(token, "0123456789") {
			return token
		}
		return r.alias(token)
	})
}

// address is text, but leaves the host alone: it may have the user's name in it, and decides what is filled.
func (r *redactor) address(s string) string {
	u, err := url.Parse(s)
	if err != nil || u.Host == "" {
		return r.text(s)
	}
	_, rest, _ := strings.Cut(s, u.Host)
	return u.Scheme + "://" + r.host(u.Host) + r.text(rest)
}

// host replaces a label of a host name that is the username.
func (r *redactor) host(host string) string {
	labels := strings.Split(host, ".")
	for i, label := range labels {
		if r.names.IsUser(label) {
			labels[i] = standIn
		}
	}
	return strings.Join(labels, ".")
}

func mapped[T any](all []T, change func(T) T) []T {
	var changed []T
	for _, v := range all {
		changed = append(changed, change(v))
	}
	return changed
}

func (r *redactor) recording(whole recording) recording {
	whole.Address, whole.ChangePages = r.address(whole.Address), mapped(whole.ChangePages, r.address)
	whole.Hosts, whole.Acts = mapped(whole.Hosts, r.host), mapped(whole.Acts, r.text)
	whole.Failure = r.text(whole.Failure)
	if whole.Username != "" {
		whole.Username = standIn
	}
	whole.Steps = mapped(whole.Steps, func(step recordedStep) recordedStep {
		if strings.Contains(step.Target, "://") {
			step.Target = r.address(step.Target)
		}
		return step
	})
	whole.Pages = mapped(whole.Pages, r.page)
	return whole
}

func (r *redactor) page(p forms.Page) forms.Page {
	p.URL, p.ServedURL, p.Blocked = r.address(p.URL), r.address(p.ServedURL), r.address(p.Blocked)
	p.Title, p.Dialog = r.text(p.Title), r.text(p.Dialog)
	p.Fields = mapped(p.Fields, r.field)
	p.Controls = mapped(p.Controls, func(c forms.Control) forms.Control {
		c.Label, c.Hints, c.LayerHints, c.Href = r.text(c.Label), r.text(c.Hints), r.text(c.LayerHints), r.address(c.Href)
		return c
	})
	p.Lines = mapped(p.Lines, func(l forms.Line) forms.Line {
		l.Text = r.text(l.Text)
		return l
	})
	p.Widgets = mapped(p.Widgets, func(w forms.Widget) forms.Widget {
		w.Hints = r.text(w.Hints)
		return w
	})
	return p
}

func (r *redactor) field(f forms.Field) forms.Field {
	f.Label, f.Hints, f.Placeholder, f.Near = r.text(f.Label), r.text(f.Hints), r.text(f.Placeholder), r.text(f.Near)
	f.FormHints, f.Action, f.Origins = r.text(f.FormHints), r.address(f.Action), mapped(f.Origins, r.address)
	f.Pattern = r.text(f.Pattern)
	switch {
	case r.names.IsUser(f.Value):
		f.Value = standIn
	case f.Value != "":
		f.Value = "…"
	}
	return f
}
