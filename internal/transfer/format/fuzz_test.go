package format

import (
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"keyturn/vault"
)

// Seed gives f the inputs of the other tests.
func Seed(f *testing.F) {
	for _, tc := range slices.Concat(dialectCases, tableCases, formatCases, signCases, leftoverCases, codePageCases) {
		f.Add(tc.input)
	}
	for _, tc := range refusals {
		f.Add(tc.input)
	}
	f.Add(protected(`"kdfType":0,"kdfIterations":1`, "2.AA==|AA==|AA==", "2.||"))
	f.Add(`[{"id":"aaaaaaaaaaaa","url":"a.example","password":"B","pending_password":"C","history":[{"password":"A","until":"2020-01-01T00:00:00Z","accepted":true}]}]`)
}

// FuzzRoundTrip checks that a password comes back from each target's file, byte
// for byte.
func FuzzRoundTrip(f *testing.F) {
	for _, password := range list("p", " a ", `"`, `\"`, "a,b;c\td|e", "\r\n", "\r", "=1+1", "007", "&amp;", "🔑", "\x00", "password") {
		f.Add("u", password)
	}
	f.Fuzz(func(t *testing.T, username, password string) {
		l := Login{Username: username, Password: password}
		if !utf8.ValidString(username+" "+password) || unusable(l, nil) != "" || hasReference(username+" "+password) || username != firstOf(username) || fold(username) == "passwordsnotsaved" {
			t.Skip()
		}
		for _, target := range Targets() {
			var out strings.Builder
			if _, err := Write(&out, target, []*vault.Account{{URL: "https://a.example", Username: username, Password: password}}, now); err != nil {
				t.Fatal(err)
			}
			if got := mustRead(t, out.String()).Logins; len(got) != 1 || got[0].Username != username || got[0].Password != password {
				t.Fatalf("%s: %q came back as %+v", target, out.String(), got)
			}
		}
	})
}
