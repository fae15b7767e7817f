package strength

import (
	"strings"

	"github.com/trustelem/zxcvbn/match"
	"github.com/trustelem/zxcvbn/scoring"
)

// shapes are the widths of a date's three numbers when nothing separates them.
var shapes = [][3]int{
	{1, 1, 2}, {2, 1, 1}, {1, 2, 2}, {2, 1, 2}, {2, 2, 2},
	{1, 1, 4}, {1, 2, 4}, {2, 1, 4}, {2, 2, 4}, {4, 1, 1}, {4, 1, 2}, {4, 2, 1}, {4, 2, 2},
}

// dates prices years, and dates with the year first or last.
func (p *pieces) dates() {
	for i := range p.text {
		if p.number(i, 1) < 0 {
			continue
		}
		if year := p.number(i, 4); 1900 <= year && year < 2020 {
			p.offer(i, i+4, scoring.RegexGuesses(&match.Match{RegexName: "recent_year", Token: string(p.text[i : i+4])}))
		}
		for _, widths := range shapes {
			p.date(i, widths, "")
		}
		for first := 1; first <= 4 && i+first < len(p.text); first++ {
			if mark := p.text[i+first]; strings.ContainsRune("/\\_.- \t\n\v\f\r", mark) {
				for last := 1; last <= 4; last++ {
					p.date(i, [3]int{first, 1, last}, string(mark))
					p.date(i, [3]int{first, 2, last}, string(mark))
				}
			}
		}
	}
}

// date prices the text at i, if it is a date of that shape.
func (p *pieces) date(i int, widths [3]int, separator string) {
	var numbers [3]int
	end := i
	for k, width := range widths {
		if k > 0 && separator != "" {
			if end == len(p.text) || string(p.text[end]) != separator {
				return
			}
			end++
		}
		numbers[k] = p.number(end, width)
		if numbers[k] < 0 {
			return
		}
		end += width
	}
	middle := numbers[1]
	if middle == 0 || numbers[0]+numbers[2] == 0 {
		return
	}
	for _, ends := range [][2]int{{numbers[0], numbers[2]}, {numbers[2], numbers[0]}} {
		year, other := ends[0], ends[1]
		switch {
		case year <= 50:
			year += 2000
		case year <= 99:
			year += 1900
		}
		if 1000 <= year && year <= 2050 && min(middle, other) <= 12 && max(middle, other) <= 31 {
			p.offer(i, end, scoring.DateGuesses(&match.Match{Year: year, Separator: separator}))
		}
	}
}

// number reads that many digits at i, or returns -1.
func (p *pieces) number(i, width int) (n int) {
	if i+width > len(p.text) {
		return -1
	}
	for _, c := range p.text[i : i+width] {
		if c < '0' || c > '9' {
			return -1
		}
		n = 10*n + int(c-'0')
	}
	return n
}
