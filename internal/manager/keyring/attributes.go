//go:build !darwin && !windows

package keyring

import (
	"cmp"
	"maps"
	"net"
	"net/url"
	"slices"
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
	if attributeNamed(a, addressAttributes) != "" {
		login.Title = p.label // the user chose it, whereas programs' labels only repeat the attributes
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
	case a["service"] == ownService:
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
		if !ok {
			login, keys, ok = labelledLogin(a)
		}
	default:
		// Under a program's own schema, a secret with an address and no username is that program's token.
		login, keys, ok = labelledLogin(a)
		ok = ok && login.Username != ""
	}
	return login, keys, ok
}

// The names that people and scripts give to attributes, as with secret-tool. The first one present is used.
var (
	addressAttributes  = []string{"url", "site", "website"}
	usernameAttributes = []string{"username", "user", "login", "account", "email"}
)

// labelledLogin reads an item of no known program by its attributes' names.
func labelledLogin(a map[string]string) (login manager.Login, keys []string, ok bool) {
	addressKey := attributeNamed(a, addressAttributes)
	usernameKey := attributeNamed(a, usernameAttributes)
	login, ok = webLogin(a[addressKey], a[usernameKey])
	if !ok {
		return manager.Login{}, nil, false
	}
	return login, []string{addressKey, usernameKey}, true
}

// attributeNamed returns the key, in any case, of the first of names that has a value.
func attributeNamed(attributes map[string]string, names []string) string {
	keys := slices.Sorted(maps.Keys(attributes))
	for _, name := range names {
		for _, key := range keys {
			if strings.EqualFold(key, name) && attributes[key] != "" {
				return key
			}
		}
	}
	return ""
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
