package transfer

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"keyturn/internal/hint"
	"keyturn/internal/transfer/format"
	"keyturn/vault"
)

// TestSamples reads public exports, which are kept outside the repository.
func TestSamples(t *testing.T) {
	const dir = "../../../shared/samples"
	if _, err := os.Stat(dir); err != nil {
		t.Skip("the public samples are not here")
	}
	var manifest []struct{ File, Format, Passphrase string }
	loadJSON(t, filepath.Join(dir, "manifest.json"), &manifest)
	for _, sample := range manifest {
		t.Run(sample.File, func(t *testing.T) {
			path := filepath.Join(dir, sample.File)
			in, err := os.Open(path)
			if err != nil {
				t.Fatal(err)
			}
			defer in.Close() //nolint:errcheck // only read
			f, err := format.Read(in, format.Options{Passphrase: func() (string, error) { return sample.Passphrase, nil }})
			if sample.Format == "kdbx" {
				if err == nil || !strings.Contains(err.Error(), "KDBX") || hint.Of(err) == "" {
					t.Errorf("error = %v", err)
				}
				return
			} else if err != nil {
				t.Fatal(err)
			}
			type login struct {
				URL, Username, Password string
				Changed                 time.Time
			}
			var want []login
			if loadJSON(t, path+".expected.json", &want); len(want) != len(f.Logins) {
				t.Fatalf("got %d logins, want %d", len(f.Logins), len(want))
			}
			for i, l := range f.Logins {
				if got := (login{l.URL, l.Username, l.Password, l.Changed.UTC().Truncate(time.Second)}); got != want[i] {
					t.Errorf("got %v, want %v", got, want[i])
				}
			}
			var c vault.Contents
			Merge(&c, f, time.Now())
			wantStable(t, &c, f, time.Now())
		})
	}
}

func loadJSON[T any](t *testing.T, path string, v *T) {
	t.Helper()
	data, err := os.ReadFile(path)
	if err == nil {
		err = json.Unmarshal(data, v)
	}
	if err != nil {
		t.Fatal(err)
	}
}
