package keepass

import (
	"encoding/json"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"keyturn/internal/manager"
	mt "keyturn/internal/testkit/managertest"
	"keyturn/internal/testkit/testenv"
)

func TestCodes(t *testing.T) {
	const unusual = "otpauth://totp/x?period=60&digits=8&algorithm=SHA256&secret=" + mt.Seed
	path := mt.KeePass(t,
		login(1, "twice", "first"), login(2, "twice", "second", "otp", mt.OTPAuth(mt.Seed)),
		login(3, "unusual", "unusual", "otp", unusual), login(4, "counter", "counter", "otp", "otpauth://hotp/x?secret="+mt.Seed))
	log := filepath.Join(t.TempDir(), "log")
	mt.Wrap(t, "keepassxc-cli", `{ echo "$@"; env; } >>'`+log+`'; exec "$REAL" "$@"`)
	l, _ := mt.Link(t, manager.KeePass, &Database{Path: path})

	code, err := l.CodeAt("second", time.Unix(59, 0))
	if err != nil || code.Digits != "996554" || code.Until.Unix() != 60 || code.From != "KeePass" {
		t.Errorf("got %+v, %v", code, err)
	}
	for _, name := range []string{"first", "counter"} {
		if _, err := l.CodeAt(name, time.Now()); !errors.Is(err, manager.ErrNoSeed) {
			t.Errorf("%s: got %v", name, err)
		}
	}

	for samePeriod := false; !samePeriod; {
		code, err = l.CodeAt("unusual", time.Now())
		testenv.Check(t, err)
		theirs := strings.TrimSpace(cli(t, "", "show", "-q", "-t", path, "/unusual"))
		samePeriod = time.Now().Before(code.Until)
		if samePeriod && code.Digits != theirs {
			t.Errorf("got %s, and KeePassXC %s", code.Digits, theirs)
		}
	}

	contents, err := l.Vault.Load()
	testenv.Check(t, err)
	if kept := string(must(json.Marshal(contents))) + string(must(os.ReadFile(log))); strings.Contains(kept, mt.Seed) {
		t.Error("the seed is in the vault, an argument or a variable")
	}
	l.Relaunch(&Database{Path: path})
	_, err = l.CodeAt("second", time.Now())
	if source, locked := manager.Locked(err); !locked || source.Name != "keepass" || errors.Is(err, manager.ErrNoSeed) {
		t.Errorf("got %v", err)
	}
}
