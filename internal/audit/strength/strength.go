// Package strength rates a password on zxcvbn's scale, from 0 to 4.
//
// It follows zxcvbn's model, and takes the word lists, keyboards and prices
// from github.com/trustelem/zxcvbn. Finding the patterns is done here, by
// character: that library's own search counts bytes, takes milliseconds for a
// generated password, and builds its tables whenever the program starts.
package strength

import (
	"math"
	"slices"
	"strings"
	"unicode"

	"github.com/trustelem/zxcvbn/scoring"
	"golang.org/x/text/unicode/norm"
)

// maxLength is how many characters are rated.
const maxLength = 40

// steps holds the number of guesses from which a password scores 1, 2, 3 and 4.
var steps = [...]float64{1e3 + 5, 1e6 + 5, 1e8 + 5, 1e10 + 5}

// Score rates password against an attacker who also tries the known words, in
// their order: the site's name, say, and the user's.
func Score(password string, known []string) (score int) {
	var personal trie
	for i, word := range known {
		personal.add(strings.ToLower(normal(word)), i+1)
	}
	text := []rune(normal(password))
	text = text[:min(len(text), maxLength)]
	least := guesses(text, personal)
	if keys := onLatinKeys(text); !slices.Equal(keys, text) {
		least = min(least, 2*guesses(keys, personal))
	}
	for score < len(steps) && least >= steps[score] {
		score++
	}
	return score
}

// normal spells alike what looks alike, and drops what cannot be seen.
func normal(s string) string {
	return strings.Map(func(c rune) rune {
		switch {
		case c <= unicode.MaxASCII:
		case '！' <= c && c <= '～':
			return c - '！' + '!'
		case unicode.In(c, unicode.Join_Control, unicode.Variation_Selector):
			return -1
		}
		return c
	}, norm.NFC.String(s))
}

// pieces holds the fewest guesses known for each stretch of one text.
type pieces struct {
	text []rune
	// price[i][j] is for text[i:j].
	price [maxLength][maxLength + 1]float64
}

// offer records that text[i:j] can be found in that many guesses.
func (p *pieces) offer(i, j int, guesses float64) {
	switch {
	case j-i == len(p.text):
	case j-i == 1:
		guesses = max(guesses, scoring.MinSubmatchGuessesSingleChar)
	default:
		guesses = max(guesses, scoring.MinSubmatchGuessesMultiChar)
	}
	p.price[i][j] = min(p.price[i][j], guesses)
}

// guesses estimates the work of finding text. It is exact up to the last of
// the steps, and may be too high beyond.
func guesses(text []rune, personal trie) float64 {
	n := len(text)
	if n == 0 {
		return 1
	}
	p := pieces{text: text}
	for i := range n {
		p.price[i][i+1] = scoring.MinSubmatchGuessesSingleChar + 1
		for j := i + 2; j <= n; j++ {
			p.price[i][j] = math.Pow10(j - i) // by brute force
		}
	}
	p.words(common())
	p.words(personal)
	p.walks()
	p.sequences()
	p.dates()
	p.repeats(personal)

	// A text in k pieces takes k! times their product, after D^(k-1) guesses
	// spent on fewer pieces. From four pieces on, that is past the last step.
	const d = scoring.MinGuessesBeforeGrowingSequence
	least := p.price[0][n] + 1
	for i := 1; i < n; i++ {
		least = min(least, 2*p.price[0][i]*p.price[i][n]+d)
		for j := i + 1; j < n; j++ {
			least = min(least, 6*p.price[0][i]*p.price[i][j]*p.price[j][n]+d*d)
		}
	}
	return least
}

// repeats prices a unit that is written several times over.
func (p *pieces) repeats(personal trie) {
	for i := range p.text {
		rest := p.text[i:]
		// A longer unit within a repeat's reach would be a repeat itself.
		for size, reach := 1, 0; 2*size <= len(rest); size++ {
			unit, each := rest[:size], 0.0
			for end := 2 * size; end > reach && end <= len(rest) && slices.Equal(unit, rest[end-size:end]); end += size {
				if each == 0 {
					each = guesses(unit, personal)
				}
				p.offer(i, i+end, each*float64(end/size))
				reach = end
			}
		}
	}
}
