package manager

import (
	"io"

	"keyturn/internal/site"
	"keyturn/internal/transfer/format"
)

// ReadExport returns the logins in what a manager's program prints, which is
// its export format. An entry with neither address nor username is no login.
func ReadExport(r io.Reader) ([]Login, error) {
	file, err := format.Read(r, format.Options{})
	if err != nil {
		return nil, err
	}
	// A passkey may be an entry of its own, and serves a whole domain.
	type owner struct{ domain, username string }
	ownerOf := func(l format.Login) owner {
		origin, _ := site.Parse(l.URL) // with no address, no domain
		return owner{site.Registrable(origin.Host), l.Username}
	}
	passkeys := map[owner]bool{}
	for _, l := range file.Passkeys {
		if o := ownerOf(l); o.domain != "" {
			passkeys[o] = true
		}
	}
	var logins []Login
	for _, l := range file.Logins {
		if l.ID == "" || l.URL == "" && l.Username == "" {
			continue
		}
		login := Login{
			Item: l.ID, URL: l.URL, OtherURLs: l.OtherURLs, Username: l.Username, Title: l.Title, Password: l.Password,
			Modified: l.UnchangedSince, Passkey: l.HasPasskey || passkeys[ownerOf(l)], Borrowed: l.Borrowed,
		}
		if !l.Changed.IsZero() {
			login.Modified, login.Dated = l.Changed, true
		}
		logins = append(logins, login)
	}
	return logins, nil
}
