package browser_test

import (
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"keyturn/internal/browser"
	"keyturn/internal/forms"
	"keyturn/internal/testkit/browsertest"
	"keyturn/internal/testkit/testenv"
)

// Fill must refuse by itself, whatever its caller made of the page.
func TestFillRefuses(t *testing.T) {
	internet := testenv.Internet(t)
	serve := http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { fmt.Fprint(w, "<!doctype html>", r.FormValue("page")) })
	internet.Handle("shop.example", serve)
	internet.Handle("other.example", serve)
	w := window(t, browsertest.Launcher(t, internet))
	address := func(host, page string) string { return "https://" + host + "/?page=" + url.QueryEscape(page) }
	frame := func(host, more string) string {
		return `<iframe ` + more + ` src="` + address(host, `<input type=password>`) + `"></iframe>`
	}
	for name, c := range map[string]struct {
		host, page string
		want       error
	}{
		"another host":           {"other.example", `<input type=password>`, browser.WrongOrigin},
		"another host's frame":   {"shop.example", frame("other.example", ""), browser.WrongOrigin},
		"framed by another host": {"other.example", frame("shop.example", ""), browser.WrongOrigin},
		"a sandboxed frame":      {"shop.example", frame("shop.example", "sandbox=allow-scripts"), browser.WrongOrigin},
		"a text field":           {"shop.example", `<input name=password>`, browser.WrongField},
		"a card's code":          {"shop.example", `<input type=password autocomplete=cc-csc>`, browser.WrongField},
		"a masked passcode":      {"shop.example", `<input type=password name=passcode autocomplete=one-time-code>`, browser.WrongField},
		"a one-time password":    {"shop.example", `<input type=password placeholder="One-time password" autocomplete=one-time-code>`, browser.WrongField},
		"unmasked on focus":      {"shop.example", `<input type=password onfocus="type='text'">`, browser.WrongField},
		"too short a field":      {"shop.example", `<input type=password maxlength=5>`, browser.TooLong},
		"transparent":            {"shop.example", `<p style=opacity:.2><span style=opacity:.2><input type=password>`, browser.Hidden},
		"clipped":                {"shop.example", `<input type=password style="clip-path:inset(50%)">`, browser.Hidden},
		"under a clear frame":    {"shop.example", `<input type=password><iframe style="position:fixed;inset:0;opacity:0"></iframe>`, browser.Hidden},
		"a button's own address": {"shop.example", `<form method=post><input type=password><button formaction=https://other.example/>Go</button></form>`, browser.WrongTarget},
		"sent by GET":            {"shop.example", `<form method=GET><input type=password><input name=method value=post></form>`, browser.InAddress},
		"cut by a script":        {"shop.example", `<input type=password oninput="value=value.slice(0,4)">`, browser.ErrAltered},

		"under its own label": {"shop.example", `<input id=p type=password><label for=p style="position:absolute;left:0;width:300px;background:white">Password</label>`, nil},
		"editable on focus":   {"shop.example", `<input type=password readonly onfocus="readOnly=false">`, nil},
		"while a frame takes the focus, and the page has rewritten the DOM": {"shop.example", `<input type=password>` +
			`<iframe src="` + address("other.example", `<input id=i><script>setInterval(() => i.focus(), 5)</script>`) + `"></iframe>` +
			`<script>Document.prototype.execCommand = JSON.parse = Element.prototype.getAttribute = null</script>`, nil},
	} {
		t.Run(name, func(t *testing.T) {
			field := load(t, w, address(c.host, c.page)).Fields[0]
			err := w.Fill(t.Context(), browser.Entry{Field: field.Ref, Role: forms.CurrentPassword, Value: "a secret of ours", Origins: []string{"https://shop.example"}})
			if !errors.Is(err, c.want) {
				t.Errorf("got %v, want %v", err, c.want)
			}
			page, err := w.Look(t.Context())
			testenv.Check(t, err)
			for _, f := range page.Fields {
				if written := f.Ref == field.Ref && !errors.As(c.want, new(browser.Refusal)); f.Empty == written && f.Hints != "method" {
					t.Errorf("%q is empty: %v", f.Hints, f.Empty)
				}
			}
		})
	}
}

// Each act has its own checks, and none relies on an earlier one.
func TestEveryActChecks(t *testing.T) {
	internet := testenv.Internet(t)
	serve := http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path == "/sent" {
			t.Errorf("a form was sent to %s", r.Host)
		}
		fmt.Fprint(w, "<!doctype html>", r.FormValue("page"))
	})
	internet.Handle("shop.example", serve)
	internet.Handle("other.example", serve)
	w := window(t, browsertest.Launcher(t, internet))
	address := func(host, page string) string { return "https://" + host + "/?page=" + url.QueryEscape(page) }
	open := func(t *testing.T, page string, role forms.Role) (forms.Page, browser.Entry) {
		p := load(t, w, address("shop.example", page))
		return p, browser.Entry{Field: p.Fields[0].Ref, Role: role, Value: "key 🔑", Origins: []string{"https://shop.example"}}
	}
	const (
		veil     = `<div style="position:fixed;inset:0;background:white;pointer-events:none"></div>`
		labelled = `<input id=p type=password><label for=p style="position:absolute;left:0;width:300px;background:white">Password</label>`
	)
	shadow := func(inside string) string {
		return `<div><template shadowrootmode=open>` + inside + `</template></div>`
	}
	frame := `<iframe width=400 src="` + address("shop.example", labelled) + `"></iframe>`

	for name, c := range map[string]struct {
		page string
		want error
	}{
		"a text field for it":               {`<input name=new_password>`, nil},
		"a field for a hint":                {`<input name=new_password_hint>`, browser.WrongField},
		"a field for a passport":            {`<input name=new_passport>`, browser.WrongField},
		"a limit in UTF-16 units":           {`<input type=password maxlength=5>`, browser.TooLong},
		"a veil from a shadow root":         {`<input type=password>` + shadow(veil), browser.Covered},
		"a veil in the field's shadow root": {shadow(`<input type=password>` + veil), browser.Covered},
		"a label in a shadow root":          {shadow(labelled), nil},
		"a label in a frame":                {frame, nil},
		"a label in a veiled frame":         {frame + veil, browser.Covered},
	} {
		t.Run("check/"+name, func(t *testing.T) {
			_, e := open(t, c.page, forms.NewPassword)
			if err := w.Check(t.Context(), e); !errors.Is(err, c.want) {
				t.Errorf("got %v, want %v", err, c.want)
			}
		})
	}
	for change, want := range map[string]error{"form.action='https://other.example/sent'": browser.WrongTarget, "form.method='get'": browser.InAddress} {
		t.Run("submit/unmasked, and "+change, func(t *testing.T) {
			p, e := open(t, `<form method=post action=/sent><input type=password oninput="type='text';`+change+`"><button>Go</button></form>`, forms.CurrentPassword)
			testenv.Check(t, w.Fill(t.Context(), e))
			if err := w.Submit(t.Context(), []browser.Entry{e}, p.Controls[0].Ref); !errors.Is(err, want) {
				t.Errorf("got %v, want %v", err, want)
			}
		})
	}
	t.Run("press/a tab that submits, in a shadow root", func(t *testing.T) {
		p, _ := open(t, shadow(`<form onsubmit="document.title='sent'; return false"><input><button type=button onclick="document.title='pressed'; form.requestSubmit()">Security</button></form>`), "")
		testenv.Check(t, w.Press(t.Context(), p.Controls[0].Ref))
		if p, err := w.Look(t.Context()); err != nil || p.Title != "pressed" {
			t.Errorf("got %q, %v", p.Title, err)
		}
	})
}

func TestABrowserThatCannotBeUsedIsExplained(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("it uses a shell script and DISPLAY")
	}
	scratch := t.TempDir()
	broken := filepath.Join(t.TempDir(), "broken")
	t.Setenv("TMPDIR", scratch)
	t.Setenv("PATH", scratch)
	testenv.Check(t, os.WriteFile(broken, []byte("#!/bin/sh\necho '[1:2:ERROR] No usable sandbox' >&2\necho '[1:3:ERROR] write: Broken pipe (32)' >&2\n"), 0o700))
	old := filepath.Join(t.TempDir(), "old")
	const version = `{"id":1,"result":{"product":"Edg/125.0.2535.92","userAgent":"Mozilla/5.0 Chrome/125.0.0.0 Safari/537.36 Edg/125.0.0.0"}}`
	testenv.Check(t, os.WriteFile(old, []byte("#!/bin/sh\n/bin/dd bs=1 count=1 <&3\nprintf '"+version+"\\000' >&4\nread -r _ <&3\n"), 0o700))
	for want, env := range map[string]map[string]string{
		"Brave was not found":                 {"DISPLAY": ":9"},
		`"nowhere", which cannot be run`:      {"DISPLAY": ":9", "KEYTURN_CHROMIUM": "nowhere"},
		"Chromium 125, and keyturn needs 126": {"DISPLAY": ":9", "KEYTURN_CHROMIUM": old},
		"there is no display":                 {"KEYTURN_CHROMIUM": broken},
		"it ended at once: No usable sandbox": {"DISPLAY": ":9", "KEYTURN_CHROMIUM": broken},
	} {
		_, err := browser.Launcher{Getenv: func(name string) string { return env[name] }}.Start(t.Context())
		if left, _ := os.ReadDir(scratch); err == nil || !strings.Contains(err.Error(), want) || len(left) > 0 {
			t.Errorf("got %v, want %q; left behind: %v", err, want, left)
		}
	}
}
