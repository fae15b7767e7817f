package strength

import (
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"

	"github.com/trustelem/zxcvbn/frequency"
	"github.com/trustelem/zxcvbn/match"
	"github.com/trustelem/zxcvbn/scoring"
	"golang.org/x/text/unicode/norm"
)

// trie holds ranked words. Its root is at 0, which as a link means none.
type trie []node

type node struct {
	letter         rune
	child, sibling int32
	// rank is that of the word which ends here, or 0.
	rank int32
}

// common holds zxcvbn's passwords, words and names.
var common = sync.OnceValue(func() trie {
	t := make(trie, 0, 1<<18)
	for _, list := range frequency.FrequencyLists {
		for i, word := range list {
			t.add(word, i+1)
		}
	}
	return t
})

func (t *trie) add(word string, rank int) {
	if len(*t) == 0 {
		*t = append(*t, node{})
	}
	at := int32(0)
	for _, c := range word {
		next := t.step(at, c)
		if next == 0 {
			next = int32(len(*t))
			*t = append(*t, node{letter: c, sibling: (*t)[at].child})
			(*t)[at].child = next
		}
		at = next
	}
	if n := &(*t)[at]; n.rank == 0 || int32(rank) < n.rank {
		n.rank = int32(rank)
	}
}

func (t trie) step(from int32, c rune) int32 {
	at := t[from].child
	for at != 0 && t[at].letter != c {
		at = t[at].sibling
	}
	return at
}

// standsFor returns the letters that c is written in place of.
func standsFor(c rune) string {
	switch c {
	case '4', '@':
		return "a"
	case '8':
		return "b"
	case '(', '{', '[', '<', '¢':
		return "c"
	case '3', '€':
		return "e"
	case '6', '9':
		return "g"
	case '!', 'ı':
		return "i"
	case '1', '|':
		return "il"
	case 'ł', '£':
		return "l"
	case '7':
		return "lt"
	case '0', 'ø':
		return "o"
	case '$', '5', 'ß', '§':
		return "s"
	case '+':
		return "t"
	case '%':
		return "x"
	case '2':
		return "z"
	}
	if c > unicode.MaxASCII {
		if bare, _ := utf8.DecodeRuneInString(norm.NFD.String(string(c))); bare != c {
			return string(bare) // the letter under an accent
		}
	}
	return ""
}

// words prices t's words: in any case, and either backwards or in disguise.
func (p *pieces) words(t trie) {
	if len(t) == 0 {
		return
	}
	var spelled [maxLength]rune
	for i := range p.text {
		p.spell(t, 0, i, spelled[:0])
		for at, j := int32(0), i; j >= 0; j-- {
			at = t.step(at, unicode.ToLower(p.text[j]))
			if at == 0 {
				break
			}
			p.word(j, i+1, 2*t[at].rank, nil)
		}
	}
}

// spell follows every reading of the text from i, of which spelled has led to at.
func (p *pieces) spell(t trie, at int32, i int, spelled []rune) {
	j := i + len(spelled)
	if j > i {
		p.word(i, j, t[at].rank, spelled)
	}
	if j == len(p.text) {
		return
	}
	read := func(letter rune) {
		if next := t.step(at, letter); next != 0 {
			p.spell(t, next, i, append(spelled, letter))
		}
	}
	c := unicode.ToLower(p.text[j])
	read(c)
	for _, letter := range standsFor(c) {
		read(letter)
	}
}

// word prices text[i:j] as the word of that rank, if there is one.
func (p *pieces) word(i, j int, rank int32, spelled []rune) {
	if rank == 0 || float64(rank) >= p.price[i][j] {
		return
	}
	m := match.Match{Token: string(p.text[i:j]), L33t: true, Sub: map[string]string{}}
	for k, letter := range spelled {
		if c := unicode.ToLower(p.text[i+k]); c != letter {
			m.Sub[string(c)] = string(letter)
		}
	}
	if len(m.Sub) == 0 || j-i > 1 { // a lone 4 is not the word "a"
		p.offer(i, j, float64(rank)*scoring.UppercaseVariations(strings.Map(latinCase, m.Token))*scoring.L33tVariations(&m))
	}
}

// latinCase keeps only a letter's case, since zxcvbn knows no capitals beyond A to Z.
func latinCase(c rune) rune {
	switch {
	case unicode.IsUpper(c):
		return 'A'
	case unicode.IsLower(c):
		return 'a'
	}
	return c
}
