package audit

import (
	"cmp"
	"strings"

	"keyturn/internal/plain"
	"keyturn/internal/site"
	"keyturn/internal/web"
	"keyturn/vault"
)

// Identify returns the entry for a, without findings.
func Identify(a *vault.Account) Entry {
	e := Entry{Account: a}
	for _, address := range append([]string{a.URL}, a.OtherURLs...) {
		if origin, err := site.Parse(address); err == nil {
			e.Address, e.Origin = address, origin
			e.Name = origin.Display()
			e.SiteName = e.titled(origin.Service().Display())
			return e
		}
	}
	e.Name = plain.Text(cmp.Or(a.Title, appName(a.URL), "(no address)"))
	e.SiteName = e.Name
	// Browsers give an app's entry its site's name as a title.
	if a.Title != "" && androidPackage(a.URL) != "" {
		e.SiteName += " (app)"
	}
	return e
}

// titled puts the entry's title before an address that says little: an IP
// address, or a name on the user's own network. The address always stays.
func (e *Entry) titled(address string) string {
	host := e.Origin.Host
	title := strings.TrimSpace(e.Title)
	if title == "" {
		return address
	}
	saysLittle := site.IsIP(host) || web.IsPrivate(host) || !strings.Contains(host, ".")
	if !saysLittle || strings.Contains(strings.ToLower(title), e.Origin.Service().Host) {
		return address
	}
	return plain.Text(title) + " (" + address + ")"
}

// appName drops the signing hash from an address like android://hash@com.example.app/.
func appName(address string) string {
	if scheme, rest, ok := strings.Cut(address, "://"); ok {
		return scheme + "://" + strings.TrimSuffix(rest[strings.LastIndex(rest, "@")+1:], "/")
	}
	return address
}

// androidPackage returns the package that an Android app's address names, or "".
func androidPackage(address string) string {
	scheme, name, _ := strings.Cut(appName(address), "://")
	if scheme != "android" && scheme != "androidapp" {
		return ""
	}
	return name
}

// Label names the entry in a sentence.
func (e *Entry) Label() string { return e.withUsername(e.Name) }

// LoginLabel names the entry's login in a sentence.
func (e *Entry) LoginLabel() string { return e.withUsername(e.SiteName) }

func (e *Entry) withUsername(name string) string {
	if e.Username == "" {
		return name
	}
	return plain.Text(e.Username) + " at " + name
}

// What says what the entry is for, in words that tell it from another of the
// same name: "the Android app com.shop", or "port 8443 of nas.lan".
func (e *Entry) What() string {
	app := androidPackage(e.URL)
	switch {
	case e.Origin.Port != "":
		return "port " + e.Origin.Port + " of " + e.titled(site.Origin{Host: e.Origin.Host}.Display())
	case e.OnWeb():
		return "the site " + e.titled(e.Name)
	case app != "":
		return "the Android app " + plain.Text(app)
	case e.URL != "":
		return "the app at " + plain.Text(appName(site.WithoutPassword(e.URL)))
	}
	return `the entry "` + e.Name + `", which has no address`
}
