package manager

import (
	"io"

	"keyturn/internal/site"
	"keyturn/internal/transfer/format"
)

// ReadExport reads what a manager's program prints, which is its export format.
// It fills in the listing's Logins, and as Unreadable the entries that may be
// logins but could not be read. An entry with neither address nor username is no login.
func ReadExport(r io.Reader) (Listing, error) {
	file, err := format.Read(r, format.Options{})
	if err != nil {
		return Listing{}, err
	}
	passkeys := map[passkeyOwner]bool{}
	for _, l := range file.Passkeys {
		if owner := ownerOf(l); owner.domain != "" {
			passkeys[owner] = true
		}
	}
	var listing Listing
	for _, note := range file.Skipped {
		if note.Lost && note.ID != "" {
			listing.Unreadable = append(listing.Unreadable, note.ID)
		}
	}
	for _, l := range file.Logins {
		anonymous := l.URL == "" && l.Username == ""
		if l.ID == "" || anonymous {
			continue
		}
		login := Login{
			Item: l.ID, URL: l.URL, OtherURLs: l.OtherURLs, Username: l.Username, Title: l.Title, Password: l.Password,
			Modified: l.UnchangedSince, Passkey: l.HasPasskey || passkeys[ownerOf(l)], Borrowed: l.Borrowed,
		}
		if !l.Changed.IsZero() {
			login.Modified, login.Dated = l.Changed, true
		}
		listing.Logins = append(listing.Logins, login)
	}
	return listing, nil
}

// SkipOthers counts as no logins those of items that the listing does not have.
func (l *Listing) SkipOthers(items []string) {
	listed := set(l.Unreadable)
	for _, login := range l.Logins {
		listed[login.Item] = true
	}
	for _, item := range items {
		if !listed[item] {
			l.Others++
			l.Skipped = append(l.Skipped, item)
		}
	}
}

// passkeyOwner ties a passkey to its logins: it may be an entry of its own, and serves a whole domain.
type passkeyOwner struct{ domain, username string }

func ownerOf(l format.Login) passkeyOwner {
	origin, _ := site.Parse(l.URL) // with no address, no domain
	return passkeyOwner{site.Registrable(origin.Host), l.Username}
}
