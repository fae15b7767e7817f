package forms

import (
	"net/url"
	"slices"
	"strings"
	"sync"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// text is lower-case words without accents, with a space around each. Two
// spaces part what was written apart, so that no phrase matches across them.
type text string

// fold joins parts into a text. It splits "newPass2" into three words.
func fold(parts ...string) text {
	var b strings.Builder
	for _, part := range parts {
		for piece := range strings.SplitSeq(part, "|") {
			foldInto(&b, piece)
		}
	}
	return text(b.String())
}

func foldInto(b *strings.Builder, piece string) {
	b.WriteByte(' ')
	last := ' '
	for _, r := range norm.NFKD.String(piece + " ") {
		if isAccent(r) {
			continue
		}
		if !unicode.In(r, unicode.L, unicode.M, unicode.N) {
			r = ' '
		}
		if r == ' ' && last == ' ' {
			continue
		}
		if startsWord(last, r) {
			b.WriteByte(' ')
		}
		b.WriteRune(unicode.ToLower(r))
		last = r
	}
}

func isAccent(r rune) bool { return r >= 0x300 && r <= 0x36f }

// startsWord reports a word that begins with no space before it: at a capital, or at the edge of a number.
func startsWord(last, r rune) bool {
	if last == ' ' || r == ' ' {
		return false
	}
	capital := unicode.IsUpper(r) && unicode.IsLower(last)
	return capital || unicode.IsDigit(r) != unicode.IsDigit(last)
}

// foldAddress folds the part of an address that follows the host.
func foldAddress(address string) text {
	u, err := url.Parse(address)
	if err != nil {
		return ""
	}
	var query []string
	for name, values := range u.Query() {
		// Where to return to afterwards says nothing of where this leads.
		if !fold(name).has(returnWords) && !strings.Contains(values[0], "://") {
			query = append(query, name+" "+values[0])
		}
	}
	slices.Sort(query)
	return fold(u.Path, u.Fragment) + fold(query...)
}

func withoutDigits(s string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsDigit(r) {
			return -1
		}
		return r
	}, s)
}

// vocabulary is a list of folded phrases.
type vocabulary func() []string

// words reads phrases that are parted by commas. A phrase matches anywhere,
// also inside a word, except at an end that is marked with "_".
func words(list string) vocabulary {
	return sync.OnceValue(func() (phrases []string) {
		for phrase := range strings.SplitSeq(list, ",") {
			phrase = strings.TrimSpace(phrase)
			folded := fold(phrase)
			if folded.empty() {
				continue
			}
			if !strings.HasPrefix(phrase, "_") {
				folded = folded[1:]
			}
			if !strings.HasSuffix(phrase, "_") {
				folded = folded[:len(folded)-1]
			}
			phrases = append(phrases, string(folded))
		}
		return phrases
	})
}

// wholeWords reads words that are parted by spaces. Each matches only as a whole
// word, but in the scripts that are written without spaces.
func wholeWords(list string) vocabulary {
	return sync.OnceValue(func() (phrases []string) {
		for _, word := range fold(list).words() {
			if !unspaced(word) {
				word = " " + word + " "
			}
			phrases = append(phrases, word)
		}
		return phrases
	})
}

// unspaced reports a word in a script that does not part its words, or joins particles to them.
func unspaced(word string) bool {
	return strings.ContainsFunc(word, func(r rune) bool {
		return unicode.In(r, unicode.Han, unicode.Hiragana, unicode.Katakana, unicode.Hangul)
	})
}

// has reports whether t holds a phrase from any of the lists.
func (t text) has(lists ...vocabulary) bool {
	for _, list := range lists {
		for _, phrase := range list() {
			if strings.Contains(string(t), phrase) {
				return true
			}
		}
	}
	return false
}

func (t text) words() []string { return strings.Fields(string(t)) }

// short reports a text of at most n words, or as much in a script without spaces.
func (t text) short(n int) bool { return len(t.words()) <= n && len(t) <= 24*n }

func (t text) empty() bool { return strings.TrimSpace(string(t)) == "" }
