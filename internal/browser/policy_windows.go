package browser

import (
	"errors"
	"fmt"

	"golang.org/x/sys/windows/registry"
)

// registryPolicy is the policyStore of Windows.
func registryPolicy(p product) (place string, err error) {
	hives := []struct {
		name string
		key  registry.Key
	}{{"HKLM", registry.LOCAL_MACHINE}, {"HKCU", registry.CURRENT_USER}}

	path := `SOFTWARE\Policies\` + p.registryKey
	for _, hive := range hives {
		place := hive.name + `\` + path
		err := findValue(hive.key, path, profilePolicy)
		if err == nil {
			return place, nil
		}
		if !errors.Is(err, registry.ErrNotExist) {
			return "", fmt.Errorf("%s: %w", place, err)
		}
	}
	return "", nil
}

func findValue(hive registry.Key, path, name string) error {
	key, err := registry.OpenKey(hive, path, registry.QUERY_VALUE)
	if err != nil {
		return err
	}
	defer func() { _ = key.Close() }() // it was only read
	_, _, err = key.GetValue(name, nil)
	return err
}
