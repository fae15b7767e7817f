package format

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"keyturn/internal/hint"
)

// errUnknown is matched by the refusal of any file that fits no format.
var errUnknown = errors.New("in no known format")

const exportAsCSV = "export the passwords as CSV; if the program cannot, import the file into KeePassXC or Bitwarden and export from there"

// unknown refuses a file with what was seen in it, which is never a value.
func unknown(seen, next string) error {
	return hint.With(fmt.Errorf("the file is %w: %s", errUnknown, seen), next)
}

var (
	errEmpty = hint.New("the file is empty", "export the passwords again")
	errPGP   = hint.New("the export is encrypted with PGP", "export again without PGP encryption (in Proton Pass: ZIP or CSV), or pipe it in: gpg --decrypt FILE | keyturn import -")
	errSheet = hint.New("this is a spreadsheet or office document, not an export", "import the password manager's own export, or save the sheet as CSV in UTF-8")
)

// signatures are the first bytes of files that people take for exports.
var signatures = []struct {
	starts []string
	err    error
}{
	{[]string{"\x03\xd9\xa2\x9a"}, hint.New("this is a KeePass database (KDBX), which keyturn cannot open", "export it as XML, which keeps the change dates, or as CSV (in KeePassXC: Database > Export), and import that")},
	{[]string{"-----BEGIN PGP"}, errPGP},
	{[]string{"age-encryption.org/", "-----BEGIN AGE"}, hint.New("the file is encrypted with age, as a keyturn vault is", `to move logins between vaults, import the result of "keyturn export --format json -o FILE"`)},
	{[]string{"\xd0\xcf\x11\xe0", `{\rtf`}, errSheet},
	{[]string{"SQLite format 3"}, unknown("it is an SQLite database, such as a browser keeps its passwords in, encrypted", "export the passwords as CSV from the program's own settings")},
	{[]string{"%PDF-"}, unknown("it is a PDF document", exportAsCSV)},
	{[]string{"\x1f\x8b", "7z\xbc\xaf", "Rar!\x1a", "\xfd7zXZ"}, unknown("it is an archive other than ZIP", "unpack it, and import the file that holds the logins")},
}

// refuseBySignature explains a file whose start shows that it cannot be read.
func refuseBySignature(start []byte) error {
	for _, s := range signatures {
		if slices.ContainsFunc(s.starts, func(prefix string) bool { return bytes.HasPrefix(start, []byte(prefix)) }) {
			return s.err
		}
	}
	if isPGPPacket(start) {
		return errPGP
	}
	return nil
}

// isPGPPacket recognises the session-key packet that opens a binary PGP
// message by its tag and its version, which is no character of text.
func isPGPPacket(head []byte) bool {
	return len(head) > 4 && bytes.IndexByte([]byte{0x84, 0x85, 0x8c, 0xc1, 0xc3}, head[0]) >= 0 &&
		bytes.ContainsAny(head[2:4], "\x03\x04\x05\x06")
}

// isBinary reports whether more than one byte in fifty is no part of any text.
func isBinary(head []byte) bool {
	controls := 0
	for _, b := range head {
		isSpace := b >= '\t' && b <= '\r'
		if b < ' ' && !isSpace {
			controls++
		}
	}
	return controls*50 > len(head)
}

// refuseTable says what a file with no usable header looks like. Its first row
// may be a login, so of its cells only those that name a column are quoted.
func refuseTable(head []byte) error {
	if isBinary(head) {
		return unknown("it is not text, and may be a program's own encrypted store or backup", "open it in that program, and export the passwords as CSV")
	}
	rows, width, separator := likeliestTable(head)
	switch {
	case regexp.MustCompile(`(?im)^\s*(password|passwort|пароль)\s*[:=]`).Match(head) && width < 3:
		return unknown(`it is text with lines such as "Password:", not a table`, exportAsCSV)
	case width < 2:
		return unknown("it is text with no columns, and no other known format begins as it does", exportAsCSV)
	}
	seen := fmt.Sprintf("it is a table of %d columns, separated by %q, with no password column", width, separator)
	header, _ := layoutOf(rows[0], nil)
	var named []string
	for role := colURL; role <= colTitle && !holdsLogin(rows[0]); role++ {
		if i := header.at[role]; i >= 0 {
			named = append(named, fmt.Sprintf("column %d as the %s", i+1, roleNames[role]))
		}
	}
	if len(named) > 0 {
		seen += fmt.Sprintf("; line %d names %s", rows[0].line, strings.Join(named, ", "))
		next := "if it holds passwords, name their column with --column password=HEADER, or by its number"
		if !IsASCII(strings.Join(rows[0].cells, "")) {
			next += "; if it is in a legacy code page, give that with --encoding"
		}
		return unknown(seen, next)
	}
	url, username := "N", "N"
	for i := width - 1; i >= 0; i-- {
		// A title is often a bare host, so whole addresses come first.
		if mostly(rows, i, isEmail) {
			username = fmt.Sprint(i + 1)
		} else if holdsAddresses(rows, i) && (url == "N" || mostly(rows, i, hasScheme)) {
			url = fmt.Sprint(i + 1)
		}
	}
	seen += " and no header that keyturn knows"
	if url != "N" {
		seen += "; column " + url + " holds addresses"
	}
	return unknown(seen, "if it holds logins, give each column's number, counting from 1: --column url="+url+" --column username="+username+
		" --column password=N, and --column title=N if it has one")
}

// likeliestTable splits head at the separator that gives the most rows one
// width, and returns the rows from the first that has several cells.
func likeliestTable(head []byte) (table []row, width int, separator string) {
	most := 0
	for _, s := range []byte(separators) {
		rows := slices.DeleteFunc(sampleRows(head, syntax{separator: s}), func(r row) bool { return r.filled(0) < 2 })
		votes := map[int]int{}
		for _, r := range rows {
			votes[len(r.cells)]++
			if votes[len(r.cells)] > most {
				most = votes[len(r.cells)]
				table, width, separator = rows, len(r.cells), string(s)
			}
		}
	}
	return table, width, separator
}

// printableNames lists the first few names that are plain words. Keys and tags that
// hold anything else may be data.
func printableNames(names ...string) string {
	names = slices.DeleteFunc(slices.Clone(names), func(name string) bool {
		return name == "" || len(name) > 30 || !consistsOf(strings.ToLower(name), lowerLetters+"_-")
	})
	return strings.Join(names[:min(len(names), 8)], ", ")
}
