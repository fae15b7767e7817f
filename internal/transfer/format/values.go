package format

import (
	"strings"

	"keyturn/internal/site"
)

// What a value looks like shows what its column holds, where the header does not.

const (
	lowerLetters = "abcdefghijklmnopqrstuvwxyz"
	digits       = "0123456789"
)

// consistsOf reports whether s has no characters but those in chars.
func consistsOf(s, chars string) bool { return strings.Trim(s, chars) == "" }

// holdsAddresses reports whether most values in a column are addresses.
func holdsAddresses(rows []row, column int) bool { return mostly(rows, column, looksLikeAddress) }

// mostly reports whether holds is true of most cells in a column that are not empty.
func mostly(rows []row, column int, holds func(string) bool) bool {
	balance := 0
	for _, r := range rows {
		if cell := r.cell(column); holds(cell) {
			balance++
		} else if cell != "" {
			balance--
		}
	}
	return balance > 0
}

// looksLikeAddress takes a URL of any scheme, or a host with a dot.
func looksLikeAddress(s string) bool {
	if hasScheme(s) {
		return true
	}
	origin, err := site.Parse(s)
	if err != nil || !strings.Contains(origin.Host, ".") {
		return false
	}
	isNumberOrDate := consistsOf(origin.Host, digits+".-") && !site.IsIP(origin.Host)
	return !isNumberOrDate
}

func hasScheme(s string) bool {
	start := strings.TrimSpace(s[:min(len(s), 40)])
	scheme, _, found := strings.Cut(start, "://")
	return found && scheme != "" && consistsOf(strings.ToLower(scheme), lowerLetters+digits+"+-")
}

func isEmail(s string) bool {
	user, host, _ := strings.Cut(s, "@")
	dot := strings.LastIndexByte(host, '.')
	if user == "" || dot <= 0 || strings.Contains(s, " ") {
		return false
	}
	topLevel := host[dot+1:]
	return len(topLevel) >= 2 && consistsOf(strings.ToLower(topLevel), lowerLetters)
}
