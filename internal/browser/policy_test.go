package browser

import (
	"encoding/hex"
	"errors"
	"io/fs"
	"os"
	"strings"
	"testing"
	"testing/fstest"

	"keyturn/internal/hint"
)

func TestAPolicyCountsForItsOwnBrowser(t *testing.T) {
	l := Launcher{policies: func(p product) (string, error) {
		if p.registryKey == `Google\Chrome` {
			return "HKLM", nil
		}
		return "", nil
	}}
	for program, refused := range map[string]bool{
		`C:\Program Files\Google\Chrome\Application\chrome.exe`:                      true,
		`C:\Users\Sedgewick\AppData\Local\Google\Chrome Beta\Application\chrome.exe`: true,
		`/Applications/Google Chrome.app/Contents/MacOS/Google Chrome`:               true,
		`C:\tools\browser.cmd`: true,
		`C:\Users\google\AppData\Local\Chromium\Application\chrome.exe`: false,
		`C:\Program Files (x86)\Microsoft\Edge\Application\msedge.exe`:  false,
		`/Applications/Brave Browser.app/Contents/MacOS/Brave Browser`:  false,
	} {
		if err := l.checkPolicy(program); (err != nil) != refused {
			t.Errorf("%s: got %v", program, err)
		}
	}
}

func TestNothingStartsUnderAProfilePolicy(t *testing.T) {
	program, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	for want, policies := range map[string]policyStore{
		"the UserDataDir policy in HKCU would make the browser open your own profile": func(product) (string, error) { return "HKCU", nil },
		"read the browser's policies: permission denied":                              func(product) (string, error) { return "", fs.ErrPermission },
	} {
		env := map[string]string{"KEYTURN_CHROMIUM": program}
		l := Launcher{Getenv: func(name string) string { return env[name] }, Headless: true, policies: policies}
		_, err := l.Start(t.Context())
		if err == nil || err.Error() != want || !strings.Contains(hint.Of(err), "KEYTURN_CHROMIUM") {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestManagedPreferences(t *testing.T) {
	// Python's plistlib wrote these, with the keys UserDataDir and UserDataDirs.
	binary, err1 := hex.DecodeString("62706c6973743030d101025b5573657244617461446972522f78080b17000000000000010100000000000000030000000000000000000000000000001a")
	otherKey, err2 := hex.DecodeString("62706c6973743030d101025c557365724461746144697273522f78080b18000000000000010100000000000000030000000000000000000000000000001b")
	if err := errors.Join(err1, err2); err != nil {
		t.Fatal(err)
	}
	xml := []byte(`<plist><dict><key>UserDataDir</key><string>/x</string></dict></plist>`)
	for _, c := range []struct {
		file  string
		plist []byte
		set   bool
	}{
		{"Library/Managed Preferences/com.google.Chrome.plist", binary, true},
		{"Library/Managed Preferences/ann/com.google.Chrome.plist", xml, true},
		{"Library/Managed Preferences/com.google.Chrome.beta.plist", xml, true},
		{"Library/Managed Preferences/com.google.Chrome.plist", otherKey, false},
		{"Library/Managed Preferences/bob/com.google.Chrome.plist", xml, false},
		{"Library/Managed Preferences/com.microsoft.Edge.plist", xml, false},
		{"Library/Preferences/com.google.Chrome.plist", xml, false}, // not forced, so not heeded
	} {
		place, err := managedPreferences(fstest.MapFS{c.file: {Data: c.plist}}, "ann")(product{bundleID: "com.google.Chrome"})
		if err != nil || (place != "") != c.set {
			t.Errorf("%s: got %q, %v", c.file, place, err)
		}
	}
}
