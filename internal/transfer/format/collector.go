package format

import (
	"encoding/json"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
)

// Reasons for leaving an item out that lose no login. Any other may.
const (
	notALogin  = "not a login"
	inTrash    = "in the trash"
	noPassword = "no password"
	syncKeys   = "Firefox's sync keys, not a login"
	neverSaved = "a site marked never to save, not a login"
	appData    = "the password is a program's JSON data, not a login"
	oldCopy    = "an earlier copy of another entry, kept in its history"
)

const (
	malformedRecord = "its fields are not laid out as the format says"
	notUTF8         = " is not UTF-8 and was read as "
	// maxSamples bounds the values of each kind by which code pages are judged.
	maxSamples = 200
)

// A collector builds a File. Every format passes its logins through add, so
// that the same checks and limits hold for all.
type collector struct {
	opts Options
	file File
	// member is the file being read, when the archive may hold several.
	member string
	record record

	// rows, and the bytes unpacked and kept, are counted against the limits.
	rows, unpacked, kept int
	// itemKeys are those of the first JSON item that is in no format.
	itemKeys []string

	warnings Warnings
	// chosen is the encoding that the user named, and transcoded is set while
	// a whole file is being read in a code page.
	chosen     encoding.Encoding
	transcoded bool
	// legiblePages are the code pages in which that file's header is legible. It is read in the first.
	legiblePages []CodePage
	// rawNames and rawPasswords are undecoded samples of the values whose code
	// page was guessed, and candidates the pages that they may be in.
	rawNames, rawPasswords []string
	candidates             []CodePage
	// ifLegacy is reported only if some value turns out not to be UTF-8. Then
	// the passwords that it names may have been valid UTF-8 by accident.
	ifLegacy Warnings
}

// identify names the format, once the file has shown a sign of it. The first
// name stands.
func (c *collector) identify(format, manager string) {
	if c.file.Format == "" {
		c.file.Format, c.file.Manager = format, manager
	}
}

// count begins one more row or item, and reports a limit that has been passed.
func (c *collector) count() error {
	c.record = record{}
	c.rows++
	switch {
	case c.rows > maxRows:
		return errTooManyRows
	case c.kept > maxKept:
		return errTooMuchKept
	case c.opts.Progress != nil && c.rows%1000 == 0:
		c.opts.Progress(c.rows)
	}
	return nil
}

func (c *collector) where(unit string, n int) string {
	if c.member != "" {
		unit = c.member + " " + unit
	}
	return unit + " " + strconv.Itoa(n)
}

func (c *collector) skip(where, reason string) {
	harmless := slices.Contains([]string{notALogin, inTrash, noPassword, syncKeys, neverSaved, appData, oldCopy}, reason)
	c.file.Skipped = append(c.file.Skipped, Note{Where: where, Reason: reason, ID: c.record.id, Lost: !harmless})
}

// warnUnsure warns that what was read may not be what the file means, so that the file is kept.
func (c *collector) warnUnsure(where, text string) {
	c.warnings.Add(where, text)
	c.file.Unsure = true
}

// add keeps l with urls as its addresses, or records why it is left out.
func (c *collector) add(l Login, urls ...string) {
	reason := unusable(l, urls)
	if reason == noPassword {
		c.addOther(l, reason, urls...)
		return
	}
	if reason != "" {
		c.skip(l.Where, reason)
		return
	}
	if c.transcoded && strings.ContainsRune(l.Username+l.Password, utf8.RuneError) {
		c.skip(l.Where, "it has bytes that the file's code page lacks; try another --encoding")
		return
	}
	if c.mayBeMisreadUTF8(l.Password) {
		c.warnUnsure(l.Where, "the password was read as Windows-1252, but looks like UTF-8; check it")
	}
	l.Guessed = slices.ContainsFunc(append([]string{l.Title, l.Username, l.Password}, urls...), func(s string) bool {
		_, pages := c.guessAt(s)
		return pages != nil
	})
	c.addAddresses(&l, urls)
	if !c.transcoded && !IsASCII(l.Password) && utf8.ValidString(l.Password) {
		c.ifLegacy.Add(l.Where, "the password was read as UTF-8, though other text in the file is not; check it")
	}
	l.Title = strings.TrimSpace(c.decode(l.Title, l.Where, "the title"))
	l.Username = c.decode(l.Username, l.Where, "the username")
	l.Password = c.decode(l.Password, l.Where, "the password")
	c.checkValue(l.Username, l.Where, "the username")
	c.checkValue(l.Password, l.Where, "the password")
	c.kept += len(l.Where) + len(l.Title) + len(l.Username) + len(l.Password)

	if l.Password == "" && l.Backup == nil {
		c.file.Passkeys = append(c.file.Passkeys, l)
	} else {
		c.file.Logins = append(c.file.Logins, l)
	}
}

// mayBeMisreadUTF8 reports whether the user named Windows-1252 for a value whose bytes are also UTF-8.
func (c *collector) mayBeMisreadUTF8(s string) bool {
	if !c.transcoded || c.chosen != codePages[0].encoding || IsASCII(s) {
		return false
	}
	raw, err := c.chosen.NewEncoder().String(s)
	return err == nil && utf8.ValidString(raw)
}

// blankAddresses are what programs write for a login that has none.
var blankAddresses = []string{"", "http://", "https://", "https://-"}

// addAddresses makes the first of urls l's address, and the rest its others.
func (c *collector) addAddresses(l *Login, urls []string) {
	for _, u := range urls {
		u = strings.TrimSpace(c.decode(u, l.Where, "an address"))
		switch {
		case slices.Contains(blankAddresses, u), u == l.URL:
		case l.URL == "":
			l.URL = u
		case len(l.OtherURLs) < MaxOtherURLs && !slices.Contains(l.OtherURLs, u):
			l.OtherURLs = append(l.OtherURLs, u)
		}
		c.kept += len(u) + 16
	}
}

// unusable says why l cannot be kept as a login, or returns "".
func unusable(l Login, urls []string) string {
	switch {
	case l.Backup != nil: // keyturn's own export is restored whole
		return ""
	case l.Password == "" && !l.HasPasskey:
		return noPassword
	case len(urls) > 0 && strings.HasPrefix(strings.ToLower(urls[0]), "chrome://firefoxaccounts"):
		return syncKeys
	case len(l.Password) >= 100 && strings.HasPrefix(l.Password, `{"`) && json.Valid([]byte(l.Password)):
		return appData
	case max(len(l.Password), len(l.Username), len(l.Title)) > maxField:
		return "the password, username or title is over the limit of 4,096 bytes"
	case slices.ContainsFunc(urls, func(u string) bool { return len(u) > maxURL }):
		return "an address is over the limit of 64 KiB"
	}
	return ""
}

// decode returns s as valid UTF-8 in memory of its own, so that the rest of
// its row, notes included, is not kept alive.
func (c *collector) decode(s, where, field string) string {
	raw, pages := c.guessAt(s)
	if pages == nil {
		return strings.Clone(s)
	}
	samples := &c.rawNames
	if field == "the password" {
		samples = &c.rawPasswords
	}
	if len(*samples) < maxSamples {
		*samples = append(*samples, strings.Clone(raw[:min(len(raw), maxField)]))
	}
	c.candidates = pages
	c.warnUnsure(where, field+notUTF8+strings.Replace(pages[0].Name, "windows", "Windows", 1))
	return strings.Clone(repair(s))
}

// checkValue warns of signs that another program has damaged a value.
func (c *collector) checkValue(s, where, field string) {
	switch {
	case strings.ContainsRune(s, utf8.RuneError):
		c.warnUnsure(where, field+" holds the replacement character U+FFFD, so a letter was probably lost; check it")
	case strings.ContainsFunc(s, unicode.IsControl):
		c.warnings.Add(where, field+" holds a line break or control character, and was kept as it is")
	case strings.TrimSpace(s) != s:
		c.warnings.Add(where, field+" begins or ends with a space, and was kept as it is")
	}
}

func (c *collector) finish() *File {
	c.foldCopies()
	if c.candidates != nil {
		c.file.Readings = readings(c.candidates, c.rawNames, c.rawPasswords)
		// The advice is given once, after the last warning that it is for.
		for _, w := range slices.Backward(c.warnings) {
			if strings.Contains(w.text, notUTF8) {
				w.text += "; " + tryEncoding
				if others := namePages(c.file.Readings, c.candidates[0]); others != "" {
					w.text += ". The file also fits " + others
				}
				break
			}
		}
		c.warnings = append(c.warnings, c.ifLegacy...)
	}
	if len(c.file.Logins) == 0 {
		c.warnings.Add("", "the file holds no login with a password")
	}
	c.file.Warnings = c.warnings.Lines()
	return &c.file
}

// firstOf returns the first of values that is not blank.
func firstOf[S ~string](values ...S) string {
	for _, v := range values {
		if strings.TrimSpace(string(v)) != "" {
			return string(v)
		}
	}
	return ""
}
