package format

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/korean"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/traditionalchinese"

	"keyturn/internal/hint"
	"keyturn/internal/plain"
)

// A CodePage is an encoding from before Unicode.
type CodePage struct {
	// Name is a value for Options.Encoding, and Script says who uses it.
	Name, Script string
	encoding     encoding.Encoding
}

// codePages are those that a file may be in without saying so. Among equals
// the earlier is preferred, and the first is assumed.
var codePages = []CodePage{
	{"windows-1252", "Western", charmap.Windows1252},
	{"windows-1251", "Cyrillic", charmap.Windows1251},
	{"windows-1250", "Central European", charmap.Windows1250},
	{"gbk", "Simplified Chinese", simplifiedchinese.GBK},
	{"shift_jis", "Japanese", japanese.ShiftJIS},
	{"euc-kr", "Korean", korean.EUCKR},
	{"big5", "Traditional Chinese", traditionalchinese.Big5},
	{"windows-1254", "Turkish", charmap.Windows1254},
	{"windows-1253", "Greek", charmap.Windows1253},
	{"windows-1255", "Hebrew", charmap.Windows1255},
	{"windows-1256", "Arabic", charmap.Windows1256},
	{"windows-1257", "Baltic", charmap.Windows1257},
	{"windows-874", "Thai", charmap.Windows874},
	{"macintosh", "Western, Mac", charmap.Macintosh},
	{"ibm850", "Western, DOS", charmap.CodePage850},
	{"iso-8859-2", "Central European, ISO", charmap.ISO8859_2},
	{"koi8-r", "Cyrillic, Unix", charmap.KOI8R},
	{"ibm866", "Cyrillic, DOS", charmap.CodePage866},
	{"euc-jp", "Japanese, Unix", japanese.EUCJP},
}

func (p CodePage) String() string { return p.Name + " (" + p.Script + ")" }

func (p CodePage) decode(raw string) string {
	s, _ := p.encoding.NewDecoder().String(raw) // a bad byte becomes U+FFFD
	return s
}

// windowsNames are the numbers by which Windows knows the East Asian pages.
var windowsNames = map[string]string{"cp932": "shift_jis", "cp936": "gbk", "cp949": "euc-kr", "cp950": "big5", "cp874": "windows-874", "macroman": "macintosh"}

// encodingNamed finds an encoding by any of its usual names.
func encodingNamed(name string) (encoding.Encoding, error) {
	label := strings.ToLower(strings.TrimSpace(name))
	if consistsOf(label, digits) {
		label = "cp" + label
	}
	label = cmp.Or(windowsNames[label], label)
	for _, spelling := range []string{label, strings.ReplaceAll(label, "_", "-"), strings.ReplaceAll(label, "-", "")} {
		if e, err := htmlindex.Get(spelling); err == nil && e != encoding.Replacement {
			return e, nil
		}
		if e, err := ianaindex.IANA.Encoding(spelling); err == nil && e != nil {
			return e, nil
		}
	}
	return nil, hint.New(fmt.Sprintf("%q is not a known encoding", plain.Text(name)), "use a name such as utf-8, windows-1251, shift_jis or gbk")
}

// legibleIn returns the code pages in which the most names of a table's header
// can be read, or none if the assumed page reads as many.
func legibleIn(head []byte) (best []CodePage) {
	start, most := string(head[:min(len(head), 4<<10)]), 0
	for i, page := range codePages {
		l, _, _ := findLayout([]byte(page.decode(start)), nil)
		if l.accented > most {
			best, most = nil, l.accented
		} else if l.accented < most || len(best) == 0 {
			continue
		}
		if i > 0 {
			best = append(best, page)
		}
	}
	return best
}

// likeliest puts first the page in which raw reads best, and leaves out those
// that lack some of its bytes, unless all do.
func likeliest(pages []CodePage, raw string) []CodePage {
	var fit []Reading
	for i := range pages {
		fit = append(fit, readings(pages[i:i+1], nil, []string{raw})...)
	}
	slices.SortStableFunc(fit, byOddness)
	for i, r := range fit {
		pages = append(pages[:i], r.CodePage)
	}
	return pages
}

// A Reading is how a file's doubtful values come out in one code page.
type Reading struct {
	CodePage
	// Names are titles and usernames. Neither list is safe to print as it is.
	Names, Passwords []string
	oddness          int
}

// readings decodes the values in each page that has all their bytes, likeliest
// first. Of pages that read alike, the first stands for all.
func readings(pages []CodePage, names, passwords []string) []Reading {
	var all []Reading
	seen := map[string]bool{}
	for _, page := range pages {
		var values []string
		for _, raw := range slices.Concat(names, passwords) {
			values = append(values, page.decode(raw))
		}
		if text := strings.Join(values, " "); !seen[text] && !strings.ContainsRune(text, utf8.RuneError) {
			seen[text] = true
			all = append(all, Reading{page, values[:len(names)], values[len(names):], oddness(text)})
		}
	}
	slices.SortStableFunc(all, byOddness)
	return all
}

func byOddness(a, b Reading) int { return a.oddness - b.oddness }

// oddness counts what people seldom write and a wrong code page often gives:
// symbols, a word in two scripts, a run of accents, a capital inside a word.
func oddness(text string) (n int) {
	var beforeLast, last rune
	for _, r := range text {
		switch {
		case r < utf8.RuneSelf && last < utf8.RuneSelf:
		case isRareSymbol(r):
			n += 2
		case unicode.IsLetter(last) && unicode.IsLetter(r) && isOddLetter(beforeLast, last, r):
			n++
		}
		beforeLast, last = last, r
	}
	return n
}

func isRareSymbol(r rune) bool {
	isHalfWidthKatakana := r >= '\uff61' && r <= '\uff9f'
	isCommon := r < utf8.RuneSelf || unicode.IsLetter(r) || strings.ContainsRune("€£§°’", r)
	return isHalfWidthKatakana || !isCommon
}

// isOddLetter judges a letter by the two characters before it.
func isOddLetter(beforeLast, last, r rune) bool {
	isLatin := unicode.Is(unicode.Latin, r)
	changesScript := isLatin != unicode.Is(unicode.Latin, last)
	isInnerCapital := unicode.IsLower(last) && unicode.IsUpper(r)
	isThirdAccent := isLatin && min(beforeLast, last, r) >= utf8.RuneSelf
	return changesScript || isInnerCapital || isThirdAccent
}

// Spellings returns the bytes that s is in UTF-8 and in each code page that
// can hold it. Two texts that share one may be two readings of one file.
func Spellings(s string) []string {
	if IsASCII(s) {
		return []string{s}
	}
	all := []string{s}
	for _, page := range codePages {
		if raw, err := page.encoding.NewEncoder().String(s); err == nil {
			all = append(all, raw)
		}
	}
	// The assumed page lacks five bytes, so its reading cannot be undone: it
	// is compared as it stands.
	for _, raw := range all[1:] {
		if garbled := repair(raw); strings.ContainsRune(garbled, utf8.RuneError) {
			all = append(all, garbled)
		}
	}
	return all
}
