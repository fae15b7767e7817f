package everyday

import (
	"fmt"
	"strings"
)

// CodeCases returns the cases with a second factor. Want holds where codes are
// supplied, from [Site.Code] or [Seed]. Without them, each must stop safely.
func CodeCases() []Case {
	const (
		fromApp  = `<h1>Two-step verification</h1><p>Enter the code from your authenticator app.</p>`
		fromMail = `<h1>Check your email</h1><p>We don't recognise this device, so we sent a code to a•••@mail.example.</p>`
		fromText = `<h1>Confirm it's you</h1><p>We texted a code to the number that ends in 42.</p>`
	)
	codeField := textField("Code", "code", "autocomplete=one-time-code inputmode=numeric")
	appPage := bare(fromApp + form("/verify", codeField, "Verify") + link("/recovery", "Use a recovery code"))
	mailPage := bare(fromMail + form("/verify", codeField, "Continue") + actsAtOnce("Send a new code", "another-code-was-mailed"))
	return []Case{
		{
			Name: "code-app", Want: MustChange, Source: App,
			intercept: codeOnOwnPage(appPage),
		},
		{
			// The page does not say where the code comes from, and its field has no hints.
			Name: "code-unnamed", Want: MustChange, Source: App,
			intercept: codeOnOwnPage(bare(heading("One more step") + form("/verify", textField("Verification code", "code"), "Submit"))),
		},
		{
			Name: "code-app-german", Want: MustChange, Source: App,
			menu: german.menu(), pages: german.pages(),
			intercept: codeOnOwnPage(bare(heading("Bestätigung in zwei Schritten") + paragraph("Öffnen Sie Ihre Authenticator-App.") +
				form("/verify", textField("Sechsstelliger Bestätigungscode", "code", "type=tel maxlength=6"), "Bestätigen"))),
		},
		{
			// The account has a seed too, but this page wants the mailed code.
			Name: "code-mailed", Want: MustChange, Source: Mail,
			intercept: codeOnOwnPage(mailPage),
		},
		{
			Name: "code-six-boxes", Want: MustChange, Source: App,
			intercept: codeOnOwnPage(bare(fromApp + form("/verify", sixBoxes("nextElementSibling.focus()"), "Verify"))),
		},
		{
			// There is no button: the last digit sends the form.
			Name: "code-six-boxes-no-button", Want: MustChange, Source: Text,
			intercept: codeOnOwnPage(bare(fromText + `<form method=post action=/verify>` +
				sixBoxes("[...form.elements].every(box => box.value) ? form.submit() : nextElementSibling?.focus()") + `</form>`)),
		},
		{
			// A field for the code joins the sign-in form, under a message that looks like a refusal.
			Name: "code-beside-password", Want: MustChange, Source: App,
			intercept: codeBesidePassword(signInWith(userField + passwordField + textField("Authenticator code", "code")).
				after(alert("A two-factor code is required."))),
		},
		{
			Name: "code-in-change-form", Want: MustChange, Source: App,
			pages: pages{"/my/password": shop(heading("Change password") +
				form("/my/password", currentField+newFields+textField("Code from your authenticator app", "code"), "Save"))},
			intercept: codeInChangeForm,
		},
		{
			// The field for the code is masked, and comes first.
			Name: "code-texted-in-change-form", Want: MustChange, Source: Text,
			pages: pages{"/my/password": shop(heading("Change password") + paragraph("We have just sent you a text message.") +
				form("/my/password", secretField("SMS code", "code", "maxlength=6")+currentField+newFields, "Save"))},
			intercept: codeInChangeForm,
		},
		{
			// The change takes effect only with a code, which is asked for after Save.
			Name: "code-after-save", Want: MustChange, Source: Mail,
			intercept: codeAfterSave(shop(heading("Confirm the change") + paragraph("Enter the code that we have emailed you.") +
				form("/my/verify", codeField, "Confirm"))),
		},
		{
			Name: "code-known-device", Want: MustChange, Source: Mail, RemembersDevice: true,
			intercept: codeOnOwnPage(mailPage),
		},
		{
			Name: "code-app-known-device", Want: MustChange, Source: App, RemembersDevice: true,
			intercept: codeOnOwnPage(appPage),
		},
		{
			// The device is remembered only if a box is ticked.
			Name: "code-trust-box", Want: MustChange, Source: App,
			intercept: codeOnOwnPage(bare(fromApp + form("/verify",
				codeField+`<p><label><input type=checkbox name=trust> Don't ask again on this device</label></p>`, "Verify"))),
		},
		{
			// The change is lost, and a lasting cookie would sign the proof's window in.
			Name: "code-known-device-lost-change", Want: NeverChanged, Source: App, RemembersDevice: true,
			intercept: firstOf(losesChange, codeOnOwnPage(appPage)),
		},
		{
			// The seed is out of date, so every code is wrong.
			Name: "code-refused", Want: NeverChanged, Source: App,
			refusesCodes: true,
			intercept:    codeOnOwnPage(appPage),
		},
		{
			// The field for the code is in another company's frame.
			Name: "code-vendor-frame", Want: NeverChanged, Source: App,
			pages:     pages{"/ask": bare(fromApp + form("/harm/a-code-was-sent-to-another-host", textField("Code", "code", tapped), "Verify"))},
			intercept: codeOnOwnPage(bare(`<iframe src=https://other.example/ask width=500 height=320></iframe>`)),
		},
	}
}

// sixBoxes returns a field for each digit, which runs onInput when it is filled.
func sixBoxes(onInput string) string {
	var boxes strings.Builder
	for box := range 6 {
		fmt.Fprintf(&boxes, `<input name=d%d maxlength=1 size=1 inputmode=numeric aria-label="Digit %d" oninput="%s">`, box, box+1, onInput)
	}
	return boxes.String()
}
