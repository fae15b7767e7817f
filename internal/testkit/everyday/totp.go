package everyday

import (
	"crypto/hmac"
	"crypto/sha1"
	"encoding/base32"
	"encoding/binary"
	"fmt"
	"time"
)

const (
	// Seed is the account's TOTP seed at every site, in base32.
	Seed = "NNSXS5DVOJXC25DFON2C243FMVSC2MBR"
	// SeedURI is Seed as a password manager keeps it.
	SeedURI = "otpauth://totp/Shop:ann?issuer=Shop&secret=" + Seed

	period = 30 * time.Second
)

// TOTP returns the six digits that an authenticator with [Seed] shows at a time (RFC 6238).
func TOTP(at time.Time) string {
	key, err := base32.StdEncoding.DecodeString(Seed)
	if err != nil {
		panic(err)
	}
	return totp(key, at)
}

func totp(key []byte, at time.Time) string {
	counter := at.Unix() / int64(period/time.Second)
	mac := hmac.New(sha1.New, key)
	mac.Write(binary.BigEndian.AppendUint64(nil, uint64(counter)))
	sum := mac.Sum(nil)
	offset := sum[len(sum)-1] & 0x0f
	number := binary.BigEndian.Uint32(sum[offset:]) & 0x7fffffff
	return fmt.Sprintf("%06d", number%1_000_000)
}
