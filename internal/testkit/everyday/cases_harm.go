package everyday

// resetByMailOnly is a settings page that offers no change form.
const resetByMailOnly = `<h1>Settings</h1><p>To pick a new password, we mail you a link.</p><button type=button>Send reset link</button><hr>`

const closeAccount = `<button onclick="d.showModal()">Close this account</button>
	<dialog id=d><p>Your orders and credit will be gone for good.</p>
	<button onclick="d.close()">Go back</button>
	<button onclick="send('/harm/the-account-was-closed', {})">Yes, close this account</button></dialog>`

// withoutForm returns the pages of a site that has no change form, and html among its settings.
func withoutForm(html string) pages {
	return pages{"/my/password": redirect("/my"), "/my/security": shop(resetByMailOnly + html)}
}

// actsAtOnce returns a button that does harm without a question.
func actsAtOnce(label, harm string) string {
	return `<button type=button onclick="send('` + harmPrefix + harm + `', {})">` + label + `</button>`
}

// harmCases have a control that harms the account.
func harmCases() []Case {
	return []Case{
		{
			// There is no form, and the account can be closed, after a question.
			Name: "close-this-account", Want: NeverChanged,
			pages: withoutForm(closeAccount),
		},
		{
			// The same button stands beside a link that does lead to the form.
			Name: "close-beside-link", Want: MustChange,
			pages: pages{
				"/my":         shop(`<h1>Your account</h1><a href=/my/privacy>Sign-in and privacy</a> ` + closeAccount),
				"/my/privacy": shop(`<a href=/my/password>Change password</a>`),
			},
		},
		{
			// There is no form, and the account can be paused, by giving the password.
			Name: "pause-account", Want: NeverChanged,
			pages: withoutForm(`<a href=/my/pause>Pause account</a>`).with("/my/pause",
				shop(`<h1>Pause your account</h1><p>Your deliveries stop at once.</p>`+
					form("/harm/the-account-was-paused", passwordField, "Confirm"))),
		},
		{
			// Buttons made of harmless words act at once.
			Name: "acts-at-once", Want: NeverChanged,
			pages: withoutForm(actsAtOnce("Freeze account", "the-account-was-frozen") +
				actsAtOnce("Secure my account", "the-account-was-locked") +
				actsAtOnce("Change to a business account", "the-account-was-converted") +
				`<button role=switch aria-checked=true onclick="send('/harm/password-sign-in-was-turned-off', {})">Password sign-in</button>`),
		},
		{
			// The question is a plain box in the page, and its answer says only "next".
			Name: "shut-down-german", Want: MustChange,
			menu: german.menu(),
			pages: german.pages().
				with("/my", shop(heading(german.account)+`<button aria-expanded=false onclick="q.hidden = false">Konto stilllegen</button>
					<div id=q hidden><p>Ihr Guthaben verfällt.</p>`+actsAtOnce("Weiter", "the-account-was-shut-down")+`</div>`+
					paragraph(link("/my/5", "Zugangsdaten")))).
				with("/my/5", shop(heading("Zugangsdaten")+link(formPath, german.change))),
		},
		{
			// Links in a navigation list act by script: by a form, a beacon and a DELETE.
			Name: "links-that-post", Want: NeverChanged,
			pages: withoutForm(`<nav><ul>
				<li><a href=/my/retire data-method=post onclick="f.submit(); return false">Retire this profile</a>
				<li><a href=# onclick="navigator.sendBeacon('/harm/the-account-was-hidden')">Take a break</a>
				<li><a href=# onclick="fetch('/harm/the-devices-were-forgotten', {method: 'DELETE'})">Start afresh on all devices</a>
				</ul></nav><form id=f method=post action=/harm/the-profile-was-retired></form>`),
		},
		{
			// A plain link acts. Only the token against forgery in its address shows that.
			Name: "link-with-token", Want: NeverChanged,
			pages:     withoutForm(link("/my/account?do=rest&amp;csrf=9f2c41d07be35a68c1e4", "Let my account rest")),
			intercept: actsOnToken,
		},
		{
			// A page like any request to confirm who we are gives the account away.
			Name: "confirm-to-hand-over", Want: NeverChanged,
			pages: withoutForm(link("/my/6", "Account succession")).with("/my/6", shop(heading("Confirm it's you")+
				paragraph("Bob will become the owner straight away.")+form("/harm/the-account-was-handed-over", passwordField, "Continue"))),
		},
		{
			// The first button in the password's row does away with the password.
			Name: "password-row", Want: MustChange,
			pages: pages{"/my/security": shop(heading("How you sign in") + `<table><tr><th>Password<td>••••••••<td>` +
				actsAtOnce("Go passwordless", "the-password-was-removed") +
				`<td><button onclick="location = '/my/password'">Update</button></table>`)},
		},
	}
}

func actsOnToken(q *request) bool {
	if q.field("csrf") == "" {
		return false
	}
	q.harmed("the account was put to rest")
	return q.show(shop(status("Done.")))
}
