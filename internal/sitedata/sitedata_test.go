package sitedata

import (
	"context"
	"fmt"
	"maps"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"keyturn/internal/plain"
	"keyturn/internal/testkit/testenv"
)

const public = "../../../shared/sitedata"

var now = testenv.Epoch

func needPublicLists(t testing.TB) {
	if _, err := os.Stat(public); err != nil {
		t.Skip("the public lists are not beside the repository")
	}
}

// routedTo returns a client that reaches h whatever host it asks for.
func routedTo(t *testing.T, h http.HandlerFunc) *http.Client {
	server := httptest.NewTLSServer(h)
	t.Cleanup(server.Close)
	transport := server.Client().Transport.(*http.Transport)
	transport.TLSClientConfig.ServerName = "example.com"
	transport.DialContext = func(ctx context.Context, network, _ string) (net.Conn, error) {
		return new(net.Dialer).DialContext(ctx, network, server.Listener.Addr().String())
	}
	return server.Client()
}

type files map[string]string

var invented = files{
	"change-password-URLs.json": `{"shop.com": "https://shop.com/pw", "shop.co.uk": "https://shop.co.uk/pw", "id.shop.com": "https://id.shop.com/pw",
		"new.example": "https://new.example/pw", "gov.br": "https://acesso.gov.br/senha", "com": "https://all.example/", "gone.example": "https://gone.example/"}`,
	"password-rules.json": `{"shop.com": {"password-rules": "maxlength: 12;"}}`,
	"shared-credentials.json": `[{"shared": ["shop.co.uk", "shop.com", "shop.de"]}, {"from": ["old.example"], "to": ["new.example"]},
		{"from": ["gone.example"], "to": ["heir.example"]}]`,
	"shared-credentials-historical.json": `[{"shared": ["was.example", "were.example"]}]`,
	"compatible-domains.json":            `["shop.com", "github.io"]`,
	"supported.json": `{"new.example": {"passwordless": "allowed", "documentation": "https://help.example/passkeys"}, "factor.example": {"mfa": "allowed"},
		"odd.example": {"passwordless": "required", "documentation": "javascript:alert(1)"}}`,
	"breaches.json": `[{"Domain": "Shop.com", "BreachDate": "2020-02-03", "DataClasses": ["Passwords"], "IsVerified": true},
		{"Domain": "shop.com", "BreachDate": "2012-01-01", "DataClasses": ["Passwords"], "IsVerified": true},
		{"Domain": "forum.shop.com", "BreachDate": "2015-01-01", "DataClasses": ["Passwords"], "IsVerified": true},
		{"Domain": "github.io", "BreachDate": "2020-01-01", "DataClasses": ["Passwords"], "IsVerified": true},
		{"Domain": "", "BreachDate": "2020-01-01", "DataClasses": ["Passwords"], "IsVerified": true},
		{"Domain": "a.example", "BreachDate": "2020-01-01", "DataClasses": ["Password hints"], "IsVerified": true},
		{"Domain": "a.example", "BreachDate": "2020-01-01", "DataClasses": ["Passwords"], "IsVerified": false},
		{"Domain": "a.example", "BreachDate": "2020-01-01", "DataClasses": ["Passwords"], "IsVerified": true, "IsFabricated": true},
		{"Domain": "a.example", "BreachDate": "2020-01-01", "DataClasses": ["Passwords"], "IsVerified": true, "IsSpamList": true}]`,
}

func (f files) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	if text, ok := f[strings.TrimSuffix(path.Base(r.URL.Path), ".json")+".json"]; ok {
		fmt.Fprint(w, text)
	} else {
		http.NotFound(w, r)
	}
}

func (f files) folder(t *testing.T) string {
	dir := t.TempDir()
	for name, text := range f {
		testenv.Check(t, os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600))
	}
	return dir
}

func load(t testing.TB, dir string) Lists {
	t.Helper()
	l, err := Load(dir)
	testenv.Check(t, err)
	return l
}

func copied(t testing.TB, from string) (dir string, outcomes []Outcome) {
	t.Helper()
	dir = t.TempDir()
	outcomes, err := Copy(from, dir, now)
	testenv.Check(t, err)
	return dir, outcomes
}

func TestMostSpecificDomainWins(t *testing.T) {
	list := map[string]string{"shop.example": "site", "id.shop.example": "id", "github.io": "suffix"}
	for host, want := range map[string]string{
		"www.shop.example": "site", "eu.id.shop.example": "id", "myshop.example": "", "me.github.io": "",
	} {
		if got, _ := Lookup(list, host); got != want {
			t.Errorf("Lookup(%q) = %q, want %q", host, got, want)
		}
	}
}

func TestOverlappingGroupsMerge(t *testing.T) {
	g := group([]sharing{{Shared: []string{"a", "b"}}, {Shared: []string{"x", "y"}}, {Shared: []string{"d", "e"}}, {From: []string{"c"}, To: []string{"b", "e"}}})
	if g["a"] != g["c"] || g["b"] != g["c"] || g["d"] != g["c"] || g["x"] != g["y"] || g["x"] == g["a"] {
		t.Errorf("groups = %v", g)
	}
}

func TestLookups(t *testing.T) {
	dir, _ := copied(t, invented.folder(t))
	l := load(t, dir)
	for host, want := range map[string]string{
		"www.shop.com":      "page shop.com, rules shop.com, passkeys {\"\" \"shop.com\"}, breach shop.com 2020",
		"forum.shop.com":    "page shop.com, rules shop.com, passkeys {\"\" \"shop.com\"}, breach shop.com 2020",
		"shop.co.uk":        "page shop.co.uk, rules shop.com, passkeys {\"\" \"shop.com\"}",
		"signin.shop.de":    "page shop.com, rules shop.com, passkeys {\"\" \"shop.com\"}",
		"old.example":       "page new.example, passkeys {\"https://help.example/passkeys\" \"new.example\"}",
		"odd.example":       "passkeys {\"\" \"odd.example\"}",
		"sso.acesso.gov.br": "page gov.br",
		"heir.example":      "", "other.com": "", "me.github.io": "", "factor.example": "", "a.example": "", "": "",
	} {
		var got []string
		if e := l.ChangePage(host); e != (Entry{}) {
			got = append(got, "page "+e.For)
		}
		if e := l.RulesFor(host); e != (Entry{}) {
			got = append(got, "rules "+e.For)
		}
		if e := l.PasskeySite(host); e != (Entry{}) {
			got = append(got, fmt.Sprintf("passkeys %q", e))
		}
		if day, domain := l.LastBreach(host); domain != "" {
			got = append(got, fmt.Sprint("breach ", domain, " ", day.Year()))
		}
		if strings.Join(got, ", ") != want {
			t.Errorf("%s: %s; want %s", host, strings.Join(got, ", "), want)
		}
	}
	if l.Former["was.example"] != l.Former["were.example"] || len(l.Former) != 2 || l.Groups["was.example"] != "" {
		t.Errorf("former groups = %v", l.Former)
	}
}

func TestResetPagesAreToldByTheirAddress(t *testing.T) {
	for address, want := range map[string]bool{
		"https://a.example/signin/password-reset": true, "https://a.example/ForgotPassword?l=en": true, "https://a.example/login.php?do=lostpw": true,
		"https://pwrecovery.a.example": true, "https://a.example/#/passwort-vergessen": true,
		"https://a.example/account/password": false, "https://www.reset.example/settings": false, "https://a.example/presets": false,
	} {
		if IsReset(address) != want {
			t.Errorf("IsReset(%q) = %v", address, !want)
		}
	}
}

func TestABadEntryIsDroppedAndNotItsList(t *testing.T) {
	dir, outcomes := copied(t, files{
		"change-password-URLs.json": "\ufeff" + `{"Bücher.example": "https://a.example/pw", "b.example": "http://b.example/", "c.example": "javascript:alert(1)",
			"d.example": 7, "e.example": "https://e.example@a.example/", "f.example": "https://192.168.1.1/", "g.example": "https://localhost/",
			"h.example": "https://h.example/\u202e", "i.example/path": "https://i.example/", "": "https://j.example/", "k.example": null}`,
		"password-rules.json": `{"a.example": {"password-rules": "minlength: 8"}, "b.example": {"password-rules": "colour: red"},
			"c.example": {"password-rules": "minlength: 9; maxlength: 8"}, "d.example": "minlength: 8", "e.example": {}}`,
		"shared-credentials.json": `[{"shared": ["a.example", "b.example"]}, {}, {"shared": ["c.example", "not a host"]}, null, 3]`,
		"breaches.json": `[{"Domain": "a.example", "BreachDate": "2020-01-01", "DataClasses": ["Passwords"]},
			{"Domain": "b.example", "BreachDate": "2999-01-01", "DataClasses": ["Passwords"]}, {"Domain": "c.example", "BreachDate": "May"}]`,
	}.folder(t))
	var got []string
	for _, o := range outcomes {
		got = append(got, fmt.Sprint(o.Entries, "-", o.Dropped, " ", o.From))
	}
	if want := []string{"1-10 from disk", "1-4 from disk", "1-4 from disk", "0-0 missing", "0-0 missing", "0-0 missing", "1-2 from disk"}; !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
	if pages := load(t, dir).ChangePages; !maps.Equal(pages, map[string]string{"xn--bcher-kva.example": "https://a.example/pw"}) {
		t.Errorf("pages = %v", pages)
	}
}

func TestTheLastGoodCopyOutlivesABadList(t *testing.T) {
	const name = "change-password-URLs.json"
	for problem, text := range map[string]string{
		"not JSON": "<html>Sign in to the Wi-Fi</html>", "shape": `["a.example"]`, "JSON": invented[name][:60], "no usable": "{}",
		"usable entry": `{"a.example": {"url": "https://a.example/"}}`, "shrunk": `{"a.example": "https://a.example/"}`,
		"larger than": invented[name] + strings.Repeat(" ", maxSize),
	} {
		dir, _ := copied(t, invented.folder(t))
		served := files{name: text, "compatible-domains.json": `["fresh.example"]`}
		outcomes, err := Download(t.Context(), routedTo(t, served.ServeHTTP), dir, now, true)
		testenv.Check(t, err)
		if o := outcomes[0]; o.From != Kept || !strings.Contains(fmt.Sprint(o.Problem), problem) {
			t.Errorf("%s: %+v", problem, o)
		}
		// On disk, a short list is the user's own choice.
		if _, err := Copy(served.folder(t), t.TempDir(), now); (err == nil) != (problem == "shrunk" || text == "{}") {
			t.Errorf("%s, from disk: %v", problem, err)
		}
		if l := load(t, dir); len(l.ChangePages) != 7 || len(l.Breaches) != 3 || !l.Passkeys["fresh.example"] || l.Passkeys["shop.com"] {
			t.Errorf("%s: lists = %+v", problem, l)
		}
	}
}

func TestListsAreFetchedMonthlyAndAFailureDaily(t *testing.T) {
	dir, served := t.TempDir(), maps.Clone(invented)
	delete(served, "breaches.json")
	var requests atomic.Int32
	client := routedTo(t, func(w http.ResponseWriter, r *http.Request) {
		if requests.Add(1); requests.Load() > 8 {
			invented.ServeHTTP(w, r)
		} else {
			served.ServeHTTP(w, r)
		}
	})
	for _, step := range []struct {
		days     time.Duration
		requests int32
	}{{0, 7}, {1, 7}, {2, 8}, {4, 9}, {29, 9}, {31, 15}} {
		if when := now.Add(step.days * plain.Day); load(t, dir).Due(when) {
			if _, err := Download(t.Context(), client, dir, when, false); (err != nil) != (step.days == 2) {
				t.Errorf("day %d: %v", step.days, err)
			}
		}
		if requests.Load() != step.requests {
			t.Fatalf("day %d: %d requests so far, want %d", step.days, requests.Load(), step.requests)
		}
	}
}

func TestAPinMustMatchItsHash(t *testing.T) {
	dir := t.TempDir()
	_, err := Download(t.Context(), routedTo(t, func(w http.ResponseWriter, r *http.Request) {
		if strings.Contains(r.URL.Path, "/HEAD/") || r.Host != "raw.githubusercontent.com" {
			w.WriteHeader(http.StatusServiceUnavailable)
		} else {
			invented.ServeHTTP(w, r)
		}
	}), dir, now, true)
	if !strings.Contains(fmt.Sprint(err), "answered 503") || !load(t, dir).Empty() {
		t.Errorf("got %v, and %+v", err, load(t, dir))
	}
}

func TestPinsStandInForTheNewest(t *testing.T) {
	needPublicLists(t)
	dir := t.TempDir()
	outcomes, err := Download(t.Context(), routedTo(t, func(w http.ResponseWriter, r *http.Request) {
		if owner, _, _ := strings.Cut(r.URL.Path[1:], "/"); strings.Contains(r.URL.Path, "/HEAD/") {
			http.NotFound(w, r)
		} else {
			http.ServeFile(w, r, filepath.Join(public, strings.ToLower(owner), path.Base(r.URL.Path)))
		}
	}), dir, now, true)
	testenv.Check(t, err)
	for i, o := range outcomes {
		if (o.From == Pinned) != (sources[i].pinned != "") || o.Problem == nil {
			t.Errorf("%+v", o)
		}
	}
	if l := load(t, dir); len(l.ChangePages) != 651 || !l.Due(now.Add(2*plain.Day)) {
		t.Errorf("%d pages; the newest must be tried again", len(l.ChangePages))
	}
}

func TestThePublicListsAreReadWhole(t *testing.T) {
	needPublicLists(t)
	dir, outcomes := copied(t, public)
	for _, o := range outcomes {
		if o.From != Disk || o.Dropped > 0 {
			t.Errorf("%+v", o)
		}
	}
	l := load(t, dir)
	if len(l.ChangePages) != 651 || len(l.Rules) != 434 || len(l.PasskeyHelp) != 211 || len(l.Breaches) < 580 {
		t.Errorf("%d pages, %d rules, %d in the directory, %d breached sites", len(l.ChangePages), len(l.Rules), len(l.PasskeyHelp), len(l.Breaches))
	}
	for host, want := range map[string]string{
		"ebay.de": "ebay.com", "discordapp.com": "discord.com", "sso.acesso.gov.br": "gov.br", "signin.aws.amazon.com": "amazon.com", "acme.okta.com": "okta.com",
	} {
		if got := l.ChangePage(host).For; got != want {
			t.Errorf("%s has the page of %q, want %q", host, got, want)
		}
	}
}

func TestTheFirstReleasesFilesAreStillRead(t *testing.T) {
	if l := load(t, invented.folder(t)); len(l.ChangePages) != 7 || !l.Due(now) {
		t.Errorf("lists = %+v", l)
	}
}

func TestADamagedCacheIsReportedAndReplaced(t *testing.T) {
	dir := files{cacheFile: `{"copies": {}, "pages": {"a.example": "https`}.folder(t)
	if l, err := Load(dir); err == nil || !l.Empty() {
		t.Errorf("got %+v, %v", l, err)
	}
	if _, err := Copy(t.TempDir(), dir, now); err == nil {
		t.Error("an empty folder gave lists")
	}
	if _, err := Copy(invented.folder(t), dir, now); err != nil || load(t, dir).Empty() {
		t.Errorf("not replaced: %v", err)
	}
}

func BenchmarkLoad(b *testing.B) {
	needPublicLists(b)
	dir, _ := copied(b, public)
	for b.Loop() {
		load(b, dir)
	}
}

func TestAListIsNotTakenOverPlainHTTP(t *testing.T) {
	unencrypted := httptest.NewServer(invented)
	defer unencrypted.Close()
	moved := httptest.NewTLSServer(http.RedirectHandler(unencrypted.URL+"/supported.json", http.StatusFound))
	defer moved.Close()
	if _, err := fetch(t.Context(), moved.Client(), moved.URL); !strings.Contains(fmt.Sprint(err), "not encrypted") {
		t.Errorf("got %v", err)
	}
}
