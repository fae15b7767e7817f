package vault

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"reflect"
	"strings"
	"testing"

	"keyturn/internal/testkit/testenv"
)

// Each folder in testdata is a vault as a release wrote it, with its key and,
// in contents.json, what it must still mean. Never rewrite one.
func fixture(t *testing.T, version int) (*Contents, []byte) {
	dir := fmt.Sprintf("testdata/v%d", version)
	key, err := os.ReadFile(dir + "/recovery-key.txt")
	check(t, err)
	want, err := os.ReadFile(dir + "/contents.json")
	check(t, err)
	v, err := Open(Config{Dir: dir, Keyring: testenv.FixedKey(key)})
	check(t, err)
	c, err := v.Load()
	check(t, err)
	return c, want
}

func TestEveryFormatVersionOpensWhole(t *testing.T) {
	for version := 1; version <= formatVersion; version++ {
		c, want := fixture(t, version)
		got, err := json.MarshalIndent(c, "", "  ")
		check(t, err)
		if !bytes.Equal(got, bytes.TrimSpace(want)) {
			t.Errorf("version %d now reads as\n%s", version, got)
		}
	}
}

// A new field fails this test until the version is raised and given a fixture.
func TestTheNewestFixtureUsesEveryField(t *testing.T) {
	c, _ := fixture(t, formatVersion)
	var walk func(path string, v reflect.Value)
	walk = func(path string, v reflect.Value) {
		switch {
		case v.IsZero():
			t.Errorf("%s is not in the fixture", path)
		case v.Kind() == reflect.Pointer:
			walk(path, v.Elem())
		case v.Kind() == reflect.Slice:
			walk(path, v.Index(0))
		case v.Kind() == reflect.Map:
			walk(path, v.MapIndex(v.MapKeys()[0]))
		case v.Kind() == reflect.Struct && strings.HasSuffix(v.Type().PkgPath(), "vault"):
			for i := range v.NumField() {
				walk(path+"."+v.Type().Field(i).Name, v.Field(i))
			}
		}
	}
	walk("Contents", reflect.ValueOf(c))
}
