package audit

import (
	"crypto/sha1"
	"fmt"
	"maps"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"testing"
	"time"

	"keyturn/internal/plain"
	"keyturn/internal/sitedata"
	"keyturn/vault"
)

var now = time.Date(2026, 6, 1, 0, 0, 0, 0, time.UTC)

func ago(days time.Duration) time.Time { return now.Add(-days * plain.Day) }

func review(lists sitedata.Lists, accounts ...*vault.Account) (lines []string) {
	c := &vault.Contents{}
	for _, a := range accounts {
		c.Add(a)
	}
	for _, e := range Review(c, lists, now) {
		line := e.Name
		for _, f := range e.Findings {
			line += fmt.Sprintf(" [%s: %s]", f.Kind, f.Reason)
		}
		lines = append(lines, line)
	}
	return lines
}

func expect(t *testing.T, got []string, want ...string) {
	t.Helper()
	if !slices.Equal(got, want) {
		t.Errorf("got\n%s\nwant\n%s", strings.Join(got, "\n"), strings.Join(want, "\n"))
	}
}

func TestMostUrgentComesFirst(t *testing.T) {
	expect(t, review(sitedata.Lists{},
		&vault.Account{URL: "fine.example", Password: "1", Changed: ago(364)},
		&vault.Account{URL: "undated.example", Password: "2", UnchangedSince: ago(30)},
		&vault.Account{URL: "floor.example", Password: "3", UnchangedSince: ago(400)},
		&vault.Account{URL: "site.example", Password: "4", Changed: ago(91), SiteDays: 90},
		&vault.Account{URL: "mine.example", Password: "5", Changed: ago(31), SiteDays: 90, Days: 30},
		&vault.Account{URL: "weak.example", Password: "6", Changed: now, Checks: vault.Checks{Strength: 3}},
		&vault.Account{URL: "pin.example", Password: "7", Changed: now, Checks: vault.Checks{Strength: 1}, Dismissed: []string{"weak"}},
		&vault.Account{URL: "snoozed.example", Password: "8", SnoozedUntil: ago(-1)},
		&vault.Account{URL: "pwned.example", Password: "9", Changed: now, Checks: vault.Checks{BreachCount: 12}},
		&vault.Account{URL: "unconfirmed.example", Password: "0", Changed: now, Pending: &vault.Pending{}},
	),
		"unconfirmed.example",
		"pwned.example [breached: seen 12 times in breaches, so attackers try it first]",
		"weak.example [weak: easy to guess (strength 2 of 4)]",
		"floor.example [stale: at least 400 days old; the default interval is 365 days]",
		"site.example [stale: 91 days old; the site's interval is 90 days]",
		"mine.example [stale: 31 days old; your interval is 30 days]",
		"undated.example [age-unknown: no change date is known; set one, or change the password]",
		"fine.example", "pin.example", "snoozed.example")
}

func TestOneLoginUnderSeveralAddressesIsNotReuse(t *testing.T) {
	account := func(url, user, password string) *vault.Account {
		return &vault.Account{URL: url, Username: user, Password: password, Changed: now}
	}
	expect(t, review(sitedata.Lists{Groups: map[string]string{"a.example": "a", "b.example": "a"}},
		account("a.example", "me", "1"), account("www.a.example", "ME", "1"), account("id.b.example", "me", "1"),
		account("c.example", "me", "2"), account("c.example", "you", "2"),
		account("one.github.io", "me", "3"), account("two.github.io", "me", "3"), account("android://aGFzaA==@com.app/", "me", "3"),
		account("blank1.example", "me", ""), account("blank2.example", "me", ""),
	),
		"one.github.io [reused: same password as two.github.io, android://com.app]",
		"two.github.io [reused: same password as one.github.io, android://com.app]",
		"android://com.app [reused: same password as one.github.io, two.github.io]",
		"c.example [reused: same password as you at c.example]",
		"c.example [reused: same password as me at c.example]",
		"a.example", "www.a.example", "id.b.example", "blank1.example", "blank2.example")
}

func TestStrengthKnowsTheSiteAndUsername(t *testing.T) {
	got := Strengths(t.Context(), []*vault.Account{
		{URL: "qzvrtkwplm.example", Username: "xjhbwnfg@mail.example", Password: "qzvrtkwplmxjhbwnfg"},
		{URL: "other.example", Password: "qzvrtkwplmxjhbwnfg"},
	}, nil)
	if got[0]-1 >= strongScore || got[1]-1 != 4 {
		t.Errorf("strengths = %v, want weak then strongest", got)
	}
}

func TestBreachCheck(t *testing.T) {
	hash := func(password string) string { return fmt.Sprintf("%X", sha1.Sum([]byte(password))) }
	replies := map[string]string{
		"seen": strings.Repeat("F", 35) + ":3\r\n" + hash("seen")[5:] + ":42", "padding": hash("padding")[5:] + ":0",
		"portal": "<html>Sign in to the Wi-Fi</html>", "empty": "",
	}
	server := httptest.NewTLSServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		for password, reply := range replies {
			if r.URL.RequestURI() == "/range/"+hash(password)[:5] && r.Header.Get("Add-Padding") == "true" {
				fmt.Fprint(w, reply)
				return
			}
		}
		w.WriteHeader(http.StatusServiceUnavailable)
	}))
	defer server.Close()
	got, err := BreachService{HTTP: server.Client(), URL: server.URL}.Check(t.Context(), []string{"seen", "padding", "portal", "empty", "outage"}, nil)
	if want := map[string]int{"seen": 42, "padding": 0}; !maps.Equal(got, want) || err == nil {
		t.Errorf("got %v, %v; want %v and an error", got, err, want)
	}
}
