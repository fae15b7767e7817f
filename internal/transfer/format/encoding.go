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

func isASCII(s string) bool {
	return !strings.ContainsFunc(s, func(r rune) bool { return r >= utf8.RuneSelf })
}
