package format

import (
	"strings"
	"testing"
)

func encoded(name, text string) string {
	e, err := encodingNamed(name)
	if err == nil {
		text, err = e.NewEncoder().String(text)
	}
	if err != nil {
		panic(err)
	}
	return text
}

func legible(page, names, password string, more ...string) readCase {
	return readCase{name: page + " " + names, input: encoded(page, names+"\r\na.example;u;"+password),
		logins: list("a.example|u|" + password), warnings: append(list("the file was read as "+page), more...)}
}

var codePageCases = []readCase{
	legible("windows-1251", "Сайт;Логин;Пароль", "ёжик"),
	legible("windows-1251", "Сайт;login;password", "ёжик"),
	legible("koi8-r", "Сайт;Логин;Пароль", "ёжик"),
	legible("ibm866", "Сайт;Логин;Пароль", "ёжик"),
	legible("windows-1250", "Strona;Login;Hasło", "łąka", "line 2: the password is not UTF-8 and was read as Windows-1250"),
	legible("iso-8859-2", "Strona;Login;Hasło", "łąka", "line 2: the password is not UTF-8 and was read as iso-8859-2"),
	legible("windows-1250", "Strona;Login;Hasło", "żółw"),
	legible("windows-1250", "Strona;Login;Hasło", "śląsk"),
	legible("windows-1254", "Site;Kullanıcı adı;Şifre", "ağaç"),
	legible("windows-1253", "URL;Χρήστης;Κωδικός", "λέξη"),
	legible("shift_jis", "URL;ユーザー名;パスワード", "表ポ"),
	legible("gbk", "网址;用户名;密码", "你好"),
	legible("big5", "網址;帳號;密碼", "許功"),
	legible("euc-kr", "URL;아이디;비밀번호", "안녕"),
	{name: "a header that Windows-1252 reads", input: encoded("1252", "Site;Idé;Användarnamn;Lösenord\na.example;;u;på"), logins: list("a.example|u|på"), warnings: list("line 2: the password is not UTF-8")},
	{name: "named", encoding: "CP1251", input: encoded("1251", header+"a.example,иван,ёж"), logins: list("a.example|иван|ёж")},
	{name: "named, as assumed", encoding: "latin1", input: header + "a.example,u,p\xe4", logins: list("a.example|u|pä")},
	{name: "named, with a backslash inside a letter", encoding: "932", input: encoded("sjis", `[{"url":"a.example","username":"u","password":"表"}]`), logins: list("a.example|u|表")},
	{name: "named, for XML", encoding: "cp850", input: keepassXML(entry("a", "", "u", "\x84", "")), logins: list("|u|ä")},
	{name: "named, in a ZIP", encoding: "koi8-r", input: zipOf("x.csv", encoded("koi8-r", header+"a.example,u,ёж")), logins: list("a.example|u|ёж")},
	{name: "named, against a mark", encoding: "gbk", input: bom + header + "a.example,u,ёж", logins: list("a.example|u|ёж")},
	{name: "named, against UTF-8", encoding: "cp1252", input: header + "a.example,u,ä", logins: list("a.example|u|Ã¤"), warnings: list("the file looks like UTF-8", "line 2: the password was read as Windows-1252, but")},
	{name: "named wrongly", encoding: "gbk", input: header + "https://a.example,u,p\nb.example,v,\xe4!", logins: one, skipped: list("line 3: it has bytes that")},
}

func TestCodePages(t *testing.T) { runCases(t, codePageCases) }

func TestCandidatesAreNamed(t *testing.T) {
	for page, login := range map[string]string{
		"windows-1251": "Иван,пароль1", "koi8-r": "Иван,пароль1", "ibm866": "Иван,пароль1", "windows-1250": "michał,żółw-ść",
		"windows-1253": "Γιώργος,μυστικό", "windows-1254": "ayşe,ağaç", "shift_jis": "たろう,ひみつ", "gbk": "张伟,秘密", "euc-kr": "민수,비밀", "macintosh": "jörg,grüße",
	} {
		f := mustRead(t, encoded(page, header+"a.example,"+login))
		if warnings := strings.Join(f.Warnings, "\n"); !strings.Contains(warnings, page) || !strings.Contains(warnings, "--encoding") || !f.Unsure || !f.Logins[0].Guessed {
			t.Errorf("%s: warnings = %q", page, warnings)
		}
		offered := false
		for _, r := range f.Readings {
			offered = offered || r.Name == page && r.Names[0]+","+r.Passwords[0] == login
		}
		if !offered {
			t.Errorf("%s is not among %v", page, f.Readings)
		}
	}
	if r := mustRead(t, encoded("1252", header+"a.example,jörg,grüße€")).Readings; r[0].Name != "windows-1252" {
		t.Errorf("a Western file is likeliest in %v", r[0])
	}
}

func TestAHeaderLegibleInTwoCodePages(t *testing.T) {
	const names = "Strona;Login;Hasło;Notes\n"
	f := mustRead(t, encoded("1250", names+"a.example;michał;żółw;\nb.example;wąs;łąka;"))
	if last := f.Warnings[len(f.Warnings)-1]; !strings.HasPrefix(last, "line 3: the password") || !strings.Contains(last, "--encoding") || !strings.Contains(last, "also fits iso-8859-2") {
		t.Errorf("warnings = %q", f.Warnings)
	}
	if !f.Unsure || f.Logins[0].Guessed || !f.Logins[1].Guessed {
		t.Errorf("line 3 alone is in doubt: %+v", f)
	}
	if r := f.Readings; len(r) != 2 || r[0].Names[0] != "wąs" || r[0].Passwords[0] != "łąka" || r[1].Passwords[0] != "łška" {
		t.Errorf("readings = %v", r)
	}
	if f := mustRead(t, encoded("1250", names+"a.example;michał;żółw;łąka")); f.Unsure || f.Readings != nil {
		t.Errorf("only a note differs, yet: %+v", f)
	}
}

func TestEncodingNames(t *testing.T) {
	for _, page := range codePages {
		if e, err := encodingNamed(page.Name); err != nil || e != page.encoding {
			t.Errorf("%s names %v, %v", page.Name, e, err)
		}
	}
	_, err := Read(strings.NewReader(header), Options{Encoding: "klingon"})
	wantError(t, err, `"klingon" is not a known encoding`)
}
