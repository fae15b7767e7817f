package challenge

import (
	"maps"
	"net/http"
	"strings"
	"testing"
)

func TestFind(t *testing.T) {
	type params = map[string]string
	for _, tt := range []struct {
		header, scheme string
		offered        bool
		want           params
	}{
		{``, "Basic", false, nil},
		{`basic`, "Basic", true, nil},
		{`Basic realm="a, b", charset=UTF-8`, "Basic", true, params{"realm": "a, b", "charset": "UTF-8"}},
		{`Bearer realm="x", Basic realm="y"`, "Basic", true, params{"realm": "y"}},
		{`Bearer realm="x", Basic realm="y", scope=z`, "Bearer", true, params{"realm": "x"}},
		{"Bearer\nBasic realm=y", "Basic", true, params{"realm": "y"}},
		{`Negotiate YWJj==, Basic`, "Basic", true, nil},
		{`,, Bearer  Scope = "a b" ,, error=x`, "Bearer", true, params{"scope": "a b", "error": "x"}},
		{`Bearer realm="no, Basic here"`, "Basic", false, nil},
		{`Bearer realm="quote \", Basic realm=x"`, "Basic", false, nil},
		{`Bearer realm="a\"b\\"`, "Bearer", true, params{"realm": `a"b\`}},
		{`Bearer realm=x, basic = 1`, "Basic", false, nil},
		{`Bearer realm="unclosed, Basic`, "Basic", false, nil},
		{`BasicPlus realm=x`, "Basic", false, nil},
		{`Bearer resource_metadata=https://a.example/m?x=1`, "Bearer", true, params{"resource_metadata": "https://a.example/m?x=1"}},
	} {
		got, offered := Find(http.Header{"Www-Authenticate": strings.Split(tt.header, "\n")}, tt.scheme)
		if offered != tt.offered || !maps.Equal(got, tt.want) {
			t.Errorf("%s in %q = %v, %v; want %v, %v", tt.scheme, tt.header, got, offered, tt.want, tt.offered)
		}
	}
}

func FuzzFind(f *testing.F) {
	f.Add(`Bearer realm="a\"b", Basic x==`)
	f.Add(`="\`)
	f.Fuzz(func(t *testing.T, text string) {
		quoted := strings.NewReplacer(`\`, `\\`, `"`, `\"`).Replace(text)
		h := http.Header{"Www-Authenticate": {`Bearer realm="` + quoted + `"`}}
		if got, _ := Find(h, "Bearer"); got["realm"] != text {
			t.Errorf("realm = %q, want %q", got["realm"], text)
		}
		if _, offered := Find(h, "Basic"); offered {
			t.Error("a quoted string was taken for a challenge")
		}
		if got, offered := Find(http.Header{"Www-Authenticate": {text}}, "Bearer"); !offered && len(got) > 0 {
			t.Errorf("parameters %v without a challenge", got)
		}
	})
}
