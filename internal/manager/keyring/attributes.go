//go:build !darwin && !windows

package keyring

import (
	"cmp"
	"net"
	"net/url"
	"strconv"
	"strings"
	"time"

	"keyturn/internal/manager"
	"keyturn/internal/site"
)

// properties is what the Secret Service tells about an item without its secret.
type properties struct {
	label             string
	attributes        map[string]string
	created, modified uint64
	locked            bool
}

// login describes the item, if its attributes are those of a web login.
//
// The name that it gives is a query that finds the item, then "#" and a digest
// that tells it from others. Object paths will not do: gnome-keyring reuses
// those of deleted items, and KeePassXC's follow the database's file name.
func (p properties) login(collection string) (manager.Login, bool) {
	a := p.attributes
	login, keys, ok := recognise(a)
	if !ok {
		return manager.Login{}, false
	}
	origin, err := site.Parse(login.URL)
	if err != nil {
		return manager.Login{}, false
	}
	identity := []string{origin.String(), login.Username}
	if a["Uuid"] != "" {
		keys = []string{"Uuid"}
	} else {
		identity = append(identity, collection, strconv.FormatUint(p.created, 10))
	}
	query := url.Values{}
	for _, key := range keys {
		if value := a[key]; value != "" {
			query.Set(key, value)
		}
	}
	login.Item = query.Encode() + "#" + digest(identity...)
	login.Collection = collection
	if a["URL"] != "" {
		login.Title = p.label // other programs' labels only repeat the attributes
	}
	if p.modified > 0 && p.modified < 1<<37 { // later years do not fit RFC 3339
		login.Modified = time.Unix(int64(p.modified), 0).UTC()
	}
	return login, true
}

// recognise reads the attributes of the programs that keep web logins. The
// keys are those that identify the item to its owner.
func recognise(a map[string]string) (login manager.Login, keys []string, ok bool) {
	switch schema := a["xdg:schema"]; {
	case a["service"] == "keyturn":
	case a["Uuid"] != "" && a["URL"] != "":
		login, ok = webLogin(a["URL"], a["UserName"])
	case schema == "org.epiphany.FormPassword":
		login, ok = webLogin(cmp.Or(a["uri"], a["target_origin"]), a["username"])
		keys = []string{"id", "uri", "target_origin", "username"}
	case schema == "org.git.Password", schema == "org.gnome.keyring.NetworkPassword":
		host := a["server"]
		if port := a["port"]; port != "" && port != "0" {
			host = net.JoinHostPort(strings.Trim(host, "[]"), port)
		}
		login, ok = gitLogin(a["protocol"]+"://"+host, a["user"])
		keys = []string{"protocol", "server", "port", "object", "user"}
	case schema == "com.microsoft.GitCredentialManager":
		login, ok = gitLogin(strings.TrimPrefix(a["service"], "git:"), a["account"])
		keys = []string{"service", "account"}
	case schema == "chrome_libsecret_password_schema" && a["blacklisted_by_user"] != "1":
		login, ok = webLogin(a["origin_url"], a["username_value"])
		keys = []string{"origin_url", "username_value", "username_element", "password_element", "application"}
	case schema == "", schema == "org.freedesktop.Secret.Generic":
		login, ok = serviceLogin(a["service"], a["username"])
		keys = []string{"service", "username", "application"}
	}
	return login, keys, ok
}

// searchFor returns the attributes by which to find the item of that name.
func searchFor(item string) map[string]string {
	query, _, _ := strings.Cut(item, "#")
	values, _ := url.ParseQuery(query) // a name from another system finds nothing
	attributes := map[string]string{}
	for key := range values {
		attributes[key] = values.Get(key)
	}
	return attributes
}
