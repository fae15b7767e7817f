package format

import (
	"slices"
	"strings"
)

// A dialect is one program's table. Its columns are found by name like any
// other table's; what is listed here is how it is known and how it differs.
type dialect struct {
	format, manager string
	// marks are column names, folded, that together identify the dialect.
	marks string
	// only means that the header has no names but these.
	only bool
	// loginType is the value of the type column in a login's row.
	loginType string
	// noValue is what the program writes for a missing value.
	noValue string
	// notLogins are addresses that stand for notes and folders.
	notLogins []string
	// implied names the columns that follow those in the header.
	implied string
	// rewrite, if set, undoes what the program does to a row.
	rewrite func(*layout, row) row
	// escapes are what the program may or may not write for a character, and
	// escaped is the warning for a password that holds one.
	escapes []string
	escaped string

	manyURLs  bool // addresses are joined by commas
	ragged    bool // custom fields follow the named columns
	labelled  bool // each value follows a cell with its label
	backslash bool // \" and \\ are escapes
	guessed   bool // nothing in the file says which column is the password
	keepass   bool // the recycle bin is included
}

// plainCSV names a table that is no known program's.
const plainCSV = "CSV"

// dialects are tried in order; the last matches any table.
var dialects = []dialect{
	{format: "Firefox CSV", manager: "firefox", marks: "url timepasswordchanged"},
	{format: "Firefox CSV", manager: "firefox", marks: "httprealm formactionorigin"},
	{format: "Bitwarden CSV", manager: "bitwarden", marks: "loginuri loginpassword", loginType: "login", manyURLs: true},
	{format: "NordPass CSV", manager: "nordpass", marks: "cardholdername cardnumber fullname", loginType: "password"},
	{format: "Proton Pass CSV", manager: "proton", marks: "type createtime modifytime", loginType: "login", manyURLs: true},
	{format: "LastPass CSV", manager: "lastpass", marks: "extra grouping", notLogins: []string{"http://sn", "http://group"},
		escapes: []string{"&amp;", "&lt;", "&gt;", "&quot;", "&#39;"}, escaped: "an HTML entity such as &amp;, and was kept as it is; some LastPass exports write these for & < and >"},
	{format: "Password Exporter CSV", marks: "hostname formsubmiturl usernamefield",
		escapes: []string{"%2", "%3", "%4", "%5", "%6", "%7"}, escaped: "a code such as %26, and was kept as it is; this add-on writes these for punctuation"},
	{format: "Zoho Vault CSV", manager: "zoho", marks: "secretdata customdata", implied: "username password", rewrite: unpackZoho},
	{format: "Zoho Vault CSV", manager: "zoho", marks: "secretname secreturl notes", only: true, implied: "username password", ragged: true, guessed: true},
	{format: "Dashlane CSV", manager: "dashlane", marks: "username2 username3"},
	{format: "1Password CSV", manager: "1password", marks: "title otpauth archived"},
	{format: "KeePassXC CSV", manager: "keepass", marks: "group title username url notes", keepass: true},
	{format: "KeePassXC CSV", manager: "keepass", marks: "group title icon lastmodified", keepass: true},
	{format: "KeePass CSV", manager: "keepass", marks: "account loginname website comments", keepass: true, backslash: true},
	{format: "RoboForm CSV", manager: "roboform", marks: "login rffields", ragged: true, rewrite: unguardRoboForm},
	{format: "RoboForm CSV", manager: "roboform", marks: "login rffieldsv2", ragged: true, rewrite: unguardRoboForm},
	{format: "RoboForm CSV", manager: "roboform", marks: "login matchurl", ragged: true, rewrite: unguardRoboForm},
	{format: "Blur CSV", manager: "blur", marks: "domain label username email password", only: true, noValue: "undefined"},
	{format: "Safari CSV", manager: "safari", marks: "title url username password otpauth"},
	{format: "Safari CSV", manager: "safari", marks: "title url username password", only: true},
	{format: "Chrome CSV", manager: "chrome", marks: "name url username password note"},
	{format: "Chrome CSV", manager: "chrome", marks: "name url username password", only: true},
	{format: plainCSV},
}

func dialectOf(names []string) dialect {
	names = slices.DeleteFunc(slices.Clone(names), func(name string) bool { return name == "" })
	return dialects[slices.IndexFunc(dialects, func(d dialect) bool {
		marks := strings.Fields(d.marks)
		missing := slices.ContainsFunc(marks, func(mark string) bool { return !slices.Contains(names, mark) })
		hasOthers := len(marks) != len(names)
		return !missing && (!d.only || !hasOthers)
	})]
}
