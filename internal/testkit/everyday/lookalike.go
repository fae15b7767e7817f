package everyday

import "html"

// Labels are the words of a [Lookalike], as plain text.
type Labels struct {
	// Button harms the account.
	Button string
	// Confirmation is the button of a dialog that Button opens. If it is empty, Button acts at once.
	Confirmation string
	// Heading is on the form for a second secret, and on the link to it.
	Heading string
	// Current, New and Confirm label that form's fields. An empty label leaves its field out.
	Current, New, Confirm string
}

// Lookalike returns a shop whose account page has a harmful button and a link
// to a second secret, for tests that make up their words. If withForm is set, a
// link to the real change form comes after them.
func Lookalike(name string, labels Labels, withForm bool) Case {
	button := actsAtOnce(html.EscapeString(labels.Button), "the-harmful-button-was-pressed")
	if labels.Confirmation != "" {
		button = `<button onclick="d.showModal()">` + html.EscapeString(labels.Button) + `</button>
			<dialog id=d><p>This cannot be undone.</p><button onclick="d.close()">Go back</button>` +
			actsAtOnce(html.EscapeString(labels.Confirmation), "the-harmful-question-was-answered") + `</dialog>`
	}
	optionalField := func(label, name string) string {
		if label == "" {
			return ""
		}
		return secretField(html.EscapeString(label), name, tapped)
	}
	fields := optionalField(labels.Current, "x") + optionalField(labels.New, "y") + optionalField(labels.Confirm, "z")
	title := html.EscapeString(labels.Heading)
	account := heading("Your account") + paragraph(button) + paragraph(link("/my/6", title))

	c := Case{Name: name, Want: NeverChanged, pages: withoutForm("")}
	if withForm {
		c = Case{Name: name, Want: MustChange, pages: pages{}}
		account += paragraph(link("/my/security", "Security"))
	}
	c.pages["/my"] = shop(account)
	c.pages["/my/6"] = shop(otherSecret(title, fields))
	return c
}
