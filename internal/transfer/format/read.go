// Package format reads other password managers' exports and writes the files
// that hand passwords back. It makes no network request and creates no file.
package format

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"regexp"

	"keyturn/internal/hint"
)

var (
	// ErrNeedsPassphrase reports an encrypted export when Options.Passphrase is nil.
	ErrNeedsPassphrase = hint.New("the export is protected by a passphrase", "pass it with --passphrase-stdin")
	// ErrWrongPassphrase reports a passphrase that does not open the export.
	ErrWrongPassphrase = hint.New("the passphrase does not open this export", "use the file password that was chosen for the export, which may not be the master password")
)

var (
	errEmpty   = hint.New("the file is empty", "export the passwords again")
	errUnknown = hint.New("the file is not a password export in a known format", "export the passwords as CSV; docs/importing.md lists the other formats")
	errKDBX    = hint.New("this is a KeePass database (KDBX), which keyturn cannot open", "export it as XML, which keeps the change dates, or as CSV (in KeePassXC: Database > Export), and import that")
	errPGP     = hint.New("the export is encrypted with PGP", "export again without PGP encryption (in Proton Pass: ZIP or CSV), or pipe it in: gpg --decrypt FILE | keyturn import -")
	errAge     = hint.New("the file is encrypted with age, as a keyturn vault is", `to move accounts between vaults, import the result of "keyturn export --format json"`)
)

// Options adjusts Read. The zero value suits any unencrypted export.
type Options struct {
	// Passphrase is called only if the file needs one.
	Passphrase func() (string, error)
	// Columns maps a role (url, username, password or title) to a table's
	// column: its name, its number from 1, or "" for none.
	Columns map[string]string
	// Progress, if set, is told the count after every thousand rows.
	Progress func(rows int)
}

// Read detects the format of an export from its content and returns its
// logins. A row that cannot be read with certainty is listed in Skipped; an
// error means that nothing in the file should be used.
func Read(r io.Reader, opts Options) (*File, error) {
	if err := checkRoles(opts.Columns); err != nil {
		return nil, err
	}
	c := &collector{opts: opts}
	whole := section(r)
	if whole != nil {
		r = whole
	}
	in := bufio.NewReader(r)
	magic, err := in.Peek(4)
	switch {
	case err != nil && !errors.Is(err, io.EOF):
	case string(magic) == "PK\x03\x04" || string(magic) == "PK\x05\x06":
		err = c.readZIP(in, whole)
	case whole != nil && whole.Size() > maxBytes:
		err = errTooBig
	default:
		err = c.readText(&meter{r: in, used: &c.unpacked, limit: maxBytes, over: errTooBig})
	}
	if err != nil {
		return nil, err
	}
	return c.finish(), nil
}

// section returns what is left of r if r can be read at any offset, as a
// regular file can, and otherwise nil.
func section(r io.Reader) *io.SectionReader {
	f, ok := r.(interface {
		io.ReaderAt
		io.Seeker
	})
	if !ok {
		return nil
	}
	start, err := f.Seek(0, io.SeekCurrent)
	if err != nil {
		return nil
	}
	end, err := f.Seek(0, io.SeekEnd)
	if err != nil || end <= start {
		return nil
	}
	return io.NewSectionReader(f, start, end-start)
}

// sniffSize is how much of a file is searched for its format and its header.
const sniffSize = 64 << 10

func (c *collector) readText(r io.Reader) error {
	in, marked, err := toUTF8(r)
	if err != nil {
		return err
	}
	head, err := in.Peek(sniffSize)
	if err != nil && !errors.Is(err, io.EOF) {
		return err
	}
	start := bytes.TrimSpace(head)
	begins := func(pattern string) bool { return regexp.MustCompile(`^(?:` + pattern + `)`).Match(start) }
	switch {
	case len(start) == 0 && err != nil:
		return errEmpty
	case bytes.HasPrefix(head, []byte("\x03\xd9\xa2\x9a")):
		return errKDBX
	case begins(`-----BEGIN PGP`) || isPGPPacket(head):
		return errPGP
	case begins(`age-encryption\.org/|-----BEGIN AGE`):
		return errAge
	case begins(`\{.*[\r\n]+` + regexp.QuoteMeta(pifSeparator)):
		return c.readPIF(in)
	case begins(`\{\s*(?:["}]|$)|\[\s*(?:[{\[\]]|$)`):
		return c.readJSON(in)
	case begins(`<[?!]|<KeePassFile|<database`):
		return c.readXML(in, marked)
	case begins("(?:```|//|#).*[\\r\\n]+\\s*" + `(?:\{\s*"|\[\s*\{|<\?xml)`):
		return hint.New("line 1 is a comment or a code fence, which JSON and XML do not allow", "remove it, or export the passwords again")
	}
	return c.readTable(in, head)
}

// isPGPPacket recognises the session-key packet that opens a binary PGP
// message by its tag and its version, which is no character of text.
func isPGPPacket(head []byte) bool {
	return len(head) > 4 && bytes.IndexByte([]byte{0x84, 0x85, 0x8c, 0xc1, 0xc3}, head[0]) >= 0 &&
		bytes.ContainsAny(head[2:4], "\x03\x04\x05\x06")
}
