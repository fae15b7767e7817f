package vault

import (
	"encoding/json"
	"flag"
	"fmt"
	"hash/crc32"
	"os"
	"path/filepath"
	"reflect"
	"testing"
	"time"

	"filippo.io/age"

	"keyturn/internal/testkit/testenv"
)

var update = flag.Bool("update", false, "rewrite the fixture of the newest format, which must not have been released")

// fixture opens a copy of a folder in testdata. Each is a vault as its release
// wrote it, with its key and, in contents.json, what it must still mean.
func fixture(t *testing.T, version int) (cfg Config, want []byte) {
	dir := t.TempDir()
	check(t, os.CopyFS(dir, os.DirFS(fmt.Sprintf("testdata/v%d", version))))
	key, err := os.ReadFile(filepath.Join(dir, "recovery-key.txt"))
	check(t, err)
	want, err = os.ReadFile(filepath.Join(dir, "contents.json"))
	check(t, err)
	return Config{Dir: dir, Keyring: testenv.FixedKey(key)}, want
}

func reopen(t *testing.T, cfg Config) (*Vault, *Contents) {
	v, err := Open(cfg)
	check(t, err)
	c, err := v.Load()
	check(t, err)
	return v, c
}

// leaves returns every value in a JSON text, by its path.
func leaves(t *testing.T, text []byte) map[string]string {
	var root any
	check(t, json.Unmarshal(text, &root))
	found := map[string]string{}
	var walk func(path string, node any)
	walk = func(path string, node any) {
		switch node := node.(type) {
		case map[string]any:
			for name, child := range node {
				walk(path+"."+name, child)
			}
		case []any:
			for i, child := range node {
				walk(fmt.Sprintf("%s[%d]", path, i), child)
			}
		default:
			found[path] = fmt.Sprintf("%#v", node)
		}
	}
	walk("", root)
	return found
}

func indented(t *testing.T, c *Contents) []byte {
	text, err := json.MarshalIndent(c, "", "  ")
	check(t, err)
	return append(text, '\n')
}

func TestEveryFormatOpensWholeAndSurvivesAWrite(t *testing.T) {
	if *update {
		writeNewestFixture(t)
	}
	for version := 1; version <= formatVersion; version++ {
		cfg, want := fixture(t, version)
		whole := func(when string) *Vault {
			v, c := reopen(t, cfg)
			got := leaves(t, indented(t, c))
			for path, value := range leaves(t, want) {
				if got[path] != value {
					t.Errorf("format %d, %s: %s is %s, want %s", version, when, path, got[path], value)
				}
			}
			if a := c.Accounts[0]; a.Pending == nil || a.Reset == nil || a.API.Token == nil || a.Link == nil {
				t.Errorf("format %d, %s: no pending change, reset, token or link in %+v", version, when, a)
			}
			return v
		}
		check(t, whole("as written").Update(func(c *Contents) error {
			c.Add(&Account{Password: "added"})
			return nil
		}))
		whole("after a write")
	}
}

func TestEveryFieldSurvivesTheDisk(t *testing.T) {
	cfg, _ := fixture(t, formatVersion)
	v, _ := reopen(t, cfg)
	check(t, v.Update(func(c *Contents) error {
		*c = *everyField(t)
		return nil
	}))
	if _, got := reopen(t, cfg); !reflect.DeepEqual(got, everyField(t)) {
		t.Errorf("read back as\n%s", indented(t, got))
	}
}

// A new field needs a place in the newest fixture, and a new version if that one was released.
func TestTheNewestFixtureUsesEveryField(t *testing.T) {
	_, text := fixture(t, formatVersion)
	has := leaves(t, text)
	for path := range leaves(t, indented(t, everyField(t))) {
		if has[path] == "" {
			testenv.Missing(t, "the newest fixture lacks "+path+"; run go test ./vault -run EveryFormat -update")
		}
	}
}

// everyField returns contents in which each field has a value made from its name.
func everyField(t *testing.T) *Contents {
	var fill func(name string, v reflect.Value)
	fill = func(name string, v reflect.Value) {
		number := int64(crc32.ChecksumIEEE([]byte(name))%100 + 1)
		switch {
		case v.Type() == reflect.TypeFor[time.Time]():
			v.Set(reflect.ValueOf(testenv.Epoch.Add(time.Duration(number) * time.Hour)))
		case v.Kind() == reflect.String:
			v.SetString(name)
		case v.Kind() == reflect.Bool:
			v.SetBool(true)
		case v.CanInt():
			v.SetInt(number)
		case v.CanUint():
			v.SetUint(uint64(number))
		case v.Kind() == reflect.Pointer:
			v.Set(reflect.New(v.Type().Elem()))
			fill(name, v.Elem())
		case v.Kind() == reflect.Slice:
			v.Set(reflect.MakeSlice(v.Type(), 1, 1))
			fill(name, v.Index(0))
		case v.Kind() == reflect.Map:
			key, value := reflect.New(v.Type().Key()).Elem(), reflect.New(v.Type().Elem()).Elem()
			fill("key", key)
			fill(name, value)
			v.Set(reflect.MakeMap(v.Type()))
			v.SetMapIndex(key, value)
		case v.Kind() == reflect.Struct:
			for field, value := range v.Fields() {
				if field.IsExported() && field.Tag.Get("json") != "-" {
					fill(v.Type().Name()+"."+field.Name, value)
				}
			}
		default:
			t.Fatalf("no sample value for %s, a %s", name, v.Type())
		}
	}
	c := &Contents{}
	fill("", reflect.ValueOf(c).Elem())
	return c
}

func writeNewestFixture(t *testing.T) {
	key, err := age.GenerateX25519Identity()
	check(t, err)
	c := everyField(t)
	sealed, err := seal(c, key, 0)
	check(t, err)
	dir := fmt.Sprintf("testdata/v%d", formatVersion)
	check(t, os.MkdirAll(dir, 0o755))
	for name, data := range map[string][]byte{
		vaultFile: sealed, idFile: []byte("fixture\n"), "recovery-key.txt": []byte(key.String() + "\n"), "contents.json": indented(t, c),
	} {
		check(t, os.WriteFile(filepath.Join(dir, name), data, 0o644))
	}
}

func TestAnOlderFormatVouchesOnlyForAConfirmedChange(t *testing.T) {
	changed, imported := &Account{Password: "old"}, &Account{Password: "old"}
	changed.Commit("new", testenv.Epoch)
	changed.Vouched = Unvouched
	imported.SetPassword("new", testenv.Epoch)
	dated := &Account{Password: "old", Changed: testenv.Epoch, HandBack: true}
	document{2, &Contents{Accounts: []*Account{changed, imported, dated}}}.upgraded()
	if changed.Vouched != BySite || imported.Vouched != Unvouched || dated.Vouched != Unvouched {
		t.Errorf("got %q, %q and %q", changed.Vouched, imported.Vouched, dated.Vouched)
	}
}
