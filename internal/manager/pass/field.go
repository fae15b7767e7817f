package pass

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// A field is a "key: value" line with a value.
type field struct {
	// key is in lower case, and value has lost its quotes.
	key, value string
	// start and end locate the value in the entry, with its quotes.
	start, end int
	style      style
}

// A style is how a value is written.
type style int

const (
	wholeLine style = iota
	bare
	// plainYAML is a bare value below "---", where punctuation has a meaning.
	plainYAML
	singleQuoted
	doubleQuoted
)

// parseFields returns an entry's fields. In YAML, it reads only values that
// stand on their key's line, and no password that is nested under another key.
func parseFields(text string) []field {
	var fields []field
	inYAML := false
	lineEnd := 0
	for line := range strings.Lines(text) {
		lineEnd += len(line)
		if strings.TrimSpace(line) == yamlStart {
			inYAML = true
		}
		key, rest, _ := strings.Cut(line, ":")
		key = strings.ToLower(strings.TrimSpace(key))
		rest = strings.TrimLeft(rest, " \t")
		written := strings.TrimRight(rest, " \t\r\n")
		if inYAML {
			written = withoutComment(written)
			nested := line[0] == ' ' || line[0] == '\t'
			if (nested && slices.Contains(passwordKeys, key)) || isBlockHeader(written) {
				continue
			}
		}
		f := field{key: key, start: lineEnd - len(rest)}
		f.end = f.start + len(written)
		f.value, f.style = decode(written, inYAML)
		if f.value != "" {
			fields = append(fields, f)
		}
	}
	return fields
}

// withoutComment cuts a YAML value at the first " #" outside its quotes.
func withoutComment(written string) string {
	startsQuoted := strings.HasPrefix(written, `"`) || strings.HasPrefix(written, "'")
	for i := range len(written) {
		if !strings.HasPrefix(written[i:], " #") {
			continue
		}
		value := strings.TrimRight(written[:i], " ")
		if !startsQuoted || isQuoted(value, written[:1]) {
			return value
		}
	}
	return written
}

// isBlockHeader recognises the "|" or ">" before a YAML value of several lines.
func isBlockHeader(written string) bool {
	indicator := strings.TrimRight(written, "+-")
	return indicator == "|" || indicator == ">"
}

func isQuoted(s, quote string) bool {
	return len(s) >= 2 && strings.HasPrefix(s, quote) && strings.HasSuffix(s, quote)
}

func decode(written string, inYAML bool) (string, style) {
	if isQuoted(written, "'") {
		return strings.ReplaceAll(written[1:len(written)-1], "''", "'"), singleQuoted
	}
	if isQuoted(written, `"`) {
		value, err := strconv.Unquote(written)
		if err != nil { // its backslashes are no escapes
			value = written[1 : len(written)-1]
		}
		return value, doubleQuoted
	}
	if inYAML {
		return written, plainYAML
	}
	return written, bare
}

func (s style) encode(value string) string {
	switch {
	case s == doubleQuoted:
		return strconv.Quote(value)
	case s == singleQuoted, s == plainYAML && needsQuotes(value):
		return "'" + strings.ReplaceAll(value, "'", "''") + "'"
	}
	return value
}

// needsQuotes reports whether YAML would read value as anything but that text.
// Quotes are otherwise avoided, since browserpass would fill them in too.
func needsQuotes(value string) bool {
	const (
		punctuation = "^[-?:,\\[\\]{}#&*!|>'\"%@`\\s]|[:\\s]$|:\\s|\\s#"
		keyword     = `^(?i:true|false|yes|no|on|off|null|~)$`
		number      = `^[+.]?[0-9][-+0-9_.:eE]*$|^0[xob][0-9a-fA-F_]+$`
	)
	return regexp.MustCompile(punctuation + "|" + keyword + "|" + number).MatchString(value)
}
