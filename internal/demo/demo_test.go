package demo

import (
	"io"
	"net/http"
	"net/http/cookiejar"
	"net/url"
	"regexp"
	"strings"
	"testing"

	"keyturn/internal/catalog"
	"keyturn/internal/ledger"
	"keyturn/internal/rotation/assist"
	"keyturn/internal/testkit/browsertest"
	"keyturn/internal/testkit/testenv"
)

// visitor follows links and posts forms, as a browser without scripts does.
type visitor struct {
	t      *testing.T
	client *http.Client
	at     *url.URL
	page   string
}

func (v *visitor) arrive(resp *http.Response, err error) *visitor {
	v.t.Helper()
	testenv.Check(v.t, err)
	body, err := io.ReadAll(resp.Body)
	testenv.Check(v.t, err)
	testenv.Check(v.t, resp.Body.Close())
	v.at, v.page = resp.Request.URL, string(body)
	return v
}

func (v *visitor) click(text string) *visitor {
	v.t.Helper()
	link := regexp.MustCompile(`href="([^"]*)"[^>]*>` + text + `<`).FindStringSubmatch(v.page)
	if link == nil {
		v.t.Fatalf("%s has no link %q", v.at, text)
	}
	to, err := v.at.Parse(link[1])
	testenv.Check(v.t, err)
	return v.open(to.String())
}

func (v *visitor) open(address string) *visitor {
	return v.arrive(v.client.Get(address))
}

func (v *visitor) submit(form string) *visitor {
	return v.arrive(v.client.Post(v.at.String(), "application/x-www-form-urlencoded", strings.NewReader(form)))
}

func (v *visitor) sees(text string) *visitor {
	v.t.Helper()
	if _, main, _ := strings.Cut(v.page, "<main>"); !strings.Contains(main, text) {
		v.t.Fatalf("%s lacks %q:%s", v.at, text, main)
	}
	return v
}

func TestAPracticeSiteIsAnOrdinarySite(t *testing.T) {
	for _, way := range []string{"proxy", "mirror"} {
		t.Run(way, func(t *testing.T) {
			w, err := Start(&testenv.Clock{}, "", func(string) string { return "" })
			testenv.Check(t, err)
			defer func() { testenv.Check(t, w.Close()) }()
			network, address := w.internet.Network(), w.BrowserURL
			if network.Dial = nil; way == "proxy" {
				network.Proxy, address = http.ProxyURL(&url.URL{Scheme: "http", Host: w.internet.Proxy}), func(page string) string { return page }
			}
			v := &visitor{t: t, client: network.Client()}
			defer v.client.CloseIdleConnections()
			v.client.Jar, err = cookiejar.New(nil)
			testenv.Check(t, err)

			signIn := "username=" + email + "&password="
			v.open(address("https://shop.example/")).click("Sign in").submit(signIn + "wrong").sees("password is wrong")
			v.submit(signIn + breached).click("Security").click("Change password")
			v.submit("current=" + breached + "&new=next&confirm=other").sees("differ")
			v.submit("current=wrong&new=next&confirm=next").sees("Not changed")
			v.submit("current=" + breached + "&new=next&confirm=next").sees("has been changed").click("Sign out")
			v.open(address("https://shop.example/.well-known/change-password")).submit(signIn + breached).sees("password is wrong")
			v.submit(signIn + "next").sees("Change your password")

			airline := w.websites["airline.example"]
			signIn = "username=" + airline.username + "&password=" + airline.password
			v.open(address("https://airline.example" + changePath)).submit(signIn).sees("Two-step")
			v.open(address("https://airline.example" + changePath)).sees("Welcome back").submit(signIn)
			v.submit("code=" + "none").sees("not the code").submit("code=" + w.Letters()[0].Code).sees("Change your password")
		})
	}
}

func TestAssistedChangesOnThePracticeSites(t *testing.T) {
	w, err := Start(&testenv.Clock{}, "", browsertest.Launcher(t, nil).Getenv)
	testenv.Check(t, err)
	defer func() { testenv.Check(t, w.Close()) }()
	change := func(host string) (assist.Result, catalog.Item) {
		v, err := w.Service.Ledger.View()
		testenv.Check(t, err)
		it, err := v.Find(host)
		testenv.Check(t, err)
		result := w.Service.Assist.Change(t.Context(), it.ID, "", assist.Person{})
		it, err = w.Service.Ledger.Item(it.ID)
		testenv.Check(t, err)
		return result, it
	}

	// The forum's page alone states its limit on length.
	if result, it := change("forum.example"); !result.Verified || w.SubmitForm("forum.example", it.Username, it.Password, it.Password) != nil {
		t.Errorf("the forum gave %+v", result)
	}
	if result, _ := change("airline.example"); result.Outcome != ledger.Manual || !strings.Contains(result.Reason, "second factor") || len(w.Letters()) != 1 {
		t.Errorf("the airline gave %+v, and sent %v", result, w.Letters())
	}
}
