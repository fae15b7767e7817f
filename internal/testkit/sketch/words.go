package sketch

import "math/rand/v2"

// MadeUpWord returns a word of no language, which no list can have.
func MadeUpWord(random *rand.Rand) string {
	scripts := [][2]string{{"bdfgklmnprstvz", "aeiou"}, {"бвгдзклмнпрст", "аеиоу"}, {"ガキクザヌペ", "ラリルムモ"}}
	script := scripts[random.IntN(len(scripts))]
	var word []rune
	for i := range 6 + 2*random.IntN(3) {
		letters := []rune(script[i%2])
		word = append(word, letters[random.IntN(len(letters))])
	}
	return string(word)
}
