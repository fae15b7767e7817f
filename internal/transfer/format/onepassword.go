package format

// onePasswordItem is an item of a 1PUX archive's export.data.
type onePasswordItem struct {
	// Item wraps the rest in early files.
	Item *onePasswordItem

	CategoryUUID, State, Trashed, UpdatedAt text

	Overview struct {
		Title, URL text
		URLs       []struct{ URL text }
	}
	Details struct {
		onePasswordSecrets
		LoginFields []onePasswordField
	}
}

// onePasswordSecrets is the part of an item that 1PUX and 1PIF share.
type onePasswordSecrets struct {
	Password        text
	PasswordHistory []struct{ Time text }
	Passkey         *ignored
}

type onePasswordField struct{ Designation, FieldType, Type, Value text }

func (it *onePasswordItem) fits() bool {
	if it.Item != nil {
		return it.Item.fits()
	}
	return it.CategoryUUID != "" || len(it.Details.LoginFields) > 0 || it.Details.Password != ""
}

func (it *onePasswordItem) addTo(c *collector, l Login) {
	if it.Item != nil {
		it = it.Item
	}
	l.Title, l.UnchangedSince = string(it.Overview.Title), it.UpdatedAt.time()
	switch {
	case it.Trashed.set() || it.State.is("trashed") || it.State.is("deleted"):
		c.skip(l.Where, inTrash)
	case it.CategoryUUID != "" && !it.CategoryUUID.is("001") && !it.CategoryUUID.is("005"):
		c.addOther(l, notALogin)
	default:
		it.Details.addWith(c, l, it.Details.LoginFields, it.Overview.URL, it.Overview.URLs)
	}
}

func (s onePasswordSecrets) addWith(c *collector, l Login, fields []onePasswordField, first text, more []struct{ URL text }) {
	concealed := map[text]bool{}
	for _, f := range fields {
		switch {
		case f.Value == "":
		case f.Designation.is("username") && l.Username == "":
			l.Username = string(f.Value)
		case f.Designation.is("password") && l.Password == "":
			l.Password = string(f.Value)
		case f.FieldType.is("P") || f.Type.is("P"):
			concealed[f.Value] = true
		}
	}
	if l.Password == "" {
		l.Password = string(s.Password)
	}
	if l.Password == "" && len(concealed) > 1 {
		c.skip(l.Where, "it has several concealed fields, and none is marked as the password")
		return
	}
	for value := range concealed {
		if l.Password == "" {
			l.Password = string(value)
		}
	}
	for _, past := range s.PasswordHistory {
		l.Changed = later(l.Changed, past.Time.time())
	}
	l.HasPasskey = s.Passkey != nil
	urls := []string{string(first)}
	for _, u := range more {
		urls = append(urls, string(u.URL))
	}
	c.add(l, urls...)
}
