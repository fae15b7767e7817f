package format_test

import (
	"encoding/json"
	"strings"
	"testing"
	"time"
	"unicode/utf8"

	"keyturn/internal/hint"
	"keyturn/internal/plain"
	"keyturn/internal/transfer"
	"keyturn/internal/transfer/format"
	"keyturn/vault"
)

func FuzzRead(f *testing.F) {
	format.Seed(f)
	now := time.Date(2026, 3, 1, 0, 0, 0, 0, time.UTC)
	f.Fuzz(func(t *testing.T, input string) {
		file, err := format.Read(strings.NewReader(input), format.Options{})
		if err != nil {
			if hint.Of(err) == "" {
				t.Fatalf("%q has no hint", err)
			}
			return
		}
		for _, l := range file.Logins {
			if !utf8.ValidString(strings.Join(append([]string{l.URL, l.Title, l.Username, l.Password}, l.OtherURLs...), " ")) {
				t.Fatalf("not UTF-8: %+v", l)
			}
		}
		var c vault.Contents
		s := transfer.Merge(&c, file, now)
		for _, n := range s.Skipped {
			s.Warnings = append(s.Warnings, n.Where+": "+n.Reason)
		}
		for _, line := range s.Warnings {
			if plain.Text(line) != line {
				t.Fatalf("unsafe to print: %q", line)
			}
		}
		before, _ := json.Marshal(c)
		s = transfer.Merge(&c, file, now)
		if after, err := json.Marshal(c); err != nil || s.Added+s.Updated > 0 || string(after) != string(before) {
			t.Fatalf("merging again gave %+v, %v\nbefore %s\nafter  %s", s, err, before, after)
		}
	})
}
