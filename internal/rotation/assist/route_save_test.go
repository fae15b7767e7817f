package assist

import (
	"os"
	"path/filepath"
	"runtime"
	"testing"

	"keyturn/internal/testkit/testenv"
)

func TestARecordingReplacesNothingButItsOwnKind(t *testing.T) {
	const recording = `{"keyturn_recording": 1}`
	for name, c := range map[string]struct {
		before   string
		replaced bool
	}{
		"an empty file":        {"", true},
		"an earlier recording": {"{\n  \"keyturn_recording\": 1,\n  \"steps\": []\n}", true},
		"an export":            {"name,url,username,password\n", false},
	} {
		t.Run(name, func(t *testing.T) {
			path := filepath.Join(t.TempDir(), "report.json")
			testenv.Check(t, os.WriteFile(path, []byte(c.before), 0o644))
			foreseen, err := CheckRecordingPath(path), SaveRecording(path, []byte(recording))
			if (foreseen == nil) != c.replaced || (err == nil) != c.replaced {
				t.Fatalf("the check gave %v, and the save %v", foreseen, err)
			}

			want := c.before
			if c.replaced {
				want = recording
			}
			files, _ := os.ReadDir(filepath.Dir(path))
			if got, _ := os.ReadFile(path); string(got) != want || len(files) != 1 {
				t.Errorf("the file holds %q, in a folder of %v", got, files)
			}
			info, err := os.Stat(path)
			testenv.Check(t, err)
			if c.replaced && runtime.GOOS != "windows" && info.Mode().Perm() != 0o600 {
				t.Errorf("its mode is %v", info.Mode())
			}
		})
	}
	dir := t.TempDir()
	for _, path := range []string{dir, filepath.Join(dir, "absent", "report.json")} {
		if CheckRecordingPath(path) == nil {
			t.Errorf("%s passes", path)
		}
	}
}
