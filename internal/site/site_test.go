package site

import "testing"

func TestParse(t *testing.T) {
	for saved, want := range map[string]string{
		"Shop.Example":                        "https://shop.example",
		" http://shop.example:80/login?a=b ":  "https://shop.example",
		"HTTPS://u:pw@shop.example.:443/":     "https://shop.example",
		"shop.example:8443/x":                 "https://shop.example:8443",
		"shop.example/r?to=https://b.example": "https://shop.example",
		"https://shop.example/100%":           "https://shop.example",
		"https://Bücher.example":              "https://xn--bcher-kva.example",
		"https://my_app.example":              "https://my_app.example",
		"http://localhost:3000":               "http://localhost:3000",
		"http://[::1]":                        "http://[::1]",
		"http://192.0.2.1":                    "https://192.0.2.1",
		"":                                    "",
		"http://":                             "",
		"android://aGFzaA==@com.example.app/": "",
		"javascript:alert(1)":                 "",
		"mailto:a@shop.example":               "",
		"my bank":                             "",
		"https://a..example":                  "",
		"https://a$(id).example":              "",
		"https://a.example:99999":             "",
	} {
		got := ""
		if o, err := Parse(saved); err == nil {
			got = o.String()
		}
		if got != want {
			t.Errorf("Parse(%q) = %q, want %q", saved, got, want)
		}
	}
}

func TestIsIP(t *testing.T) {
	for host, want := range map[string]bool{
		"192.0.2.9": true, "2001:db8::a": true, "::": true, "fe80::1%eth": true, "": false, "nas9": false, "192.0.2.example": false,
	} {
		if IsIP(host) != want {
			t.Errorf("IsIP(%q) is not %t", host, want)
		}
	}
}

func TestRegistrable(t *testing.T) {
	for host, want := range map[string]string{
		"id.shop.example": "shop.example", "a.b.example.co.uk": "example.co.uk",
		"me.github.io": "me.github.io", "127.0.0.1": "127.0.0.1", "localhost": "localhost",
	} {
		if got := Registrable(host); got != want {
			t.Errorf("Registrable(%q) = %q, want %q", host, got, want)
		}
	}
}

func TestDisplayShowsBothForms(t *testing.T) {
	got := Origin{"https", "xn--bcher-kva.example", ""}.Display()
	if want := "bücher.example (xn--bcher-kva.example)"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
