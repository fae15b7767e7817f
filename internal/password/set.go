package password

import (
	"math/bits"
	"strings"
)

// Set is a set of printable ASCII characters.
type Set struct{ lo, hi uint64 }

// The named classes. Special includes the space.
var (
	Upper     = span('A', 'Z')
	Lower     = span('a', 'z')
	Digit     = span('0', '9')
	Alnum     = Upper.Union(Lower).Union(Digit)
	Printable = span(' ', '~')
	Special   = Printable.Minus(Alnum)
)

// NewSet returns the printable ASCII characters of chars; others are dropped.
func NewSet(chars string) (s Set) {
	for _, r := range chars {
		s = s.with(r)
	}
	return s
}

func span(first, last rune) (s Set) {
	for r := first; r <= last; r++ {
		s = s.with(r)
	}
	return s
}

func (s Set) with(r rune) Set {
	switch {
	case r < ' ' || r > '~':
	case r < 64:
		s.lo |= 1 << r
	default:
		s.hi |= 1 << (r - 64)
	}
	return s
}

// Union returns the characters in either set.
func (s Set) Union(t Set) Set { return Set{s.lo | t.lo, s.hi | t.hi} }

// Minus returns the characters of s that are not in t.
func (s Set) Minus(t Set) Set { return Set{s.lo &^ t.lo, s.hi &^ t.hi} }

func (s Set) intersect(t Set) Set { return Set{s.lo & t.lo, s.hi & t.hi} }
func (s Set) empty() bool         { return s == Set{} }
func (s Set) within(t Set) bool   { return s.Minus(t).empty() }
func (s Set) has(r rune) bool     { return !s.intersect(Set{}.with(r)).empty() }

// chars lists the set in ASCII order.
func (s Set) chars() string {
	b := make([]byte, 0, 128)
	for i, word := range []uint64{s.lo, s.hi} {
		for ; word != 0; word &= word - 1 {
			b = append(b, byte(64*i+bits.TrailingZeros64(word)))
		}
	}
	return string(b)
}

// describe words the set for a person: "A-Z/0-9/[!#$]".
func (s Set) describe() string {
	var parts []string
	for _, class := range []struct {
		set  Set
		name string
	}{{Upper, "A-Z"}, {Lower, "a-z"}, {Digit, "0-9"}, {Special, "symbols"}} {
		if class.set.within(s) {
			parts = append(parts, class.name)
			s = s.Minus(class.set)
		}
	}
	if !s.empty() {
		parts = append(parts, "["+s.chars()+"]")
	}
	return strings.Join(parts, "/")
}
