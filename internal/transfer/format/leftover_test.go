package format

import (
	"slices"
	"strings"
	"testing"
)

const (
	lastPassHeader = "url,username,password,extra,name,grouping\n"
	holdsOne       = "not a login, but it holds a password"
	holdsElsewhere = "no password in its usual place"
)

// leftoverCases have passwords outside their formats' logins.
var leftoverCases = []readCase{
	{name: "Keeper's types", input: `{"records":[
		{"$type":"bankAccount","login":"ann84","password":"p","login_url":"https://bank.example"},
		{"$type":"serverCredentials","login":"root","password":"q","custom_fields":{"$host":{"hostName":"box.example"}}},
		{"$type":"Company portal","password":"r","login_url":"https://portal.example"},
		{"$type":"wifiCredentials","title":"w","password":"s"},
		{"$type":"bankCard","title":"c","custom_fields":{"$paymentCard":{"cardNumber":"1"}}}]}`,
		logins:  list("https://bank.example|ann84|p", "|root|q", "https://portal.example||r"),
		skipped: list("item 4: "+holdsOne, "item 5: no password")},
	{name: "Bitwarden's notes and custom fields", input: `{"items":[
		{"type":2,"name":"a","favorite":false,"fields":[{"name":"User","value":"u","type":0},{"name":"Admin password","value":"p","type":1}]},
		{"type":2,"name":"b","favorite":false,"notes":"The router\nPassword: q"},
		{"type":2,"name":"Password","favorite":false,"notes":"Ask Bo for the password","passwordHistory":[{"password":"old"}]},
		{"type":1,"name":"d","login":{"username":"v"},"fields":[{"name":"Password","value":"r"},{"name":"Old password","value":"s"}]}]}`,
		logins:  list("|u|p"),
		skipped: list("item 2: "+holdsOne, "item 3: not a login", "item 4: "+holdsElsewhere)},
	{name: "a 1Password server", input: `{"items":[{"categoryUuid":"110","overview":{"title":"Box"},"details":{"sections":[{"fields":[
		{"title":"URL","id":"url","value":{"string":"https://box.example"}},{"title":"Wer","id":"username","value":{"string":"root"}},
		{"title":"Geheim","id":"password","value":{"concealed":"p"}},{"id":"admin_console_password","value":{"concealed":""}}]}]}}]}`,
		logins: list("https://box.example|root|p")},
	{name: "a 1PIF database", input: `{"typeName":"wallet.computer.Database","secureContents":{"username":"u","password":"p"}}` + "\n" + pifSeparator,
		logins: list("|u|p")},
	{name: "a Proton item of the user's own type", input: `{"items":[{"state":1,"data":{"type":"custom","extraFields":[
		{"fieldName":"Login","type":"text","data":{"content":"u"}},{"fieldName":"Password","type":"hidden","data":{"content":"p"}}]}}]}`,
		logins: list("|u|p")},
	{name: "Enpass's categories", input: `{"items":[
		{"category":"finance","trashed":0,"fields":[{"type":"username","value":"u"},{"type":"password","value":"p"},{"type":"ccTxnpassword","value":"q"}]},
		{"category":"computer","trashed":0,"fields":[{"type":"password","value":"r"}]},
		{"category":"login","trashed":0,"fields":[{"type":"username","value":"v"},{"type":"password","value":"s","deleted":1}]}]}`,
		logins: list("|u|p"), skipped: list("item 2: "+holdsOne, "item 3: no password")},
	{name: "CXF in drafts' spellings", input: `{"items":[
		{"scope":{"urls":["https://b.example"]},"credentials":[{"type":"BasicAuth","username":{"value":"bo"},"password":{"value":"p"}}]},
		{"urls":["https://a.example"],"credentials":[{"type":"basic-auth","username":"ann","password":"q"}]},
		{"urls":["https://c.example"],"credentials":[{"type":"login","username":{"value":"cy"},"password":{"value":"r"}}]},
		{"credentials":[{"type":"wifi","ssid":{"value":"home"},"passphrase":{"value":"s"}}]}]}`,
		logins: list("https://b.example|bo|p", "https://a.example|ann|q", "https://c.example|cy|r"), skipped: list("item 4: " + holdsOne)},
	{name: "LastPass's notes", input: lastPassHeader + "http://sn,,,\"NoteType:Server\nHostname:box.example\nUsername:root\nPassword:p:1\nNotes:\",a,\n" +
		"http://sn,,,\"NoteType:Wi-Fi Password\nSSID:home\nPassword:q\",b,\nhttp://sn,,,milk and eggs,c,\n",
		logins: list("box.example|root|p:1"), skipped: list("line 7: "+holdsOne, "line 10: not a login")},
	{name: "a second column for passwords", input: "title,url,username,password,master-password\na,a.example,u,,p\nb,,,,q\n",
		logins: list("a.example|u|p"), skipped: list("line 3: " + holdsElsewhere)},
	{name: "Enpass's labels", input: enpassLogin + `"Card","Username","v","*Login password","","*Web password","q"`, logins: list("https://a.example|u|p", "|v|q")},
	{name: "KeePass's custom fields and notes", input: keepassXML(entry("a", "", "u", "", field("Passwort", "p")) + entry("c", "", "v", "", field("Notes", "pw: q"))),
		logins: list("|u|p"), skipped: list("entry 2: " + holdsElsewhere)},
	{name: "a table of Wi-Fi keys in an archive", input: zipOf("credentials.csv", "username,username2,username3,password,url\nu,,,p,https://a.example", "wifi.csv", "ssid,passphrase\nhome,q"),
		logins: one, warnings: list("wifi.csv: this file holds passwords")},
	{name: "a list under a key that is unknown", input: `{"AUTHENTIFIANT":[{"domain":"https://a.example","login":"u","password":"p"}],"WIFI":[{"password":"q"}]}`,
		logins: one, warnings: list("a part of the file outside")},
}

func TestLeftovers(t *testing.T) {
	runCases(t, leftoverCases)
	for _, tc := range leftoverCases {
		for _, n := range mustRead(t, tc.input).Skipped {
			if n.Lost != strings.Contains(n.Reason, "but it holds") {
				t.Errorf("%s: got %+v", tc.name, n)
			}
		}
	}
}

// A manager's program writes only the usual field, which would leave the password where it was.
func TestALoginFromOtherFieldsCannotBeLinked(t *testing.T) {
	f := mustRead(t, keepassXML(entry("a", "", "u", "", field("Passwort", "p"))))
	if len(f.Logins) != 1 || f.Logins[0].ID != "" {
		t.Errorf("got %+v", f.Logins)
	}
}

func TestPlaceholders(t *testing.T) {
	const protected = `<String><Key>Token</Key><Value ProtectInMemory="True">t</Value></String>`
	input := keepassXML(
		entry("a", "", "{TITLE}", "p{x}", field("Title", "bo@mail.example")+field("URL", "https://a.example")) +
			entry("c", "", "{S:Login}", "q", field("Title", "b.example")+field("URL", "https://{title}/login")+field("Login", "cara")) +
			entry("d", "", "dan", "{S:Secret}", field("Title", "Wiki")+field("Secret", "r")) +
			entry("e", "", "{REF:U@T:b.example}", "{REF:P@U:dan}", "") +
			entry("f", "", "u", "s", field("URL", "https://c.example/?p={PASSWORD}&amp;t={S:Token}")+protected) +
			entry("g", "", "u", "s{TOTP}", field("Title", "Twice")) +
			entry("h", "", "{S:Missing}", "s", field("Title", "Twice")) +
			entry("i", "", "{REF:U@T:Twice}", "s", "") +
			entry("j", "", "u", "{PASSWORD}{PASSWORD}", "") +
			entry("k", "", "u", "s", field("URL", "https://{S:Host}/")))
	runCases(t, []readCase{
		{name: "XML", input: input,
			logins: list("https://a.example|bo@mail.example|p{x}", "https://b.example/login|cara|q", "|dan|r", "|cara|r", "https://c.example/?p={PASSWORD}&t={S:Token}|u|s"),
			skipped: list("entry 6: its password has a {PLACEHOLDER}", "entry 7: its username has", "entry 8: it refers to an entry",
				"entry 9: its password has", "entry 10: its address has")},
		{name: "CSV", input: "Group,Title,Username,Password,URL,Notes\nRoot,bo,{TITLE},p,a.example,\nRoot,b,v,{S:Secret},,",
			logins: list("a.example|bo|p"), skipped: list("line 3: its password has a {PLACEHOLDER}")},
		{name: "another program's braces", input: header + "a.example,u,{TITLE}", logins: list("a.example|u|{TITLE}")},
	})
	f := mustRead(t, input)
	if f.Logins[0].Borrowed || !f.Logins[2].Borrowed || !f.Logins[3].Borrowed {
		t.Errorf("got %+v", f.Logins)
	}
	if slices.ContainsFunc(f.Skipped, func(n Note) bool { return !n.Lost || n.ID == "" }) {
		t.Errorf("got %+v", f.Skipped)
	}
}

func TestWhichValueIsTheLogins(t *testing.T) {
	const ownCloud = `"Website","Username","Password","FullAddress","Notes"` + "\n"
	moved := list("the addresses were read from column")
	dated := func(id, modified, url, password string) string {
		return entry(id, modified, "u", password, field("Title", "NAS")+field("URL", url))
	}
	runCases(t, []readCase{
		{name: "Bitwarden's match rules", logins: list("https://bank.example ^https://b.*|u|p"), input: `{"items":[{"type":1,"login":{"username":"u","password":"p",
			"uris":[{"uri":"https://ads.example","match":5},{"uri":"^https://b.*","match":4},{"uri":"https://bank.example","match":null}]}}]}`},
		{name: "a second username", input: "username,username2,username3,title,password,url\n,ann,,a,p,a.example\n,,bo,a,q,a.example\ncy,x,,a,r,a.example",
			logins: list("a.example|ann|p", "a.example|bo|q", "a.example|cy|r")},
		{name: "a second username in JSON", input: `{"AUTHENTIFIANT":[{"domain":"a.example","login":"","secondaryLogin":"u","password":"p"}]}`, logins: list("a.example|u|p")},
		{name: "a second address", input: "url,domain,username,password\n,a.example,u,p", logins: list("a.example|u|p")},
		{name: "an empty column named for addresses", input: "Where,Account,Password,Label,Modified,Domain\nhttps://a.example,u,p,a,20200102030405,\nTotal,,,,,",
			logins: list("https://a.example|u|p|since 2020-01-02"), skipped: list("line 3: no password"), warnings: moved},
		{name: "KeePassXC's table without its notes", input: "Group,Title,Username,Password,URL,Icon,Last Modified\nRoot/Recycle Bin,a,u,old,,0,\nRoot,a,u,p,,0,",
			logins: list("|u|p"), skipped: list("line 2: in the trash")},
		{name: "names in the column for addresses", input: ownCloud + "Town library,ann,p,https://books.example/login,\nShop.example,bo,q,https://id.shop.example,\nc.example,cy,r,,",
			logins: list("https://books.example/login|ann|p", "https://id.shop.example|bo|q", "c.example|cy|r"), warnings: moved},
		{name: "a column of other addresses", input: "url,username,password,icon,seed\na.example,u,p,https://cdn.example/a.png,otpauth://totp/a",
			logins: list("a.example|u|p"), warnings: list("column 4 holds addresses too")},
		{name: "spaces before quotes", input: ownCloud + `"Town library", "ann", "p, ""q""", "https://books.example/login", "x"`,
			logins: list(`https://books.example/login|ann|p, "q"`), warnings: moved},
		{name: "a space before one quote", input: header + `a.example,u, "p"`, logins: list(`a.example|u| "p"`), warnings: list("line 2: the password begins", "line 2: the password was read with its quotes")},
		{name: "a second header for the same columns", input: "label,username,password,email,tags,url\nTitle,Username,Password,,[],URL\nForum,,p,bo@mail.example,[],https://b.example",
			logins: list("https://b.example|bo@mail.example|p")},
		{name: "logins in a group called Backup", input: keepassXML(dated("a", "2021-01-01", "nas.home.example", "p") + "<Group><Name>Backup</Name>" +
			dated("c", "2021-01-01", "offsite.home.example", "q") + dated("d", "2020-01-01", "nas.home.example:8443", "r") +
			dated("e", "2022-01-01", "nas.home.example", "s") + dated("f", "2020-01-01", "nas.home.example", "old") + "</Group>"),
			logins: list("nas.home.example|u|p|since 2021-01-01|was old", "offsite.home.example|u|q|since 2021-01-01",
				"nas.home.example:8443|u|r|since 2020-01-01", "nas.home.example|u|s|since 2022-01-01"),
			skipped: list("entry 5: an earlier copy")},
	})
}
