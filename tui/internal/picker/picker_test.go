package picker

import (
	"context"
	"os"
	"path/filepath"
	"testing"

	"keyturn/internal/testkit/testenv"
	"keyturn/tui/internal/frame/frametest"
)

// inline does work at once.
type inline struct{}

func (inline) Attempt(work func(context.Context) error, then func(error)) {
	then(work(context.Background()))
}

func TestChoosingAFile(t *testing.T) {
	dir := t.TempDir()
	testenv.Check(t, os.Mkdir(filepath.Join(dir, "inner"), 0o700))
	for _, name := range []string{"a.csv", "data.csv", ".hidden", filepath.Join("inner", "deep.csv")} {
		testenv.Check(t, os.WriteFile(filepath.Join(dir, name), nil, 0o600))
	}
	for want, keys := range map[string][]string{
		"a.csv":                            {"a.csv", "enter"},
		"data.csv":                         {"DAT", "enter"},
		".hidden":                          {".h", "enter"},
		filepath.Join("inner", "deep.csv"): {"inn", "enter", "enter"},
	} {
		chosen := ""
		w := frametest.New(t)
		Open(w.Frame, inline{}, "Choose", "", dir, func(_ *Picker, path string) { chosen = path })
		w.Miss(".hidden").Hit(keys...)
		if chosen != filepath.Join(dir, want) {
			t.Errorf("%q chose %q", keys, chosen)
		}
	}
}

func TestAPastedPathReplacesTheFolder(t *testing.T) {
	w := frametest.New(t)
	Open(w.Frame, inline{}, "Choose", "", t.TempDir(), func(*Picker, string) { t.Error("a file was chosen") })
	missing := filepath.Join(t.TempDir(), "missing", "a.csv")
	w.Paste(missing).See("No file here matches.").Hit("enter")
	if p := w.Top().(*Picker); p.path.Value() != missing || p.Err == nil {
		t.Errorf("the path is %q, with %v", p.path.Value(), p.Err)
	}
}
