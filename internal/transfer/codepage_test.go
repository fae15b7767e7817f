package transfer

import (
	"strings"
	"testing"

	"golang.org/x/text/encoding/htmlindex"

	"keyturn/internal/transfer/format"
	"keyturn/vault"
)

func inPage(t *testing.T, page, text string) string {
	e, err := htmlindex.Get(page)
	if err == nil {
		text, err = e.NewEncoder().String(text)
	}
	if err != nil {
		t.Fatal(err)
	}
	return text
}

func readAs(t *testing.T, page, input string) *format.File {
	f, err := format.Read(strings.NewReader(input), format.Options{Encoding: page})
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func current(c *vault.Contents) string {
	var rows string
	for _, a := range c.Accounts {
		rows += strings.Join(list(a.Title, a.URL, a.Username, a.Password), ",") + "\n"
	}
	return rows
}

const titledHeader = "title,url,login,password\n"

func TestMend(t *testing.T) {
	for page, rows := range map[string]string{
		"windows-1251": "a,https://a.example,иван,пароль1\nb,https://b.example,ann,пароль2\nПочта,,ann,pw\nБанк,c.example,ann,pw\n",
		"shift_jis":    "a,https://a.example,たろう,パスワード！\n",
		"windows-1250": "a,https://a.example,michał,żółw\n",
	} {
		raw := inPage(t, page, titledHeader+rows)
		guessed, want := mustRead(t, raw), strings.Count(rows, "\n")
		for _, first := range []*format.File{guessed, readAs(t, "koi8-r", raw)} {
			for _, second := range []*format.File{mustRead(t, titledHeader+rows), readAs(t, page, raw)} {
				var c vault.Contents
				Merge(&c, first, day("2025-01-01"))
				id, garbled := c.Accounts[0].ID, c.Accounts[0].Password
				s := Merge(&c, second, now)
				if a := c.Accounts[0]; current(&c) != rows || s.Updated != want || a.ID != id || a.History[0].Password != garbled || a.Held(garbled) || !a.UnchangedSince.Equal(day("2025-01-01")) {
					t.Fatalf("%s: %+v left %s", page, s, asJSON(t, c))
				}
				wantStable(t, &c, second, now)
				wantStable(t, &c, guessed, now)
			}
		}
	}
}

func TestMendLeavesChangesAlone(t *testing.T) {
	const legible = header + "a.example,иван,ёж"
	var c vault.Contents
	Merge(&c, mustRead(t, inPage(t, "windows-1251", legible)), now)
	a := c.Accounts[0]
	if err := a.Stage("new", vault.RouteGuided, now); err != nil {
		t.Fatal(err)
	}
	if _, safe := Merge(&c, mustRead(t, legible), now).Disposal(); safe || state(&c) != "¸æ+new" {
		t.Errorf("while unconfirmed: %q, safe to delete: %v", state(&c), safe)
	}
	a.Commit("new", now)
	if Merge(&c, mustRead(t, legible), now); state(&c) != "new<ёж<¸æ!" || a.Username != "иван" {
		t.Errorf("after the change: %s has %q", a.Username, state(&c))
	}
}

func TestMendKeepsWhatIsLegible(t *testing.T) {
	for _, second := range list("a.example,jÃ¶rg,p", "a.example,jörg,p\na.example,jцrg,p", "b.example,jцrg,p") {
		var c vault.Contents
		Merge(&c, mustRead(t, header+"a.example,jörg,p"), now)
		if Merge(&c, mustRead(t, header+second), now); len(c.Accounts) != 2 || c.Accounts[0].Username != "jörg" {
			t.Errorf("%q left %s", second, current(&c))
		}
	}
}

func TestCopiesGoToHistory(t *testing.T) {
	const keepass = "Group,Title,Username,Password,URL,Notes\n"
	var c vault.Contents
	Merge(&c, mustRead(t, header+"a.example,u,B"), now)
	f := mustRead(t, keepass+"Root,a,u,C,a.example,\nRoot/Backup,a,u,A,a.example,\nRoot/Backup,a,u,A,a.example,\nRoot/Backup,a,u,B,a.example,\nRoot/Backup,a,u,C,a.example,")
	if Merge(&c, f, now); state(&c) != "C<B<A" {
		t.Errorf("state = %q", state(&c))
	}
	wantStable(t, &c, f, now)
}

func TestDisposal(t *testing.T) {
	const login = header + "https://a.example,u,p\n"
	for input, want := range map[string]string{
		login:                                "delete it now",
		login + "b.example,v,":               "delete it now",
		header:                               "Nothing was taken",
		login + `b.example,v,"q`:             "could not be read (1 row)",
		login + "b.example,v,q\xe4":          "Keep the file",
		`"a","https://a.example","u","p",""`: "Keep the file",
		`[{"url":"a.example","password":"p"},{"url":"b.example","secret":"q"}]`:    "Keep the file",
		`{"logins":[{"url":"a.example","password":"p"}],"old":[{"password":"q"}]}`: "Keep the file",
	} {
		advice, safe := Merge(&vault.Contents{}, mustRead(t, input), now).Disposal()
		if !strings.Contains(advice, want) || safe != (want == "delete it now") {
			t.Errorf("%q: %q, %v", input, advice, safe)
		}
	}
	f := mustRead(t, login)
	f.Encrypted = true
	if advice, safe := Merge(&vault.Contents{}, f, now).Disposal(); advice != "" || safe {
		t.Errorf("encrypted: %q, %v", advice, safe)
	}
}
