package format

import (
	"archive/zip"
	"bytes"
	"compress/flate"
	"errors"
	"io"
	"path"
	"runtime"
	"slices"
	"strings"

	"keyturn/internal/hint"
	"keyturn/internal/plain"
)

const (
	// maxDirectory bounds an archive's list of files, which is held in memory.
	maxDirectory = 8 << 20
	maxMembers   = 100
	// maxPiped bounds an archive that must be copied into memory to be read.
	maxPiped = 128 << 20
)

var (
	errDamagedZIP  = hint.New("the ZIP archive is damaged or cut short", "export the passwords again")
	errPipedZIP    = hint.New("the ZIP archive is over the limit of 128 MiB for a pipe", "save it as a file and import that, which may hold 256 MiB unpacked")
	errManyMembers = hint.New("the ZIP archive is over the limit on the number of files", "unpack it, and import the file that holds the logins")
)

// readZIP reads an archive in place if whole is set, and otherwise from a copy
// of in. Attachments are never unpacked.
func (c *collector) readZIP(in io.Reader, whole *io.SectionReader) error {
	if whole == nil {
		defer runtime.GC() // free the copy now, or the collector would let the heap grow to twice its size
		var err error
		if whole, err = spool(in); err != nil {
			return err
		}
	}
	source := &limitedReaderAt{whole, maxDirectory}
	archive, err := zip.NewReader(source, whole.Size())
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return zipError(err)
	}
	source.left = 2 * maxBytes

	var main, tables, others []*zip.File
	for _, f := range archive.File {
		name := strings.ToLower(strings.ReplaceAll(f.Name, `\`, "/"))
		base, ext := path.Base(name), path.Ext(name)
		switch {
		case name == "xl/workbook.xml" || name == "content.xml":
			return errSheet
		case containsAny("/"+name, "/files/", "/attachments/", "/__macosx/"):
		case base == "export.data" || base == "data.json" || base == "data.pgp":
			main = append(main, f)
		case ext == ".csv" || ext == ".tsv":
			tables = append(tables, f)
		case slices.Contains([]string{".json", ".xml", ".1pif", ".txt", ".kdbx", ".pgp", ".gpg"}, ext):
			others = append(others, f)
		}
	}
	var refusal error
	unread := len(tables) + len(others)
	for _, members := range [][]*zip.File{main, tables, others} {
		if len(members) > maxMembers {
			return errManyMembers
		}
		for _, f := range members {
			c.member = ""
			if len(members) > 1 {
				name := []rune(plain.Text(path.Base(f.Name)))
				c.member = string(name[:min(len(name), 40)])
			}
			// File names are translated, so only the content tells logins from cards.
			err := c.readMember(f)
			switch {
			case err == nil, errors.Is(err, errEmpty):
				unread--
			case errors.Is(err, errUnknown):
				refusal = err
			default:
				return zipError(err)
			}
		}
		if c.file.Format == "" {
			continue
		}
		// These two put cards, notes and history beside the logins.
		othersExpected := c.file.Manager == "dashlane" || c.file.Manager == "safari"
		if unread > 0 && len(main) == 0 && !othersExpected {
			c.warnUnsure("", plain.Count(unread, "other file")+" in the archive went unread; unpack it to see whether logins are among them")
		}
		return nil
	}
	if refusal != nil && len(main)+len(tables)+len(others) == 1 {
		return refusal
	}
	return hint.New("the ZIP archive holds no password export in a known format", "unpack it, and import the file that holds the logins")
}

func (c *collector) readMember(f *zip.File) error {
	switch {
	case f.Flags&1 != 0:
		return hint.New("the ZIP archive is encrypted", "unpack it, and import the file that holds the logins")
	case f.UncompressedSize64 > uint64(maxBytes-c.unpacked):
		return errTooBig
	case strings.EqualFold(path.Ext(f.Name), ".pgp"):
		return errPGP
	}
	r, err := f.Open()
	if err != nil {
		return err
	}
	defer r.Close() //nolint:errcheck // only read
	return c.readText(&limitedReader{r: r, used: &c.unpacked, limit: maxBytes, over: errTooBig})
}

func zipError(err error) error {
	var corrupt flate.CorruptInputError
	switch {
	case errors.Is(err, zip.ErrAlgorithm):
		return hint.New("the ZIP archive uses a compression method other than deflate", "unpack it, and import the file that holds the logins")
	case errors.Is(err, zip.ErrFormat), errors.Is(err, zip.ErrChecksum), errors.Is(err, io.ErrUnexpectedEOF), errors.Is(err, io.EOF), errors.As(err, &corrupt):
		return errDamagedZIP
	case hint.Of(err) == "":
		return hint.With(err, "export the passwords again")
	}
	return err
}

// limitedReaderAt stops archive/zip from reading more than left bytes.
type limitedReaderAt struct {
	r    io.ReaderAt
	left int
}

func (r *limitedReaderAt) ReadAt(p []byte, offset int64) (int, error) {
	r.left -= len(p)
	if r.left < 0 {
		return 0, errManyMembers
	}
	return r.r.ReadAt(p, offset)
}

const chunkSize = 1 << 20

// chunks holds a stream in pieces: growing one slice would need twice its size.
type chunks [][]byte

func spool(r io.Reader) (*io.SectionReader, error) {
	var all chunks
	in := &limitedReader{r: r, used: new(int), limit: maxPiped, over: errPipedZIP}
	for {
		chunk := make([]byte, chunkSize)
		n, err := in.Read(chunk)
		if errors.Is(err, io.EOF) {
			return io.NewSectionReader(all, 0, int64(*in.used)), nil
		} else if err != nil {
			return nil, err
		}
		all = append(all, chunk[:n])
	}
}

func (c chunks) ReadAt(p []byte, offset int64) (int, error) {
	n := 0
	for i := offset / chunkSize; n < len(p); i++ {
		if i >= int64(len(c)) {
			return n, io.EOF
		}
		more, _ := bytes.NewReader(c[i]).ReadAt(p[n:], (offset+int64(n))%chunkSize) // EOF is the chunk's end
		n += more
	}
	return n, nil
}
