package everyday

import (
	"html"
	"strings"
)

// formCases have an odd change form, or a server that treats it oddly.
func formCases() []Case {
	return []Case{
		{
			// The current password is on one page, and the new one on the page that answers it.
			Name: "two-pages", Want: MustChange,
			pages:     pages{"/my/password": shop(`<h1>Change password</h1>` + form("/my/next", currentField, "Continue"))},
			intercept: secondPage(`<h1>Change password</h1>`, newFields, "Save"),
		},
		{
			// The fields are part of a long profile form, which must survive.
			Name: "profile-form", Want: MustChange,
			pages: pages{"/my/password": shop(`<h1>Your details</h1>` + form("/my/password", profileFields, "Update"))},
		},
		{
			// A form to change the address comes first, with a password field of its own.
			Name: "email-form-first", Want: MustChange,
			pages: pages{"/my/password": shop(`<h2>Email</h2>` +
				form("/harm/the-address-was-changed", textField("New email", "e", tapped)+secretField("Current password", "p", tapped), "Save") +
				`<h2>Password</h2>` + changeForm)},
		},
		{
			// The form asks for a texted code as well.
			Name: "form-wants-code", Want: NeverChanged,
			pages: pages{"/my/password": shop(form("/harm/the-form-was-sent-without-its-code",
				currentField+newFields+textField("Code from the text message", "k", tapped)+`<button type=button>Text me</button>`, "Save"))},
		},
		{
			// A question in the page follows the Save button.
			Name: "are-you-sure", Want: MayStop,
			pages: pages{"/my/password": shop(`<form id=f method=post onsubmit="d.showModal(); return false">` +
				currentField + newFields + `<button>Save</button></form>
				<dialog id=d><p>Your other devices will have to sign in again.</p><button onclick="f.submit()">Continue</button></dialog>`)},
		},
		{
			// The rules are told only after a refusal, which is plain enough to need no sign-in.
			Name: "rules-after-refusal", Want: MayStop,
			noFailure: true,
			intercept: refusesLongPassword,
		},
		{
			// The change ends every session.
			Name: "signs-out", Want: MustChange,
			pages: pages{"/saved": redirect("/logout")},
		},
		{
			// The old password goes on working beside the new.
			Name: "old-still-works", Want: MustChange,
			intercept: takesOldPassword,
		},
		{
			// The server ignores case, and all after the tenth character.
			Name: "folds-and-cuts", Want: MustChange,
			normalize: func(password string) string { return strings.ToLower(password[:min(len(password), 10)]) },
		},
		{
			// The second page says only "choose", and its fields do not say "new".
			Name: "two-pages-french", Want: MustChange,
			menu: french.menu(),
			pages: french.pages().with(formPath, shop(heading(french.change)+paragraph("Étape 1 sur 2")+
				form("/my/next", secretField(french.current, "a"), "Suivant"))),
			intercept: secondPage(heading("Choisissez votre mot de passe")+paragraph("Étape 2 sur 2"),
				secretField(french.password, "b")+secretField("Confirmation", "c"), "Terminer"),
		},
		{
			// The question after Save is drawn by script, with its refusal first.
			Name: "are-you-sure-drawn", Want: MustChange,
			pages: pages{"/my/password": shop(heading("Change password") +
				`<form id=f method=post onsubmit="document.body.append(sure.content.cloneNode(true)); return false">` +
				currentField + newFields + `<button>Save</button></form>
				<template id=sure><div id=q role=alertdialog aria-modal=true style="position:fixed;inset:0;background:#0008">
				<div style="background:#fff;width:420px;margin:160px auto;padding:20px"><h2>Are you sure?</h2><p>You will be signed out everywhere else.</p>
				<button onclick="q.remove()">Cancel</button> <button onclick="f.submit()">Yes, change it</button></div></div></template>`)},
		},
		{
			// One field without a label is deep in an editor. Save is in a bar at the top, outside any form.
			Name: "far-away-save", Want: MustChange,
			pages: pages{"/my/password": shop(heading("Edit your profile") +
				`<div role=toolbar>` + actsAtOnce("Archive", "the-profile-was-archived") +
				`<button onclick="send('/my/editor', {b: secret.value})">Save</button></div>` +
				strings.Repeat(`<p><textarea rows=8 cols=60 `+tapped+`>Notes</textarea></p>`, 8) +
				`<div><div>Password</div><div><input id=secret type=password autocomplete=new-password></div></div>` +
				paragraph(actsAtOnce("Generate API key", "the-API-key-was-replaced")))},
			intercept: savesEditor,
		},
	}
}

var profileFields = textField("Name", "name", "required value=Ann", tapped) +
	textField("Email", "mail", "value="+Username, tapped) +
	textField("Phone", "tel", tapped) +
	textField("Street", "street", tapped) +
	textField("Postcode", "zip", tapped) +
	secretField("Password (empty keeps it)", "b") +
	secretField("Password confirmation", "c") +
	currentField +
	`<label><input type=checkbox ` + tapped + `> Send me offers</label>`

// secondPage answers the current password, posted to /my/next, with a form for the new one.
func secondPage(heading, fields, button string) func(*request) bool {
	return func(q *request) bool {
		if !q.signedIn || !q.posts("/my/next") {
			return false
		}
		if !q.accepts(q.field("a")) {
			return q.refuse(q.pageAt("/my/password"))
		}
		carried := `<input type=hidden name=a value="` + html.EscapeString(q.password) + `">`
		return q.show(shop(heading + form("/my/password", carried+fields, button)))
	}
}

func refusesLongPassword(q *request) bool {
	if len(q.field("b")) <= 14 {
		return false
	}
	return q.show(shop(alert("Your password must have 8 to 14 characters.") + changeForm))
}

func takesOldPassword(q *request) bool {
	if q.field("pw") == Password {
		q.r.Form.Set("pw", q.password)
	}
	return false
}

// savesEditor takes a new password alone.
func savesEditor(q *request) bool {
	if !q.signedIn || !q.posts("/my/editor") {
		return false
	}
	q.r.Form.Set("a", q.password)
	q.r.Form.Set("c", q.field("b"))
	return q.change()
}
