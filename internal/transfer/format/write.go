package format

import (
	"bytes"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"time"

	"keyturn/internal/hint"
	"keyturn/internal/plain"
	"keyturn/internal/site"
	"keyturn/vault"
)

// Target is a password manager that Write can make a file for.
type Target string

// The targets.
const (
	Chrome    Target = "chrome"
	Firefox   Target = "firefox"
	Safari    Target = "safari"
	Bitwarden Target = "bitwarden"
)

// Targets lists the targets.
func Targets() []Target { return []Target{Chrome, Firefox, Safari, Bitwarden} }

// Chrome's header has no note column, because an empty note could replace the
// saved one.
var headers = map[Target]string{
	Chrome:    "name,url,username,password",
	Firefox:   "url,username,password,timePasswordChanged",
	Safari:    "Title,URL,Username,Password,Notes,OTPAuth",
	Bitwarden: "folder,favorite,type,name,notes,fields,reprompt,login_uri,login_username,login_password,login_totp",
}

// Written says what went into a file.
type Written struct {
	// IDs are the accounts that were written.
	IDs      []string
	Skipped  []Note
	Warnings []string
}

// formulaStarts are the characters with which a spreadsheet begins a formula.
const formulaStarts = "=+-@\t\r"

// Write writes the accounts' current passwords as the CSV that t imports, in
// UTF-8 with no byte-order mark. Addresses, usernames and passwords are exact.
func Write(w io.Writer, t Target, accounts []*vault.Account, now time.Time) (Written, error) {
	header, ok := headers[t]
	if !ok {
		return Written{}, hint.New(fmt.Sprintf("%q is not a format to export to", plain.Text(string(t))), "choose chrome, firefox, safari or bitwarden")
	}
	var written Written
	var warned Warnings
	out := bytes.NewBufferString(header + "\n")
	seen := map[Identity]bool{}
	for _, a := range accounts {
		who := accountName(a)
		url, ok := t.address(a)
		if a.Password == "" {
			written.Skipped = append(written.Skipped, Note{Where: who, Reason: "its password is unknown"})
			continue
		} else if !ok {
			written.Skipped = append(written.Skipped, Note{Where: who, Reason: "it has no web address, and this manager takes no login without one"})
			continue
		}
		cells := t.cells(a, url, now)
		writeRow(out, cells)
		written.IDs = append(written.IDs, a.ID)

		if slices.ContainsFunc(cells, isFormula) {
			warned.Add("", "a cell would be a formula in a spreadsheet: the file is for import only, so do not open it in one")
		}
		if a.Pending != nil {
			warned.Add(who, `a change is unconfirmed, so the file has the password from before it; run "keyturn resolve LOGIN" and export again`)
		}
		id := IdentityOf(url, a.Title, a.Username)
		if seen[id] && t != Bitwarden {
			warned.Add(who, "the file has this login more than once, and the browser will keep only one password for it")
		}
		seen[id] = true
	}
	if t == Chrome && out.Len() > 150_000 {
		warned.Add("", "some versions of Chrome refuse a file over 150 KB; if yours does, export with --changed")
	}
	written.Warnings = warned.Lines()
	if _, err := out.WriteTo(w); err != nil {
		return Written{}, fmt.Errorf("write the export: %w", err)
	}
	return written, nil
}

func (t Target) cells(a *vault.Account, url string, now time.Time) []string {
	// Nothing matches on a title, so it need not stay a formula.
	title := strings.TrimLeft(a.Title, formulaStarts+" ")
	if origin, err := site.Parse(url); title == "" && err == nil {
		title = origin.HostPort()
	}
	switch t {
	case Firefox:
		return []string{url, a.Username, a.Password, strconv.FormatInt(firefoxTime(a, now).UnixMilli(), 10)}
	case Safari:
		return []string{title, url, a.Username, a.Password, "", ""}
	case Bitwarden:
		urls := slices.DeleteFunc(append([]string{url}, a.OtherURLs...), func(u string) bool { return u == "" })
		return []string{"", "", "login", firstOf(title, url, a.Username, "Login"), "", "", "0", strings.Join(urls, ","), a.Username, a.Password, ""}
	}
	return []string{title, url, a.Username, a.Password}
}

// firefoxTime dates a password for Firefox, which takes it only if the date is
// later than the one it stores. That one may be the day of an earlier import,
// so a password that Firefox lacks is dated now; any other keeps its date, and cannot
// displace one that was changed in Firefox since.
func firefoxTime(a *vault.Account, now time.Time) time.Time {
	switch {
	case a.HandBack:
		return later(now, a.Changed)
	case !a.Changed.IsZero():
		return a.Changed
	case !a.UnchangedSince.IsZero():
		return a.UnchangedSince
	}
	return now
}

// address returns the first of a's addresses that t takes, as it was imported
// but for a missing scheme: a browser treats any other spelling as a new login.
func (t Target) address(a *vault.Account) (string, bool) {
	for _, saved := range append([]string{a.URL}, a.OtherURLs...) {
		saved = strings.TrimSpace(saved)
		_, err := site.URL(saved)
		switch {
		case err == nil && !hasScheme(saved):
			return "https://" + strings.TrimPrefix(saved, "//"), true
		case err == nil, t == Bitwarden, t != Safari && strings.HasPrefix(saved, "android://"):
			return saved, true
		}
	}
	return "", false
}

func accountName(a *vault.Account) string {
	place := firstOf(a.Title, a.ID)
	if origin, err := site.Parse(a.URL); err == nil {
		place = origin.Display()
	}
	if a.Username != "" {
		place = a.Username + " at " + place
	}
	return plain.Text(place)
}

func isFormula(cell string) bool {
	cell = strings.TrimLeft(cell, " ")
	return cell != "" && strings.ContainsAny(cell[:1], formulaStarts)
}

// writeRow also quotes edge spaces and the other separators, which importers
// that trim or guess would lose.
func writeRow(out *bytes.Buffer, cells []string) {
	for i, cell := range cells {
		if i > 0 {
			out.WriteByte(',')
		}
		if strings.ContainsAny(cell, ",;\t\"\r\n") || strings.TrimSpace(cell) != cell {
			cell = `"` + strings.ReplaceAll(cell, `"`, `""`) + `"`
		}
		out.WriteString(cell)
	}
	out.WriteByte('\n')
}

// Steps says what to do with the file in t, in order.
func (t Target) Steps() []string {
	switch t {
	case Chrome:
		return []string{
			"Open chrome://password-manager/settings and choose the file under Import passwords. Edge takes the same file, but is untested.",
			"Chrome lists the logins that it already has as conflicts. Select them all and replace them: any left unselected keeps its old password.",
			"A login that it adds instead has left the old one behind, under another spelling of the host or username: delete that one.",
		}
	case Firefox:
		return []string{
			`Open about:logins, choose "Import from a File" in its menu, and pick the file. Its name must end in .csv.`,
			`Check that the report says "updated" for each. A login that it added has left the old one behind (HTTP authentication, or another spelling of the host or username): edit that one by hand.`,
			"If Firefox has one site and username twice, it updates only one and does not say so: edit the other by hand.",
		}
	case Safari:
		return []string{
			"In Passwords or Safari, choose File > Import and pick the file.",
			"This has not been verified on a Mac. A login that is already saved may keep its old password: check each one, and edit it by hand if so.",
		}
	case Bitwarden:
		return []string{
			`In Bitwarden, open Import data, choose "Bitwarden (csv)" and pick the file.`,
			"Bitwarden never updates an item: it adds a duplicate. Move the new password into the old item, which has your notes, TOTP and passkeys, and delete the duplicate.",
		}
	}
	return nil
}
