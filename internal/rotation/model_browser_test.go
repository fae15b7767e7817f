package rotation_test

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"sync"
	"time"

	"keyturn/internal/browser"
	"keyturn/internal/forms"
	"keyturn/internal/ledger"
	"keyturn/internal/rotation/assist"
)

// conduct is what a site's pages do with a new password.
type conduct string

const (
	honest       conduct = "is honest"
	savesNothing conduct = "says changed and saves nothing"
	savesThenErr conduct = "saves and then fails"
	objects      conduct = "refuses the first password"
	savesOnInput conduct = "saves as soon as the field is filled"

	// These three save nothing, and then make a failed sign-in look like a good one.
	remembersUser conduct = "offers to sign out beside a refusal"
	mailsCode     conduct = "answers a wrong password with a code that signs in"
	offersPasskey conduct = "shows a CAPTCHA, at which the person uses a passkey"
)

var conducts = []conduct{honest, honest, honest, savesNothing, savesThenErr, objects, savesOnInput, remembersUser, mailsCode, offersPasskey}

func (c conduct) saves() bool {
	return !slices.Contains([]conduct{savesNothing, remembersUser, mailsCode, offersPasskey}, c)
}

// fakeBrowser shows a service's pages, as snapshots. It keeps the real one's
// promise that a value goes only to the origins that came with it.
type fakeBrowser struct {
	of      *service
	conduct conduct
	// lasts counts down the acts until mishap strikes.
	lasts  int
	mishap func() error

	mu      sync.Mutex
	err     error
	running bool
	// filledAt lists the hosts that were given a password.
	filledAt      []string
	failedSignIns int
	// changeSent is set once the change form has come, and personNeeded while keyturn waits for the person.
	changeSent, personNeeded bool
}

func (b *fakeBrowser) Available() error { return nil }

func (b *fakeBrowser) Start(context.Context) (assist.Browser, error) {
	b.running = true
	return b, nil
}

func (b *fakeBrowser) Close() { b.running = false }

func (b *fakeBrowser) Open(context.Context) (assist.Window, error) {
	return &fakeWindow{fakeBrowser: b}, nil
}

// act does something unless the browser has gone, and may lose the browser just after.
func (b *fakeBrowser) act(do func() error) error {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.err != nil {
		return b.err
	}
	err := do()
	if b.lasts--; b.lasts == 0 {
		b.err = b.mishap()
		return b.err
	}
	return err
}

type fakeWindow struct {
	*fakeBrowser
	host, path, said string
	loads, status    int
	signedIn         bool
	// refused is set after a wrong password.
	refused  bool
	activity forms.Activity
	values   map[forms.Ref]string
}

const settingsPath = "/settings/password"

func (w *fakeWindow) load(path, said string) {
	if path != settingsPath && w.signedIn {
		path = "/account"
	} else if !w.signedIn {
		path = "/login"
	}
	w.path, w.said, w.status, w.values = path, said, http.StatusOK, map[forms.Ref]string{}
	w.loads++
	w.activity.Requests++
}

func (w *fakeWindow) asksForCode() bool { return w.conduct == mailsCode && w.refused && !w.signedIn }

func (w *fakeWindow) showsCaptcha() bool {
	return w.conduct == offersPasskey && w.changeSent && !w.signedIn
}

func (w *fakeWindow) Go(_ context.Context, address string) error {
	return w.act(func() error {
		if w.host = hostOf(address); w.of.place == behindRedirects {
			w.host = w.of.hostAt(behindRedirects)
		}
		w.load(strings.TrimPrefix(address, "https://"+hostOf(address)), "")
		return nil
	})
}

// origins returns those of the page, and of the vendor if its forms post there.
func (w *fakeWindow) origins() []string {
	if w.of.place == atVendor || w.of.place == atVendorPort {
		return []string{"https://" + w.host, "https://" + w.of.hostAt(w.of.place)}
	}
	return []string{"https://" + w.host}
}

func (w *fakeWindow) ref(name string) forms.Ref { return forms.Ref(fmt.Sprint(name, "#", w.loads)) }

func (w *fakeWindow) Look(context.Context) (p forms.Page, err error) {
	err = w.act(func() error {
		p = forms.Page{URL: "https://" + w.host + w.path, Document: fmt.Sprint(w.loads), Status: w.status, Activity: w.activity}
		p.ServedURL, p.Activity.Loads = p.URL, w.loads
		element := func(label string) forms.Element {
			return forms.Element{Ref: w.ref(label), Order: 10 + len(p.Fields) + len(p.Controls), Form: 1, Label: label, Visible: true}
		}
		field := func(label, kind, autocomplete string) {
			p.Fields = append(p.Fields, forms.Field{
				Element: element(label), Type: kind, Autocomplete: autocomplete, Empty: w.values[w.ref(label)] == "",
				Origins: w.origins(), Within: []forms.Span{{1, 99}},
			})
		}
		button := func(label string) {
			p.Controls = append(p.Controls, forms.Control{Element: element(label), Submits: true})
		}
		link := func(label, path string) {
			p.Controls = append(p.Controls, forms.Control{Element: element(label), Href: "https://" + w.host + path})
		}
		switch {
		case w.status != http.StatusOK:
		case w.asksForCode():
			field("Code", "text", "one-time-code")
			button("Verify")
		case w.conduct == remembersUser && w.refused:
			link("Try once more", "/login")
			link("Not you? Sign out", "/logout")
		case !w.signedIn:
			field("Username", "text", "username")
			field("Password", "password", "current-password")
			button("Sign in")
		case w.path == settingsPath:
			field("Current password", "password", "current-password")
			field("New password", "password", "new-password")
			button("Save")
			link("Sign out", "/logout")
		default:
			link("Change password", settingsPath)
			link("Sign out", "/logout")
		}
		if w.showsCaptcha() {
			p.Widgets = []forms.Widget{{Hints: "captcha"}}
		}
		if w.said != "" {
			p.Lines = []forms.Line{{Order: 2, Text: w.said, Alert: true}}
		}
		return nil
	})
	return p, err
}

// Wait returns at once: these pages change only when acted on. A person
// who is needed gets in by whatever the page offers in place of the password.
func (w *fakeWindow) Wait(ctx context.Context, _ time.Duration) (bool, error) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if !w.personNeeded || (!w.asksForCode() && !w.showsCaptcha()) {
		return false, ctx.Err()
	}
	w.signedIn = true
	w.activity.Writes++
	w.load("/", "")
	return true, ctx.Err()
}

func (w *fakeWindow) TryAddress(ctx context.Context, address string) error { return w.Go(ctx, address) }

func (w *fakeWindow) Try(ctx context.Context, control forms.Ref) error { return w.Press(ctx, control) }

// These pages have nothing to decline, no dialogs and no lasting cookies.
func (w *fakeWindow) Choose(context.Context, forms.Ref) error            { return browser.Gone }
func (w *fakeWindow) AnswerDialog(context.Context, bool) error           { return browser.Gone }
func (w *fakeWindow) Cookies(context.Context) ([]browser.Cookie, error)  { return nil, nil }
func (w *fakeWindow) SetCookies(context.Context, []browser.Cookie) error { return nil }

func (w *fakeWindow) Press(_ context.Context, control forms.Ref) error {
	return w.act(func() error {
		if control != w.ref("Change password") {
			return browser.Gone
		}
		w.load(settingsPath, "")
		return nil
	})
}

func (w *fakeWindow) Check(_ context.Context, e browser.Entry) error {
	if slices.ContainsFunc(w.origins(), func(origin string) bool { return !slices.Contains(e.Origins, origin) }) {
		return browser.WrongOrigin
	}
	return nil
}

func (w *fakeWindow) Fill(ctx context.Context, e browser.Entry) error {
	return w.act(func() error {
		if err := w.Check(ctx, e); err != nil {
			return err
		}
		w.values[e.Field] = e.Value
		if e.Role != forms.Username {
			w.activity.Carried, w.activity.Writes = false, 0
			for _, origin := range w.origins() {
				w.filledAt = append(w.filledAt, hostOf(origin))
			}
		}
		if e.Role == forms.NewPassword && w.conduct == savesOnInput {
			w.change()
		}
		return nil
	})
}

func (w *fakeWindow) Submit(context.Context, []browser.Entry, forms.Ref) error {
	return w.act(func() error {
		w.activity.Carried, w.activity.Writes = true, 1
		switch {
		case w.signedIn:
			w.change()
		case w.asksForCode(), w.values[w.ref("Password")] == w.of.password():
			w.signedIn = true
			w.load("/", "")
		default:
			w.failedSignIns++
			w.refused = true
			w.load("/", "")
			if w.conduct != remembersUser && w.conduct != mailsCode {
				w.said = "The username or password is wrong."
			}
		}
		return nil
	})
}

func (w *fakeWindow) change() {
	w.changeSent, w.activity.Carried = true, true
	switch {
	case w.values[w.ref("Current password")] != w.of.password():
		w.load(settingsPath, "The current password is wrong.")
		return
	case w.conduct == objects:
		w.conduct = honest
		w.load(settingsPath, "The password must contain at least one digit.")
		return
	case w.conduct.saves():
		w.of.setByHand(w.values[w.ref("New password")])
	}
	w.load("/", "Your password has been changed.")
	if w.conduct == savesThenErr {
		w.said, w.status = "Internal server error", http.StatusInternalServerError
	}
}

func (w *fakeWindow) Close() {}

// chooseAssist prepares a change in the browser, which may end at any of its acts.
func (m *model) chooseAssist(s *service, id string) deed {
	ctx, stop := context.WithCancelCause(m.t.Context())
	b := &fakeBrowser{of: s, conduct: pick(m.random, conducts), lasts: m.random.IntN(60)}
	cause := pick(m.random, []error{browser.ErrClosed, context.Canceled, assist.ErrGuided})
	b.mishap = func() error {
		if !errors.Is(cause, browser.ErrClosed) {
			stop(cause)
		}
		return cause
	}
	person, agreed := assist.Person{SubmitAtOnce: m.chance(2)}, 0
	person.Tell = func(p assist.Progress) {
		b.mu.Lock()
		defer b.mu.Unlock()
		b.personNeeded = p.Need != ""
	}
	if !m.chance(4) {
		person.Ask = func(asking context.Context, q assist.Question) assist.Answer {
			if q.Topic == assist.Submit && b.conduct == savesOnInput {
				<-asking.Done() // the form has gone, and an answer would race the question's lapse
				return assist.Answer{}
			}
			if m.chance(4) {
				return assist.Answer{}
			}
			if q.Topic == assist.Approve {
				s.mayFill = append(s.mayFill, q.Host)
			} else if q.Topic != assist.Submit {
				agreed++
			}
			return assist.Answer{Yes: true, Code: "123456"}
		}
	}
	m.log = append(m.log, fmt.Sprintf("the page %s; after %d acts, %v; attended: %t", b.conduct, b.lasts, cause, person.Ask != nil))
	return func() ledger.Outcome {
		defer stop(nil)
		m.Assist.Launcher = b
		result := m.Assist.Change(ctx, id, "", person)
		m.verifyBrowser(b, agreed)
		if result.Outcome == ledger.Changed && (!result.Verified || m.item(id).Password != s.password()) {
			m.fail("a change at %s is reported without proof", s.name)
		}
		return result.Outcome
	}
}

// verifyBrowser is for a browser in which the user agreed to some more sign-ins.
func (m *model) verifyBrowser(b *fakeBrowser, agreed int) {
	if b.running {
		m.fail("the browser was left running")
	}
	if b.failedSignIns > 1+agreed {
		m.fail("%d sign-ins failed at %s", b.failedSignIns, b.of.name)
	}
	for _, host := range b.filledAt {
		if !slices.Contains(b.of.homes(), host) && !slices.Contains(b.of.mayFill, host) {
			m.fail("a password was filled in for %s, which is not approved", host)
		}
	}
}
