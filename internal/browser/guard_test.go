package browser

import (
	"os"
	"path/filepath"
	"testing"
	"time"
)

func TestGuard(t *testing.T) {
	g := guard{origins: []string{"https://shop.example"}, secrets: []secret{{"pw", "admin"}, {"new", `a "long" one & more`}}}
	for _, c := range []struct {
		address, body string
		form, leaks   bool
	}{
		{"https://shop.example:443/login", "pw=admin", true, false},
		{"https://shop.example/admin/?user=admin", "", true, false},
		{"https://shop.example/login?pw=admin", "", true, true},
		{"https://shop.example/api?x=a+%22long%22+one+%26+more", "", false, true},
		{"https://api.shop.example/login", `{"pw":"admin"}`, false, false},
		{"https://api.shop.example/login", "pw=admin", true, true},
		{"http://api.shop.example/login", "pw=admin", false, true},
		{"https://other.example/", "n=a+%22long%22+one+%26+more", true, true},
		{"https://other.example/", `{"n":"a \"long\" one & more"}`, false, true},
		{"https://other.example/", "visit=1", false, false},
		{"https://other.example/?from=/admin/", "", false, false},
		{"https://other.example/log/a%20%22long%22%20one%20&%20more", "", false, true},
		{"https://other.example/?typed=new:a+%22long%22+one+%26+more;1", "", false, true},
	} {
		r := outgoing{URL: c.address, PostDataEntries: []struct{ Bytes []byte }{{[]byte(c.body)}}}
		if _, leaks := g.leaks(r, c.form); leaks != c.leaks {
			t.Errorf("%+v: got %v", c, leaks)
		}
	}
}

func TestOnlyAbandonedProfilesAreSwept(t *testing.T) {
	parent := t.TempDir()
	var profiles [2]*profile
	for i := range profiles {
		p, err := newProfile(parent)
		if err != nil {
			t.Fatal(err)
		}
		defer p.remove()
		profiles[i] = p
	}
	for _, p := range profiles {
		if err := os.Chtimes(filepath.Join(p.dir, lockName), time.Time{}, time.Now().Add(-time.Hour)); err != nil {
			t.Fatal(err)
		}
	}
	_ = profiles[1].lock.Close()
	sweep(parent)
	if left, _ := os.ReadDir(parent); len(left) != 1 || left[0].Name() != filepath.Base(profiles[0].dir) {
		t.Errorf("left %v, want only %s", left, profiles[0].dir)
	}
}
