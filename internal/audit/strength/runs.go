package strength

import (
	"slices"
	"strings"
	"sync"
	"unicode"

	"github.com/trustelem/zxcvbn/adjacency"
	"github.com/trustelem/zxcvbn/match"
	"github.com/trustelem/zxcvbn/scoring"
)

// keyboard is one of zxcvbn's layouts as a table.
type keyboard struct {
	name string
	// direction[a][b] is 0 unless b's key is next to a's.
	direction [unicode.MaxASCII + 1][unicode.MaxASCII + 1]uint8
	shifted   [unicode.MaxASCII + 1]bool
}

var keyboards = sync.OnceValue(func() (all []*keyboard) {
	for name, layout := range adjacency.Graphs {
		k := &keyboard{name: name}
		for from, neighbours := range layout.Graph {
			for direction, key := range neighbours {
				for level, to := range key {
					k.direction[from[0]][to], k.shifted[to] = uint8(direction+1), level > 0
				}
			}
		}
		all = append(all, k)
	}
	return all
})

// walks prices three or more neighbouring keys in a row.
func (p *pieces) walks() {
	for _, k := range keyboards() {
		for i, j := 0, 1; i < len(p.text); i, j = j, j+1 {
			turns, heading := 0, uint8(0)
			for ; j < len(p.text) && max(p.text[j-1], p.text[j]) <= unicode.MaxASCII; j++ {
				next := k.direction[p.text[j-1]][p.text[j]]
				if next == 0 {
					break
				} else if next != heading {
					turns, heading = turns+1, next
				}
			}
			if j-i < 3 {
				continue
			}
			m := match.Match{Graph: k.name, Token: string(p.text[i:j]), Turns: turns}
			for _, c := range m.Token {
				if k.shifted[c] {
					m.ShiftedCount++
				}
			}
			p.offer(i, j, scoring.SpatialGuesses(&m))
		}
	}
}

// The Russian and Ukrainian layouts, key for key beside the American.
var (
	cyrillicKeys = []rune("ёйцукенгшщзхъфывапролджэячсмитьбюіїєЁЙЦУКЕНГШЩЗХЪФЫВАПРОЛДЖЭЯЧСМИТЬБЮІЇЄ")
	latinKeys    = []rune("`qwertyuiop[]asdfghjkl;'zxcvbnm,.s]'~QWERTYUIOP{}ASDFGHJKL:\"ZXCVBNM<>S}\"")
)

// onLatinKeys returns what the same keys give without a Cyrillic layout, in
// which йцукен is qwerty.
func onLatinKeys(text []rune) []rune {
	keys := slices.Clone(text)
	for i, c := range text {
		if c > unicode.MaxASCII {
			if key := slices.Index(cyrillicKeys, c); key >= 0 {
				keys[i] = latinKeys[key]
			}
		}
	}
	return keys
}

// alphabets are recited in another order than that of their code points.
var alphabets = [][]rune{
	[]rune("абвгдеёжзийклмнопрстуфхцчшщъыьэюя"),
	[]rune("абвгґдеєжзиіїйклмнопрстуфхцчшщьюя"),
	[]rune("αβγδεζηθικλμνξοπρστυφχψω"),
	[]rune("abcdefghijklmnñopqrstuvwxyzåäö"),
	[]rune("אבגדהוזחטיכלמנסעפצקרשת"),
	[]rune("ابتثجحخدذرزسشصضطظعغفقكلمنهوي"),
	[]rune("あいうえおかきくけこさしすせそたちつてとなにぬねのはひふへほまみむめもやゆよらりるれろわをん"),
	[]rune("アイウエオカキクケコサシスセソタチツテトナニヌネノハヒフヘホマミムメモヤユヨラリルレロワヲン"),
	[]rune("가나다라마바사아자차카타파하"),
	[]rune("一二三四五六七八九十"),
}

// sequences prices characters that go up or down in even steps.
func (p *pieces) sequences() {
	p.evenSteps(p.text)
	if slices.Max(p.text) <= unicode.MaxASCII {
		return
	}
	places := make([]rune, len(p.text))
	for _, alphabet := range alphabets {
		for i, c := range p.text {
			// An outsider is put too far from its neighbours to be a step.
			places[i] = rune(slices.Index(alphabet, unicode.ToLower(c)))
			if places[i] < 0 {
				places[i] = rune(-100 * (i + 1))
			}
		}
		p.evenSteps(places)
	}
}

func (p *pieces) evenSteps(places []rune) {
	const widest = 5
	for i, j := 0, 2; j <= len(places); i, j = j-1, j+1 {
		step := places[i+1] - places[i]
		for j < len(places) && places[j]-places[j-1] == step {
			j++
		}
		size := max(step, -step)
		wideRun := size > 1 && size <= widest && j-i > 2
		if size == 1 || wideRun {
			// The price goes by the first byte and the length in bytes.
			token := string(min(p.text[i], '~')) + strings.Repeat(" ", j-i-1)
			p.offer(i, j, scoring.SequenceGuesses(&match.Match{Token: token, Ascending: step > 0}))
		}
	}
}
