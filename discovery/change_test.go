package discovery

import (
	"context"
	"crypto/rand"
	"encoding/base64"
	"fmt"
	"net"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"testing"
)

const (
	shop      = "https://shop.example"
	wellKnown = shop + changePath
)

func TestChangePasswordURLKeepsSchemeHostAndPort(t *testing.T) {
	in := newInternet(t, routes{changePath: redirect("/pw"), "/pw": form})
	for address, origin := range map[string]string{
		"shop.example":                        shop,
		"https://SHOP.example:443/login?a=b":  shop,
		"https://shop.example:8443/login#top": shop + ":8443",
		"https://bücher.example":              "https://xn--bcher-kva.example",
		"https://[::1]:8443":                  "https://[::1]:8443",
	} {
		if got := in.Check(t.Context(), address).ChangePassword; got.URL != origin+changePath || got.Source != SourceWellKnown {
			t.Errorf("%s: got %+v", address, got)
		}
	}
}

func TestChangePasswordURLNeedsATrustworthyOrigin(t *testing.T) {
	in := newInternet(t, routes{changePath: redirect("/pw"), "/pw": form})
	if got := in.Check(t.Context(), "http://shop.example/login").ChangePassword; got.URL != wellKnown {
		t.Errorf("a public http site: got %+v", got)
	}

	local := httptest.NewServer(in.server.Config.Handler)
	defer local.Close()
	if got := new(Checker).Check(t.Context(), local.URL).ChangePassword; got.URL != local.URL+changePath || got.Target != local.URL+"/pw" {
		t.Errorf("http on loopback: got %+v", got)
	}
}

type changeCase struct {
	name   string
	site   routes
	status Status
	target string
	reason string
}

func runChangeCases(t *testing.T, cases []changeCase) {
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			got := newInternet(t, c.site).Check(t.Context(), "http://shop.example/saved").ChangePassword
			if over2 := startInternet(t, c.site, ecdsaKey(t), http2).Check(t.Context(), "http://shop.example/saved").ChangePassword; over2.Status != got.Status || over2.Target != got.Target {
				t.Errorf("over HTTP/2 got %+v, and otherwise %+v", over2, got)
			}
			wantVerdict(t, got.Status, got.Reason, c.status, c.reason)
			want := ChangePassword{c.status, shop + "/saved", c.target, SourceHomePage, got.Reason}
			if c.status == Supported {
				want.URL, want.Source = wellKnown, SourceWellKnown
			}
			if got != want {
				t.Errorf("got %+v, want %+v", got, want)
			}
		})
	}
}

func TestChangePasswordHandlesRedirects(t *testing.T) {
	to := func(location string) routes { return routes{changePath: redirect(location), "/pw": form} }
	cases := []changeCase{
		{"another site", to("https://id.example/pw"), Supported, "https://id.example/pw", "id.example"},
		{"another host's root", routes{changePath: redirect("https://pw.shop.example/"), "/": form}, Supported, "https://pw.shop.example/", ""},
		{"look-alike host", to("https://bücher.example/pw"), Supported, "https://xn--bcher-kva.example/pw", "bücher.example (xn--"},
		{"sloppy location", to(`\pw?a b=100%&é`), Supported, shop + "/pw?a%20b=100%25&%C3%A9", ""},
		{"user information", to("https://u:p@shop.example:443/pw"), Supported, shop + "/pw", ""},
		{"by www", routes{"shop.example": redirect("https://www.shop.example{path}"), "www.shop.example" + changePath: redirect("/pw"), "www.shop.example/pw": form}, Supported, "https://www.shop.example/pw", ""},
		{"by locale and slash", routes{changePath: redirect("/de{path}/"), "/de" + changePath + "/": redirect("/pw"), "/pw": form}, Supported, shop + "/pw", ""},
		{"then sign-in", routes{changePath: redirect("/pw"), "/pw": redirect("/login"), "/login": form}, Supported, shop + "/pw", ""},
		{"then the home page", routes{changePath: redirect("/pw"), "/pw": redirect("/"), "/": form}, Supported, shop + "/pw", ""},
		{"then 401", routes{changePath: redirect("/pw"), "/pw": status(401)}, Supported, shop + "/pw", "sign-in"},
		{"then 403", routes{changePath: redirect("/pw"), "/pw": status(403)}, Supported, shop + "/pw", "sign-in"},
		{"fragment, then sign-in", routes{changePath: redirect("/me#pw"), "/me": redirect("/login"), "/login": form}, Supported, shop + "/me#pw", ""},
		{"root with a fragment", routes{changePath: redirect("/#pw"), "/": form}, Supported, shop + "/#pw", ""},
		{"root with a query", routes{changePath: redirect("/?pw"), "/": form}, Supported, shop + "/?pw", ""},
		{"home page", routes{changePath: redirect("/"), "/": form}, Absent, "", "home page"},
		{"home page on www", routes{changePath: redirect("https://www.shop.example"), "/": form}, Absent, "", "home page"},
		{"missing page", to("/gone"), Absent, "", "/gone, which answers 404"},
		{"script", to("javascript:alert(1)"), Absent, "", "not a web address"},
		{"failing page", routes{changePath: redirect("/pw"), "/pw": status(503)}, Unknown, "", "503"},
		{"untrusted page", to("https://a.b.example/pw"), Unknown, "", "certificate is for another name"},
		{"loop", to(changePath), Unknown, "", "loop"},
		{"no location", routes{changePath: status(302)}, Unknown, "", "302"},
	}
	for _, code := range []int{301, 302, 303, 307, 308} {
		site := routes{changePath: withHeader("Location", "/pw", status(code)), "/pw": form}
		cases = append(cases, changeCase{fmt.Sprint(code), site, Supported, shop + "/pw", "leads to /pw"})
	}
	for hops, want := range map[int]changeCase{10: {status: Supported, target: shop + "/1"}, 11: {status: Unknown}} {
		want.name, want.site = fmt.Sprint(hops, " redirects"), routes{changePath: redirect("/1"), fmt.Sprint("/", hops): form}
		for i := 1; i < hops; i++ {
			want.site[fmt.Sprint("/", i)] = redirect(fmt.Sprint("/", i+1))
		}
		cases = append(cases, want)
	}
	runChangeCases(t, cases)
}

func TestChangePasswordHandlesRefresh(t *testing.T) {
	const meta = `<meta http-equiv=refresh content="0; url=../pw">`
	by := func(h http.HandlerFunc) routes { return routes{changePath: h, "/pw": form, "/app/pw": form} }
	runChangeCases(t, []changeCase{
		{"relative meta", by(htmlPage(meta)), Supported, shop + "/pw", ""},
		{"header", by(withHeader("Refresh", "0;URL='/pw'", status(200))), Supported, shop + "/pw", ""},
		{"base", by(htmlPage(`<base href="/app/x/">` + meta)), Supported, shop + "/app/pw", ""},
		{"no type", by(serve(200, "", meta)), Supported, shop + "/pw", ""},
		{"UTF-16", by(htmlPage("\xff\xfe" + strings.Join(strings.Split(meta, ""), "\x00") + "\x00")), Supported, shop + "/pw", ""},
		{"plain text", by(serve(200, "text/plain", meta)), Supported, "", "in place"},
		{"reload", by(htmlPage(`<meta http-equiv=refresh content=5>`)), Supported, "", "in place"},
		{"on an error page", by(serve(404, "text/html", meta)), Absent, "", "404"},
		{"idle timer", routes{changePath: redirect("/pw"), "/pw": withHeader("Refresh", "900;/gone", form)}, Supported, shop + "/pw", ""},
	})
}

func TestChangePasswordHandlesOKStatus(t *testing.T) {
	runChangeCases(t, []changeCase{
		{"200", routes{changePath: form}, Supported, "", "should redirect"},
		{"204", routes{changePath: status(204)}, Supported, "", "204"},
		{"form with a captcha", routes{changePath: htmlPage(`<input type=password><div class=g-recaptcha>`)}, Supported, "", ""},
		{"captcha", routes{changePath: htmlPage(`<div class=h-captcha></div>`)}, Unknown, "", "captcha"},
		{"captcha everywhere", routes{"*": htmlPage(`<h1>Please verify you are human</h1>`)}, Unknown, "", "captcha"},
		{"captcha by header", routes{"*": withHeader("X-Amzn-Waf-Action", "challenge", status(202))}, Unknown, "", "captcha"},
	})
}

func TestChangePasswordErrorStatuses(t *testing.T) {
	var cases []changeCase
	for want, codes := range map[Status][]int{Absent: {404, 410}, Unknown: {400, 401, 403, 408, 429, 500, 503}} {
		for _, code := range codes {
			cases = append(cases, changeCase{fmt.Sprint(code), routes{changePath: status(code)}, want, "", fmt.Sprint(code)})
		}
	}
	for want, codes := range map[Status][]int{Absent: {400, 405}, Unknown: {401, 403, 406, 429}} {
		for _, code := range codes {
			cases = append(cases, changeCase{fmt.Sprint(code, " everywhere"), routes{"*": status(code)}, want, "", fmt.Sprint(code)})
		}
	}
	runChangeCases(t, cases)
}

func TestChangePasswordTestsStatusCodeReliability(t *testing.T) {
	everything := func(h http.HandlerFunc) routes { return routes{"*": h, "/login": form} }
	withNonce := func(w http.ResponseWriter, r *http.Request) {
		redirect("/login?state="+rand.Text()+"&back="+base64.RawURLEncoding.EncodeToString([]byte(r.URL.Path)))(w, r)
	}
	withSession := func(w http.ResponseWriter, r *http.Request) {
		redirect("/s/"+rand.Text()+"/login;jsessionid="+rand.Text())(w, r)
	}
	runChangeCases(t, []changeCase{
		{"200 for everything", routes{"*": form}, Absent, "", "so does a made-up address"},
		{"200 for everything on www", routes{"shop.example": redirect("https://www.shop.example{path}"), "*": form}, Absent, "", "so does"},
		{"app shell that loads a captcha", routes{"*": htmlPage(`<script src=/recaptcha.js></script><div id=app>`)}, Absent, "", "so does"},
		{"one sign-in page", everything(redirect("/login")), Absent, "", "every address"},
		{"that carries the path", everything(redirect("/login?next={path}")), Absent, "", "every address"},
		{"in its fragment", everything(redirect("/login#{path}")), Absent, "", "every address"},
		{"with nonces", everything(withNonce), Absent, "", "every address"},
		{"with a session in the path", routes{changePath: withSession, probePath: withSession, "*": form}, Absent, "", "every address"},
		{"over http", everything(redirect("http://shop.example/login")), Absent, "", "every address"},
		{"that answers 401", routes{"*": redirect("/login"), "/login": status(401)}, Absent, "", "every address"},
		{"reached by the probe later", routes{changePath: redirect("/login"), probePath: redirect("/oops"), "/oops": redirect("/login"), "/login": form}, Absent, "", "every address"},
		{"one captcha page", routes{"*": redirect("/check"), "/check": htmlPage("<title>Captcha</title>")}, Unknown, "", "captcha"},
		{"a target of its own", routes{changePath: redirect("/pw"), "*": form}, Supported, shop + "/pw", ""},
		{"before a shared sign-in", routes{changePath: redirect("/pw"), "*": redirect("/login"), "/login": form}, Supported, shop + "/pw", ""},
		{"named by a query", routes{changePath: redirect("/?page=password"), "*": redirect("/?page=oops"), "/": form}, Supported, shop + "/?page=password", ""},
		{"named by a fragment", routes{changePath: redirect("/#/password"), "*": redirect("/"), "/": form}, Supported, shop + "/#/password", ""},
		{"probe forbidden", routes{changePath: form, probePath: status(403)}, Supported, "", ""},
		{"probe failing, in place", routes{changePath: form, probePath: status(503)}, Unknown, "", "untested"},
		{"probe failing, with a target", routes{changePath: redirect("/pw"), "/pw": form, probePath: status(429)}, Unknown, "", "untested"},
	})
}

func TestChangePasswordOpensTheHTTPSFormOfAnHTTPTarget(t *testing.T) {
	in := newInternet(t, routes{changePath: redirect("http://id.example:80/pw#top")})
	got := in.Check(t.Context(), shop).ChangePassword
	wantVerdict(t, got.Status, got.Reason, Supported, "should use https")
	if got.URL != "https://id.example/pw#top" || got.Target != "http://id.example/pw#top" || !slices.Equal(in.dials, []string{"shop.example:443"}) {
		t.Errorf("got %+v after dialling %v", got, in.dials)
	}
}

func TestChangePasswordOpensTheTargetWhenABrowserShouldNotTakeTheWayThere(t *testing.T) {
	for name, first := range map[string]http.HandlerFunc{
		"a hop over http": redirect("http://shop.example{path}/"),
		"a download":      serve(200, "application/octet-stream", `<meta http-equiv=refresh content="0;/pw">`),
	} {
		in := newInternet(t, routes{changePath: first, changePath + "/": redirect("/pw"), "/pw": form})
		if got := in.Check(t.Context(), shop).ChangePassword; got.Status != Supported || got.URL != shop+"/pw" || slices.Contains(in.dials, "shop.example:80") {
			t.Errorf("%s: got %+v after dialling %v", name, got, in.dials)
		}
	}
}

func TestPublicSiteCannotRedirectInside(t *testing.T) {
	for _, location := range []string{
		"https://127.0.0.1/pw", "https://localhost/pw", "https://LOCALHOST./pw", "https://[::1]/pw", "https://0x7f.1/pw",
		"https://2130706433/pw", "https://１２７.０.０.１/pw", "https://10.1.2.3/pw", "https://[fe80::1]/pw",
		"https://wiki.internal/pw", "https://router/pw", "http://192.168.7.7/pw",
	} {
		for _, first := range []http.HandlerFunc{redirect(location), htmlPage(`<meta http-equiv=refresh content="0;` + location + `">`)} {
			in := newInternet(t, routes{changePath: first, "/pw": form})
			got := in.Check(t.Context(), shop).ChangePassword
			if got.Status != Unknown || !strings.Contains(got.Reason, "private network") || len(in.dials) != 1 {
				t.Errorf("%s: got %+v after dialling %v", location, got, in.dials)
			}
		}
	}
}

func TestUsersOwnSiteMayRedirectInside(t *testing.T) {
	in := newInternet(t, routes{changePath: redirect("https://sso.internal/pw"), "/pw": form})
	for _, address := range []string{"localhost:8443", "127.0.0.1", "wiki.internal"} {
		if got := in.Check(t.Context(), address).ChangePassword; got.Target != "https://sso.internal/pw" {
			t.Errorf("%s: got %+v", address, got)
		}
	}
}

func TestParentDomain(t *testing.T) {
	in := newInternet(t, routes{
		"shop.example" + changePath: redirect("/pw"), "shop.example/pw": form,
		"shop.example" + passkeysPath: jsonReply(`{}`),
		"shop.example" + sapiPath:     jsonReply(`{"api_base": "/v1"}`),
	})
	r := in.Check(t.Context(), "app.shop.example:8443")
	if r.ChangePassword.URL != wellKnown || r.ChangePassword.Source != SourceParent || r.Passkeys.Source != SourceParent ||
		r.SAPI.Source != SourceParent || r.SAPI.APIBase != shop+"/v1" {
		t.Errorf("got %+v", r)
	}

	if r := in.Check(t.Context(), "someone.github.io"); r.ChangePassword.Status != Absent || slices.Contains(in.dials, "github.io:443") {
		t.Errorf("crossed a public suffix: got %+v after dialling %v", r, in.dials)
	}
}

func TestFailedCheckIsNotAbsentBecauseTheOtherIs(t *testing.T) {
	for _, down := range []string{"shop.example", "app.shop.example"} {
		in := newInternet(t, nil)
		in.Dial = func(ctx context.Context, network, addr string) (net.Conn, error) {
			if addr == down+":443" {
				return nil, &net.DNSError{IsNotFound: true}
			}
			return in.dial(ctx, network, addr)
		}
		wantAllUnknown(t, in.Check(t.Context(), "app.shop.example"), "the name does not resolve")
	}
}
