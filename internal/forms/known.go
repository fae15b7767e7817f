package forms

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// allKnown reports whether every word of t is in one of the lists, or is a number or a word of grammar.
func (t text) allKnown(lists ...vocabulary) bool { return len(t.unknown(lists...)) == 0 }

// unknown returns the words of t that are in none of the lists.
//
// A compound is known if all its parts are: "Kontoeinstellungen" is, and
// "Handelspasswort" is not.
func (t text) unknown(lists ...vocabulary) (unknown []string) {
	matched := make([]bool, len(t))
	for _, list := range append(slices.Clip(lists), grammarWords) {
		for _, phrase := range list() {
			markAll(matched, string(t), phrase)
		}
	}
	start := 0
	for word := range strings.SplitSeq(string(t), " ") {
		if !accountedFor(word, matched[start:]) {
			unknown = append(unknown, word)
		}
		start += len(word) + 1
	}
	return unknown
}

// markAll marks the bytes of every place where phrase stands in s.
func markAll(matched []bool, s, phrase string) {
	for from := 0; ; {
		i := strings.Index(s[from:], phrase)
		if i < 0 {
			return
		}
		for at := range len(phrase) {
			matched[from+i+at] = true
		}
		from += i + 1
	}
}

// accountedFor reports a word that consists of matched stems, each with at most an ending.
func accountedFor(word string, matched []bool) bool {
	if !strings.ContainsFunc(word, unicode.IsLetter) {
		return true
	}
	for at := 0; at < len(word); {
		stem := at
		for at < len(word) && matched[at] {
			at++
		}
		rest := at
		for at < len(word) && !matched[at] {
			at++
		}
		if !isEnding(word[rest:at], word[stem:rest]) {
			return false
		}
	}
	return true
}

// isEnding reports whether rest may be an inflection of stem, and not a word of its own.
func isEnding(rest, stem string) bool {
	if rest == "" {
		return true
	}
	if stem == "" || unspaced(stem+rest) {
		return false
	}
	longest := min(3, utf8.RuneCountInString(stem)-1)
	return utf8.RuneCountInString(rest) <= longest || fold(rest).has(longEndings)
}
