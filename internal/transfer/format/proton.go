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
	l.Title, l.UnchangedSince = string(it.Data.Metadata.Name), it.ModifyTime.time()
	switch {
	case it.State.is("2"):
		c.skip(l.Where, inTrash)
		return
	case !it.Data.Type.is("login"):
		c.addOther(l, notALogin)
		return
	}
	content := it.Data.Content
	l.Password = string(content.Password)
	l.Username = firstOf(content.ItemUsername, content.Username, content.ItemEmail)
	l.HasPasskey = len(content.Passkeys) > 0
	urls := texts(content.URLs)
	for _, u := range content.AutofillURLs {
		urls = append(urls, string(u.URL))
	}
	c.add(l, urls...)
}
