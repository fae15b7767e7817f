package keyring

import "testing"

func TestCredentialLogin(t *testing.T) {
	for listed, want := range map[string]string{
		"LegacyGeneric:target=git:https://git.example":               "https://git.example",
		"LegacyGeneric:target=git:https://ada@git.example":           "https://git.example",
		"LegacyGeneric:target=shop.example:ada":                      "shop.example",
		"LegacyGeneric:target=ada@https://shop.example":              "https://shop.example",
		"LegacyGeneric:target=git:https://github.com":                "",
		"LegacyGeneric:target=git:https://refresh_token.git.example": "",
		"LegacyGeneric:target=keyturn:ada":                           "",
		"Domain:target=files.example":                                "",
		"WindowsLive:target=virtualapp/didlogical":                   "",
	} {
		if login, _, ok := credentialLogin(listed, "ada"); login.URL != want || ok != (want != "") {
			t.Errorf("%q: got %q, %v", listed, login.URL, ok)
		}
	}
}

func TestBlobKeepsItsEncoding(t *testing.T) {
	for _, c := range []struct{ target, blob, want string }{
		{"shop.example:ada", "even", "even"},
		{"shop.example:ada", "pä€", "pä€"},
		{"shop.example", "p\x00w\x00", "pw"},
		{"shop.example", "\x3f\x04\x30\x04", "па"},
		{"shop.example", "\x3d\xd8\x11\xdd", "🔑"},
		{"git:https://git.example", "\x2d\x4e", "中"},
	} {
		got, wide := decodeBlob(c.target, []byte(c.blob))
		if again := encodeBlob(got, wide); got != c.want || string(again) != c.blob {
			t.Errorf("%q: read as %q, written as %q", c.blob, got, again)
		}
	}
}
