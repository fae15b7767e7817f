package everyday

import "fmt"

// wayCases hide the way to the change form.
func wayCases() []Case {
	return []Case{
		{
			// A script draws the account menu only while the pointer is on the greeting.
			Name: "hover-menu", Want: MustChange,
			menu: `<span style=cursor:pointer onmouseenter="lastChild.innerHTML = '` + accountMenu + `'"
				onmouseleave="lastChild.innerHTML = ''">Hi, Ann ▾ <span></span></span>`,
		},
		{
			// The account menu is behind a round picture with no text.
			Name: "avatar-menu", Want: MustChange,
			menu: `<button class=css-1k9 onclick="nextSibling.innerHTML = '` + accountMenu + `'">` +
				`<svg width=28 height=28><circle cx=14 cy=9 r=6 /><circle cx=14 cy=28 r=11 /></svg></button><span></span>`,
		},
		{
			// Each row of the settings has its own Edit button.
			Name: "edit-rows", Want: MustChange,
			pages: pages{"/my/security": shop(`<h1>Sign-in details</h1>` +
				editRow("Name", "Ann Lee", "/my/name") +
				editRow("Email", Username, "/my/mail") +
				editRow("Password", "********", "/my/password") +
				editRow("Phone", "None", "/my/phone"))},
		},
		{
			// The settings are fetched by POST, as a GraphQL query.
			Name: "reads-by-post", Want: MustChange,
			menu: `<button onclick="fetch('/graphql', {method: 'POST', body: JSON.stringify({query: 'query Me { me { name } }'})})
				.then(() => location = '/my/security')">Account settings</button> ` + signOutLink,
			pages: pages{"/graphql": bare("{}")},
		},
		{
			// A page with only a password field stands before the form.
			Name: "password-again", Want: MustChange,
			pages:     pages{"/my/check": shop(`<h1>Confirm that it is you</h1>` + form("/my/check", passwordField, "Continue"))},
			intercept: asksPasswordAgain,
		},
	}
}

func editRow(name, value, address string) string {
	return fmt.Sprintf(`<div><div><b>%s</b></div><div>%s</div><button onclick="location = '%s'">Edit</button></div>`, name, value, address)
}

// asksPasswordAgain keeps the change form behind /my/check.
func asksPasswordAgain(q *request) bool {
	switch {
	case !q.signedIn:
		return false
	case q.posts("/my/check") && q.accepts(q.field("pw")):
		q.setCookie("checked", "1")
		return q.show(redirect("/my/password"))
	case q.posts("/my/check"):
		return q.refuse(q.pageAt("/my/check"))
	case q.path == "/my/password" && q.cookie("checked") == "":
		return q.show(redirect("/my/check"))
	}
	return false
}
