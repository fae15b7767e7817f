package format

import (
	"io"
	"slices"
	"strings"
	"testing"

	"keyturn/vault"
)

func TestWrite(t *testing.T) {
	accounts := []*vault.Account{
		{ID: "1", URL: "http://WWW.a.example/login?x", Title: "=A", Username: "u", Password: "=abc", Changed: day("2026-02-01"), HandBack: true},
		{ID: "2", URL: "b.example", OtherURLs: list("https://c.example"), Password: " \"q\"\r\n", Changed: day("2020-01-01")},
		{ID: "3", URL: "android://h@com.a/", Username: "w", Password: "r", UnchangedSince: day("2021-01-01"), Pending: &vault.Pending{Password: "s3cret"}},
		{ID: "4", Title: "Safe\x1b[2J", Password: "s"},
		{ID: "5", URL: "d.example", Username: "x"},
	}
	const quoted = "\" \"\"q\"\"\r\n\""
	for _, tc := range []struct {
		target       Target
		want         string
		ids, skipped []string
	}{
		{Chrome, "name,url,username,password\nA,http://WWW.a.example/login?x,u,=abc\nb.example,https://b.example,," + quoted + "\n,android://h@com.a/,w,r\n",
			list("1", "2", "3"), list("Safe: it has no web address", "x at d.example: its password is unknown")},
		{Firefox, "url,username,password,timePasswordChanged\nhttp://WWW.a.example/login?x,u,=abc,1772323200000\nhttps://b.example,," + quoted + ",1577836800000\nandroid://h@com.a/,w,r,1609459200000\n",
			list("1", "2", "3"), list("Safe", "x at")},
		{Safari, "Title,URL,Username,Password,Notes,OTPAuth\nA,http://WWW.a.example/login?x,u,=abc,,\nb.example,https://b.example,," + quoted + ",,\n",
			list("1", "2"), list("w at 3", "Safe", "x at")},
		{Bitwarden, bitwardenHeader + ",,login,A,,,0,http://WWW.a.example/login?x,u,=abc,\n,,login,b.example,,,0,\"https://b.example,https://c.example\",," + quoted +
			",\n,,login,android://h@com.a/,,,0,android://h@com.a/,w,r,\n,,login,Safe\x1b[2J,,,0,,,s,\n",
			list("1", "2", "3", "4"), list("x at")},
	} {
		t.Run(string(tc.target), func(t *testing.T) {
			var out strings.Builder
			written, err := Write(&out, tc.target, accounts, now)
			if err != nil || out.String() != tc.want || !slices.Equal(written.IDs, tc.ids) {
				t.Fatalf("Write = %v, %v\n%q\nwant\n%q", written.IDs, err, out.String(), tc.want)
			}
			wantPrefixes(t, "skipped", noteLines(written.Skipped), tc.skipped)
			warnings := list("a cell would be a formula", "w at 3: a change is unconfirmed")
			if tc.target == Safari {
				warnings = warnings[:1]
			}
			wantPrefixes(t, "warnings", written.Warnings, warnings)
			if f := mustRead(t, out.String()); f.Manager != string(tc.target) || !slices.Contains(Targets(), tc.target) || len(tc.target.Steps()) == 0 {
				t.Errorf("read back as %q, with steps %q", f.Manager, tc.target.Steps())
			}
		})
	}
}

func TestWriteWarnsOfTwins(t *testing.T) {
	written, err := Write(io.Discard, Chrome, []*vault.Account{{URL: "a.example/1", Password: "A"}, {URL: "a.example/2", Password: "B"}}, now)
	if err != nil {
		t.Fatal(err)
	}
	wantPrefixes(t, "warnings", written.Warnings, list("a.example: the file has this login more than once"))
}

func TestWriteErrors(t *testing.T) {
	_, err := Write(io.Discard, "opera", nil, now)
	wantError(t, err, "choose chrome")

	r, w := io.Pipe()
	_ = r.Close()
	if written, err := Write(w, Chrome, []*vault.Account{{ID: "1", URL: "a.example", Password: "A"}}, now); err == nil || written.IDs != nil {
		t.Errorf("Write to a closed pipe = %v, %v", written, err)
	}
}
