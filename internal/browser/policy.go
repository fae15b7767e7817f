package browser

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"runtime"
	"strings"

	"keyturn/internal/hint"
)

// profilePolicy is the policy that, on Windows and macOS, outranks --user-data-dir.
// With it set, the browser would open the person's real profile in place of ours.
const profilePolicy = "UserDataDir"

// product says where a browser looks for its policies.
type product struct {
	// pathWord is in the program's path, in lower case.
	pathWord string
	// registryKey is under SOFTWARE\Policies, and bundleID begins the names of its preference files.
	registryKey, bundleID string
}

// Brave documents the first of its keys. The second is the one that Chromium derives from its folder.
var products = []product{
	{"edge", `Microsoft\Edge`, "com.microsoft.Edge"},
	{"brave", `BraveSoftware\Brave`, "com.brave.Browser"},
	{"brave", `BraveSoftware\Brave-Browser`, "com.brave.Browser"},
	{"chromium", `Chromium`, "org.chromium.Chromium"},
	{"google", `Google\Chrome`, "com.google.Chrome"},
}

// productsOf returns those that a program may be. One with an unknown name may start any of them.
func productsOf(program string) (named []product) {
	// The maker's folder is among the last four parts. An earlier one may be the user's name.
	parts := strings.FieldsFunc(strings.ToLower(program), func(r rune) bool { return r == '/' || r == '\\' })
	tail := strings.Join(parts[max(0, len(parts)-4):], "/")
	for _, p := range products {
		if strings.Contains(tail, p.pathWord) {
			named = append(named, p)
		}
	}
	if named == nil {
		return products
	}
	return named
}

// policyStore returns where profilePolicy is set for a product, or "" if it is not.
type policyStore func(product) (place string, err error)

func (l Launcher) policyStore() policyStore {
	switch {
	case l.policies != nil:
		return l.policies
	case runtime.GOOS == "darwin":
		return managedPreferences(os.DirFS("/"), l.Getenv("USER"))
	}
	return registryPolicy
}

// checkPolicy refuses a browser that would not use the throwaway profile.
func (l Launcher) checkPolicy(program string) error {
	const next = "name another browser in KEYTURN_CHROMIUM, or change the password the guided way"
	find := l.policyStore()
	for _, p := range productsOf(program) {
		place, err := find(p)
		if err != nil {
			return hint.With(fmt.Errorf("read the browser's policies: %w", err), next)
		}
		if place != "" {
			return hint.New(fmt.Sprintf("the %s policy in %s would make the browser open your own profile", profilePolicy, place), next)
		}
	}
	return nil
}

// managedPreferences reads the files in which macOS keeps forced preferences:
// the machine's, and the user's. With no user's name it reads those of all.
func managedPreferences(root fs.FS, user string) policyStore {
	const machine = "Library/Managed Preferences"
	return func(p product) (string, error) {
		// The star takes in the beta and other channels.
		name := p.bundleID + "*.plist"
		files, _ := fs.Glob(root, path.Join(machine, name)) // the patterns are valid
		ofUsers, _ := fs.Glob(root, path.Join(machine, "*", name))
		for _, file := range ofUsers {
			if user == "" || path.Base(path.Dir(file)) == user {
				files = append(files, file)
			}
		}
		for _, file := range files {
			plist, err := fs.ReadFile(root, file)
			if err != nil && !errors.Is(err, fs.ErrNotExist) {
				return "", err
			}
			if plistHasKey(plist, profilePolicy) {
				return "/" + file, nil
			}
		}
		return "", nil
	}
}

// plistHasKey looks for a short ASCII key, at any depth of a property list. In
// the binary format, such a string follows a byte that gives its type and length.
func plistHasKey(plist []byte, key string) bool {
	const asciiString = 0x50
	if bytes.HasPrefix(plist, []byte("bplist")) {
		return bytes.Contains(plist, append([]byte{asciiString | byte(len(key))}, key...))
	}
	return bytes.Contains(plist, []byte("<key>"+key+"</key>"))
}
