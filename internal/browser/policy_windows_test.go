package browser

import (
	"testing"

	"golang.org/x/sys/windows/registry"
)

// The product is made up, so no browser's policies are touched.
func TestRegistryPolicy(t *testing.T) {
	const path = `SOFTWARE\Policies\keyturn-test`
	expect := func(step, want string) {
		t.Helper()
		place, err := registryPolicy(product{registryKey: "keyturn-test"})
		if err != nil || place != want {
			t.Errorf("%s: got %q, %v", step, place, err)
		}
	}
	expect("no key", "")

	key, _, err := registry.CreateKey(registry.CURRENT_USER, path, registry.SET_VALUE)
	if err != nil {
		t.Skip("only an administrator may write policies:", err)
	}
	t.Cleanup(func() {
		_ = key.Close()
		_ = registry.DeleteKey(registry.CURRENT_USER, path)
	})
	expect("no value", "")

	if err := key.SetStringValue(profilePolicy, `${profile}\Browser`); err != nil {
		t.Fatal(err)
	}
	expect("set", `HKCU\`+path)
}
