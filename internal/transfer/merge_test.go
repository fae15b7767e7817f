package transfer

import (
	"encoding/json"
	"flag"
	"fmt"
	"log"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"keyturn/internal/transfer/format"
	"keyturn/vault"
)

const header = "url,username,password\n"

var now = day("2026-03-01")

// The properties are seeded; -rapid.seed and -rapid.checks explore further.
func TestMain(m *testing.M) {
	if err := flag.Set("rapid.seed", "1"); err != nil {
		log.Fatal(err)
	}
	m.Run()
}

func day(s string) time.Time {
	t, err := time.Parse(time.DateOnly, s)
	if err != nil {
		panic(err)
	}
	return t
}

func mustRead(t testing.TB, input string) *format.File {
	t.Helper()
	f, err := format.Read(strings.NewReader(input), format.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func noteLines(notes []format.Note) []string {
	var lines []string
	for _, n := range notes {
		lines = append(lines, n.Where+": "+n.Reason)
	}
	return lines
}

func wantPrefixes(t *testing.T, what string, got, want []string) {
	t.Helper()
	if !slices.EqualFunc(got, want, strings.HasPrefix) {
		t.Errorf("%s = %q, want %q", what, got, want)
	}
}

func list(items ...string) []string { return items }

type fataler interface {
	Helper()
	Fatalf(format string, args ...any)
}

func asJSON[T any](t fataler, v T) string {
	data, err := json.Marshal(v)
	if err != nil {
		t.Fatalf("%v", err)
	}
	return string(data)
}

// wantStable checks that merging f into c once more changes nothing.
func wantStable(t fataler, c *vault.Contents, f *format.File, now time.Time) {
	t.Helper()
	before := asJSON(t, c)
	if s := Merge(c, f, now); s.Added+s.Updated > 0 || asJSON(t, c) != before {
		t.Fatalf("merging again gave %+v\nbefore %s\nafter  %s", s, before, asJSON(t, c))
	}
}

// state gives each account as its password, then +pending, <history and !owed.
func state(c *vault.Contents) string {
	var accounts []string
	for _, a := range c.Accounts {
		s := a.Password
		if a.Pending != nil {
			s += "+" + a.Pending.Password
		}
		for _, past := range a.History {
			s += "<" + past.Password
		}
		if a.HandBack {
			s += "!"
		}
		accounts = append(accounts, s)
	}
	return strings.Join(accounts, " ")
}

func export(manager string, logins ...format.Login) *format.File {
	return &format.File{Manager: manager, Logins: logins}
}

func login(password string) format.Login {
	return format.Login{Where: "line 2", URL: "https://a.example/", Username: "u", Password: password}
}

func changedOn(password, date string) format.Login {
	l := login(password)
	l.Changed = day(date)
	return l
}

func modifiedOn(password, date string) format.Login {
	l := login(password)
	l.UnchangedSince = day(date)
	return l
}

func at(url string, l format.Login) format.Login {
	l.URL = url
	return l
}

func TestMerge(t *testing.T) {
	imported, rotated := day("2025-01-01"), day("2025-06-01")
	rotate := func(a *vault.Account) { a.Commit("new", rotated) }
	handBack := func(a *vault.Account) { a.Commit("new", rotated); a.HandBack = false }
	stage := func(a *vault.Account) { a.Pending = &vault.Pending{Password: "new", Since: rotated} }
	refuse := func(a *vault.Account) { stage(a); a.Discard("new", rotated) }
	chrome := func(logins ...format.Login) *format.File { return export("chrome", logins...) }
	for _, tc := range []struct {
		name   string
		first  *format.File
		then   func(*vault.Account)
		second *format.File
		want   string
		counts [3]int // added, updated, unchanged
	}{
		{"another spelling of the origin", chrome(login("A")), nil, chrome(at("http://A.example:80/login", login("A"))), "A", [3]int{0, 0, 1}},
		{"a subdomain is another login", chrome(login("A")), nil, chrome(at("www.a.example", login("A"))), "A A", [3]int{1, 0, 0}},
		{"two passwords in one file", chrome(), nil, chrome(login("A"), login("B"), login("A")), "A B", [3]int{2, 0, 1}},
		{"a second row appears first", chrome(login("A")), nil, chrome(login("B"), login("A")), "A B", [3]int{1, 0, 1}},
		{"changed in the manager", chrome(login("A")), nil, chrome(login("B")), "B<A", [3]int{0, 1, 0}},
		{"one of two changed", chrome(login("A"), login("B")), nil, chrome(login("C"), login("A")), "A C<B", [3]int{0, 1, 1}},
		{"both changed, told apart by path", chrome(at("a.example/1", login("A")), at("a.example/2", login("B"))), nil,
			chrome(at("a.example/2", login("D")), at("a.example/1", login("C"))), "C<A D<B", [3]int{0, 2, 0}},
		{"two rivals for one account", chrome(login("A")), nil, chrome(login("B"), login("C")), "A B C", [3]int{2, 0, 0}},
		{"another manager, undated", chrome(login("A")), nil, export("safari", login("B")), "A B", [3]int{1, 0, 0}},
		{"another manager, changed since", chrome(login("A")), nil, export("firefox", changedOn("B", "2025-02-01")), "B<A", [3]int{0, 1, 0}},
		{"another manager, merely edited since", chrome(login("A")), nil, export("proton", modifiedOn("B", "2025-02-01")), "A B", [3]int{1, 0, 0}},
		{"same manager, edited since", export("proton", modifiedOn("A", "2020-01-01")), nil, export("proton", modifiedOn("B", "2021-01-01")), "B<A", [3]int{0, 1, 0}},
		{"an older dated export", export("firefox", changedOn("B", "2024-01-01")), nil, export("firefox", changedOn("A", "2020-01-01")), "B<A", [3]int{0, 1, 0}},
		{"typed in by hand", chrome(login("A")), func(a *vault.Account) { a.Source = "" }, export("", login("B")), "A B", [3]int{1, 0, 0}},
		{"password never saved", chrome(login("A")), func(a *vault.Account) { a.Password, a.Source = "", "" }, chrome(login("B")), "B", [3]int{0, 1, 0}},
		{"nothing to tell them by", chrome(at("", login("A"))), nil, chrome(at("", login("B"))), "A B", [3]int{1, 0, 0}},
		{"old export after a rotation", chrome(login("A")), rotate, chrome(login("A")), "new<A!", [3]int{0, 0, 1}},
		{"old password with a fresh date", chrome(login("A")), rotate, export("firefox", changedOn("A", "2026-01-01")), "new<A!", [3]int{0, 0, 1}},
		{"unseen password after a rotation", chrome(login("A")), handBack, chrome(login("B")), "new<A B", [3]int{1, 0, 0}},
		{"unseen and dated before a rotation", chrome(login("A")), rotate, export("firefox", changedOn("B", "2025-03-01")), "new<A<B!", [3]int{0, 1, 0}},
		{"really changed after a rotation", chrome(login("A")), rotate, export("firefox", changedOn("B", "2026-01-01")), "B<A<new", [3]int{0, 1, 0}},
		{"a future date proves nothing", chrome(login("A")), rotate, export("firefox", changedOn("B", "2030-01-01")), "new<A! B", [3]int{1, 0, 0}},
		{"the manager has caught up", chrome(login("A")), rotate, chrome(login("A"), login("new")), "new<A", [3]int{0, 1, 1}},
		{"the pending password", chrome(login("A")), stage, chrome(login("new")), "A+new", [3]int{0, 0, 1}},
		{"a newer password while unconfirmed", chrome(login("A")), stage, export("firefox", changedOn("B", "2026-01-01")), "A+new B", [3]int{1, 0, 0}},
		{"a refused password", chrome(login("A")), refuse, chrome(login("new")), "A<new", [3]int{0, 0, 1}},
	} {
		t.Run(tc.name, func(t *testing.T) {
			var c vault.Contents
			if Merge(&c, tc.first, imported); tc.then != nil {
				tc.then(c.Accounts[0])
			}
			s := Merge(&c, tc.second, now)
			if got := [3]int{s.Added, s.Updated, s.Unchanged}; state(&c) != tc.want || got != tc.counts {
				t.Errorf("got %q %v, want %q %v", state(&c), got, tc.want, tc.counts)
			}
			wantStable(t, &c, tc.second, now.Add(time.Hour))
		})
	}
}

func TestMergeDates(t *testing.T) {
	for _, tc := range []struct {
		logins         []format.Login
		changed, since time.Time
	}{
		{[]format.Login{login("A")}, time.Time{}, now},
		{[]format.Login{modifiedOn("A", "2020-01-01")}, time.Time{}, day("2020-01-01")},
		{[]format.Login{changedOn("A", "2026-03-02")}, day("2026-03-02"), time.Time{}},
		{[]format.Login{changedOn("A", "2026-03-03")}, time.Time{}, now},
		{[]format.Login{changedOn("A", "1970-01-02")}, time.Time{}, now},
		{[]format.Login{login("A"), changedOn("A", "2020-01-01")}, day("2020-01-01"), time.Time{}},
		{[]format.Login{modifiedOn("A", "2020-01-01"), changedOn("A", "2024-01-01")}, time.Time{}, day("2020-01-01")},
	} {
		var c vault.Contents
		Merge(&c, export("", tc.logins...), now)
		if a := c.Accounts[0]; !a.Changed.Equal(tc.changed) || !a.UnchangedSince.Equal(tc.since) {
			t.Errorf("%v: changed %v, unchanged since %v", tc.logins, a.Changed, a.UnchangedSince)
		}
	}
}

func TestPasskeyAloneMarksItsLogin(t *testing.T) {
	var c vault.Contents
	Merge(&c, mustRead(t, header+"https://login.a.example,u,p\nhttps://a.example,v,q"), now)
	f := mustRead(t, `{"items":[{"credentials":[{"type":"passkey","rpId":"a.example","username":"u"}]},{"credentials":[{"type":"passkey","rpId":"b.example","username":"u"}]}]}`)
	s := Merge(&c, f, now)
	if len(c.Accounts) != 2 || !c.Accounts[0].Passkey.Enrolled || c.Accounts[1].Passkey.Enrolled || s.Updated != 1 {
		t.Errorf("got %s, %+v", asJSON(t, c), s)
	}
	wantPrefixes(t, "skipped", noteLines(s.Skipped), list("item 2: a passkey"))
	wantStable(t, &c, f, now)
}

func backupOf(t *testing.T, c *vault.Contents) string {
	all := []format.Revealed{}
	for _, a := range c.Accounts {
		all = append(all, format.Reveal(a, nil))
	}
	return asJSON(t, all)
}

func TestOwnJSON(t *testing.T) {
	var c vault.Contents
	c.Add(&vault.Account{URL: "a.example", OtherURLs: list("b.example"), Title: "A", Username: "u", Password: "B", Changed: day("2025-01-01"),
		Source: "firefox", HandBack: true, Passkey: vault.Passkey{Enrolled: true}, Pending: &vault.Pending{Password: "C"},
		History: []vault.Past{{Password: "A", Until: day("2025-01-01"), Accepted: true}, {Password: "X", Until: day("2025-02-01")}}})
	c.Add(&vault.Account{URL: "c.example", Username: "v"})
	c.Add(&vault.Account{URL: "d.example", Password: "D", UnchangedSince: day("2020-01-01")})
	c.Add(&vault.Account{URL: "d.example", Password: "D"})
	first := backupOf(t, &c)
	f := mustRead(t, first)

	var preview, restored vault.Contents
	Merge(&preview, f, now)
	preview.Accounts[0].History[0].Password, preview.Accounts[0].OtherURLs[0] = "scribble", "scribble"
	if Merge(&restored, f, now); backupOf(t, &restored) != first || !reflect.DeepEqual(f, mustRead(t, first)) {
		t.Fatalf("restored %s\nwant     %s", backupOf(t, &restored), first)
	}
	wantStable(t, &restored, f, now)

	// A later backup brings the restored vault forward, and the earlier one
	// does not take it back.
	c.Accounts[2].Commit("E", day("2026-01-01"))
	Merge(&restored, mustRead(t, backupOf(t, &c)), now)
	restored.Accounts[0].Commit("C", now)
	restored.Accounts[0].Username = "renamed"
	if Merge(&restored, f, now); state(&restored) != "C<A<X<B!  E<D! D" {
		t.Errorf("state = %q", state(&restored))
	}
}

func TestOwnJSONIDs(t *testing.T) {
	c := vault.Contents{Accounts: []*vault.Account{{ID: "aaaaaaaaaaaa", URL: "a.example", Password: "A"}}}
	Merge(&c, mustRead(t, `[{"id":"aaaaaaaaaaaa","url":"b.example","password":"B","pending_password":null},{"id":"\u001b[2J","url":"c.example","password":"C","pending_password":null}]`), now)
	if state(&c) != "A B C" || c.Accounts[1].ID == "aaaaaaaaaaaa" || len(c.Accounts[2].ID) != 12 {
		t.Errorf("got %s", asJSON(t, c))
	}
}

func TestRecordShape(t *testing.T) {
	const record = `{"id":"x","url":"","title":"","username":"","changed":null,"unchanged_since":null,"verified":null,"unconfirmed":false,"passkey":false,"findings":[]`
	if got := asJSON(t, format.NewRecord(&vault.Account{ID: "x", Password: "s3cret"}, nil)); got != record+"}" {
		t.Errorf("record = %s", got)
	}
	if got := asJSON(t, format.Reveal(&vault.Account{ID: "x"}, nil)); got != record+`,"password":null,"pending_password":null,"history":[],"other_urls":[],"source":"","hand_back":false}` {
		t.Errorf("revealed = %s", got)
	}
}

func TestMergeLosesNothing(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var c vault.Contents
		var files []*format.File
		var passwords []string
		clock := now
		date := rapid.SampledFrom([]time.Time{{}, {}, day("2020-01-01"), now, now.Add(5 * time.Hour)})
		row := rapid.Custom(func(t *rapid.T) format.Login {
			return format.Login{
				URL:      rapid.SampledFrom(list("", "a.example", "a.example/x", "b.example")).Draw(t, "url"),
				Password: rapid.SampledFrom(list("A", "B", "C", "D", "E")).Draw(t, "password"),
				Changed:  date.Draw(t, "changed"), UnchangedSince: date.Draw(t, "modified"),
			}
		})
		for step := range 6 {
			clock = clock.Add(time.Hour)
			f := export(rapid.SampledFrom(list("chrome", "firefox")).Draw(t, "manager"), rapid.SliceOfN(row, 1, 4).Draw(t, "rows")...)
			if s := Merge(&c, f, clock); s.Added+s.Updated+s.Unchanged != len(f.Logins) {
				t.Fatalf("%+v does not count %d logins", s, len(f.Logins))
			}
			wantStable(t, &c, f, clock)
			for _, l := range f.Logins {
				passwords = append(passwords, l.Password)
			}
			files = append(files, f)

			a, next := rapid.SampledFrom(c.Accounts).Draw(t, "account"), fmt.Sprint("new", step)
			if a.Stage(next, vault.RouteSAPI, clock) == nil && rapid.Bool().Draw(t, "commit") {
				a.Commit(next, clock)
				passwords = append(passwords, next)
			}
			before := strings.ReplaceAll(state(&c), "!", "")
			if Merge(&c, rapid.SampledFrom(files).Draw(t, "old export"), clock); strings.ReplaceAll(state(&c), "!", "") != before {
				t.Fatalf("an old export turned %q into %q", before, state(&c))
			}
		}
		for _, password := range passwords {
			if !slices.ContainsFunc(c.Accounts, func(a *vault.Account) bool { return a.Held(password) }) {
				t.Fatalf("%s is not in %q", password, state(&c))
			}
		}
	})
}

func BenchmarkImport(b *testing.B) {
	for _, rows := range []int{1000, 10_000} {
		var table strings.Builder
		table.WriteString("name,url,username,password,note\n")
		for i := range rows {
			fmt.Fprintf(&table, "site%d.example,https://site%[1]d.example/login,user%[1]d@mail.example,\"pa,ss-%016[1]d\",a note\n", i)
		}
		b.Run(fmt.Sprint(rows), func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				if s := Merge(&vault.Contents{}, mustRead(b, table.String()), now); s.Added != rows {
					b.Fatalf("added %d", s.Added)
				}
			}
		})
	}
}
