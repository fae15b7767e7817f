package pass

import (
	"cmp"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/net/publicsuffix"

	"keyturn/internal/manager"
	"keyturn/internal/site"
)

// split parts the password from everything after it, line end included.
func split(text string) (password, rest string) {
	password, _, _ = strings.Cut(text, "\n")
	password = strings.TrimSuffix(password, "\r")
	return password, text[len(password):]
}

// parse reads an entry, and reports whether it is a site's login.
func parse(name, text string) (login manager.Login, ok bool) {
	password, rest := split(text)
	login = manager.Login{Item: name, Title: name, Password: password}
	var urls []string
	for line := range strings.Lines(rest) {
		key, value, _ := strings.Cut(line, ":")
		switch value = strings.TrimSpace(value); strings.ToLower(strings.TrimSpace(key)) {
		case "url":
			if value != "" && !slices.Contains(urls, value) {
				urls = append(urls, value)
			}
		case "login", "user", "username":
			login.Username = cmp.Or(login.Username, value)
		}
	}
	parts := strings.Split(name, "/")
	folders, file := parts[:len(parts)-1], parts[len(parts)-1]
	// A folder goes first, because a username such as "ada.me" can look like a host.
	for _, folder := range slices.Backward(folders) {
		if isHost(folder) {
			login.URL, login.Username = folder, cmp.Or(login.Username, file)
			break
		}
	}
	if login.URL == "" && isHost(file) {
		login.URL = file
	}
	if len(urls) > 0 {
		login.URL = urls[0]
	}
	if len(urls) > 1 {
		login.OtherURLs = urls[1:]
	}
	isKey := strings.HasPrefix(password, "otpauth://") || strings.HasPrefix(password, "-----BEGIN ")
	return login, login.URL != "" && password != "" && !isKey && utf8.ValidString(password) && !strings.Contains(password, "\x00")
}

// isHost tells "example.com" from "notes.txt" and "wifi".
func isHost(s string) bool {
	origin, err := site.Parse(s)
	if err != nil {
		return false
	}
	dot := strings.LastIndexByte(origin.Host, '.')
	last := origin.Host[dot+1:]
	_, public := publicsuffix.PublicSuffix("a." + last)
	private := slices.Contains([]string{"example", "test", "internal", "local", "lan", "home"}, last)
	return site.IsIP(origin.Host) || site.IsLoopback(origin.Host) || dot > 0 && (public || private)
}
