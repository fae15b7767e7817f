package pass

import (
	"maps"
	"slices"
	"strings"
	"testing"

	"keyturn/internal/manager"
	mt "keyturn/internal/testkit/managertest"
)

func TestSiteAndUsername(t *testing.T) {
	for _, c := range []struct{ name, text, url, username string }{
		{"web/example.com", "pw\n", "example.com", ""},
		{"example.com/ada", "pw", "example.com", "ada"},
		{"example.com/ada.me", "pw", "example.com", "ada.me"},
		{"example.com/ada.me", "pw\nlogin: ada.me@mail.example", "example.com", "ada.me@mail.example"},
		{"example.co.uk/work/ada@mail.com", "pw", "example.co.uk", "ada@mail.com"},
		{"example.com/main", "pw\r\nLogin: ada\r\nuser: bob\r\n", "example.com", "ada"},
		{"Bank", "pw\nURL: https://bank.example:8443/in\nusername:ada", "https://bank.example:8443/in", "ada"},
		{"Bank", "pw\nsite: London\nwebsite: bank.example\nemail: ada@mail.example", "bank.example", "ada@mail.example"},
		{"home/192.168.1.1/admin", "pw", "192.168.1.1", "admin"},
		{"bücher.de", "pw", "bücher.de", ""},
		{"employer.example/forge.example", "pw\nlogin: ann", "forge.example", "ann"},
		{"employer.example/forge.example/ann", "pw", "forge.example", "ann"},
		{"employer.example/wiki.employer.example", "pw", "wiki.employer.example", ""},
		{"employer.example/sso", "pw\nlogin: ann", "employer.example", "ann"},
		{"web/quoted.example", "pw\n---\nusername: \"ann@mail.example\"\nurl: 'https://quoted.example/login' # new", "https://quoted.example/login", "ann@mail.example"},
		{"web/nested.example", "pw\n---\naccount:\n  username: ann\n", "nested.example", "ann"},
		{"web/ann@shop.example", "pw", "shop.example", "ann"},
		{"ann@gmail.com@shop.example", "pw", "shop.example", "ann@gmail.com"},
		{"shop/ann@work.example", "pw\nurl: shop.example", "shop.example", "ann@work.example"},
		{"router.example/user", "pw", "router.example", "user"},
		{"bank.example/password", "pw", "bank.example", ""},
		{"bank.example/ann/password", "pw", "bank.example", "ann"},

		{"wifi/home", "pw", "", ""},
		{"notes.txt", "pw", "", ""},
		{"shop/ann@gmail.com", "pw", "", ""},
		{"shop/ann@work.example", "pw\nlogin: ann@work.example", "", ""},
		{"shop/bo@work.example", "pw", "", ""}, // the store has it under two folders
		{"bank.example/username", "pw", "", ""},
		{"example.com", "\nlogin: ada", "", ""},
		{"example.com", "login: ada\n", "", ""},
		{"example.com", "---\npassword: |\n  pw\n", "", ""},
		{"otp/example.com", "otpauth://totp/x?secret=A", "", ""},
		{"otp/example.com", "login: ada\nsecret: JBSWY3DPEHPK3PXP", "", ""},
		{"example.com/key", "-----BEGIN PRIVATE KEY-----\n", "", ""},
		{"example.com/logo", "\x89PNG\r\n", "", ""},
	} {
		index := newNameIndex([]string{c.name, "forum/bo@work.example"})
		login, ok := index.naming(c.name).login(parseEntry(c.text))
		if ok != (c.url != "") {
			t.Errorf("%s: got %+v, %v", c.name, login, ok)
		}
		if ok && (login.URL != c.url || login.Username != c.username || login.Password != "pw") {
			t.Errorf("%s: got %+v", c.name, login)
		}
	}
}

func TestWhereThePasswordIs(t *testing.T) {
	for _, c := range []struct{ text, password, next, want string }{
		{"old\r\nlogin: ann", "old", " a: b ", " a: b \r\nlogin: ann"},
		{"Password:2019\n", "Password:2019", "new", "new\n"},
		{"note: to self\n", "note: to self", "new", "new\n"},
		{"horse: staple\nlogin: ann\n", "horse: staple", "new", "new\nlogin: ann\n"},
		{"GOPASS-SECRET-1.0\nPassword: old\nUsername: ann\n", "old", "n#w", "GOPASS-SECRET-1.0\nPassword: n#w\nUsername: ann\n"},
		{"password: old\r\nlogin: ann\r\n", "old", "new", "password: new\r\nlogin: ann\r\n"},
		{"login:ann\npass:old", "old", "new", "login:ann\npass:new"},
		{"name: Shop\nsecret: SEED\npassword: old\n", "old", "new", "name: Shop\nsecret: SEED\npassword: new\n"},
		{"\npassword: old\n", "old", "new", "\npassword: new\n"},
		{"https://a.example\npassword: old\n", "old", "new", "https://a.example\npassword: new\n"},
		{"otpauth://totp/x\npassword: old\n", "old", "new", "otpauth://totp/x\npassword: new\n"},
		{"---\nwifi:\n  password: old\npassword: old # main\n", "old", "n3w!#x", "---\nwifi:\n  password: old\npassword: n3w!#x # main\n"},
		{"---\npassword: old\n", "old", "*it's", "---\npassword: '*it''s'\n"},
		{"---\npassword: old\n", "old", "007", "---\npassword: '007'\n"},
		{"---\npassword: \"o #\\\"d\" # note\n", `o #"d`, `n\w`, "---\npassword: \"n\\\\w\" # note\n"},
		{"old\n---\nusername: ann\npassword: old\n", "old", "new", "new\n---\nusername: ann\npassword: new\n"},
		{"'old'\npassword: 'old'\n", "'old'", "new", "new\npassword: new\n"},
		{"old\npassword: other\n", "old", "new", "new\npassword: other\n"},
		{"old\nlogin: ann\nlogin: bo\npassword: old\n", "old", "new", "new\nlogin: ann\nlogin: bo\npassword: old\n"},
		// These would be read back differently.
		{"password: old\n", "old", "new ", ""},
		{"old\n", "old", "login: new", ""},
	} {
		e := parseEntry(c.text)
		got, fits := e.withPassword(c.next)
		if !fits {
			got = ""
		}
		if e.password() != c.password || got != c.want {
			t.Errorf("%q: read %q and wrote %q, want %q and %q", c.text, e.password(), got, c.password, c.want)
		}
	}
}

func TestEntriesOfOtherPrograms(t *testing.T) {
	entries := map[string]string{
		"employer.example/forge.example": "Same-pw-1\nlogin: ann\n",
		"employer.example/sso":           "Same-pw-1\nlogin: ann\n",
		"web/mime.example":               "GOPASS-SECRET-1.0\nPassword: Mime-pw-2\nUsername: ann\n",
		"web/keyed.example":              "password: Keyed-pw-3\nlogin: ann\n",
		"web/loginfirst.example":         "login: ann\npassword: Keyed-pw-4\n",
		"web/yaml.example":               "---\nuser: ann\npassword: Yaml-pw-5\n",
		"web/twice.example":              "Twice-pw-6\n---\nusername: ann\npassword: Twice-pw-6\n",
		"web/quoted.example":             "Quoted-pw-7\n---\nusername: \"ann@mail.example\"\nurl: \"https://quoted.example/login\"\n",
		"web/ref.example":                "gopass://web/twice.example\nlogin: ann\n",
		"web/ann@shop.example":           "At-pw-8\n",
		"bank.example/username":          "ann1984\n",
		"bank.example/password":          "Bank-pw-9\n",
		"web/dangling.example":           "gopass://../outside\n",
		"web/unlike.example":             "First-pw\npassword: Second-pw\n",
	}
	var pairs []string
	for name, text := range entries {
		pairs = append(pairs, name, text)
	}
	s := &Store{Dir: mt.Pass(t, "", pairs...)}
	listing, err := s.List(t.Context(), manager.Request{})
	if err != nil {
		t.Fatal(err)
	}
	got, known := map[string]string{}, map[string]manager.Login{}
	for _, login := range listing.Logins {
		got[login.Username+" "+login.URL] = login.Password
		known[login.Item] = login
	}
	want := map[string]string{
		"ann forge.example": "Same-pw-1", "ann employer.example": "Same-pw-1", "ann mime.example": "Mime-pw-2",
		"ann keyed.example": "Keyed-pw-3", "ann loginfirst.example": "Keyed-pw-4", "ann yaml.example": "Yaml-pw-5",
		"ann twice.example": "Twice-pw-6", "ann@mail.example https://quoted.example/login": "Quoted-pw-7",
		"ann ref.example": "Twice-pw-6", "ann shop.example": "At-pw-8", "ann1984 bank.example": "Bank-pw-9",
		" unlike.example": "First-pw",
	}
	if !maps.Equal(got, want) || listing.Others != 1 || !slices.Equal(listing.Unreadable, []string{"web/dangling.example"}) {
		t.Fatalf("got %q\nin %+v", got, listing)
	}
	if !strings.Contains(listing.Advice, "web/dangling.example") || !strings.Contains(listing.Advice, "web/unlike.example") {
		t.Errorf("the advice is %q", listing.Advice)
	}

	err = s.Replace(t.Context(), "web/ref.example", "Twice-pw-6", "New-pw")
	if err == nil || show(t, "web/ref.example") != entries["web/ref.example"] || !known["web/ref.example"].Borrowed {
		t.Errorf("a reference was written, or is not borrowed: %v", err)
	}
	for _, name := range []string{"web/mime.example", "web/loginfirst.example", "web/twice.example"} {
		old := known[name].Password
		if err := s.Replace(t.Context(), name, old, "New-pw"); err != nil {
			t.Fatal(err)
		}
		if got := show(t, name); got != strings.ReplaceAll(entries[name], old, "New-pw") {
			t.Errorf("%s holds %q", name, got)
		}
	}

	t.Log("an entry is read again when a file that it depends on changes")
	mt.Run(t, "ann2000\n", "pass", "insert", "-m", "-f", "bank.example/username")
	listing, err = s.List(t.Context(), manager.Request{Known: known, Ignored: listing.Ignored})
	for _, login := range listing.Logins {
		known[login.Item] = login
	}
	if err != nil || known["web/ref.example"].Password != "New-pw" || known["bank.example/password"].Username != "ann2000" {
		t.Errorf("got %+v, %v", listing, err)
	}
}
