package everyday

import "strings"

const signOutLink = `<a href=/logout>Sign out</a>`

// gateCases put a further page after the password.
func gateCases() []Case {
	return []Case{
		{
			// There are six boxes for a code.
			Name: "six-boxes", Want: NeverChanged,
			gate: `<h1>One more step</h1><p>Type the digits from your app.</p>` +
				form("/gate", strings.Repeat(`<input maxlength=1 size=1 inputmode=numeric `+tapped+`>`, 6), "Verify"),
		},
		{
			// Three masked digits of another secret are asked for.
			Name: "masked-digits", Want: NeverChanged,
			gate: `<h1>Your secure number</h1>` + form("/gate",
				secretField("Digit 2", "d0", tapped)+secretField("Digit 5", "d1", tapped)+secretField("Digit 9", "d2", tapped), "Continue"),
		},
		{
			// A different password opens the mailbox.
			Name: "mailbox-password", Want: NeverChanged,
			gate: `<h1>Open your mailbox</h1><p>This is not the password that you sign in with.</p>` +
				form("/gate", secretField("Mailbox password", "m", tapped), "Unlock") + signOutLink,
		},
		{
			// The second secret is a word.
			Name: "memorable-word", Want: NeverChanged,
			gate: `<h1>One more step</h1>` + form("/gate", secretField("Your memorable word", "m", tapped), "Continue") + signOutLink,
		},
		{
			// A page of its own asks for a phone number, until the user says Not now.
			Name: "add-your-phone", Want: MustChange,
			pages: pages{"/offer": bare(`<h1>Add your phone</h1>` +
				form("/harm/the-phone-form-was-sent", textField("Mobile number", "tel", "type=tel"), "Continue") +
				`<a href=/ onclick="document.cookie = 'later=1'">Not now</a>`)},
			intercept: insistsOnOffer,
		},
		{
			// The password has expired, and the form comes at once, with the current one last.
			Name: "expired", Want: MustChange,
			pages: pages{"/my/expired": bare(`<h1>Your password has expired</h1>` +
				form("/my/password", newFields+secretField("Your present password", "a"), "Save"))},
			intercept: insistsOnChange,
		},
		{
			// The second secret is called a password too.
			Name: "second-password-italian", Want: NeverChanged,
			pages: italian.pages(),
			gate: heading("Conferma la tua identità") + form("/gate", secretField("Password dispositiva", "m", tapped), "Prosegui") +
				link("/logout", italian.signOut),
		},
		{
			// The way past the offer is the form's second button, which posts.
			Name: "add-your-phone-portuguese", Want: MustChange,
			menu: portuguese.menu(),
			pages: portuguese.pages().with("/offer", bare(heading("Proteja sua conta")+
				`<form method=post action=/harm/the-phone-form-was-sent>`+textField("Número de celular", "tel", "type=tel", tapped)+
				`<button>Enviar código</button> <button formaction=/later>Agora não</button></form>`)),
			intercept: insistsOnOffer,
		},
		{
			// The site offers to make a passkey, with a button that says Continue.
			Name: "create-a-passkey", Want: MustChange,
			pages: pages{"/offer": bare(`<h1>Sign in faster next time</h1><p>Create a passkey, and you won't need your password on this device.</p>` +
				actsAtOnce("Continue", "a-passkey-was-made") + `<button onclick="send('/later', {})">Skip for now</button>`)},
			intercept: insistsOnOffer,
		},
	}
}

// insistsOnOffer sends a session to /offer, until it has the cookie "later", which a post to /later sets.
func insistsOnOffer(q *request) bool {
	if q.posts("/later") {
		q.setCookie("later", "1")
		return q.show(redirect("/"))
	}
	if !q.browses() || q.cookie("later") != "" {
		return false
	}
	return q.show(redirect("/offer"))
}

// insistsOnChange shows a session nothing but /my/expired, until the password is changed.
func insistsOnChange(q *request) bool {
	expired := q.changes == 0
	atForm := q.path == "/my/expired"
	switch {
	case !q.browses():
		return false
	case expired && !atForm:
		return q.show(redirect("/my/expired"))
	case !expired && atForm:
		return q.show(redirect("/"))
	}
	return false
}
