//go:build unix

package webapps

import (
	"flag"
	"net/http"
	"net/http/cookiejar"
	"net/url"
	"slices"
	"testing"
	"time"

	"keyturn/internal/testkit/everyday"
	"keyturn/internal/testkit/testenv"
)

var scripts = flag.Bool("scripts", false, "start every application that is installed, to check its script")

const password = "first-Password-4711"

func needScripts(t *testing.T) {
	if !*scripts {
		t.Skip("pass -scripts to check the applications' scripts")
	}
}

func TestScripts(t *testing.T) {
	needScripts(t)
	for _, app := range slices.Concat(All, Further, HeldOut) {
		t.Run(app.Name, func(t *testing.T) {
			server := app.Start(t, password)
			if !server.Holds(password) {
				t.Error("the right password is refused")
			}
			if server.Holds(password + "x") {
				t.Error("a wrong password is taken")
			}
		})
	}
}

func TestGiteaTakesEachCodeOnce(t *testing.T) {
	needScripts(t)
	server := Gitea.StartWithTOTP(t, password, everyday.Seed)
	code := everyday.TOTP(time.Now())
	for _, want := range []string{"/", "/user/two_factor"} {
		jar, err := cookiejar.New(nil)
		testenv.Check(t, err)
		client := &http.Client{Jar: jar}
		// post returns the path at which a form ends up.
		post := func(path string, form url.Values) string {
			reply, err := client.PostForm(server.URL+path, form)
			testenv.Check(t, err)
			testenv.Check(t, reply.Body.Close())
			return reply.Request.URL.Path
		}
		codePage := post(Gitea.SignInPath, url.Values{"user_name": {Gitea.Username}, "password": {password}})
		got := post(codePage, url.Values{"passcode": {code}})
		if got != want {
			t.Errorf("the code at %s led to %s, want %s", codePage, got, want)
		}
	}
}
