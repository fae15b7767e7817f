package keyring

import (
	"context"
	"errors"
	"strings"
	"sync"
	"testing"
	"time"

	"keyturn/internal/manager"
)

const (
	shopItem = `keychain: "/Users/ada/Library/Keychains/login.keychain-db"
version: 512
class: "inet"
attributes:
    0x00000007 <blob>="Ada's "shop""
    "acct"<blob>=0x6164C3A4  "ad\303\244"
    "atyp"<blob>="form"
    "mdat"<timedate>=0x32303234303330313130303030305A00  "20240301100000Z\000"
    "path"<blob>=<NULL>
    "port"<uint32>=0x000020FB 
    "ptcl"<uint32>="htps"
    "srvr"<blob>="shop.example"
`
	otherItems = `class: "genp"
attributes:
    "acct"<blob>="Chrome"
    "svce"<blob>="Chrome Safe Storage"
class: "inet"
attributes:
    "acct"<blob>="ada"
    "ptcl"<uint32>="smb "
    "srvr"<blob>="nas.example"
`
)

// security answers as the tool of that name does.
type security struct {
	found, printed, afterWrite string
	denied                     bool
	failure                    error
	moreItems                  string
	reads                      int
	argv, input                string
}

func (s *security) run(_ context.Context, input string, args ...string) (stdout, stderr string, err error) {
	s.argv += strings.Join(args, " ") + "\n"
	switch {
	case args[0] == "dump-keychain":
		return shopItem + otherItems + s.moreItems, "", nil
	case s.failure != nil:
		s.reads++
		return "", "", s.failure
	case s.denied:
		return "", "", errors.New("exit status 128")
	case args[0] == "-i":
		s.input, s.printed = input, s.afterWrite
		return "", "", nil
	}
	s.reads++
	return s.found, "password: " + s.printed + "\n", nil
}

func TestKeychainListsAndAsksOnce(t *testing.T) {
	tool := &security{found: shopItem, printed: `"0x41 "quoted""`}
	k := keychain{tool.run, new(sync.Map)}
	for range 2 {
		listing, err := k.list(t.Context(), manager.Request{})
		if err != nil || len(listing.Logins) != 1 {
			t.Fatalf("got %+v, %v", listing, err)
		}
		got := listing.Logins[0]
		if got.URL != "https://shop.example:8443" || got.Username != "adä" || got.Password != `0x41 "quoted"` ||
			!got.Modified.Equal(time.Date(2024, 3, 1, 10, 0, 0, 0, time.UTC)) {
			t.Errorf("got %+v", got)
		}
	}
	if tool.reads != 1 {
		t.Errorf("asked for the secret %d times", tool.reads)
	}
}

func TestKeychainWithholdsASecret(t *testing.T) {
	for name, tool := range map[string]*security{
		"denied":               {denied: true},
		"another item matched": {found: otherItems, printed: `"theirs"`},
	} {
		listing, err := keychain{tool.run, new(sync.Map)}.list(t.Context(), manager.Request{})
		if err != nil || len(listing.Logins) != 0 || len(listing.Unreadable) != 1 {
			t.Errorf("%s: got %+v, %v", name, listing, err)
		}
	}
}

func TestKeychainReplaceKeepsSecretsOutOfArgv(t *testing.T) {
	tool := &security{found: shopItem, printed: `"old"`, afterWrite: `0x7A7A5C22  "zz\134""`}
	k := keychain{tool.run, new(sync.Map)}
	if err := k.replace(t.Context(), parseKeychain(shopItem)[0].name(), "old", `zz\"`); err != nil {
		t.Fatal(err)
	}
	want := `add-internet-password -U "-a" "adä" "-s" "shop.example" "-r" "htps" "-P" "8443" "-t" "form" ` +
		`"-l" "Ada's \"shop\"" "-w" "zz\\\"" "login.keychain"` + "\n"
	if tool.input != want || strings.Contains(tool.argv, "zz") || strings.Contains(tool.argv, "old") {
		t.Errorf("input %s\nargv %s", tool.input, tool.argv)
	}
	if err := k.replace(t.Context(), "unknown", "old", "new"); !errors.Is(err, manager.ErrGone) {
		t.Errorf("got %v, want manager.ErrGone", err)
	}
}

// exitStatus is how a program's failure looks.
type exitStatus int

func (e exitStatus) Error() string { return "exit status" }
func (e exitStatus) ExitCode() int { return int(e) }

func TestKeychainDoesNotPromptAgainAtTheNextLaunch(t *testing.T) {
	for name, c := range map[string]struct {
		tool                      security
		reads, unreadable, others int
	}{
		"denied":              {tool: security{failure: exitStatus(128)}, reads: 1, unreadable: 1, others: 2},
		"a token":             {tool: security{found: shopItem, printed: `"glpat-` + strings.Repeat("x", 20) + `"`}, reads: 1, others: 3},
		"no screen to ask on": {tool: security{failure: exitStatus(36)}, reads: 2, unreadable: 1, others: 2},
		"nobody answers": {
			tool:  security{failure: context.DeadlineExceeded, moreItems: strings.ReplaceAll(shopItem, "shop.example", "bank.example")},
			reads: 1, unreadable: 2, others: 2,
		},
	} {
		var listing manager.Listing
		for range 2 {
			var err error
			listing, err = keychain{c.tool.run, new(sync.Map)}.list(t.Context(), manager.Request{Ignored: listing.Ignored})
			if err != nil || len(listing.Unreadable) != c.unreadable || listing.Others != c.others {
				t.Errorf("%s: got %+v, %v", name, listing, err)
			}
		}
		if c.tool.reads != c.reads {
			t.Errorf("%s: asked %d times, want %d", name, c.tool.reads, c.reads)
		}
	}
}

func TestKeychainAsksAgainOnceARefusedItemChanges(t *testing.T) {
	item := parseKeychain(shopItem)[0]
	item["mdat"] = "20230101000000Z\x00"
	tool := &security{found: shopItem, printed: `"new"`}
	listing, err := keychain{tool.run, new(sync.Map)}.list(t.Context(), manager.Request{Ignored: []string{item.marker(accessRefused)}})
	if err != nil || len(listing.Logins) != 1 || len(listing.Ignored) != 0 {
		t.Errorf("got %+v, %v", listing, err)
	}
}

func TestKeychainIsCountedWithoutAPrompt(t *testing.T) {
	ownKey := "class: \"genp\"\n    \"svce\"<blob>=\"keyturn\"\n"
	tool := &security{moreItems: ownKey}
	listing, err := keychain{tool.run, new(sync.Map)}.list(t.Context(), manager.Request{NoPrompts: true})
	if err != nil || tool.reads != 0 || len(listing.Unreadable) != 1 || listing.Others != 2 || len(listing.Ignored) != 0 {
		t.Errorf("got %+v, %v after %d reads", listing, err, tool.reads)
	}
}
