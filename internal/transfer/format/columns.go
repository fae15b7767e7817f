package format

import (
	"math"
	"strings"
	"sync"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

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
	m, known = meanings()[strings.TrimRight(name, digits)]
	if known && (m.role == colUsername || m.role == colEmail || m.role == colURL) {
		return meaning{m.role, math.MaxInt}, true
	}
	return meaning{}, false
}

// isNameOf reports whether label is a known name for that role.
func isNameOf(label string, r role) bool {
	m, known := meanings()[fold(label)]
	return known && m.role == r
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
