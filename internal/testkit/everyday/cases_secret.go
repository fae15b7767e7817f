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
	}
}
