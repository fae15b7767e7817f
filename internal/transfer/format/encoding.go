package format

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

const bom = "\uFEFF"

// toUTF8 decodes UTF-16 and UTF-32 and drops byte-order marks. Other bytes pass
// unchanged. marked reports that the bytes themselves settled the encoding.
func toUTF8(r io.Reader) (in *bufio.Reader, marked bool, err error) {
	in = bufio.NewReaderSize(r, sniffSize)
	head, err := in.Peek(64)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, false, err
	}
	if wide := wideEncoding(head); wide != nil {
		in, marked = bufio.NewReaderSize(wide.NewDecoder().Reader(in), sniffSize), true
	}
	for range 2 { // saving a marked file again may add a second mark
		if next, _ := in.Peek(len(bom)); string(next) == bom {
			marked = true
			_, _ = in.Discard(len(bom)) // cannot fail after Peek
		}
	}
	return in, marked, nil
}

func wideEncoding(head []byte) encoding.Encoding {
	// Without a mark, UTF-16 shows by the zero half of each ASCII character.
	var zeros [2]int
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch {
	case bytes.HasPrefix(head, []byte("\xff\xfe\x00\x00")):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case bytes.HasPrefix(head, []byte("\x00\x00\xfe\xff")):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case bytes.HasPrefix(head, []byte("\xff\xfe")), zeros[0] == 0 && zeros[1] > len(head)/4:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case bytes.HasPrefix(head, []byte("\xfe\xff")), zeros[1] == 0 && zeros[0] > len(head)/4:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}

// repair returns s as valid UTF-8, reading it as Windows-1252 if it is not. A
// string that also has accented letters in UTF-8 was edited in both encodings,
// and only its stray bytes are converted.
func repair(s string) string {
	if utf8.ValidString(s) {
		return s
	}
	mixed := strings.ContainsFunc(s, func(r rune) bool { return r >= 'À' && r <= 'ÿ' })
	var b strings.Builder
	for s != "" {
		r, size := utf8.DecodeRuneInString(s)
		if !mixed || size == 1 {
			r, size = charmap.Windows1252.DecodeByte(s[0]), 1
		}
		b.WriteRune(r)
		s = s[size:]
	}
	return b.String()
}

// IsASCII reports whether s reads the same in every code page.
func IsASCII(s string) bool {
	return !strings.ContainsFunc(s, func(r rune) bool { return r >= utf8.RuneSelf })
}

// transcode returns in as UTF-8 if the user, or else a legible header, says which code
// page it is in. Failing both, each value that is not UTF-8 is left to decode.
func (c *collector) transcode(in *bufio.Reader, head []byte) (_ *bufio.Reader, done bool) {
	e := c.chosen
	if len(head) == sniffSize {
		head = head[:bytes.LastIndexAny(head, "\r\n,")+1]
	}
	valid := utf8.Valid(head)
	switch {
	case e == unicode.UTF8, e == nil && valid:
		return in, false
	case e == nil:
		pages := legibleIn(head)
		if len(pages) == 0 {
			return in, false
		}
		pages = likeliest(pages, string(head))
		e, c.legiblePages = pages[0].encoding, pages
		c.warnings.Add("", "the file was read as "+pages[0].String()+", in which its header is legible")
	case valid && !IsASCII(string(head)):
		c.warnUnsure("", "the file looks like UTF-8; if it is, import it again without --encoding, which corrects its entries")
	}
	c.transcoded = true
	return bufio.NewReaderSize(e.NewDecoder().Reader(in), sniffSize), true
}

// guessAt returns the bytes behind s if it takes a guess to read them, with the
// code pages that they may be in. The first is the guess.
func (c *collector) guessAt(s string) (raw string, pages []CodePage) {
	if !utf8.ValidString(s) {
		return s, codePages
	}
	if len(c.legiblePages) > 1 && !IsASCII(s) {
		raw, err := c.legiblePages[0].encoding.NewEncoder().String(s)
		if err == nil && len(readings(c.legiblePages, nil, []string{raw})) > 1 {
			return raw, c.legiblePages
		}
	}
	return "", nil
}

const tryEncoding = "if it looks wrong, import the file again with --encoding NAME, which corrects its entries"

// namePages lists the likeliest of the readings, apart from the one in use.
func namePages(all []Reading, used CodePage) string {
	var names []string
	for _, r := range all {
		isPlausible := len(names) == 0 || r.oddness <= all[0].oddness*2
		if r.Name != used.Name && len(names) < 4 && isPlausible {
			names = append(names, r.String())
		}
	}
	return strings.Join(names, ", ")
}
