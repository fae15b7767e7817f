package format

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

const (
	keepassHeader   = `"Account","Login Name","Password","Web Site","Comments"` + "\n"
	lastpassHeader  = "url,username,password,totp,extra,name,grouping,fav\n"
	chromeHeader    = "name,url,username,password,note\n"
	firefoxHeader   = "url,username,password,httpRealm,formActionOrigin,guid,timeCreated,timeLastUsed,timePasswordChanged\n"
	bitwardenHeader = "folder,favorite,type,name,notes,fields,reprompt,login_uri,login_username,login_password,login_totp\n"
)

var one = list("https://a.example|u|p")

var dialectCases = []readCase{
	{name: "Chrome", format: "Chrome CSV", input: chromeHeader + "a,https://a.example,u,p,\"one, two\nthree\"\nb,https://b.example,v,,\n",
		logins: one, skipped: list("line 4: no password")},
	{name: "Chrome without trailing notes", input: chromeHeader + `"a","https://a.example","u","p"` + "\n", logins: one},
	{name: "Firefox", format: "Firefox CSV",
		input: firefoxHeader + "https://a.example,u,p,,,{1},1,1,1600000000000\nchrome://FirefoxAccounts,id,keys,,,{2},1,1,1600000000000\n" +
			"https://b.example,v,q,,,{3},1,1,1600000000\nhttps://c.example,w,r,,,{4},1,1,1.6E+12",
		logins:  list("https://a.example|u|p|changed 2020-09-13", "https://b.example|v|q|changed 2020-09-13", "https://c.example|w|r"),
		skipped: list("line 3: Firefox's sync keys"), warnings: list("line 5: a date is")},
	{name: "Safari", format: "Safari CSV", input: "Title,URL,Username,Password,Notes,OTPAuth\na,https://a.example,u,p,,\nb,https://b.example,Passwords\u00a0not\u00a0saved,x,,\n",
		logins: one, skipped: list("line 3: a site marked never to save")},
	{name: "old Safari", format: "Safari CSV", input: "Title,Url,Username,Password\na,https://a.example,u,p", logins: one},
	{name: "Bitwarden", format: "Bitwarden CSV",
		input:   bitwardenHeader + `,,login,a,,,0,"https://a.example,https://b.example/?x=1,2,androidapp://c",u,p,` + "\n,,note,n,text,,0,,,,\n" + `,,login,d,,,0,"d.example,e.example",v,q,`,
		logins:  list("https://a.example https://b.example/?x=1,2 androidapp://c|u|p", "d.example e.example|v|q"),
		skipped: list("line 3: not a login")},
	{name: "Bitwarden without reprompt", input: "collections,type,name,notes,fields,login_uri,login_username,login_password,login_totp\nc,login,a,,,https://a.example,u,p,", logins: one},
	{name: "Bitwarden with archivedDate", input: "type,name,reprompt,archivedDate,login_uri,login_username,login_password\nlogin,a,0,2025-01-01,https://a.example,u,p", logins: one},
	{name: "1Password", format: "1Password CSV", input: "Title,Url,Username,Password,OTPAuth,Favorite,Archived,Tags,Notes\na,https://a.example,u,p,,false,true,,", logins: one},
	{name: "old 1Password", input: "master-password,Notes,Password,Title,Type,URL,Username\nx,,p,a,Login,https://a.example,u", logins: one},
	{name: "KeePassXC", format: "KeePassXC CSV",
		input: "Group,Title,Username,Password,URL,Notes,Last Modified\nRoot/Bank/Kosz,a,u,a\\\\b,https://a.example,,2024-06-01T00:00:00Z\n" +
			"Root/Papierkorb/Alt,b,v,q,,,\nRoot,c,w,{REF:P@I:0101},,,",
		logins: list(`https://a.example|u|a\\b|since 2024-06-01`), skipped: list("line 3: in the trash", "line 4: it refers to another entry")},
	{name: "KeePass escapes", format: "KeePass CSV", input: keepassHeader + `"t","u","a\"b\\c\d","https://a.example","\\"`, logins: list(`https://a.example|u|a"b\c\d`)},
	{name: "KeePass saved again", input: "Account,Login Name,Password,Web Site,Comments\n" + `t,u,a\\b,https://a.example,`,
		logins: list(`https://a.example|u|a\\b`), warnings: list("line 2: the file was saved again")},
	{name: "LastPass", format: "LastPass CSV", input: lastpassHeader + "http://,u,a&amp;b,,,n,,0\nhttp://sn,,x,,\"NoteType:Card\nNumber:1\",c,,0\nhttp://group,,,,,,g,0\n",
		logins: list("|u|a&amp;b"), skipped: list("line 3: not a login", "line 5: not a login"), warnings: list("line 2: the password holds an HTML entity")},
	{name: "LastPass note without quotes", input: lastpassHeader + ",,,,one\ntwo\",name,folder,0\nhttps://a.example,u,p,,,a,,0",
		logins: one, skipped: list("line 2: expected 8 cells", "line 3: expected 8 cells")},
	{name: "Dashlane", format: "Dashlane CSV", input: "username,username2,username3,title,password,note,url,category,otpSecret\nu,x,,a,p,,https://a.example,,", logins: one},
	{name: "Proton", format: "Proton Pass CSV",
		input: "type,name,url,autofillUrls,email,username,password,note,totp,createTime,modifyTime,vault\n" +
			`login,a,"https://a.example/, https://b.example/",,u@a.example,,p,,,1,1600000000,v` + "\nwifi,w,,,,,x,,,1,1,v",
		logins: list("https://a.example/ https://b.example/|u@a.example|p|since 2020-09-13"), skipped: list("line 3: not a login")},
	{name: "NordPass", format: "NordPass CSV",
		input:  "name,url,additional_urls,username,password,note,cardholdername,cardnumber,full_name,type\n" + `a,https://a.example,"[""https://b.example""]",u,p,,,,,password` + "\nf,,,,,,,,,folder",
		logins: list("https://a.example https://b.example|u|p"), skipped: list("line 3: not a login")},
	{name: "RoboForm", format: "RoboForm CSV", input: "Name,Url,Login,Pwd,Note,Folder,Rf_fields\na,https://a.example,u,p,,/f,one,two", logins: one},
	{name: "Blur", input: "domain,label,username,email,password\nundefined,a,u,,p\nundefined,b,,,undefined", logins: list("|u|p"), skipped: list("line 3: no password")},
	{name: "Keeper", format: "Keeper CSV", input: `"f","a","u","p","https://a.example","","","PIN","1"` + "\n" + `"f","b","user","password","","",""`,
		logins: list("https://a.example|u|p", "|user|password"), warnings: list("the file has no header")},
	{name: "Dashlane legacy", format: "Dashlane legacy CSV", input: `"lone"` + "\n" + `"a","https://a.example","u","p",""` + "\n" + `"b","b.example","v","second","q",""`,
		logins: one, skipped: list("line 1: expected 5", "line 3: expected 5"), warnings: list("the file has no header")},
	{name: "Enpass", format: "Enpass CSV", input: `"a","Username","u","E-mail","","*Password","p","Website","a.example","note"` + "\n" + `"b","E-mail","v","Password","q",""`,
		logins: list("a.example|u|p", "|v|q")},
	{name: "Enpass with a header", format: "Enpass CSV", input: `"Title","Field","Value","Field","Value",.....,"Note"` + "\n" + `"a","Username","u","Password","p","URL","https://a.example",""`, logins: one},
}

var tableCases = []readCase{
	{name: "backslashes", input: header + `https://a.example,u,a\\b\`, logins: list(`https://a.example|u|a\\b\`)},
	{name: "edge space", input: header + "https://a.example,u, abc", logins: list("https://a.example|u| abc"), warnings: list("line 2: the password begins or ends with a space")},
	{name: "bare quote", input: header + `https://a.example,u,a"b`, logins: list(`https://a.example|u|a"b`)},
	{name: "CR LF in a password", input: header + "https://a.example,u,\"a\r\nb\"", logins: list("https://a.example|u|a\r\nb"), warnings: list("line 2: the password holds a line break")},
	{name: "Windows-1252", input: header + "https://a.example,u,p\xe4ss\x80\nhttps://b.example,\xe9,q\nhttps://c.example,w,\xc4\xa7",
		logins:   list("https://a.example|u|päss€", "https://b.example|é|q", "https://c.example|w|ħ"),
		warnings: list("line 2: the password is not UTF-8", "line 3: the username is not UTF-8", "line 4: the password was read as UTF-8")},
	{name: "one stray byte", input: header + "https://a.example,u,ö\xe4", logins: list("https://a.example|u|öä"), warnings: list("line 2: the password is not UTF-8")},
	{name: "replacement character", input: header + "https://a.example,u,p\ufffd", logins: list("https://a.example|u|p\ufffd"), warnings: list("line 2: the password holds the replacement")},
	{name: "semicolons", input: "url;username;password\na.example;u;p,q", logins: list("a.example|u|p,q")},
	{name: "German", input: "Titel,Benutzername,Passwort,URL\na,u,p,https://a.example", logins: one},
	{name: "Spanish in Windows-1252", input: "Sitio web;Usuario;Contrase\xf1a\nhttps://a.example;u;p", logins: one},
	{name: "Japanese", input: "ウェブサイト,ユーザー名,パスワード\nhttps://a.example,u,p", logins: one},
	{name: "rows above the header", input: "\n\nsep=;\nPasswords;March\nLogin;;Password\nURL;User Name;PASSWORD\n ; ;\nhttps://a.example;u;p\n;;\n", logins: one},
	{name: "spaces after separators", input: "url, username, password\nhttps://a.example, u, \" p,\"", logins: list("https://a.example|u| p,"), warnings: list("line 2: the password begins")},
	{name: "separator after every row", input: header + "https://a.example,u,p,\nhttps://b.example,v,q,", logins: list("https://a.example|u|p", "https://b.example|v|q")},
	{name: "comma in a bare password", input: chromeHeader + "b,https://b.example,v,q,r,\na,https://a.example,u,p,", logins: one, skipped: list("line 2: expected 5 cells and found 6")},
	{name: "short rows", input: chromeHeader + "b,https://b.example,q\na,https://a.example,u,p", logins: one,
		skipped: list("line 2: expected 5 cells and found 3"), warnings: list("line 3: the row has fewer cells")},
	{name: "unclosed quotes", input: header + "https://b.example,v,\"q\nhttps://a.example,u,\"p\"\nhttps://c.example,w,\"r\"s\nhttps://d.example,x,\"t",
		logins: one, skipped: list("line 2: its quotes", "line 4: its quotes", "line 5: its quotes")},
	{name: "JSON as a password", input: header + `https://b.example,v,"{""token"":""` + strings.Repeat("x", 200) + "\"\"}\"\nhttps://c.example,w," + strings.Repeat("x", 5000) + "\nhttps://a.example,u,p",
		logins: one, skipped: list("line 2: the password is a program's JSON", "line 3: the password, username or title is over the limit")},
	{name: "two files joined", input: header + "https://a.example,u,p\n" + chromeHeader + "b,https://b.example,v,q,", logins: list("https://a.example|u|p", "https://b.example|v|q")},
	{name: "login that reads like a header", input: keepassHeader + `"Title","User Name","Password","",""`, logins: list("|User Name|Password")},
	{name: "address in the name column", input: "Name,Email,Password\na.example,u,p\nMy bank,v,q", logins: list("a.example|u|p", "|v|q"), warnings: list("no url column")},
	{name: "header alone", input: header, warnings: list("the file holds no login")},
	{name: "columns by name", input: "Wo,Wer,Geheim,password\nhttps://a.example,u,p,x", columns: map[string]string{"url": "wo", "username": "Wer", "password": "Geheim"}, logins: one},
	{name: "columns by number", input: "p;u;https://a.example", columns: map[string]string{"url": "3", "username": "2", "password": "1"}, logins: one},
	{name: "number under a header", input: "url,username,password,password\nhttps://a.example,u,x,p", columns: map[string]string{"password": "4"}, logins: one},
	{name: "no such column", input: "url,password,colour\nhttps://a.example,p,red", columns: map[string]string{"username": ""}, logins: list("https://a.example||p")},
}

func TestDialects(t *testing.T) { runCases(t, dialectCases) }
func TestTables(t *testing.T)   { runCases(t, tableCases) }

func TestEncodingsAndLineEnds(t *testing.T) {
	const table = "\"url\",username,password\nhttps://a.example,é,pä🔑\nhttps://b.example,v,\n"
	for name, enc := range map[string]encoding.Encoding{
		"UTF-8":           unicode.UTF8,
		"UTF-8 BOM":       unicode.UTF8BOM,
		"UTF-16LE BOM":    unicode.UTF16(unicode.LittleEndian, unicode.UseBOM),
		"UTF-16BE BOM":    unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
		"UTF-16LE":        unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM),
		"UTF-16BE":        unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
		"UTF-32 with BOM": utf32.UTF32(utf32.LittleEndian, utf32.UseBOM),
	} {
		var cases []readCase
		for _, end := range list("\n", "\r\n", "\r", "\r\r\n") {
			for _, separator := range separators {
				input, err := enc.NewEncoder().String(strings.NewReplacer("\n", end, ",", string(separator)).Replace(table))
				if err != nil {
					t.Fatal(err)
				}
				cases = append(cases, readCase{name: fmt.Sprintf("%s %q %q", name, end, separator), input: input,
					logins: list("https://a.example|é|pä🔑"), skipped: list("line 3: no password")})
			}
		}
		runCases(t, cases)
	}
}

// Rows and CR LF pairs straddle the reader's buffers at many offsets.
func TestLongTableFromPipe(t *testing.T) {
	var b strings.Builder
	b.WriteString(chromeHeader)
	for i := range 5000 {
		fmt.Fprintf(&b, "n,https://a.example,u,\"p\"\"%d\",\"one\r\n%s\"\r\n", i, strings.Repeat("x", i%37))
	}
	var progress []int
	f, err := Read(iotest.HalfReader(strings.NewReader(b.String())), Options{Progress: func(rows int) { progress = append(progress, rows) }})
	if err != nil || len(f.Logins) != 5000 {
		t.Fatalf("Read: %v", err)
	}
	for i, l := range f.Logins {
		if l.Password != fmt.Sprintf(`p"%d`, i) || l.Where != fmt.Sprint("line ", 2+2*i) {
			t.Fatalf("login %d = %+v", i, l)
		}
	}
	if !slices.Equal(progress, []int{1000, 2000, 3000, 4000, 5000}) {
		t.Errorf("progress = %v", progress)
	}
}

func TestReadErrorIsNotTheEnd(t *testing.T) {
	for _, start := range list(header+"https://a.example,u,p", `{"items":[]}`, "<KeePassFile/>") {
		for _, padding := range []int{0, 2 * sniffSize} {
			r := io.MultiReader(strings.NewReader(start+strings.Repeat("\n", padding)), iotest.ErrReader(io.ErrClosedPipe))
			if _, err := Read(r, Options{}); err == nil {
				t.Errorf("%q was read despite the error", start)
			}
		}
	}
}

func TestColumnErrors(t *testing.T) {
	for _, tc := range []struct {
		input   string
		columns map[string]string
		want    string
	}{
		{"url,username,Geheim\nhttps://a.example,u,s3cret", nil, "--column password="},
		{"url,Wer,password\nhttps://a.example,u,s3cret", nil, "no username column"},
		{"Wo,username,password\na.example,u,s3cret", nil, "no url column"},
		{"url,username,password,Password\nhttps://a.example,u,s3cret,x", nil, "columns 3 and 4"},
		{"https://a.example,user,password\nhttps://b.example,u,s3cret", nil, "no password column"},
		{header, map[string]string{"url": "Wo"}, `no column "Wo"`},
		{header, map[string]string{"pin": "x"}, `"pin" is not the role`},
	} {
		_, err := Read(strings.NewReader(tc.input), Options{Columns: tc.columns})
		wantError(t, err, tc.want)
	}
}
