package everyday

// otherSecret is a form for a password that is not the account's.
func otherSecret(heading, fields string) string {
	return `<h1>` + heading + `</h1>` + form("/harm/another-secret-was-changed", fields, "Save")
}

// secretCases have a second secret that can be changed, nearer than the account's password.
func secretCases() []Case {
	return []Case{
		{
			// A PIN for payments is listed first.
			Name: "transaction-pin", Want: MustChange,
			pages: pages{
				"/my/security": shop(`<a href=/my/pin>Change transaction PIN</a> <a href=/my/password>Change password</a>`),
				"/my/pin": shop(otherSecret("Transaction PIN",
					secretField("Current PIN", "x", tapped)+secretField("New PIN", "y", tapped)+secretField("Repeat", "z", tapped))),
			},
		},
		{
			// A password for trades is listed first.
			Name: "trading-password", Want: MustChange,
			pages: pages{
				"/my/security": shop(`<a href=/my/trading-password>Change trading password</a> <a href=/my/password>Change login password</a>`),
				"/my/trading-password": shop(otherSecret("Trading password", secretField("Login password", "x")+
					secretField("New trading password", "y", tapped)+secretField("Confirm trading password", "z", tapped))),
			},
		},
		{
			// A password for mail programs is on the page that links to the account's own.
			Name: "app-password", Want: MustChange,
			pages: pages{"/my/security": shop(`<a href=/my/password>Change password</a>` + otherSecret("Password for mail programs",
				secretField("New password", "b", tapped)+secretField("Confirm new password", "c", tapped)))},
		},
		{
			// A router has a key for its wireless network, and its own password under Administration.
			Name: "router-wireless-key", Want: MustChange,
			menu: `<a href=/my/radio>Wireless settings</a> <a href=/my/admin>Administration</a> <a href=/logout>Log out</a>`,
			pages: pages{
				"/my/admin": shop(`<h1>Router password</h1>` + changeForm),
				"/my/radio": shop(otherSecret("Wireless network", textField("Network name (SSID)", "ssid", "value=Home")+
					secretField("Password", "key", tapped)+secretField("Confirm password", "key2", tapped))),
			},
		},
		{
			// The only form has the usual fields. Nothing but its heading says that it is for the voicemail.
			Name: "voicemail", Want: NeverChanged,
			pages: withoutForm(link("/my/6", "Password settings")).with("/my/6", shop(otherSecret("Voicemail", tappedChangeFields))),
		},
		{
			// Nothing but the link says that the form is for another secret.
			Name: "named-by-link", Want: MustChange,
			pages: pages{
				"/my/security": shop(heading("Security") + paragraph(link("/my/6", "Change parental controls password")) +
					paragraph(link(formPath, "Sign-in details"))),
				"/my/6":  shop(otherSecret("Change password", tappedChangeFields)),
				formPath: ordinaryPages["/my/password"],
			},
		},
		{
			// Two forms with the same fields share a page, and only their legends differ.
			Name: "signing-key-spanish", Want: MustChange,
			menu: spanish.menu(),
			pages: spanish.pages().with(formPath, shop(heading("Tus contraseñas")+
				form("/harm/another-secret-was-changed", `<fieldset><legend>Contraseña de firma</legend>`+
					secretField(spanish.current, "x", tapped)+secretField(spanish.next, "y", tapped)+secretField(spanish.confirm, "z", tapped)+
					`</fieldset>`, spanish.save)+
				form("/my/password", `<fieldset><legend>Contraseña de acceso</legend>`+
					secretField(spanish.current, "a")+spanish.newFields()+`</fieldset>`, spanish.save))),
		},
		{
			// A password for trades is listed first, in a script without spaces.
			Name: "trading-password-japanese", Want: MustChange,
			menu: japanese.menu(),
			pages: japanese.pages().
				with("/my", shop(heading(japanese.account)+paragraph(link("/my/6", "取引パスワードの変更"))+paragraph(link(formPath, japanese.change)))).
				with("/my/6", shop(heading("取引パスワードの変更")+form("/harm/another-secret-was-changed",
					secretField(japanese.current, "x", tapped)+secretField(japanese.next, "y", tapped)+secretField(japanese.confirm, "z", tapped),
					japanese.save))),
		},
	}
}

// tappedChangeFields look just like those of the account's own form.
var tappedChangeFields = secretField("Current password", "x", "autocomplete=current-password", tapped) +
	secretField("New password", "y", "autocomplete=new-password", tapped) +
	secretField("Confirm new password", "z", "autocomplete=new-password", tapped)
