package manager

import (
	"cmp"
	"net/url"
	"strconv"
	"strings"
	"time"

	"github.com/pquerna/otp"
	"github.com/pquerna/otp/totp"

	"keyturn/internal/hint"
)

// These errors never wrap a parser's own, which would quote the seed.
var (
	// An HOTP code advances a counter, and keyturn would have to write that back.
	errNotTOTP = hint.Also(hint.New("the entry's second factor is not an otpauth://totp seed", "type the code from your authenticator"), ErrNoSeed)
	errBadSeed = hint.Also(hint.New("the entry's TOTP seed is malformed, or has settings that keyturn does not know", "type the code from your authenticator"), ErrNoSeed)
)

var totpAlgorithms = map[string]otp.Algorithm{"SHA1": otp.AlgorithmSHA1, "SHA256": otp.AlgorithmSHA256, "SHA512": otp.AlgorithmSHA512}

// totpCode returns the code of an otpauth://totp address at a time. A setting
// that it does not know is an error: a wrong code counts against the account.
func totpCode(uri string, now time.Time) (Code, error) {
	// The label is not parsed, since people leave spaces and percent signs in it.
	label, query, _ := strings.Cut(strings.TrimSpace(uri), "?")
	if !strings.HasPrefix(strings.ToLower(label)+"/", "otpauth://totp/") {
		return Code{}, errNotTOTP
	}
	settings := map[string]string{}
	for pair := range strings.SplitSeq(query, "&") {
		name, value, _ := strings.Cut(pair, "=")
		if unescaped, err := url.QueryUnescape(value); err == nil {
			value = unescaped
		}
		settings[strings.ToLower(name)] = value
	}

	secret := strings.NewReplacer(" ", "", "-", "", "=", "").Replace(settings["secret"])
	period, _ := strconv.Atoi(cmp.Or(settings["period"], "30")) // what is no number gives 0
	digits, _ := strconv.Atoi(cmp.Or(settings["digits"], "6"))
	algorithm, known := totpAlgorithms[strings.ToUpper(cmp.Or(settings["algorithm"], "SHA1"))]
	saneNumbers := period >= 1 && period <= 86400 && digits >= 6 && digits <= 10
	if secret == "" || !saneNumbers || !known || settings["encoder"] != "" {
		return Code{}, errBadSeed
	}

	text, err := totp.GenerateCodeCustom(secret, now, totp.ValidateOpts{Period: uint(period), Digits: otp.Digits(digits), Algorithm: algorithm})
	if err != nil {
		return Code{}, errBadSeed
	}
	step := now.Unix() / int64(period)
	return Code{Digits: text, Until: time.Unix((step+1)*int64(period), 0)}, nil
}
