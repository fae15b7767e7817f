package keyring

import (
	"encoding/binary"
	"strings"
	"unicode/utf16"

	"keyturn/internal/manager"
)

// credentialLogin describes a generic Windows credential, if it is a web
// login. It takes the target as listed, and returns it as it is looked up.
func credentialLogin(listed, username string) (login manager.Login, target string, ok bool) {
	target = strings.TrimPrefix(listed, "LegacyGeneric:target=")
	if address, isGit := strings.CutPrefix(target, "git:"); isGit {
		login, ok = gitLogin(address, username)
	} else {
		// go-keyring writes service:username, and Python's keyring username@service.
		service := strings.TrimPrefix(strings.TrimSuffix(target, ":"+username), username+"@")
		login, ok = serviceLogin(service, username)
	}
	login.Item, login.Collection = digest(target, username), "Credential Manager"
	return login, target, ok
}

// decodeBlob returns a credential's secret, and whether it was UTF-16LE. Git
// always writes that; for other owners it is whatever is not UTF-8 text.
func decodeBlob(target string, blob []byte) (secret string, wide bool) {
	mayBeWide := strings.HasPrefix(target, "git:") || !isText(string(blob))
	if !mayBeWide || len(blob)%2 != 0 {
		return string(blob), false
	}
	units := make([]uint16, len(blob)/2)
	for i := range units {
		units[i] = binary.LittleEndian.Uint16(blob[2*i:])
	}
	return string(utf16.Decode(units)), true
}

func encodeBlob(secret string, wide bool) []byte {
	if !wide {
		return []byte(secret)
	}
	var blob []byte
	for _, unit := range utf16.Encode([]rune(secret)) {
		blob = binary.LittleEndian.AppendUint16(blob, unit)
	}
	return blob
}
