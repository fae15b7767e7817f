package format

import (
	"math"
	"slices"
	"strings"
	"sync"
	"unicode"

	"golang.org/x/text/unicode/norm"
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
		return !missing && (!d.only || len(marks) == len(names))
	})]
}

// A role is what a column holds.
type role int

const (
	colPassword role = iota
	colURL
	colUsername
	colTitle
	colEmail
	colMoreURLs
	colType
	colGroup
	colTrashed
	colChanged
	colModified
	colPacked
	colIgnored
	roleCount
)

// roleNames are the roles that Options.Columns can assign.
var roleNames = [...]string{colPassword: "password", colURL: "url", colUsername: "username", colTitle: "title"}

// columnNames lists the names for each role, best first.
var columnNames = [roleCount]string{
	colPassword: `password loginpassword passwordvalue pwd passwd pass pw passwords currentpassword userpassword
		passwort kennwort motdepasse contraseña clave contrasenya senha palavrapasse parolad'ordine wachtwoord lösenord
		adgangskode passord salasana hasło heslo jelszó parola şifre пароль κωδικός パスワード 密码 密碼 비밀번호 암호
		κωδικόςπρόσβασης סיסמה كلمةالمرور slaptažodis parool รหัสผ่าน`,
	colURL: `url loginuri loginurl loginurls urls uri website websiteurl websiteaddress websites webaddress originurl
		origin hostname siteurl secreturl passwordurl link domain host site web webpage
		webseite internetadresse webadresse siteweb siteinternet adresseweb sitioweb páginaweb sitoweb sito
		webbplats nettsted hjemmeside strona witryna сайт вебсайт ссылка ウェブサイト 网址 网站 網址 網站 웹사이트
		адрессайта サイト 사이트 ιστότοπος אתר الموقع เว็บไซต์`,
	colUsername: `username loginusername usernamevalue loginname user login userid loginid usernameemail emailusername secondarylogin
		benutzername benutzer nutzername anmeldename nomd'utilisateur utilisateur identifiant usuario nombredeusuario usuari
		nomedeusuário nomedeutilizador nomeutente utente gebruikersnaam användarnamn brugernavn brukernavn käyttäjätunnus
		nazwaużytkownika użytkownik uživatelskéjméno felhasználónév kullanıcıadı логин имяпользователя пользователь
		ユーザー名 用户名 账号 使用者名稱 帳號 사용자이름 아이디 ユーザーid 帐号 όνομαχρήστη χρήστης שםמשתמש اسمالمستخدم ชื่อผู้ใช้`,
	colTitle: `title name displayname label account accountname service sitename websitename entry entryname nickname secretname passwordname
		titel bezeichnung konto titre nom título nombre titolo nome naam namn navn nimi tytuł nazwa název
		название заголовок タイトル 名前 标题 名称 名稱 제목 이름`,
	colEmail:    `email emailaddress mail emailadresse courriel correo correoelectrónico`,
	colMoreURLs: `additionalurls`,
	colType:     `type`,
	colGroup:    `group`,
	colTrashed:  `trashed deleted deleteddate`,
	colChanged:  `timepasswordchanged passwordchanged passwordlastchanged lastpasswordchange passwordmodified`,
	colModified: `lastmodified modifytime modified modifieddate datemodified updatedat updated`,
	colPacked:   `secretdata`,
	colIgnored: `notes note comments comment extra description folder category tags totp otp otpauth favorite id created
		notizen notiz kommentar notas remarques заметки примечание комментарий メモ 备注 備註 메모`,
}

type meaning struct {
	role role
	rank int
}

var meanings = sync.OnceValue(func() map[string]meaning {
	m := map[string]meaning{}
	for r, names := range columnNames {
		for rank, name := range strings.Fields(names) {
			m[fold(name)] = meaning{role(r), rank}
		}
	}
	return m
})

// meaningOf looks up a folded name. A numbered username or address, such as
// "username2", ranks below every other.
func meaningOf(name string) (meaning, bool) {
	m, known := meanings()[name]
	if known {
		return m, true
	}
	m, known = meanings()[strings.TrimRight(name, "0123456789")]
	if known && (m.role == colUsername || m.role == colEmail || m.role == colURL) {
		return meaning{m.role, math.MaxInt}, true
	}
	return meaning{}, false
}

// fold reduces a name to its letters and digits, without case or accents.
func fold(name string) string {
	if len(name) > 200 {
		return "-" // too long for a name
	}
	return strings.Map(func(r rune) rune {
		if !unicode.IsLetter(r) && !unicode.IsDigit(r) {
			return -1
		}
		return unicode.ToLower(unicode.ToUpper(r))
	}, norm.NFKD.String(repair(name)))
}

// recycleBins are KeePass's names for its trash, folded.
var recycleBins = sync.OnceValue(func() map[string]bool {
	m := map[string]bool{}
	for name := range strings.FieldsSeq(`recyclebin papierkorb corbeille papelera papeleradereciclaje cestino lixeira
		reciclagem prullenbak papperskorg papirkurv roskakori kosz koš lomtár geridönüşümkutusu корзина кошик
		ゴミ箱 ごみ箱 回收站 回收桶 資源回收筒 휴지통`) {
		m[fold(name)] = true
	}
	return m
})
