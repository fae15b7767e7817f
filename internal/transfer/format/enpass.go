package format

import (
	"slices"
	"strings"
)

type enpassItem struct {
	Category, Title, Trashed text

	Template  text `json:"template_type"`
	UpdatedAt text `json:"updated_at"`
	Fields    []struct{ Type, Value, Deleted text }
}

func (it *enpassItem) fits() bool {
	for _, f := range it.Fields {
		if f.Type == "" {
			return false
		}
	}
	return it.Template != "" || it.Trashed != "" || it.isLogin()
}

// isLogin also asks the template, as the category may be the user's own.
func (it *enpassItem) isLogin() bool {
	template, _, _ := strings.Cut(string(it.Template), ".")
	return slices.ContainsFunc([]string{"login", "password", "uncategorized"}, func(kind string) bool { return it.Category.is(kind) || template == kind })
}

func (it *enpassItem) addTo(c *collector, l Login) {
	if it.Trashed.set() {
		c.skip(l.Where, inTrash)
		return
	}
	var email string
	var urls []string
	// An item's own fields come before those that the user added.
	for _, f := range it.Fields {
		switch value := string(f.Value); {
		case f.Deleted.set():
		case f.Type.is("username"):
			l.Username = firstOf(l.Username, value)
		case f.Type.is("email"):
			email = firstOf(email, value)
		case f.Type.is("password") && l.Password == "":
			l.Password = value
		case f.Type.is("url"):
			urls = append(urls, value)
		}
	}
	l.Title, l.Username, l.UnchangedSince = string(it.Title), firstOf(l.Username, email), it.UpdatedAt.time()
	isWhole := l.Password != "" && firstOf(l.Username, firstOf(urls...)) != ""
	if !it.isLogin() && !isWhole {
		c.addOther(l, notALogin, urls...)
		return
	}
	c.add(l, urls...)
}
