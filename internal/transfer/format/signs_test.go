package format

import (
	"fmt"
	"strings"
	"testing"
)

const (
	enpassLogin    = `"Shop","Username","u","*Password","p","Website","https://a.example"` + "\n"
	enpassIdentity = `"Me","City","Oslo","Country","Norway","ZIP","0150"` + "\n"
	kasperskyLogin = "Website name: Shop\nWebsite URL: https://a.example\nLogin name: \nLogin: u\nPassword: p\nComment: "
	tagsHeader     = `"tags","title","url","username","password"` + "\n"
)

func titled(id, title, url, password string) string {
	return entry(id, "", "u", password, field("Title", title)+field("URL", url))
}

// signCases are files that look like another format than their own.
var signCases = []readCase{
	{name: "Enpass with a card first", format: "Enpass CSV", input: `"Card","Username","","*Login password","","Website",""` + "\n" + enpassIdentity + enpassLogin,
		logins: one, skipped: list("line 1: no password", "line 2: no password")},
	{name: "Enpass with a note first", format: "Enpass CSV", input: `"Note","text"` + "\n" + enpassLogin, logins: one, skipped: list("line 1: no password")},
	{name: "Enpass without quotes", format: "Enpass CSV", input: "Mail,Username,user,*Password,password,Website,https://b.example,Website,c.example\n" + strings.ReplaceAll(enpassLogin, `"`, ""),
		logins: list("https://b.example c.example|user|password", "https://a.example|u|p")},
	{name: "Enpass from a German spreadsheet", format: "Enpass CSV", input: "Shop;Benutzername;u;*Passwort;p;Webseite;https://a.example;;\n", logins: one},
	{name: "Enpass with a username under another label", format: "Enpass CSV", input: strings.Replace(enpassLogin, "Username", "Kundennummer", 1),
		logins: list("https://a.example||p"), warnings: list("line 1: no username was found")},
	{name: "Enpass with spaces after commas", input: "Shop, Username, u, *Password, p, Website, https://a.example", logins: one},
	{name: "Keeper with semicolons", format: "Keeper CSV", input: `"f";"a";"u";"p";"https://a.example";"";""`, logins: one, warnings: list("the file has no header")},
	{name: "Keeper without quotes", format: "Keeper CSV",
		input:  "f,a,u,p,https://a.example,,,PIN,1\n,b,v@b.example,\"q,r\",b.example,,\n,c,w,s,t,https://c.example,,\n,d,x,y,,,,PIN,2",
		logins: list("https://a.example|u|p", "b.example|v@b.example|q,r", "|x|y"), skipped: list("line 3: its address stands"), warnings: list("the file has no header")},
	{name: "Keeper's custom fields, by number", columns: map[string]string{"url": "5", "username": "3", "password": "4"},
		input:  "f,a,u,p,https://a.example,,,PIN,1\n,b,v,q,b.example,,\n,c,w,s,t,https://c.example,,\n,d,x,y,,,",
		logins: list("https://a.example|u|p", "b.example|v|q", "|x|y"), skipped: list("line 3: expected 7")},
	{name: "old Dashlane with e-mail addresses", format: "Dashlane legacy CSV",
		input:  `"a","https://a.example","u","u@a.example","p",""` + "\n" + `"b","b.example","","v@b.example","q","my note"`,
		logins: list("https://a.example|u|p", "b.example|v@b.example|q"), warnings: list("the file has no header")},
	{name: "old Dashlane with a bare quote in a note", format: "Dashlane legacy CSV",
		input:  `"b","b.example","v","q","5" disk` + "\nand more\"\n" + `"a","https://a.example","u","p",""`,
		logins: one, skipped: list("line 1: its quotes", "line 2: expected 5"), warnings: list("the file has no header")},
	{name: "old Dashlane from a spreadsheet, by number", columns: map[string]string{"url": "2", "username": "3", "password": "4"},
		input:  "a,https://a.example,u,p,,\nb,b.example,v,v@b.example,q,",
		logins: list("https://a.example|u|p", "b.example|v|v@b.example"), warnings: list("line 2: the password looks like an e-mail")},
	{name: "a login of a type that is new", input: bitwardenHeader + ",,site,a,,,0,https://a.example,u,p,", logins: one},
	{name: "Kaspersky", format: "Kaspersky text", input: strings.ReplaceAll("Websites\n\n"+kasperskyLogin+"one\nPassword: old\n---\ntwo\n\n---\n\n"+
		"Applications\n\nApplication: Mail\nLogin name: work\nLogin: v\nPassword: q: ---,\"\nComment:\n\n---\n\nNotes\n\nName: n\nText: x\nPassword: y\n\n---\n", "\n", "\r\n"),
		logins: list("https://a.example|u|p", `|v|q: ---,"`), skipped: list("entry 3: no password")},
	{name: "Kaspersky, damaged", input: "Websites\n\n" + kasperskyLogin + "\n" + kasperskyLogin + "\n---\n" +
		strings.Replace(kasperskyLogin, ": p\n", ": p\nq\n", 1) + "\n---\n" + strings.TrimSuffix(kasperskyLogin, "\nComment: "),
		logins: one, skipped: list("entry 2: its fields", "entry 3: its fields"), warnings: list("entry 1: the comment seems to run on")},
	{name: "a header with names in Enpass's places", format: "CSV", input: "Nr,Username,Farbe,Password,Ort,URL,Rest\n1,u,x,p,y,https://a.example,z", logins: one},
	{name: "rows like Enpass's under a header", input: "name,note,username,tags,password\na,user,u@a.example,password,p", logins: list("|u@a.example|p"), warnings: list("no url column")},
	{name: "RoboForm's apostrophes", format: "RoboForm CSV", input: "Name,URL,MatchUrl,Login,Password,Note,Folder,RfFieldsV2\nA,a.example,,'@u,'@p,,\nB,b.example,,v,''q,,\nC,c.example,,w,'r,,",
		logins: list("a.example|@u|@p", "b.example|v|'q", "c.example|w|'r")},
	{name: "others' apostrophes", input: header + "a.example,'@u,''p", logins: list("a.example|'@u|''p")},
	{name: "Zoho's short header", format: "Zoho Vault CSV", input: `"Secret Name","Secret URL","Notes"` + "\n" + `"a","https://a.example","","u","p","1234"`,
		logins: one, warnings: list("the file has no header for its passwords")},
	{name: "Zoho's packed cell", format: "Zoho Vault CSV", input: "Password Name,Password URL,SecretData,CustomData,Folder Name\n" +
		"a,https://a.example,\"SecretType:Web Account\r\nUser Name:u\r\nPassword:p:1\r\n\",,f,\nb,,\"SecretType:Bank Account\nIBAN:1\",,,",
		logins: list("https://a.example|u|p:1"), skipped: list("line 6: no password")},
	{name: "Password Exporter", input: "# Generated by Password Exporter; Export format 1.1; Encrypted: false\nhostname,username,password,formSubmitURL,httpRealm,usernameField\na.example,u,p%26,,,",
		logins: list("a.example|u|p%26"), warnings: list("line 3: the password holds a code")},
	{name: "escaped quotes in tags", input: tagsHeader + "\"(\n    \\\"a\\\",\n    \\\"b\\\"\n)\",\"t\",\"a.example\",\"u\",\"p\\\\\"\"\\\"\n" + `"\"c\"","t","b.example","v","q"`,
		logins: list(`a.example|u|p\\"\`, "b.example|v|q")},
	{name: "an escaped quote in a password", input: tagsHeader + `"","t","a.example","u","p\"q\""`, logins: list(`a.example|u|p"q"`), warnings: list(`line 2: the password's \"`)},
	{name: "an unknown header and numbers", input: "Wo;Wer;Geheim\nhttps://a.example;u;p", columns: map[string]string{"url": "1", "username": "2", "password": "3"},
		logins: one, warnings: list("line 1: the row has no address")},
	{name: "SafeInCloud", format: "SafeInCloud XML", input: `<database><label name="l"/><card title="Web" template="true"><field type="password"/></card>
		<card title="a" time_stamp="1600000000000"><field name="Wer" type="login">u</field><field type="password">p</field><field type="website">a.example</field><notes>n</notes></card>
		<card title="b" deleted="true"><field type="password">q</field></card><card title="c"><field type="pin">1</field></card></database>`,
		logins: list("a.example|u|p|since 2020-09-13"), skipped: list("card 3: in the trash", "card 4: no password")},
	{name: "KeePass's Backup group", input: keepassXML("<Group><Name>Backup</Name>" +
		titled("a", "Shop", "a.example/old", "p1") + titled("c", "Old name", "a.example", "p2") + titled("d", "Shop", "b.example", "q") + "</Group>" +
		"<Group><Name>Servers</Name>" + titled("e", "Shop", "a.example", "p") + "<Group><Name>Backup</Name>" + titled("f", "Shop", "a.example", "r") + "</Group></Group>"),
		logins: list("b.example|u|q", "a.example|u|p|was p1|was p2", "a.example|u|r"), skipped: list("entry 1: an earlier copy", "entry 2: an earlier copy")},
	{name: "the Backup group in CSV", input: "Group,Title,Username,Password,URL,Notes\nRoot/Backup,a,u,old,,\nRoot,a,u,p,,", logins: list("|u|p|was old"), skipped: list("line 2: an earlier copy")},
	{name: "KeePass 1", format: "KeePass XML", input: `<pwlist><pwentry><group>Web</group><title>a</title><username>u</username><url>a.example</url><password>p</password><lastmodtime>2010-01-02T03:04:05</lastmodtime></pwentry>
		<pwentry><group>Backup</group><title>a</title><username>u</username><password>old</password></pwentry></pwlist>`,
		logins: list("a.example|u|p|since 2010-01-02|was old"), skipped: list("entry 2: an earlier copy")},
	{name: "flat JSON with other formats' keys", format: "JSON", input: `[{"category":"Social","fields":[],"title":"a","url":"https://a.example","username":"u","password":"p"}]`, logins: one},
	{name: "flat JSON with a login key", format: "JSON", input: `[{"name":"a","url":"https://a.example","login":"u","pwd":"p"}]`, logins: one},
	{name: "flat JSON with an unknown key", input: `[{"url":"a.example","wer":"u","password":"p"}]`, logins: list("a.example||p"), warnings: list("item 1: no key names a username")},
	{name: "Enpass JSON in the user's category", input: `{"items":[{"category":"6f1d","template_type":"login.default","fields":[{"type":"password","value":"p"}]}]}`, logins: list("||p")},
}

func TestSigns(t *testing.T) { runCases(t, signCases) }

// An escaped cell must not be judged on the part that one buffer holds.
func TestEscapedCellsAcrossBuffers(t *testing.T) {
	var b strings.Builder
	b.WriteString(tagsHeader)
	for i := range 3000 {
		fmt.Fprintf(&b, `"(\"%s\")","t","a.example","u","p\"",""%d"`+"\n", strings.Repeat("x", i%41), i)
	}
	f := mustRead(t, b.String())
	if len(f.Logins) != 3000 {
		t.Fatalf("%d logins; skipped %v", len(f.Logins), f.Skipped)
	}
	for i, l := range f.Logins {
		if l.Password != fmt.Sprintf(`p\","%d`, i) {
			t.Fatalf("login %d has %q", i, l.Password)
		}
	}
}
