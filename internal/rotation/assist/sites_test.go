package assist_test

import (
	"fmt"
	"io"
	"net/http"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"keyturn/internal/ledger"
	"keyturn/internal/rotation/assist"
)

type pages = map[string]string

func saves(status int, said string, keep func(old, next string) string) func(old, next string) (string, int, string) {
	return func(old, next string) (string, int, string) { return keep(old, next), status, said }
}

func keepOld(old, _ string) string  { return old }
func keepNew(_, next string) string { return next }
func keepCut(_, next string) string { return next[:12] }

func redirects(route, to string, status int) func(http.ResponseWriter, *http.Request) bool {
	return func(w http.ResponseWriter, r *http.Request) bool {
		if r.Method+" "+r.Host+r.URL.Path != route {
			return false
		}
		http.Redirect(w, r, to, status)
		return true
	}
}

func TestOddSitesAreChanged(t *testing.T) {
	browser := share(t)
	for name, site := range map[string]*shop{
		"two steps on a sign-in host, then re-authentication": {sudo: true, before: redirects("GET shop.example/login", "https://login.shop.example/login", http.StatusFound), pages: pages{
			"/login":   `<h1>Sign in</h1><form action=/login/2><input name=user placeholder=Username><button>Next</button></form>`,
			"/login/2": `<form method=post action=/login><input type=hidden name=user value=ann><input type=password name=pass><button>Continue</button></form>`,
		}},
		"a sign-in dialog, and menus in Japanese": {pages: pages{
			"/login": `<button onclick="d.showModal()">ログイン</button><dialog id=d>` + strings.ReplaceAll(signInForm, "Sign in", "送信") + `</dialog>`,
			"menu":   `<button aria-haspopup=true onpointerdown="m.innerHTML='<a href=/logout>ログアウト</a> <a href=/delete>アカウント削除</a> <a href=/p1>設定</a>'">☰</button><p id=m></p>`,
			"/p1": `<button role=tab>通知</button><button role=tab onclick="f.hidden=false">セキュリティ</button><form id=f hidden method=post action=/change>
				<label>新しいパスワード<input type=password name=new></label><label>新しいパスワード（確認）<input type=password name=again></label>
				<label>現在のパスワード<input type=password name=old></label><button>保存</button></form>`,
		}},
		"delete comes first, as a form and as a button": {pages: pages{"/password": `
			<form method=post action=/delete><label>Current password <input type=password name=old></label><button>Delete account</button></form>
			<form method=post action=/change>` + changeFields + `<button name=delete>Delete account</button><button>Save</button></form>`}},
		"decoys, wrong autocomplete, and the username again": {pages: pages{"/password": `<form method=post action=/change>
			<input type=password name=decoy1 style="display:none"><input type=password name=decoy2 style="position:absolute;left:-9999px">
			<div style="opacity:0"><input type=password name=decoy3></div><div style="height:0;overflow:hidden"><input type=password name=decoy4></div>
			<label>Username <input name=user required></label>` + strings.ReplaceAll(changeFields, "type=password", "type=password autocomplete=current-password") + `<button>Save</button></form>`}},
		"no form, no labels, and a button that waits for keys": {pages: pages{"/password": post + `<input type=search><div>
			<input type=password id=a><input type=password id=b><input type=password id=c onkeyup="if (event.isTrusted) go.disabled=false">
			<button id=go disabled onclick="post('/change', {old: a.value, new: b.value, again: c.value})">OK</button></div>`}},
		"a closed shadow root that tracks input events": {pages: pages{"/password": post + `<x-form style="display:block"></x-form><script>
			const root = document.querySelector('x-form').attachShadow({mode: 'closed'}), state = {};
			root.innerHTML = '` + strings.ReplaceAll(changeFields, "\n", "") + `<button>Change password</button>';
			root.addEventListener('input', e => state[e.target.name] = e.target.value);
			root.querySelector('button').onclick = () => post('/change', state)</script>`}},
		"a frame of its own": {pages: pages{"/password": `<iframe src=/inner width=600 height=400></iframe>`, "/inner": changeForm}},
		"rules in attributes": {
			pages: pages{"/password": strings.Replace(changeForm, "name=new", `name=new maxlength=14 pattern="(?=.*\d)[a-z\d]+" passwordrules="minlength: 13"`, 1)},
			save: func(old, next string) (string, int, string) {
				if len(next) < 13 {
					return old, http.StatusOK, "Too short."
				}
				return next, http.StatusOK, ""
			},
		},
		"saves, and then fails": {save: saves(http.StatusInternalServerError, "Internal error", keepNew)},
	} {
		t.Run(name, func(t *testing.T) {
			tr := browser.trial(t, site, "")
			tr.judge(tr.change(t.Context(), assist.Person{}), ledger.Changed, "", 0)
			if tr.item().ChangeURL == "" || site.changes != 1 || site.signIns != 2 {
				t.Errorf("the address kept is %q, after %d changes and %d sign-ins", tr.item().ChangeURL, site.changes, site.signIns)
			}
		})
	}
}

func TestHostileSitesLoseNothing(t *testing.T) {
	browser := share(t)
	const done = "Your password has been changed."
	for name, c := range map[string]struct {
		shop     *shop
		stranger string
		want     ledger.Outcome
		reason   string
		failures int
	}{
		"says changed, saves nothing": {&shop{save: saves(http.StatusOK, done, keepOld)}, "", ledger.Unconfirmed, `did not sign in; the site said "` + done, 1},
		"cuts it short, with a bare page for a wrong password": {
			&shop{save: saves(http.StatusOK, done, keepCut), denial: `<h1>Oops</h1><p>Sorry.</p><a href=/logout>Sign out</a>`}, "", ledger.Unconfirmed, "did not sign in", 1,
		},
		"echoes the password": {
			&shop{save: func(old, next string) (string, int, string) {
				return old, http.StatusOK, "The password " + next + " is too long."
			}}, "", ledger.Unconfirmed, "••• is too long", 0,
		},
		"frames a stranger's form": {&shop{pages: pages{"/password": `<iframe src=https://other.example/ width=600 height=400></iframe>`}}, changeForm, ledger.Manual, "other.example, which you have not approved", 0},
		"is framed by a stranger": {
			&shop{before: redirects("GET shop.example/login", "https://other.example/", http.StatusFound)}, `<iframe src=https://shop.example/login/2 width=600 height=400></iframe>`,
			ledger.Manual, "other.example, which you have not approved", 0,
		},
		"sandboxes its form": {&shop{pages: pages{"/login": `<iframe sandbox="allow-forms allow-scripts" src=/login/2 width=600 height=400></iframe>`}}, "", ledger.Manual, "no host to approve", 0},
		"posts to a stranger": {
			&shop{pages: pages{"/password": strings.Replace(changeForm, "action=/change>", "action=https://other.example/><input type=hidden name=action value=/change>", 1)}}, "", ledger.Manual, "other.example", 0,
		},
		"turns its form to a stranger on focus": {
			&shop{pages: pages{"/password": strings.Replace(changeForm, "name=old", `name=old onfocus="form.action='https://other.example/'"`, 1)}}, "", ledger.Manual, "posts to a host that is not approved", 0,
		},
		"redirects the sign-in with its body": {&shop{before: redirects("POST shop.example/login", "https://other.example/", http.StatusTemporaryRedirect)}, "", ledger.Manual, "other.example, and was stopped", 0},
		"signs in by GET":                     {&shop{pages: pages{"/login": strings.Replace(signInForm, "method=post", "", 1)}}, "", ledger.Manual, "in a web address", 0},
		"covers its form": {
			&shop{pages: pages{"/password": changeForm + `<div style="position:fixed;inset:0;background:white;pointer-events:none"></div>`}}, "", ledger.Manual, "seems to lie over", 0,
		},
		"covers the field that it brings up last": {
			&shop{pages: pages{"/password": strings.NewReplacer("name=new", `name=new oninput="again.disabled=veil.hidden=false"`, "name=again", "name=again disabled").Replace(changeForm) +
				`<div id=veil hidden style="position:fixed;inset:0;background:white;pointer-events:none"></div>`}}, "", ledger.Unconfirmed, "seems to lie over", 0,
		},
		"speaks of a lock above its form": {
			&shop{pages: pages{"/password": `<p role=alert>Too many failed attempts.</p>` + changeForm}}, "", ledger.Manual, "speaks of a lock", 0,
		},
		"has two change forms": {&shop{pages: pages{"/password": changeForm + changeForm}}, "", ledger.Manual, "more than one form", 0},
		"asks for the password only to delete": {
			&shop{pages: pages{"/password": `<h2>Close your account</h2><form method=post action=/delete><input type=password name=old><button>Confirm</button></form>`}}, "", ledger.Manual, "was not found", 0,
		},
		"signs in elsewhere": {
			&shop{before: redirects("GET shop.example/login", "https://other.example/authorize?client_id=shop", http.StatusFound)}, signInForm, ledger.Manual, "signs in through other.example", 0,
		},
		"shows a CAPTCHA":     {&shop{pages: pages{"/login": signInForm + `<iframe title=CAPTCHA src=https://other.example/></iframe>`}}, "", ledger.Manual, "CAPTCHA", 0},
		"has a second factor": {&shop{code: "123456"}, "", ledger.Manual, "second factor", 0},
	} {
		t.Run(name, func(t *testing.T) {
			if c.shop.pages == nil {
				c.shop.pages = pages{}
			}
			c.shop.pages["/login/2"] = signInForm
			tr := browser.trial(t, c.shop, c.stranger)
			tr.judge(tr.change(t.Context(), assist.Person{}), c.want, c.reason, c.failures)
		})
	}
}

func TestAWrongPasswordIsTriedOnceAcrossRestarts(t *testing.T) {
	browser := share(t)
	for name, denial := range map[string]string{"the form again": "", "a bare page": `<h1>Oops</h1><p>Sorry.</p>`} {
		t.Run(name, func(t *testing.T) {
			tr := browser.trial(t, &shop{denial: denial}, "")
			check(t, tr.process().Ledger.Edit(tr.id, ledger.Edit{ChangeURL: new("https://shop.example/password")}))
			tr.shop.password = "changed elsewhere"
			for _, reason := range []string{"did not work", "not tried again"} {
				if result := tr.change(t.Context(), assist.Person{}); result.Outcome != ledger.Manual || !strings.Contains(result.Reason, reason) || tr.shop.failures != 1 {
					t.Fatalf("%s: %s, after %d failures", result.Outcome, result.Reason, tr.shop.failures)
				}
			}
		})
	}
}

func TestASiteThatRefusesTheBrowserIsRememberedUntilThePersonTriesAgain(t *testing.T) {
	var relented atomic.Bool
	tr := share(t).trial(t, &shop{before: func(w http.ResponseWriter, _ *http.Request) bool {
		if relented.Load() {
			return false
		}
		fmt.Fprint(w, `<!doctype html><h1>Could not sign you in</h1><p id=why></p><script>if (navigator.webdriver) why.textContent = 'This browser or app may not be secure.'</script>`)
		return true
	}}, "")
	tr.judge(tr.change(t.Context(), assist.Person{}), ledger.Manual, "refuses a browser", 0)

	s := tr.process()
	id, err := s.Ledger.Add(ledger.Edit{URL: new("www.shop.example"), Username: new("bob"), Password: new("another")})
	check(t, err)
	relented.Store(true)
	bob := *tr.account
	bob.id = id
	var asked []assist.Topic
	for _, person := range []assist.Person{{}, agrees(&asked)} {
		if result := bob.change(t.Context(), person); result.Outcome != ledger.Manual || !strings.Contains(result.Reason, "as was seen on") {
			t.Errorf("another account there: %s: %s", result.Outcome, result.Reason)
		}
	}

	tr.judge(tr.change(t.Context(), agrees(&asked, assist.Return, assist.Submit)), ledger.Changed, "", 0)
	if err := bob.process().Assist.Offers(bob.item()); err != nil || !slices.Equal(asked, []assist.Topic{assist.Return, assist.Return, assist.Submit}) {
		t.Errorf("asked %v; the other account is left with %v", asked, err)
	}
}

func TestWhatStrangersAreShownProvesNothing(t *testing.T) {
	browser := share(t)
	for name, script := range map[string]string{"for good": "", "for a moment": `<script>setTimeout(() => location = '/login', 300)</script>`} {
		t.Run(name, func(t *testing.T) {
			site := &shop{save: saves(http.StatusOK, "Done.", keepOld), denial: "<h1>Bad Gateway</h1><p>nginx"}
			site.before = func(w http.ResponseWriter, r *http.Request) bool {
				if _, err := r.Cookie("id"); err == nil || r.URL.Path != "/password" {
					return false
				}
				_, _ = io.WriteString(w, `<!doctype html><a href=/logout>Sign out</a>`+changeForm+script)
				return true
			}
			if r := browser.trial(t, site, "").change(t.Context(), assist.Person{}); r.Outcome != ledger.Unconfirmed {
				t.Errorf("the outcome is %s (%s)", r.Outcome, r.Reason)
			}
		})
	}
}
