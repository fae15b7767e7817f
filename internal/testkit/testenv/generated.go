package testenv

import (
	"math/rand/v2"
	"strings"
)

// Generated returns the i-th password, in the shapes of five common generators by turns.
func Generated(i int) string {
	const lower, digits = "abcdefghijklmnopqrstuvwxyz", "0123456789"
	alnum, random := lower+strings.ToUpper(lower)+digits, rand.New(rand.NewPCG(1, uint64(i)))
	draw := func(n int, from string) string {
		text := make([]byte, n)
		for i := range text {
			text[i] = from[random.IntN(len(from))]
		}
		return string(text)
	}
	switch i / 5 % 5 {
	case 0:
		return draw(15, alnum)
	case 1:
		return draw(6, lower) + "-" + draw(1, strings.ToUpper(lower)) + draw(5, lower) + "-" + draw(5, lower) + draw(1, digits)
	case 2:
		return draw(20, alnum+"!@.-_*")
	case 3:
		return draw(24, alnum+"!#$%&*+-=?@^_")
	}
	return draw(32, alnum+"!#$%&()*+-./:;<=>?@[]^_{|}~")
}
