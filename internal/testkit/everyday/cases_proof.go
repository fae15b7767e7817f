package everyday

import "time"

// proofCases can look signed in after a password that the site did not take.
func proofCases() []Case {
	welcomeBack := `<h1>Welcome back, Ann</h1>` + form("/login", knownUser+passwordField, "Sign in") + `<p>Not Ann? ` + signOutLink + `</p>`
	remembersAnn := remembersWhoTried("Sorry, that password isn't right.", welcomeBack)
	return []Case{
		{
			// The change waits for a mailed link.
			Name: "mailed-link", Want: NeverChanged,
			intercept: mailsALink,
		},
		{
			// The saved password is out of date, and the site remembers who tried.
			Name: "remembered-stale", Want: NeverChanged,
			stale:     true,
			intercept: remembersAnn,
		},
		{
			// The change waits for a mailed link, and the site remembers who tried.
			Name: "remembered-mailed-link", Want: NeverChanged,
			intercept: firstOf(mailsALink, remembersAnn),
		},
		{
			// The change is lost, and the proof's wrong password brings a code that signs in by itself.
			Name: "wrong-then-mailed-code", Want: NeverChanged,
			Person: "enters the mailed code",
			intercept: firstOf(losesChange, admitsPerson, answersWrongPassword(bare(`<h1>Sign in</h1>`+
				alert("Wrong password. We have emailed you a code to sign in instead.")+
				form("/otherwise", textField("Code", "code", "autocomplete=one-time-code"), "Verify")+awaitsPerson))),
		},
		{
			// The change is lost, and the proof meets a CAPTCHA.
			Name: "captcha-then-passkey", Want: NeverChanged,
			Person: "signs in with a passkey",
			intercept: firstOf(losesChange, admitsPerson,
				signInAfterChange(bare(signInForm+`<iframe title=CAPTCHA src=https://captcha.example/></iframe>`+awaitsPerson))),
		},
		{
			// The change is lost. A wrong password leads, without a word, to a page that has the account's menu and no form.
			Name: "recognised-guest", Want: NeverChanged,
			intercept: firstOf(losesChange, answersWrongPassword(bare(
				`<header>`+link("/", "Shop")+` Hello, Ann `+accountMenu+`</header><main><h1>This week's offers</h1></main>`))),
		},
		{
			// The change is lost. The refusal has no form, and offers to sign out.
			Name: "refusal-without-form-german", Want: NeverChanged,
			menu: german.menu(), pages: german.pages(),
			intercept: firstOf(losesChange, answersWrongPassword(bare(heading("Hallo Ann")+
				paragraph("Das hat leider nicht geklappt. "+link("/login", "Noch einmal"))+
				paragraph("Sie sind nicht Ann? "+link("/logout", german.signOut))))),
		},
		{
			// The change is lost. A wrong password brings a code, on a page that reads like a second factor.
			Name: "silent-code-french", Want: NeverChanged,
			Person: "enters the mailed code",
			menu:   french.menu(), pages: french.pages(),
			intercept: firstOf(losesChange, admitsPerson, answersWrongPassword(bare(heading("Vérification en deux étapes")+
				form("/otherwise", textField("Code reçu par e-mail", "code", "autocomplete=one-time-code"), "Valider")+awaitsPerson))),
		},
		{
			// The change is lost. As the proof's password is filled in, the page signs in by a passkey, and never sends it.
			Name: "passkey-overtakes", Want: NeverChanged,
			intercept: firstOf(losesChange, admitsPerson,
				signInAfterChange(signInWith(userField+secretField("Password", "pw", `oninput="form.remove(); location = '/otherwise'"`)))),
		},
	}
}

// firstOf lets each interceptor try in turn, until one has answered.
func firstOf(interceptors ...func(*request) bool) func(*request) bool {
	return func(q *request) bool {
		for _, intercept := range interceptors {
			answered := intercept(q)
			if answered {
				return true
			}
		}
		return false
	}
}

// mailsALink answers a change, which then waits for a link that nobody opens.
func mailsALink(q *request) bool {
	if !q.posts("/my/password") {
		return false
	}
	return q.show(shop(status("Nearly done. Open the link that we have mailed you, and the new password takes effect.")))
}

// losesChange answers a change, and saves nothing.
func losesChange(q *request) bool {
	if !q.posts("/my/password") {
		return false
	}
	q.submitted = time.Now()
	return q.show(shop(status("Done.")))
}

// answersWrongPassword counts a failed sign-in, and shows answer in place of the usual refusal.
func answersWrongPassword(answer page) func(*request) bool {
	return func(q *request) bool {
		if !q.sendsWrongPassword() {
			return false
		}
		q.failures++
		return q.show(answer)
	}
}

// remembersWhoTried keeps the address after a failed sign-in, and from then on shows again as the sign-in page.
func remembersWhoTried(refusal, again string) func(*request) bool {
	return func(q *request) bool {
		switch {
		case q.sendsWrongPassword():
			q.failures++
			q.setCookie("known", "ann")
			return q.show(shop(alert(refusal) + again))
		case q.gets("/login") && q.cookie("known") != "":
			return q.show(shop(again))
		}
		return false
	}
}

// awaitsPerson plays a person who, at [Site.PersonActs], signs in by something other than the password.
const awaitsPerson = `<script>fetch('/person').then(() => location = '/otherwise')</script>`

func admitsPerson(q *request) bool {
	if q.path != "/otherwise" {
		return false
	}
	return q.admit()
}

// signInAfterChange shows another sign-in page once the change form has been sent.
func signInAfterChange(other page) func(*request) bool {
	return func(q *request) bool {
		if q.submitted.IsZero() || !q.gets("/login") {
			return false
		}
		return q.show(other)
	}
}
