package format

import "encoding/json"

// cxfItem is an item in the FIDO Credential Exchange Format.
type cxfItem struct {
	Title, ModifiedAt text

	// URLs is where some drafts of the format kept the addresses.
	URLs  []text
	Scope struct {
		URLs        []text
		AndroidApps []struct{ BundleID text }
	}
	Credentials []struct {
		Type               cxfType
		RpID               text
		Username, Password cxfField
		// URLs is where other drafts kept them.
		URLs []text
	}
}

// cxfType is a credential's type. Drafts spell "basic-auth" as "BasicAuth" too.
type cxfType string

func (t cxfType) is(name string) bool { return fold(string(t)) == fold(name) }

// cxfField is a string, bare or as the value of an editable field.
type cxfField struct{ Value text }

func (f *cxfField) UnmarshalJSON(raw []byte) error {
	if raw[0] != '{' {
		return f.Value.UnmarshalJSON(raw)
	}
	return json.Unmarshal(raw, (*struct{ Value text })(f))
}

// maxCredentials bounds the logins in one item, as each repeats its addresses.
const maxCredentials = 100

func (it *cxfItem) fits() bool {
	for _, credential := range it.Credentials {
		// Elsewhere "password" is a type; here it is called basic-auth.
		if credential.Type == "" || credential.Type.is("password") {
			return false
		}
	}
	return true
}

func (it *cxfItem) addTo(c *collector, l Login) {
	if len(it.Credentials) > maxCredentials {
		c.skip(l.Where, "it is over the limit of 100 credentials")
		return
	}
	l.Title, l.UnchangedSince = string(it.Title), it.ModifiedAt.time()
	urls := append(texts(it.Scope.URLs), texts(it.URLs)...)
	for _, app := range it.Scope.AndroidApps {
		urls = append(urls, "androidapp://"+string(app.BundleID))
	}
	passwords := 0
	for _, credential := range it.Credentials {
		l.HasPasskey = l.HasPasskey || credential.Type.is("passkey")
		if credential.Type.is("basic-auth") && credential.Password.Value != "" {
			passwords++
		}
	}
	if passwords == 0 && !l.HasPasskey {
		c.addOther(l, notALogin, urls...)
		return
	}
	c.rows += max(0, passwords-1)
	for _, credential := range it.Credentials {
		l.Username, l.Password = string(credential.Username.Value), string(credential.Password.Value)
		switch {
		case credential.Type.is("basic-auth") && l.Password != "":
			c.add(l, append(texts(credential.URLs), urls...)...)
		case credential.Type.is("passkey") && passwords == 0:
			c.add(l, string(credential.RpID))
			return
		}
	}
}
