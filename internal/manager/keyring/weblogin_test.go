package keyring

import (
	"errors"
	"strings"
	"testing"
)

func TestServiceLogin(t *testing.T) {
	for service, want := range map[string]string{
		"shop.example": "shop.example", "www.example.co.uk": "www.example.co.uk", "http://router/": "http://router/",
		"https://ada:secret@shop.example/in": "https://shop.example/in",
		"keyturn":                            "", "Chrome Safe Storage": "", "org.example.app": "", "settings.json": "",
		"gh:github.com": "", "ftp://files.example": "", "ada@shop.example": "", "": "",
	} {
		if login, ok := serviceLogin(service, "ada"); login.URL != want || ok != (want != "") {
			t.Errorf("%q: got %q, %v", service, login.URL, ok)
		}
	}
	if _, ok := serviceLogin("https://upload.example", "__token__"); ok {
		t.Error("took a token's username for a person's")
	}
}

func TestPasswordIn(t *testing.T) {
	for secret, want := range map[string]string{
		"plain": "plain", " spaced\t": " spaced\t", "first\r\nsecond": "first", "ended\x00": "ended",
		"{braces}": "{braces}", "sk-short": "sk-short",
		"": "", "\xff\xfe": "", "ghp_" + strings.Repeat("a", 36): "", "eyJhIjoxfQ.eyJiIjoyfQ.c2ln": "",
		"{\n\"access\": \"x\"}": "", "opaque\noauth_refresh_token=x": "", "-----BEGIN KEY-----\nAAAA": "",
	} {
		if got, ok := passwordIn(secret); ok != (want != "") || ok && got != want {
			t.Errorf("%q: got %q, %v", secret, got, ok)
		}
	}
}

func TestSwapUndoesAWriteThatReadsBackAltered(t *testing.T) {
	stored := "old"
	read := func() (string, error) { return strings.ReplaceAll(stored, "{TITLE}", "Shop"), nil }
	write := func(secret string) error { stored = secret; return nil }
	if err := compareAndSwap(read, write, "old", "a{TITLE}b"); !errors.Is(err, errAltered) || stored != "old" {
		t.Errorf("got %v, leaving %q", err, stored)
	}
}
