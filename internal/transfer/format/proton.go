package format

type protonItem struct {
	State, ModifyTime text

	Data struct {
		Type     text
		Metadata struct{ Name text }
		Content  struct {
			ItemUsername, ItemEmail, Username, Password text

			URLs         []text
			AutofillURLs []struct{ URL text }
			Passkeys     []ignored
		}
	}
}

func (it *protonItem) fits() bool { return it.Data.Type != "" }

func (it *protonItem) addTo(c *collector, l Login) {
	switch {
	case it.State.is("2"):
		c.skip(l.Where, inTrash)
		return
	case !it.Data.Type.is("login"):
		c.skip(l.Where, notALogin)
		return
	}
	content := it.Data.Content
	l.Title, l.Password = string(it.Data.Metadata.Name), string(content.Password)
	l.Username = firstOf(content.ItemUsername, content.Username, content.ItemEmail)
	l.UnchangedSince, l.HasPasskey = it.ModifyTime.time(), len(content.Passkeys) > 0
	urls := texts(content.URLs)
	for _, u := range content.AutofillURLs {
		urls = append(urls, string(u.URL))
	}
	c.add(l, urls...)
}
