package managertest

import (
	"bytes"
	"crypto/aes"
	"crypto/cipher"
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"encoding/base64"
	"strings"
)

// key is a Bitwarden key: 32 bytes for AES-256-CBC, then 32 for HMAC-SHA256.
type key []byte

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func b64(data []byte) string { return base64.StdEncoding.EncodeToString(data) }

func random(n int) []byte {
	data := make([]byte, n)
	_, _ = rand.Read(data) // never fails
	return data
}

// seal returns text as an encrypted string of type 2.
func (k key) seal(text string) string {
	iv, padding := random(aes.BlockSize), aes.BlockSize-len(text)%aes.BlockSize
	data := append([]byte(text), bytes.Repeat([]byte{byte(padding)}, padding)...)
	cipher.NewCBCEncrypter(must(aes.NewCipher(k[:32])), iv).CryptBlocks(data, data)
	mac := hmac.New(sha256.New, k[32:])
	mac.Write(iv)
	mac.Write(data)
	return "2." + b64(iv) + "|" + b64(data) + "|" + b64(mac.Sum(nil))
}

func (k key) open(sealed string) string {
	parts := strings.Split(strings.TrimPrefix(sealed, "2."), "|")
	iv, data := must(base64.StdEncoding.DecodeString(parts[0])), must(base64.StdEncoding.DecodeString(parts[1]))
	cipher.NewCBCDecrypter(must(aes.NewCipher(k[:32])), iv).CryptBlocks(data, data)
	return string(data[:len(data)-int(data[len(data)-1])])
}
