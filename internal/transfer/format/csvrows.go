package format

import (
	"bufio"
	"bytes"
	"io"
	"strings"

	"keyturn/internal/hint"
)

// The rows are split here because encoding/csv rewrites CR LF inside a quoted
// password, knows neither CR line ends nor backslash escapes, and lets one
// unclosed quote swallow the rest of a file.

// syntax is how a table is punctuated.
type syntax struct {
	separator byte
	// spaced means that one space after each separator is not content.
	spaced bool
	// backslash means that \" and \\ are escapes within quotes.
	backslash bool
}

// maxCells bounds the memory of one row; the cells past it are dropped.
const maxCells = 1000

type row struct {
	line  int
	cells []string
	// quoted counts the cells before the first one that has no quotes.
	quoted int
	// escaped lists the cells that make sense only with backslash escapes.
	escaped []int
	// broken marks a line whose quotes do not pair up. It has no cells.
	broken bool
	// unread marks a row of labels and values that has a value under an unknown label.
	unread bool
}

func (r row) cell(i int) string {
	if i < 0 || i >= len(r.cells) {
		return ""
	}
	return r.cells[i]
}

// filled counts the cells from i on that are not blank.
func (r row) filled(i int) int {
	n := 0
	for ; i < len(r.cells); i++ {
		if strings.TrimSpace(r.cells[i]) != "" {
			n++
		}
	}
	return n
}

// rowScanner yields the rows of a table that are not empty lines.
type rowScanner struct {
	*bufio.Scanner
	syntax
	row  row
	line int
	// wasted counts the bytes that were scanned in search of a closing quote.
	wasted int
}

func newRowScanner(r io.Reader, s syntax) *rowScanner {
	rows := &rowScanner{Scanner: bufio.NewScanner(r), syntax: s, line: 1}
	rows.Buffer(nil, 2*maxRow)
	rows.Split(rows.split)
	return rows
}

func (s *rowScanner) split(data []byte, atEOF bool) (int, []byte, error) {
	blank := len(data) - len(bytes.TrimLeft(data, "\r\n"))
	if blank == len(data) {
		if !atEOF && blank < maxRow {
			return 0, nil, nil
		}
		s.line += countLines(data)
		return blank, nil, nil
	}
	r, n := s.parse(data[blank:], atEOF || len(data) >= maxRow)
	end := blank + n
	if end == len(data) && !atEOF && end < maxRow {
		return 0, nil, nil
	}
	r.line = s.line + countLines(data[:blank])
	if r.broken {
		// Give up on this line alone: the next may be a sound row.
		if i := bytes.IndexAny(data[blank:], "\r\n"); i >= 0 {
			end = blank + i
		} else {
			end = len(data)
		}
		if s.wasted += n; s.wasted > maxValue {
			return 0, nil, hint.New("too many rows have quotes that do not pair up", "export the passwords again, and do not edit the file")
		}
	}
	if end == len(data) && !atEOF {
		if end >= maxRow {
			return 0, nil, errRowTooLong(r.line)
		}
		return 0, nil, nil
	}
	s.row, s.line = r, s.line+countLines(data[:end])
	return end, data[:end], nil
}

// countLines counts line ends: LF after any number of CRs, or a CR alone.
func countLines(data []byte) int {
	n, returns := 0, 0
	for _, b := range data {
		switch b {
		case '\r':
			returns++
			continue
		case '\n':
			n++
		default:
			n += returns
		}
		returns = 0
	}
	return n + returns
}

// parse reads one row, up to its line end, and says how far it looked. final
// means that no more data can be had.
func (s syntax) parse(data []byte, final bool) (r row, i int) {
	ends := func(i int) bool {
		return i == len(data) || data[i] == s.separator || data[i] == '\n' || data[i] == '\r'
	}
	for {
		var cell []byte
		if i < len(data) && data[i] == '"' {
			var closed bool
			start := i + 1
			cell, i, closed = s.unquote(data, start)
			if (closed && !ends(i) || !closed && final) && bytes.Contains(data[start:i], []byte(`\"`)) {
				// Some writers escape a quote so in one cell, and double it in others.
				looked := i
				if cell, i, closed = (syntax{backslash: true}).unquote(data, start); !closed || !ends(i) {
					return row{broken: true}, max(i, looked)
				}
				r.escaped = append(r.escaped, min(len(r.cells), maxCells))
			}
			if !closed || !ends(i) {
				return row{broken: true}, i
			}
			if r.quoted == len(r.cells) {
				r.quoted++
			}
		} else {
			start := i
			for !ends(i) {
				i++
			}
			cell = data[start:i]
		}
		if len(r.cells) < maxCells {
			r.cells = append(r.cells, string(cell))
		}
		if i == len(data) || data[i] != s.separator {
			return r, i
		}
		i++
		if s.spaced && i < len(data) && data[i] == ' ' {
			i++
		}
		// A writer that quotes every cell means no spaces before the next quote.
		if rest := bytes.TrimLeft(data[i:], " "); r.quoted == len(r.cells) && bytes.HasPrefix(rest, []byte(`"`)) {
			i = len(data) - len(rest)
		}
	}
}

func (s syntax) unquote(data []byte, i int) (cell []byte, next int, closed bool) {
	for ; i < len(data); i++ {
		var following byte
		if i+1 < len(data) {
			following = data[i+1]
		}
		switch {
		case data[i] == '"' && following == '"',
			s.backslash && data[i] == '\\' && (following == '"' || following == '\\'):
			i++
		case data[i] == '"':
			return cell, len(data) - len(bytes.TrimLeft(data[i+1:], " ")), true
		}
		cell = append(cell, data[i])
	}
	return nil, i, false
}
