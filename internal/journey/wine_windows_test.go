package journey

import (
	"bytes"
	"encoding/binary"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"
	"time"
	"unicode/utf16"

	"github.com/atotto/clipboard"
	"github.com/danieljoos/wincred"
	"golang.org/x/sys/windows"

	"keyturn/internal/demo/loopback"
	"keyturn/internal/demo/sapiserver"
	"keyturn/internal/testkit/testenv"
)

var check = testenv.Check

// pc is a Wine prefix, whose Credential Manager and clipboard are nobody's.
type pc struct {
	t        *testing.T
	env      []string
	internet *loopback.Internet
}

func newPC(t *testing.T) *pc {
	if windows.NewLazySystemDLL("ntdll.dll").NewProc("wine_get_version").Find() != nil || os.Getenv("KEYTURN_TEST_BINARY") == "" {
		testenv.Missing(t, "run this by .ci/wine: elsewhere, Credential Manager and the clipboard are the user's own")
	}
	internet := testenv.Internet(t)
	return &pc{t, slices.Concat(os.Environ(), testenv.Route(t, internet), []string{"NO_PROXY=", "KEYTURN_HOME=", "LOCALAPPDATA=" + t.TempDir()}), internet}
}

func (p *pc) command(stdin string, args ...string) *exec.Cmd {
	cmd := exec.Command(os.Getenv("KEYTURN_TEST_BINARY"), args...)
	cmd.Env, cmd.Stdin = p.env, strings.NewReader(stdin)
	return cmd
}

func (p *pc) run(stdin string, args ...string) string {
	p.t.Helper()
	out, err := p.command(stdin, args...).CombinedOutput()
	if err != nil {
		p.t.Fatalf("keyturn %s: %v\n%s", args, err, out)
	}
	return string(out)
}

func wide(text string) []byte {
	blob, _ := binary.Append(nil, binary.LittleEndian, utf16.Encode([]rune(text)))
	return blob
}

func TestWindowsCredentialsAreLinkedAndWrittenBack(t *testing.T) {
	p := newPC(t)
	const old = "Tööpäev-old-1"
	owners := []struct {
		host, target string
		encode       func(string) []byte
		site         *sapiserver.Server
	}{
		{host: "git.example", target: "git:https://git.example", encode: wide},
		{host: "python.example", target: "me@python.example", encode: wide},
		{host: "go.example", target: "go.example:me", encode: func(text string) []byte { return []byte(text) }},
	}
	store := func(target string, blob []byte) {
		c := wincred.NewGenericCredential(target)
		c.UserName, c.Comment, c.CredentialBlob = "me", "its owner's note", blob
		check(t, c.Write())
		t.Cleanup(func() { _ = c.Delete() })
	}
	store("Some program", []byte("not a web login"))
	for i, o := range owners {
		store(o.target, o.encode(old))
		site := sapiserver.New(sapiserver.Config{Host: o.host, Now: time.Now, BasicPolicy: true})
		site.SetPassword("me", old)
		p.internet.Handle(o.host, site)
		owners[i].site = site
	}

	p.run("", "import", "--keyring")
	if list := p.run("", "list", "--json"); strings.Count(list, `"username"`) != len(owners) {
		t.Fatalf("linked %s", list)
	}
	for _, o := range owners {
		p.run("", "rotate", "--yes", o.host)
		c, err := wincred.GetGenericCredential(o.target)
		check(t, err)
		if live := o.site.Password("me"); live == old || !bytes.Equal(c.CredentialBlob, o.encode(live)) || c.UserName != "me" || c.Comment != "its owner's note" {
			t.Errorf("%s holds %q, and its credential is %+v", o.host, live, c)
		}
	}

	store(owners[0].target, wide("changed-by-git"))
	if shown := p.run("", "show", "--reveal", owners[0].host); !strings.Contains(shown, "changed-by-git") {
		t.Errorf("an edit by the credential's owner was not taken:\n%s", shown)
	}
}

func TestWindowsKeepsTheKeyAndClearsTheClipboard(t *testing.T) {
	p := newPC(t)
	const password = "Tööpäev 🔑"
	p.run(password+"\r\n", "add", "shop.example", "me", "--password-stdin")
	key := p.run("", "recovery-key")
	stored, err := wincred.FilteredList("keyturn:*")
	check(t, err)
	if !slices.ContainsFunc(stored, func(c *wincred.Credential) bool {
		return bytes.HasPrefix(c.CredentialBlob, []byte("AGE-SECRET-KEY-")) && strings.Contains(key, string(c.CredentialBlob))
	}) {
		t.Error("the vault's key is not in Credential Manager")
	}

	done := make(chan error, 1)
	go func() { done <- p.command("", "copy", "shop.example", "--clear-after", "5s").Run() }()
	for held := ""; held != password; held, _ = clipboard.ReadAll() {
		select {
		case err := <-done:
			t.Fatalf("copy ended with %v, and the password was never on the clipboard", err)
		case <-time.After(50 * time.Millisecond):
		}
	}
	check(t, <-done)
	if held, _ := clipboard.ReadAll(); held != "" {
		t.Errorf("the clipboard still holds %q", held)
	}
}
