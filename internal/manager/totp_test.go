package manager

import (
	"encoding/base32"
	"errors"
	"strings"
	"testing"
	"time"
)

// The codes are those of RFC 6238, appendix B.
func TestTOTP(t *testing.T) {
	seed := func(length int) string {
		return base32.StdEncoding.EncodeToString([]byte(strings.Repeat("1234567890", 7)[:length]))
	}
	for _, c := range []struct {
		uri       string
		at, until int64
		want      string
	}{
		{"otpauth://totp/x?digits=8&secret=" + seed(20), 59, 60, "94287082"},
		{"otpauth://totp/x?digits=8&algorithm=sha256&secret=" + seed(32), 1111111109, 1111111110, "68084774"},
		{"otpauth://totp/x?digits=8&algorithm=SHA512&secret=" + seed(64), 1234567890, 1234567920, "93441116"},
		{" OTPAUTH://TOTP/100% Bank: ada?issuer=100%&Secret=" + strings.ToLower(seed(20)[:4]+"%20"+seed(20)[4:]) + "\r", 1111111109, 1111111110, "081804"},
		{"otpauth://totp?period=60&secret=" + seed(20), 119, 120, "287082"},
	} {
		got, err := totpCode(c.uri, time.Unix(c.at, 0))
		if err != nil || got.Digits != c.want || got.Until.Unix() != c.until {
			t.Errorf("%s: got %+v, %v", c.uri, got, err)
		}
	}
}

func TestASeedThatIsNotUnderstoodGivesNoCode(t *testing.T) {
	const secret = "secret=JBSWY3DPEHPK3PXP"
	for _, uri := range []string{
		"otpauth://hotp/x?counter=1&" + secret, "otpauth://totpx/?" + secret, "steam://JBSWY3DPEHPK3PXP", "key=JBSWY3DPEHPK3PXP&step=30",
		"otpauth://totp/x", "otpauth://totp/x?" + secret + "!", "otpauth://totp/x?period=0&" + secret, "otpauth://totp/x?digits=x&" + secret,
		"otpauth://totp/x?algorithm=MD5&" + secret, "otpauth://totp/x?encoder=steam&" + secret,
	} {
		code, err := totpCode(uri, time.Unix(59, 0))
		if !errors.Is(err, ErrNoSeed) || strings.Contains(err.Error(), "JBSW") || code.Digits != "" {
			t.Errorf("%s: got %+v, %v", uri, code, err)
		}
	}
}
