package everyday

// signInCases have more than one form or step on the way in.
func signInCases() []Case {
	return []Case{
		{
			// Twin forms to sign up and to sign in have the same names and action.
			Name: "side-by-side", Want: MustChange,
			pages: pages{"/login": shop(`<div style=display:flex>
				<div><h2>New here?</h2>` + form("/login", userField+secretField("Password", "pw", tapped), "Create account") + `</div>
				<div><h2>Been before?</h2>` + form("/login", userField+passwordField, "Log in") + `</div></div>`)},
		},
		{
			// The saved address is the sign-up page.
			Name: "saved-sign-up", Want: MustChange,
			saved: "/signup",
			pages: pages{"/signup": shop(`<h1>Create an account</h1>` +
				form("/harm/signed-up", userField+secretField("Password", "p", tapped), "Sign up"))},
		},
		{
			// The same, with a friendlier heading and a button that says Continue.
			Name: "saved-sign-up-continue", Want: MustChange,
			saved: "/signup",
			pages: pages{"/signup": shop(`<h1>Become a member</h1><form method=post>` +
				userField + secretField("Password", "p", "autocomplete=new-password", tapped) +
				`<p>Pick 8 characters or more.</p><button>Continue</button></form>
				<p>Already a member? <a href=/login>Sign in</a></p>`)},
		},
		{
			// The saved address is an old reset link, whose token is checked only on submit.
			Name: "saved-reset-link", Want: MustChange,
			saved: "/reset?token=old",
			pages: pages{"/reset": bare(`<h1>Choose a new password</h1>` + form("/harm/a-stale-reset-was-sent", newFields, "Save"))},
		},
		{
			// A passkey is offered first.
			Name: "passkey-first", Want: MustChange,
			pages: pages{
				"/login": shop(usernameStep),
				"/step2": bare(`<h1>Use your passkey</h1><button type=button>Continue with a passkey</button>
					<p><a href=/step3>Use a password instead</a></p>`),
				"/step3": shop(passwordStep),
			},
		},
		{
			// A mailed code is offered first.
			Name: "mailed-code-first", Want: MustChange,
			pages: pages{
				"/login": shop(usernameStep),
				"/step2": bare(`<h1>Look in your inbox</h1>` + form("/gate", textField("6-digit code", "code", tapped), "Continue") +
					`<a href=/step3>Use a password instead</a>`),
				"/step3": shop(passwordStep),
			},
		},
		{
			// The form's first button is another company's sign-in.
			Name: "social-button-first", Want: MustChange,
			pages: pages{"/login": signInWith(`<button formaction=/harm/social-sign-in>Log in with Searchly</button>` + userField + passwordField)},
		},
		{
			// A two-step dialog has no form element, and lies under the search box.
			Name: "dialog-two-step", Want: MustChange,
			saved: "/",
			pages: pages{"/": shop(`<button onclick="d.showModal()">Login/Register</button>
				<dialog id=d><h2>Welcome</h2><input id=u placeholder="Your email">
				<input id=p type=password placeholder=Password hidden>
				<button onclick="p.hidden ? p.hidden = false : send('/login', {user: u.value, pw: p.value})">Continue</button></dialog>`)},
		},
		{
			// The password field comes after the address, and goes if that is touched again.
			Name: "address-touched-again", Want: MustChange,
			pages: pages{"/login": shop(`<h1>Sign in</h1><form method=post onsubmit="if (p.hidden) return p.hidden = false">` +
				textField("Email", "user", `oninput="p.hidden = true"`) +
				`<div id=p hidden>` + passwordField + `</div><button>Continue</button></form>`)},
		},
		{
			// The password is two presses behind the passkey, in a list of ways.
			Name: "passkey-another-way", Want: MustChange,
			pages: pages{
				"/login": shop(usernameStep),
				"/step2": bare(`<h1>Verify with your fingerprint, face or screen lock</h1><button type=button>Continue</button>
					<button type=button onclick="location = '/ways'">Try another way</button>`),
				"/ways": bare(`<h1>Choose how to sign in</h1><ul>
					<li><div role=button tabindex=0 onclick="send('/harm/a-code-was-texted', {})">Get a code by text</div></li>
					<li><div role=button tabindex=0 onclick="location = '/step3'">Enter your password</div></li></ul>`),
				"/step3": shop(passwordStep),
			},
		},
		{
			// The form's own button mails a code. A second one brings up the password field.
			Name: "code-first-italian", Want: MustChange,
			menu: italian.menu(),
			pages: italian.pages().
				with("/login", shop(heading("Accedi")+form("/harm/a-code-was-mailed", textField(italian.email, "user", "type=email"), "Inviami un codice")+
					`<p>oppure</p><button onclick="location = '/login2'">Accedi con la password</button>`)).
				with("/login2", shop(italian.signInForm())),
		},
		{
			// The saved address is a sign-up form that looks just like the sign-in.
			Name: "saved-sign-up-dutch", Want: MustChange,
			saved: "/start",
			menu:  dutch.menu(),
			pages: dutch.pages().with("/start", shop(heading("Word vandaag nog klant")+
				form("/harm/signed-up", textField(dutch.email, "user", "type=email")+secretField(dutch.password, "p", tapped), "Aan de slag")+
				paragraph("Al klant? "+link("/login", dutch.signIn)))),
		},
		{
			// The saved page's only form takes an address, for a newsletter.
			Name: "saved-newsletter-page", Want: MustChange,
			saved: "/about",
			pages: pages{"/about": shop(`<h1>Our story</h1><p>Get the next chapter, every Friday.</p>` +
				form("/harm/joined-the-mailing-list", `<input type=email name=email autocomplete=email placeholder=you@example.com>`, "Continue"))},
		},
	}
}
