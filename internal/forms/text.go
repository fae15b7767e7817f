package forms

import (
	"net/url"
	"slices"
	"strings"
	"sync"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// text is lower-case words without accents, with a space around each.
type text string

// fold joins parts into a text. It splits "newPass2" into three words.
func fold(parts ...string) text {
	var b strings.Builder
	b.WriteByte(' ')
	last := ' '
	for _, r := range norm.NFKD.String(strings.Join(parts, " ") + " ") {
		switch {
		case r >= 0x300 && r <= 0x36f:
			continue
		case !unicode.In(r, unicode.L, unicode.M, unicode.N):
			if r = ' '; last == ' ' {
				continue
			}
		case last != ' ' && (unicode.IsUpper(r) && unicode.IsLower(last) || unicode.IsDigit(r) != unicode.IsDigit(last)):
			b.WriteByte(' ')
		}
		b.WriteRune(unicode.ToLower(r))
		last = r
	}
	return text(b.String())
}

// foldAddress folds the part of an address that follows the host.
func foldAddress(address string) text {
	u, err := url.Parse(address)
	if err != nil {
		return fold()
	}
	parts := []string{u.Path, u.Fragment}
	for name, values := range u.Query() {
		// Where to return to afterwards says nothing of where this leads.
		if !fold(name).has(returnWords) && !strings.Contains(values[0], "://") {
			parts = append(parts, name+" "+values[0])
		}
	}
	slices.Sort(parts[2:])
	return fold(parts...)
}

// vocabulary is a list of phrases.
type vocabulary func() []string

// words reads phrases that are parted by commas. A phrase matches anywhere,
// also inside a word, except at an end that is marked with "_".
func words(list string) vocabulary {
	return sync.OnceValue(func() (phrases []string) {
		for phrase := range strings.SplitSeq(list, ",") {
			phrase = strings.TrimSpace(phrase)
			folded := string(fold(phrase))
			if !strings.HasPrefix(phrase, "_") {
				folded = folded[1:]
			}
			if !strings.HasSuffix(phrase, "_") {
				folded = folded[:len(folded)-1]
			}
			phrases = append(phrases, folded)
		}
		return phrases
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

// short reports a text of at most n words, or as much in a script without spaces.
func (t text) short(n int) bool { return strings.Count(string(t), " ") <= n+1 && len(t) <= 24*n }

func (t text) empty() bool { return len(t) <= 1 }
