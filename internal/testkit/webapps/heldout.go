//go:build unix

package webapps

// HeldOut lists applications that were chosen, and set up, without trying keyturn
// on them. They give a first-try figure only for as long as no rule is tuned on them.
var HeldOut = []App{
	{"cacti", "ann", "/", "/auth_changepassword.php"},
	{"davical", "ann", "/", "/admin.php?action=edit&t=principal&id=1"},
	{"directus", "ann@example.com", "/admin/login", "/admin/users/" + directusUser},
	{"shaarli", "ann", "/login", "/admin/password"},
	{"tt-rss", "ann", "/", "/prefs.php"},
}

// directusUser is the id that the script gives to the user.
const directusUser = "5b1f0c9e-7a42-4d38-9c61-2e8d4f6a3b70"
