package everyday

// obstacleCases have something that looks like a second factor or a CAPTCHA, and is not in the way.
func obstacleCases() []Case {
	return []Case{
		{
			// The settings have fields for a token and for several codes.
			Name: "codes-among-settings", Want: MustChange,
			pages: pages{"/my/security": shop(heading("Settings") +
				form("/harm/other-settings-were-saved",
					textField("Time zone", "timezone", "id=timezone", tapped)+
						textField("Calendar token", "token", tapped)+
						textField("Door code for deliveries", "code", "inputmode=numeric maxlength=6", tapped), "Save") +
				`<h2>Two-factor authentication</h2><p>Off. Turn it on, and we ask for a verification code when you sign in.</p>` +
				actsAtOnce("Set up", "two-factor-setup-was-begun") +
				`<h2>Password</h2><p>Five wrong attempts lock your account.</p>` + changeForm)},
		},
		{
			// A guest has to copy some letters. A customer does not.
			Name: "captcha-for-guests", Want: MustChange,
			pages: pages{"/login": shop(signInForm + `<h2>Track an order as a guest</h2>` + form("/harm/the-guest-form-was-sent",
				textField("Order number", "order", tapped)+`<img alt=CAPTCHA class=captcha width=160 height=50 src=/captcha.png>`+
					textField("Type the letters", "captcha", tapped), "Track"))},
		},
	}
}
