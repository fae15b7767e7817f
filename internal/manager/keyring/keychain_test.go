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
	reads                      int
	argv, input                string
}

func (s *security) run(_ context.Context, input string, args ...string) (stdout, stderr string, err error) {
	s.argv += strings.Join(args, " ") + "\n"
	switch {
	case args[0] == "dump-keychain":
		return shopItem + otherItems, "", nil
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
		listing, err := k.list(t.Context())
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
		listing, err := keychain{tool.run, new(sync.Map)}.list(t.Context())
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
