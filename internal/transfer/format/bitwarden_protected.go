package format

import (
	"bytes"
	"crypto/aes"
	"crypto/cipher"
	"crypto/hkdf"
	"crypto/hmac"
	"crypto/pbkdf2"
	"crypto/sha256"
	"encoding/base64"
	"fmt"
	"runtime"
	"strconv"
	"strings"

	"golang.org/x/crypto/argon2"

	"keyturn/internal/hint"
)

var (
	errAccountRestricted = hint.New("this Bitwarden export is account-restricted: only the account that made it can decrypt it",
		`export again as ".json (Encrypted)" with the type "Password protected", or as plain .json`)
	errDamagedProtected = hint.New("the encrypted export is damaged", "export the passwords again, and do not edit the file")
)

// readProtected opens Bitwarden's password-protected JSON.
func (c *collector) readProtected(top map[string]text) error {
	derive, err := keyDerivation(top)
	if err != nil {
		return err
	}
	check, checkOK := parseSealed(top["encKeyValidation_DO_NOT_EDIT"])
	data, dataOK := parseSealed(top["data"])
	clear(top)
	switch {
	case !checkOK || !dataOK:
		return errDamagedProtected
	case c.opts.Passphrase == nil:
		return ErrNeedsPassphrase
	}
	passphrase, err := c.opts.Passphrase()
	if err != nil {
		return err
	}
	key, err := derive(passphrase)
	if err != nil {
		return err
	}
	if _, ok := check.open(key); !ok {
		return ErrWrongPassphrase
	}
	export, ok := data.open(key)
	if !ok {
		return errDamagedProtected
	}
	c.file.Encrypted = true
	c.identify("Bitwarden password-protected JSON", "bitwarden")
	return c.readJSON(bytes.NewReader(export))
}

// keyDerivation checks the costs that the file asks for before any is paid.
func keyDerivation(top map[string]text) (func(passphrase string) ([]byte, error), error) {
	var problem error
	cost := func(key, what string, limit int) int {
		n, err := strconv.Atoi(string(top[key]))
		if problem == nil && (err != nil || n < 1 || n > limit) {
			problem = hint.New(fmt.Sprintf("the export's key derivation is outside the limit of 1 to %d %s", limit, what),
				"export again as plain .json, or with lower KDF settings")
		}
		return n
	}
	salt := []byte(top["salt"])
	switch top["kdfType"] {
	case "0", "":
		rounds := cost("kdfIterations", "PBKDF2 iterations", 5_000_000)
		return func(passphrase string) ([]byte, error) {
			return pbkdf2.Key(sha256.New, passphrase, salt, rounds, 32)
		}, problem
	case "1":
		memory := cost("kdfMemory", "MiB of Argon2 memory", 256)
		rounds := cost("kdfIterations", "Argon2 iterations", 20)
		lanes := cost("kdfParallelism", "Argon2 lanes", 16)
		return func(passphrase string) ([]byte, error) {
			defer runtime.GC() // or the heap may grow to twice Argon2's memory
			digest := sha256.Sum256(salt)
			return argon2.IDKey([]byte(passphrase), digest[:], uint32(rounds), uint32(memory)<<10, uint8(lanes), 32), nil
		}, problem
	}
	return nil, hint.New("the export uses an unknown kind of key derivation", "export again as plain .json")
}

// sealed is Bitwarden's "2.iv|ciphertext|mac": AES-256-CBC under HMAC-SHA256.
type sealed struct{ iv, ciphertext, mac []byte }

func parseSealed(t text) (sealed, bool) {
	rest, ok := strings.CutPrefix(string(t), "2.")
	parts := strings.SplitN(rest, "|", 3)
	if !ok || len(parts) != 3 {
		return sealed{}, false
	}
	var s sealed
	for i, field := range []*[]byte{&s.iv, &s.ciphertext, &s.mac} {
		var err error
		if *field, err = base64.StdEncoding.DecodeString(parts[i]); err != nil {
			return sealed{}, false
		}
	}
	return s, len(s.iv) == aes.BlockSize && len(s.ciphertext) > 0 && len(s.ciphertext)%aes.BlockSize == 0
}

// open authenticates s and decrypts it in place.
func (s sealed) open(key []byte) ([]byte, bool) {
	encKey, encErr := hkdf.Expand(sha256.New, key, "enc", 32)
	macKey, macErr := hkdf.Expand(sha256.New, key, "mac", 32)
	block, aesErr := aes.NewCipher(encKey)
	if encErr != nil || macErr != nil || aesErr != nil {
		return nil, false
	}
	mac := hmac.New(sha256.New, macKey)
	mac.Write(s.iv)
	mac.Write(s.ciphertext)
	if !hmac.Equal(mac.Sum(nil), s.mac) {
		return nil, false
	}
	data := s.ciphertext
	cipher.NewCBCDecrypter(block, s.iv).CryptBlocks(data, data)
	padding := int(data[len(data)-1])
	if padding < 1 || padding > aes.BlockSize {
		return nil, false
	}
	return data[:len(data)-padding], true
}
