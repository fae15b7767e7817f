package format

import (
	"archive/zip"
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"keyturn/internal/hint"
)

const header = "url,username,password\n"

var now = day("2026-03-01")

func day(s string) time.Time {
	t, err := time.Parse(time.DateOnly, s)
	if err != nil {
		panic(err)
	}
	return t
}

func mustRead(t testing.TB, input string) *File {
	t.Helper()
	f, err := Read(strings.NewReader(input), Options{})
	if err != nil {
		t.Fatal(err)
	}
	return f
}

// A readCase gives each login as "urls|username|password", followed by any of
// "|changed DATE", "|since DATE", "|was PASSWORD" and "|passkey". Each skip and
// warning is given by its beginning.
type readCase struct {
	name, input, format       string
	encoding                  string
	columns                   map[string]string
	logins, skipped, warnings []string
}

func runCases(t *testing.T, cases []readCase) {
	for _, tc := range cases {
		t.Run(tc.name, func(t *testing.T) {
			f, err := Read(strings.NewReader(tc.input), Options{Columns: tc.columns, Encoding: tc.encoding})
			if err != nil {
				t.Fatal(err)
			}
			if tc.format != "" && f.Format != tc.format {
				t.Errorf("format = %q, want %q", f.Format, tc.format)
			}
			if got := summarise(f); !slices.Equal(got, tc.logins) {
				t.Errorf("logins = %q, want %q", got, tc.logins)
			}
			wantPrefixes(t, "skipped", noteLines(f.Skipped), tc.skipped)
			wantPrefixes(t, "warnings", f.Warnings, tc.warnings)
		})
	}
}

func summarise(f *File) []string {
	var lines []string
	for _, l := range f.Logins {
		line := fmt.Sprintf("%s|%s|%s", strings.Join(append([]string{l.URL}, l.OtherURLs...), " "), l.Username, l.Password)
		if !l.Changed.IsZero() {
			line += "|changed " + l.Changed.Format(time.DateOnly)
		} else if !l.UnchangedSince.IsZero() {
			line += "|since " + l.UnchangedSince.Format(time.DateOnly)
		}
		for _, past := range l.History {
			line += "|was " + past.Password
		}
		if l.HasPasskey {
			line += "|passkey"
		}
		lines = append(lines, line)
	}
	return lines
}

func noteLines(notes []Note) []string {
	var lines []string
	for _, n := range notes {
		lines = append(lines, n.Where+": "+n.Reason)
	}
	return lines
}

func wantPrefixes(t *testing.T, what string, got, want []string) {
	t.Helper()
	if !slices.EqualFunc(got, want, strings.HasPrefix) {
		t.Errorf("%s = %q, want %q", what, got, want)
	}
}

func wantError(t *testing.T, err error, part string) {
	t.Helper()
	switch {
	case err == nil:
		t.Fatalf("no error, want %q", part)
	case hint.Of(err) == "":
		t.Errorf("%q has no hint", err)
	case !strings.Contains(err.Error()+" "+hint.Of(err), part):
		t.Errorf("error = %q (%s), want %q", err, hint.Of(err), part)
	case strings.Contains(err.Error()+hint.Of(err), "s3cret"):
		t.Errorf("%q holds a secret", err)
	}
}

// zipOf archives names and contents given in turn.
func zipOf(files ...string) string {
	var b bytes.Buffer
	w := zip.NewWriter(&b)
	for pair := range slices.Chunk(files, 2) {
		f, err := w.Create(pair[0])
		if err == nil {
			_, err = f.Write([]byte(pair[1]))
		}
		if err != nil {
			panic(err)
		}
	}
	if err := w.Close(); err != nil {
		panic(err)
	}
	return b.String()
}

func list(items ...string) []string { return items }
