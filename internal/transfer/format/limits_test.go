package format

import (
	"archive/zip"
	"bytes"
	"errors"
	"io"
	"strings"
	"testing"
)

// endless repeats its text for ever, and counts what it has given.
type endless struct {
	text  string
	given int
}

func (e *endless) Read(p []byte) (int, error) {
	for n := 0; n < len(p); {
		n += copy(p[n:], e.text[(e.given+n)%len(e.text):])
	}
	e.given += len(p)
	return len(p), nil
}

func TestEndlessInput(t *testing.T) {
	for _, tc := range []struct {
		name, start, repeated, want string
		// within is how many MiB may be read before the refusal.
		within int
	}{
		{"noise", "", "y\n", "no other known format", 1},
		{"rows", header, "a.b\n", "200,000 rows", 1},
		{"one cell", header, "x", "4 MiB", 9},
		{"one quoted cell", header + `"`, "x", "4 MiB", 9},
		{"quotes that never pair", header, `a","` + strings.Repeat("x", 500) + "\n", "do not pair up", 9},
		{"Kaspersky's entries", "Websites\n" + kasperskyLogin, "\n---\n:", "200,000 rows", 2},
		{"JSON items", `{"items":[`, "1,", "200,000 rows", 1},
		{"JSON keys", "{", `"a":1,`, "limit on nesting", 2},
		{"JSON nesting", `{"accounts":`, "[", "limit on nesting", 1},
		{"JSON string", `{"items":["`, "x", "32 MiB", 33},
		{"XML nesting", "<KeePassFile>", "<a>", "limit on nesting", 1},
		{"XML attributes", "<KeePassFile", ` a=""`, "limit on nesting", 2},
		{"XML entries", "<KeePassFile>", "<Entry/>", "200,000 rows", 2},
	} {
		t.Run(tc.name, func(t *testing.T) {
			in := &endless{text: strings.Repeat(tc.repeated, 1000)}
			_, err := Read(io.MultiReader(strings.NewReader(tc.start), in), Options{})
			if wantError(t, err, tc.want); in.given > tc.within<<20 {
				t.Errorf("read %d bytes", in.given)
			}
		})
	}
}

func TestLimitedReader(t *testing.T) {
	for size, want := range map[int]error{10: nil, 11: errTooBig} {
		_, err := io.ReadAll(&limitedReader{r: bytes.NewReader(make([]byte, size)), used: new(int), limit: 10, over: errTooBig})
		if !errors.Is(err, want) {
			t.Errorf("%d bytes: %v", size, err)
		}
	}
}

type zeros struct{}

func (zeros) ReadAt(p []byte, _ int64) (int, error) {
	clear(p)
	return len(p), nil
}

func TestOversizeFile(t *testing.T) {
	_, err := Read(io.NewSectionReader(zeros{}, 0, maxBytes+1), Options{})
	wantError(t, err, "256 MiB")
}

func TestZIPBomb(t *testing.T) {
	for claimed, want := range map[uint64]string{1 << 40: "256 MiB", 10: "damaged"} {
		var b bytes.Buffer
		w := zip.NewWriter(&b)
		member, err := w.CreateRaw(&zip.FileHeader{Name: "x.csv", CompressedSize64: 100, UncompressedSize64: claimed})
		if err == nil {
			_, err = member.Write(make([]byte, 100))
		}
		if err := errors.Join(err, w.Close()); err != nil {
			t.Fatal(err)
		}
		_, err = Read(&b, Options{})
		wantError(t, err, want)
	}
}

func TestKeyDerivationCosts(t *testing.T) {
	for kdf, want := range map[string]string{
		`"kdfType":0,"kdfIterations":2000000000`:                            "PBKDF2 iterations",
		`"kdfType":1,"kdfIterations":3,"kdfMemory":1024,"kdfParallelism":4`: "256 MiB of Argon2 memory",
		`"kdfType":1,"kdfIterations":999,"kdfMemory":64,"kdfParallelism":4`: "Argon2 iterations",
		`"kdfType":1,"kdfIterations":3,"kdfMemory":64,"kdfParallelism":0`:   "Argon2 lanes",
		`"kdfType":2`: "unknown kind",
	} {
		_, err := Read(strings.NewReader(protected(kdf, "", "")), Options{Passphrase: func() (string, error) {
			t.Error("asked for a passphrase")
			return "", nil
		}})
		wantError(t, err, want)
	}
}
