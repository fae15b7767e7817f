package pass

import (
	"errors"
	"testing"
	"time"

	"keyturn/internal/manager"
	mt "keyturn/internal/testkit/managertest"
)

func TestCodes(t *testing.T) {
	const hotp = "otpauth://hotp/x?counter=1&secret=" + mt.Seed
	dir := mt.Pass(t, "",
		"a.example/line", "old\r\n"+hotp+"\r\n"+mt.OTPAuth(mt.Seed)+"\r\n",
		"b.example/field", "old\notp: "+mt.OTPAuth(mt.Seed)+"\n",
		"c.example/counter", "old\n"+hotp+"\n",
		"d.example/none", "old\nnote: ask for the otpauth://totp address\n")
	l, _ := mt.Link(t, manager.Pass, &Store{Dir: dir})
	for _, name := range []string{"line", "field"} {
		code, err := l.CodeAt(name, time.Unix(59, 0))
		if err != nil || code.Digits != "996554" || code.From != "pass" {
			t.Errorf("%s: got %+v, %v", name, code, err)
		}
	}
	for _, name := range []string{"counter", "none"} {
		if _, err := l.CodeAt(name, time.Unix(59, 0)); !errors.Is(err, manager.ErrNoSeed) {
			t.Errorf("%s: got %v", name, err)
		}
	}
	if changes := mt.Run(t, "", "git", "-C", dir, "status", "--porcelain"); changes != "" {
		t.Errorf("the store has changed: %s", changes)
	}
}
