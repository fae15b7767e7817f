package format

import (
	"bytes"
	"crypto/aes"
	"crypto/cipher"
	"crypto/hkdf"
	"crypto/hmac"
	"crypto/pbkdf2"
	"crypto/sha256"
	"encoding/base64"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"golang.org/x/crypto/argon2"
	"golang.org/x/text/encoding/unicode"
)

const bitwardenJSON = `{"items":[{"type":1,"name":"a","login":{"uris":[{"uri":"https://a.example"}],"username":"u","password":"p"}}],"encrypted":false}`

func entry(id, modified, username, password, more string) string {
	return fmt.Sprintf(`<Entry><UUID>%s</UUID><Times><LastModificationTime>%s</LastModificationTime></Times>`+
		`<String><Key>UserName</Key><Value>%s</Value></String><String><Key>Password</Key><Value>%s</Value></String>%s</Entry>`,
		base64.StdEncoding.EncodeToString([]byte(strings.Repeat(id, 16))), modified, username, password, more)
}

func keepassXML(body string) string {
	return `<KeePassFile><Root><Group>` + body + `</Group></Root><Meta><RecycleBinUUID>YmJiYmJiYmJiYmJiYmJiYg==</RecycleBinUUID></Meta></KeePassFile>`
}

func field(key, value string) string {
	return "<String><Key>" + key + "</Key><Value>" + value + "</Value></String>"
}

func utf16(s string) string {
	wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(s) // s is valid
	return wide
}

var formatCases = []readCase{
	{name: "Bitwarden", format: "Bitwarden JSON", input: `{"folders":[{"name":"f"}],"items":[
		{"type":1,"name":"a","revisionDate":"2024-01-01T00:00:00.000Z","fields":[{"name":"PIN"}],
		 "login":{"uris":[{"uri":null},{"uri":"https://a.example"},{"uri":"https://b.example"}],"username":"u","password":"p\u00e4\\ö","fido2Credentials":[{"keyValue":"k"}]},
		 "passwordHistory":[{"password":"PIN: 1","lastUsedDate":"2023-01-01T00:00:00Z"},{"password":"old","lastUsedDate":"2022-01-01T00:00:00Z"}]},
		{"type":1,"name":"b","revisionDate":"2024-01-01T00:00:00Z","login":{"uris":null,"username":null,"password":"q"},
		 "passwordHistory":[{"password":"Gone: 1","lastUsedDate":"2023-01-01T00:00:00Z"},{"password":"old","lastUsedDate":"2022-01-01T00:00:00Z"}]},
		{"type":1,"name":"c","deletedDate":"2024-01-01T00:00:00Z","login":{"password":"r"}},
		{"type":3,"name":"d","favorite":false,"card":{}},
		{"type":1,"name":"e","login":{"password":["s"]}}, 7]}`,
		logins:  list(`https://a.example https://b.example|u|pä\ö|changed 2022-01-01|passkey`, "||q|since 2024-01-01"),
		skipped: list("item 3: in the trash", "item 4: not a login", "item 5: its fields", "item 6: its fields")},
	{name: "JSON in UTF-16", input: utf16(bitwardenJSON), logins: one},
	{name: "JSON in Windows-1252", input: strings.Replace(bitwardenJSON, `"p"`, "\"\\\"\xe4\"", 1), logins: list(`https://a.example|u|"ä`), warnings: list("item 1: the password is not UTF-8")},
	{name: "half a surrogate pair", input: strings.Replace(bitwardenJSON, `"p"`, `"\ud800"`, 1), logins: list("https://a.example|u|\ufffd"), warnings: list("item 1: the password holds the replacement")},
	{name: "empty list", input: "[]", warnings: list("the file holds no login")},
	{name: "Bitwarden ZIP", input: zipOf("attachments/1/x.csv", header+"https://b.example,v,q", "data.json", bitwardenJSON), logins: one},
	{name: "1PUX", format: "1Password 1PUX", input: zipOf("export.attributes", "{}", "export.data", `{"accounts":[{"attrs":{"name":"n"},"vaults":[{"attrs":{},"items":[
		{"trashed":true,"categoryUuid":"001","overview":{"url":"https://a.example"},"details":{"loginFields":[{"designation":"password","value":"old"}]}},
		{"item":{"categoryUuid":"001","state":"archived","overview":{"url":"https://a.example","urls":[{"url":"https://a.example"}]},
		 "details":{"passwordHistory":[{"time":1600000000},{"time":1500000000}],"loginFields":[{"designation":"password","value":"p"},{"designation":"username","value":"u"}]}}},
		{"categoryUuid":"005","updatedAt":1600000000,"details":{"password":"q"}},
		{"categoryUuid":"001","details":{"loginFields":[{"fieldType":"P","value":"r"},{"fieldType":"P","value":"r"}]}},
		{"categoryUuid":"001","details":{"loginFields":[{"fieldType":"P","value":"s"},{"fieldType":"P","value":"t"}]}},
		{"categoryUuid":"002"}]}]}]}`),
		logins:  list("https://a.example|u|p|changed 2020-09-13", "||q|since 2020-09-13", "||r"),
		skipped: list("item 1: in the trash", "item 5: it has several concealed", "item 6: not a login")},
	{name: "1PIF", format: "1Password 1PIF", input: `{"typeName":"system.folder.Regular"}` + "\r\n" + pifSeparator + "\r\n" +
		`{"typeName":"webforms.WebForm","location":"https://a.example","secureContents":{"fields":[{"designation":"username","value":"u"},{"designation":"password","value":"p"}]}}` + "\n" + pifSeparator + "\n",
		logins: one, skipped: list("item 1: not a login")},
	{name: "Proton", format: "Proton Pass JSON", input: zipOf("Proton Pass/data.json", `{"encrypted":true,"vaults":{"id":{"name":"v","items":[
		{"state":1,"modifyTime":1600000000,"data":{"type":"login","content":{"itemUsername":"","itemEmail":"u@a.example","password":"p","autofillUrls":[{"url":"https://a.example"}],"passkeys":[{}]}}},
		{"state":2,"data":{"type":"login","content":{"password":"q"}}},
		{"state":1,"data":{"type":"wifi","content":{"password":"r"}}},
		{"state":1,"data":{"type":"login","content":{"username":"v","password":"s","urls":["b.example"]}}}]}}}`),
		logins: list("https://a.example|u@a.example|p|since 2020-09-13|passkey", "b.example|v|s"), skipped: list("item 2: in the trash", "item 3: not a login")},
	{name: "CXF", format: "FIDO CXF", input: `{"version":{"major":1},"accounts":[{"collections":[{"items":[{"item":"x"}]}],"items":[
		{"modifiedAt":1600000000,"scope":{"urls":["a.example"],"androidApps":[{"bundleId":"com.a"}]},"credentials":[
		 {"type":"passkey","rpId":"a.example","username":"u","key":"k"},{"type":"basic-auth","username":{"value":"u"},"password":{"value":"p"}}]},
		{"credentials":[{"type":"note"}]}]}]}`,
		logins: list("a.example androidapp://com.a|u|p|since 2020-09-13|passkey"), skipped: list("item 2: not a login")},
	{name: "Enpass", format: "Enpass JSON", input: `{"items":[{"category":"login","trashed":0,"fields":[{"type":"username","value":""},{"type":"email","value":"u"},
		{"type":"password","value":"x","deleted":1},{"type":"password","value":"p"},{"type":"url","value":"https://a.example"}]},{"category":"login","trashed":1,"fields":[]}]}`,
		logins: one, skipped: list("item 2: in the trash")},
	{name: "Keeper", format: "Keeper JSON", input: `{"records":[{"title":"a","$type":"login","login":"u","password":"p","login_url":"https://a.example"},{"title":"w","$type":"wifiCredentials","password":"q"}]}`,
		logins: one, skipped: list("item 2: not a login")},
	{name: "Dashlane JSON", format: "Dashlane JSON", input: `{"AUTHENTIFIANT":[{"domain":"https://a.example","email":"u","login":"","password":"p","title":"a"}],"EMAIL":[{"email":"e"}]}`, logins: one},
	{name: "plain JSON", format: "JSON", input: `[{"url":"https://a.example","username":"u","password":"p"}]`, logins: one},
	{name: "Safari ZIP", format: "Safari CSV", input: zipOf("Historial.json", `{"history":[]}`, "__MACOSX/._Contraseñas.csv", "\x00", "Contraseñas.csv", "Title,URL,Username,Password\na,https://a.example,u,p"), logins: one},
	{name: "Dashlane ZIP", input: zipOf("ids.csv", "type,number,name\n", "empty.csv", "", "credentials.csv", "username,username2,username3,title,password,url\nu,,,a,p,https://a.example\nv,,,b,,"),
		logins: one, skipped: list("credentials.csv line 3: no password")},
	{name: "KeePass", format: "KeePass XML", input: keepassXML(
		entry("c", "2025-01-01T00:00:00Z", "{REF:U@I:61616161616161616161616161616161}", "x{ref:p@i:61616161616161616161616161616161}", "") +
			entry("a", "2024-01-01T00:00:00Z", "u", " p&amp;", field("URL", "https://a.example")+field("KP2A_URL_1", "b.example")+field("KPEX_PASSKEY_PRIVATE_KEY_PEM", "k")+field("password", "custom")+
				"<History>"+entry("a", "2022-01-01T00:00:00Z", "u", " p&amp;", "")+entry("a", "2020-01-01T00:00:00Z", "u", "old", "")+"</History>") +
			entry("d", "2024-01-01T00:00:00Z", "v", "q", "<History>"+entry("d", "ANid1Q4AAAA=", "v", "q", "")+"</History>") +
			entry("e", "", "w", "{REF:P@I:65656565656565656565656565656565}", "") +
			"<Group><Group>" + entry("f", "", "x", "r", "") + "</Group><UUID>YmJiYmJiYmJiYmJiYmJiYg==</UUID></Group>"),
		logins:  list("|u|x p&", "https://a.example b.example|u| p&|changed 2022-01-01|passkey", "|v|q|since 2020-01-01"),
		skipped: list("entry 4: it refers to an entry", "entry 5: in the trash"), warnings: list("entry 2: the password begins")},
	{name: "XML in a declared code page", input: `<?xml version="1.0" encoding="windows-1251"?>` + keepassXML(entry("a", "", "u", "\xff", "")), logins: list("|u|я")},
	{name: "XML in UTF-16", input: utf16(`<?xml version="1.0" encoding="utf-16"?>` + keepassXML(entry("a", "", "u", "ä", ""))), logins: list("|u|ä")},
	{name: "KeePassX", input: `<!DOCTYPE KEEPASSX_DATABASE><database><group><title>Web</title><entry><username>u</username><password>p</password><url>a.example</url>` +
		`<lastmod>2017-01-02T03:04:05</lastmod></entry></group><group><title>Backup</title><entry><password>old</password></entry></group></database>`,
		logins: list("a.example|u|p|since 2017-01-02"), skipped: list("entry 2: in the trash")},
}

func TestFormats(t *testing.T) { runCases(t, formatCases) }

func TestZIPFromPipe(t *testing.T) {
	f, err := Read(iotest.OneByteReader(strings.NewReader(zipOf("data.json", bitwardenJSON))), Options{})
	if err != nil || !slices.Equal(summarise(f), one) {
		t.Fatalf("Read = %v, %v", f, err)
	}
}

var refusals = []struct{ input, want string }{
	{"", "empty"},
	{"\xef\xbb\xbf \n", "empty"},
	{"\x03\xd9\xa2\x9a\x67\xfb\x4b\xb5", "export it as XML"},
	{"-----BEGIN PGP MESSAGE-----\n", "without PGP"},
	{"\x8c\x0d\x04\x09\x03", "without PGP"},
	{zipOf("Proton Pass/data.pgp", "x"), "without PGP"},
	{"age-encryption.org/v1\n", "--format json"},
	{`{"items":[{"type":1,"name":"2.a|b|c","login":{"password":"2.s3cret|b|c"}}],"encrypted":true}`, "Password protected"},
	{`[{"id":"x","unconfirmed":false,"findings":[]}]`, "holds no passwords"},
	{`{"name":"s3cret"}`, "known format"},
	{`{"items":[{"colour":"red"}]}`, "known format"},
	{bitwardenJSON[:100], "cut short"},
	{bitwardenJSON + "s3cret", "damaged"},
	{"```json\n" + bitwardenJSON, "code fence"},
	{"<!DOCTYPE html><html></html>", "a web page"},
	{`<database><table name="users"><row password="s3cret"/></table></database>`, "outer element is <database>"},
	{`<database><group><entry><secret>s3cret</secret></entry></group></database>`, "outer element is <database>"},
	{`<database><card title="s3cret"><front>q</front></card></database>`, "outer element is <database>"},
	{`<passwordsafe delimiter="x"><entry><password>s3cret</password></entry></passwordsafe>`, "outer element is <passwordsafe>"},
	{`{"version":1,"s3cret":2,"db":{}}`, "the keys version, db"},
	{`{"items":[{"name":"a","credentials":[{"user":"u","secret":"s3cret"}]}]}`, "the keys credentials, name"},
	{`[{"item":{"secret":"s3cret"}}]`, "the keys item"},
	{`[{"state":"x","data":{"secret":"s3cret"}}]`, "the keys data, state"},
	{`[{"name":"a","login":"u","secret":"s3cret"}]`, "the keys login, name, secret"},
	{`{"logins":[{"hostname":"https://a.example","encryptedPassword":"s3cret"}]}`, "about:logins"},
	{"SQLite format 3\x00\x10\x00", "SQLite"},
	{"%PDF-1.7\n", "PDF"},
	{"\x1f\x8b\x08\x00", "unpack it"},
	{"\xd0\xcf\x11\xe0\xa1\xb1", "spreadsheet"},
	{"PWS3\x01\x07\x10,\xf3\x02s3cret", "not text"},
	{"My logins\n\nSite: a\nLogin: u\nPassword: s3cret,1\n\n---\n", `lines such as "Password:"`},
	{"Dear reader\ns3cret\n", "no columns"},
	{"# Generated by Password Exporter; Export format 1.1; Encrypted: true\n" + header, "obscured"},
	{"a,u,s3cret,https://a.example,\nb,v,q,https://b.example,", "--column url=4 "},
	{"a.example,https://a.example,u@a.example,s3cret,", "--column url=2 --column username=3 "},
	{"f,a,u,s3cret,https://a.example,,", "--column url=5 --column username=N "},
	{"f,a,s3cret,u@a.example,https://a.example,,", "--column url=5 --column username=4 "},
	{zipOf("x.csv", "url;username;Geheim\nhttps://a.example;u;s3cret"), "line 1 names column 1 as the url, column 2 as the username"},
	{header + "s3cret,https://a.example,u", "do not follow the header"},
	{"https://a.example,Website,s3cret,*Password,u,Username,Shop", "column 1 holds addresses"},
	{",Website,,*Password,,Username,Card\nhttps://a.example,Website,s3cret,*Password,u,Username,Shop", "do not follow the header"},
	// Other programs' orders, which fit the widths of Dashlane and Keeper.
	{`"Name","URL","Memo"` + "\n" + `"a","https://a.example","m","u","s3cret"`, "no password column"},
	{`"a","https://a.example","","u","s3cret"`, "column 2 holds addresses"},
	{`"a","https://a.example","u","u@a.example","s3cret"`, "column 2 holds addresses"},
	{`"a","Login","Work","memo","https://a.example","u","s3cret"`, "column 5 holds addresses"},
	{keepassXML(entry("a", "", "u", "&s3cret;", "")), "damaged"},
	{keepassXML(entry("a", "", "u", "p", ""))[:120], "cut short"},
	{keepassXML(entry("a", "", "u", "\xe4", "")), "not UTF-8"},
	{keepassXML(`<Entry><String><Key>Password</Key><Value Protected="True">s3cret</Value></String></Entry>`), "still encrypted"},
	{zipOf("xl/workbook.xml", ""), "spreadsheet"},
	{zipOf("photo.png", "x"), "no password export"},
	{zipOf("data.json", bitwardenJSON)[:60], "damaged"},
}

func TestRefusals(t *testing.T) {
	for _, tc := range refusals {
		t.Run(tc.want, func(t *testing.T) {
			_, err := Read(strings.NewReader(tc.input), Options{})
			wantError(t, err, tc.want)
		})
	}
}

func seal(t *testing.T, key []byte, plaintext string) string {
	encKey, encErr := hkdf.Expand(sha256.New, key, "enc", 32)
	macKey, macErr := hkdf.Expand(sha256.New, key, "mac", 32)
	block, err := aes.NewCipher(encKey)
	if err := errors.Join(encErr, macErr, err); err != nil {
		t.Fatal(err)
	}
	iv, pad := make([]byte, 16), 16-len(plaintext)%16
	data := append([]byte(plaintext), bytes.Repeat([]byte{byte(pad)}, pad)...)
	cipher.NewCBCEncrypter(block, iv).CryptBlocks(data, data)
	mac := hmac.New(sha256.New, macKey)
	mac.Write(slices.Concat(iv, data))
	b64 := base64.StdEncoding.EncodeToString
	return "2." + b64(iv) + "|" + b64(data) + "|" + b64(mac.Sum(nil))
}

func protected(kdf, check, data string) string {
	return fmt.Sprintf(`{"encrypted":true,"passwordProtected":true,"salt":"c2FsdA==",%s,"encKeyValidation_DO_NOT_EDIT":%q,"data":%q}`, kdf, check, data)
}

func TestPasswordProtected(t *testing.T) {
	pbkdf2Key, err := pbkdf2.Key(sha256.New, "right", []byte("c2FsdA=="), 10, 32)
	if err != nil {
		t.Fatal(err)
	}
	salt := sha256.Sum256([]byte("c2FsdA=="))
	for kdf, key := range map[string][]byte{
		`"kdfType":0,"kdfIterations":10,"kdfMemory":null`:                pbkdf2Key,
		`"kdfType":1,"kdfIterations":2,"kdfMemory":1,"kdfParallelism":2`: argon2.IDKey([]byte("right"), salt[:], 2, 1024, 2, 32),
	} {
		open := func(input, passphrase string) (*File, error) {
			return Read(strings.NewReader(input), Options{Passphrase: func() (string, error) { return passphrase, nil }})
		}
		input := protected(kdf, seal(t, key, "check"), seal(t, key, bitwardenJSON))
		if f, err := open(input, "right"); err != nil || !f.Encrypted || !slices.Equal(summarise(f), one) {
			t.Errorf("Read = %v, %v", f, err)
		}
		if _, err := open(input, "wrong"); !errors.Is(err, ErrWrongPassphrase) {
			t.Errorf("wrong passphrase: %v", err)
		}
		if _, err := Read(strings.NewReader(input), Options{}); !errors.Is(err, ErrNeedsPassphrase) {
			t.Errorf("no passphrase: %v", err)
		}
		_, err := open(protected(kdf, seal(t, key, "check"), seal(t, salt[:], bitwardenJSON)), "right")
		wantError(t, err, "damaged")
	}
}
