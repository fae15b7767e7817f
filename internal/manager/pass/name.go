package pass

import (
	"cmp"
	"path"
	"slices"
	"strings"

	"golang.org/x/net/publicsuffix"

	"keyturn/internal/manager"
	"keyturn/internal/site"
)

// nameIndex answers what an entry's name means beside the store's other names.
type nameIndex struct {
	// byLowerCase gives each name by its lower-case form.
	byLowerCase map[string]string
	// uses counts the entries that have each file name.
	uses map[string]int
}

func newNameIndex(names []string) nameIndex {
	x := nameIndex{byLowerCase: map[string]string{}, uses: map[string]int{}}
	for _, name := range names {
		x.byLowerCase[strings.ToLower(name)] = name
		x.uses[path.Base(name)]++
	}
	return x
}

// sibling returns the entry in name's folder that is called by the first of files, or "".
func (x nameIndex) sibling(name string, files ...string) string {
	folder, _ := path.Split(strings.ToLower(name))
	for _, file := range files {
		if found := x.byLowerCase[folder+file]; found != "" {
			return found
		}
	}
	return ""
}

// A naming is an entry's name, with what its neighbours show about it.
//
// Some people keep each field in a file of its own, as "bank.example/password"
// and "bank.example/username". The password's file then stands for the login.
type naming struct {
	name string
	// usernameFile and urlFile hold those fields of this login, if they are set.
	usernameFile, urlFile string
	// isField marks the file of a field other than the password.
	isField bool
	// isEmail is set if the file's name, "ann@host", is a username as a whole.
	isEmail bool
}

func (x nameIndex) naming(name string) naming {
	n := naming{name: name}
	file := strings.ToLower(path.Base(name))
	usernameFiles := append(slices.Clone(usernameKeys), "email")
	switch {
	case slices.Contains(passwordKeys, file):
		n.usernameFile = x.sibling(name, usernameFiles...)
		n.urlFile = x.sibling(name, "url")
	case slices.Contains([]string{"username", "url", "otp", "totp", "pin", "notes"}, file):
		n.isField = true
	case slices.Contains(usernameFiles, file): // on its own, "router.example/user" is a login
		n.isField = x.sibling(name, passwordKeys...) != ""
	case strings.Count(file, "@") == 1:
		// "amazon/ann@gmail.com" is not a login at gmail.com.
		_, host, _ := strings.Cut(file, "@")
		n.isEmail = x.uses[path.Base(name)] > 1 || isMailProvider(host)
	}
	return n
}

// isMailProvider knows the largest, whose addresses are usernames at many sites.
func isMailProvider(host string) bool {
	brand, _, _ := strings.Cut(host, ".")
	return host == site.Registrable(host) && slices.Contains(strings.Fields(`gmail googlemail outlook hotmail live msn yahoo ymail aol icloud me mac
		proton protonmail pm tuta tutanota fastmail gmx web mail mailbox posteo yandex zoho qq 163 126 naver`), brand)
}

// login describes the entry, and reports whether it is a site's login.
func (n naming) login(e entry) (manager.Login, bool) {
	username := firstOf(e.values(usernameKeys...))
	urls := e.values("url")
	host, namedUser := n.hostAndUser(username, firstOf(urls))
	if len(urls) == 0 && host != "" {
		urls = []string{host}
	}
	if len(urls) == 0 {
		urls = slices.DeleteFunc(e.values(otherURLKeys...), func(value string) bool { return !isHost(value) })
	}
	login := manager.Login{
		Item: n.name, Title: n.name, Password: e.password(), URL: firstOf(urls),
		Username: cmp.Or(username, namedUser, firstOf(e.values("email"))),
	}
	if len(urls) > 1 {
		login.OtherURLs = urls[1:]
	}
	isOnlyAField := n.isField && username == ""
	return login, login.URL != "" && login.Password != "" && !isOnlyAField
}

// hostAndUser reads the name. username and url are those of the entry's own lines, if any.
func (n naming) hostAndUser(username, url string) (host, user string) {
	parts := strings.Split(n.name, "/")
	if len(parts) > 1 && slices.Contains(passwordKeys, strings.ToLower(parts[len(parts)-1])) {
		parts = parts[:len(parts)-1] // the folder names the login
	}
	folders, file := parts[:len(parts)-1], parts[len(parts)-1]
	folderHost := ""
	for _, folder := range folders {
		if isHost(folder) {
			folderHost = folder // the deepest stands
		}
	}
	if isHost(file) && (folderHost == "" || !isUsername(file, folderHost, username)) {
		return file, ""
	}
	if folderHost != "" {
		return folderHost, file
	}

	at := strings.LastIndexByte(file, '@')
	if at <= 0 || !isHost(file[at+1:]) {
		return "", ""
	}
	user, host = file[:at], file[at+1:]
	isOtherSite := url != "" && !sameDomain(url, host)
	if n.isEmail || isOtherSite || strings.EqualFold(username, file) {
		return "", file
	}
	return host, user
}

// isUsername decides for a file that is named like a host, in a folder that is
// too: "shop.example/ada.me" is a username, and "employer.example/forge.example"
// with a username line is a site.
func isUsername(file, folderHost, usernameLine string) bool {
	if sameDomain(file, folderHost) || strings.HasPrefix(file, "www.") {
		return false
	}
	localPart, _, _ := strings.Cut(usernameLine, "@")
	return usernameLine == "" || strings.EqualFold(localPart, file)
}

func sameDomain(a, b string) bool {
	x, errX := site.Parse(a)
	y, errY := site.Parse(b)
	return errX == nil && errY == nil && site.Registrable(x.Host) == site.Registrable(y.Host)
}

// isHost tells "example.com" from "notes.txt" and "wifi".
func isHost(s string) bool {
	origin, err := site.Parse(s)
	if err != nil {
		return false
	}
	if site.IsIP(origin.Host) || site.IsLoopback(origin.Host) {
		return true
	}
	dot := strings.LastIndexByte(origin.Host, '.')
	last := origin.Host[dot+1:]
	_, public := publicsuffix.PublicSuffix("a." + last)
	private := slices.Contains([]string{"example", "test", "internal", "local", "lan", "home"}, last)
	return dot > 0 && (public || private)
}

func firstOf(values []string) string {
	if len(values) == 0 {
		return ""
	}
	return values[0]
}
