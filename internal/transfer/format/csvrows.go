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

func (r row) allQuoted() bool { return r.quoted == len(r.cells) }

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
		s.wasted += n
		if s.wasted > maxValue {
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
	for {
		var c parsedCell
		if i < len(data) && data[i] == '"' {
			c = s.quotedCell(data, i+1, final)
		} else {
			c = s.bareCell(data, i)
		}
		i = c.end
		if c.broken {
			return row{broken: true}, i
		}
		if c.escaped {
			r.escaped = append(r.escaped, min(len(r.cells), maxCells))
		}
		if c.quoted && r.quoted == len(r.cells) {
			r.quoted++
		}
		if len(r.cells) < maxCells {
			r.cells = append(r.cells, string(c.text))
		}
		if i == len(data) || data[i] != s.separator {
			return r, i
		}
		i = s.nextCell(data, i+1, r.allQuoted())
	}
}

type parsedCell struct {
	text []byte
	// end is the offset after the cell or, if it is broken, how far it was scanned.
	end                     int
	quoted, escaped, broken bool
}

func (s syntax) endsCell(data []byte, i int) bool {
	return i == len(data) || data[i] == s.separator || data[i] == '\n' || data[i] == '\r'
}

func (s syntax) bareCell(data []byte, start int) parsedCell {
	end := start
	for !s.endsCell(data, end) {
		end++
	}
	return parsedCell{text: data[start:end], end: end}
}

// quotedCell reads from start, which is just after the opening quote.
func (s syntax) quotedCell(data []byte, start int, final bool) parsedCell {
	text, end, closed := s.unquote(data, start)
	if closed && s.endsCell(data, end) {
		return parsedCell{text: text, end: end, quoted: true}
	}
	mayCloseLater := !closed && !final
	if mayCloseLater || !bytes.Contains(data[start:end], []byte(`\"`)) {
		return parsedCell{end: end, broken: true}
	}
	// Some writers escape a quote with a backslash in one cell, and double it in others.
	text, escapedEnd, closed := syntax{backslash: true}.unquote(data, start)
	if !closed || !s.endsCell(data, escapedEnd) {
		return parsedCell{end: max(end, escapedEnd), broken: true}
	}
	return parsedCell{text: text, end: escapedEnd, quoted: true, escaped: true}
}

// nextCell skips the spaces after a separator that are not content.
func (s syntax) nextCell(data []byte, i int, allQuoted bool) int {
	if s.spaced && i < len(data) && data[i] == ' ' {
		i++
	}
	// A writer that quotes every cell means no spaces before the next quote.
	rest := bytes.TrimLeft(data[i:], " ")
	if allQuoted && bytes.HasPrefix(rest, []byte(`"`)) {
		return len(data) - len(rest)
	}
	return i
}

func (s syntax) unquote(data []byte, i int) (cell []byte, next int, closed bool) {
	for ; i < len(data); i++ {
		var following byte
		if i+1 < len(data) {
			following = data[i+1]
		}
		isDoubledQuote := data[i] == '"' && following == '"'
		isEscape := s.backslash && data[i] == '\\' && (following == '"' || following == '\\')
		switch {
		case isDoubledQuote, isEscape:
			i++
		case data[i] == '"':
			return cell, len(data) - len(bytes.TrimLeft(data[i+1:], " ")), true
		}
		cell = append(cell, data[i])
	}
	return nil, i, false
}
