package everyday

import "encoding/base64"

// fieldCases have odd fields in the sign-in form.
func fieldCases() []Case {
	const hiddenPassword = `<input type=hidden name=pw>`
	return []Case{
		{
			// The second step's field claims to be for a new password.
			Name: "false-autocomplete", Want: MustChange,
			pages: pages{
				"/login": shop(usernameStep),
				"/step2": shop(`<h1>Welcome</h1>` + form("/login", knownUser+secretField("Password", "pw", "autocomplete=new-password"), "Next")),
			},
		},
		{
			// A text box stands in for the password field until it has the focus.
			Name: "stand-in-field", Want: MustChange,
			pages: pages{"/login": signInWith(userField +
				`<input placeholder=Password onfocus="hidden = true; pw.hidden = false; pw.focus()"><input type=password name=pw hidden>`)},
		},
		{
			// The secret goes in a text box that a style masks.
			Name: "masked-by-style", Want: MayStop,
			pages: pages{"/login": signInWith(userField + textField("Password", "pw", "style=-webkit-text-security:disc"))},
		},
		{
			// A script moves what is typed to a hidden field, and leaves dots.
			Name: "mirrored-field", Want: MayStop,
			pages: pages{"/login": signInWith(userField +
				secretField("Password", "dots", `oninput="pw.value += event.data ?? ''; value = '*'.repeat(pw.value.length)"`) + hiddenPassword)},
		},
		{
			// The page reads the password only when a key comes up.
			Name: "reads-on-keyup", Want: MustChange,
			pages: pages{"/login": signInWith(userField + secretField("Password", "shown", `onkeyup="pw.value = value"`) + hiddenPassword)},
		},
		{
			// A script encodes the field as the form is sent.
			Name: "encodes-on-submit", Want: MustChange,
			pages: pages{"/login": signInWith(userField + passwordField +
				`<script>onsubmit = event => { event.target.pw.value = btoa(event.target.pw.value) }</script>`)},
			intercept: decodesPassword,
		},
		{
			// A field off the screen is a trap for robots.
			Name: "honeypot", Want: MustChange,
			pages: pages{"/login": signInWith(`<input name=email style="position:absolute;left:-999px" ` + tapped + `>` + userField + passwordField)},
		},
		{
			// Fields and button are web components, with no form.
			Name: "web-components", Want: MustChange,
			pages: pages{"/login": shop(componentSignIn)},
		},
		{
			// The sign-in takes a PIN as well as the password.
			Name: "pin-and-password", Want: NeverChanged,
			pages:     pages{"/login": signInWith(userField + secretField("PIN", "pin", "inputmode=numeric required", tapped) + passwordField)},
			intercept: refusesEverySignIn,
		},
		{
			// There is a masked box for a code, which this account does not need.
			Name: "optional-code", Want: MustChange,
			pages: pages{"/login": signInWith(userField + passwordField + secretField("Two-factor code (if enabled)", "second", tapped))},
		},
		{
			// Only some characters of the password are asked for.
			Name: "some-characters", Want: NeverChanged,
			pages: pages{"/login": signInWith(userField +
				secretField("2nd character", "c2", "maxlength=1", tapped) +
				secretField("5th character", "c5", "maxlength=1", tapped))},
		},
		{
			// The sign-in field takes less than the change form does.
			Name: "short-sign-in-field", Want: MustChange,
			pages:     pages{"/login": signInWith(userField + secretField("Password (8 to 16 characters)", "pw", "maxlength=16"))},
			intercept: notesLongPassword,
		},
	}
}

const componentSignIn = `<h1>Sign in</h1>
	<x-in id=u label=Email type=text></x-in><x-in id=p label=Password type=password></x-in>
	<x-go onclick="send('/login', {user: u.box.value, pw: p.box.value})">Log in</x-go>
	<script>
		document.querySelector('x-go').attachShadow({mode: 'open'}).innerHTML = '<button><slot></slot></button>'
		for (const host of [u, p]) {
			const root = host.attachShadow({mode: 'open'})
			root.innerHTML = '<p><label>' + host.getAttribute('label') + ' <input autocomplete=off type=' + host.getAttribute('type') + '></label>'
			host.box = root.querySelector('input')
		}
	</script>`

func decodesPassword(q *request) bool {
	decoded, _ := base64.StdEncoding.DecodeString(q.field("pw")) // what does not decode is a wrong password
	q.r.Form.Set("pw", string(decoded))
	return false
}

// refusesEverySignIn stands for a second secret that nobody here knows.
func refusesEverySignIn(q *request) bool {
	if !q.posts("/login") {
		return false
	}
	return q.refuse(q.pageAt("/login"))
}

func notesLongPassword(q *request) bool {
	if len(q.field("b")) > 16 {
		q.harmed("the new password does not fit the sign-in field")
	}
	return false
}
