package format

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"strings"
)

// kasperskyStart matches a section's heading and the first two labels of an entry.
const kasperskyStart = `(?:Websites|Applications|Other [Aa]ccounts)\s+[A-Z][a-z ]+:[^\r\n]*\s+(?:Website URL|Login name|Login):`

// A kasperskyEntry is the "Label: value" lines before one line of "---".
type kasperskyEntry struct {
	values map[string]string
	title  string
	// inComment is set from the last label on, whose text may span lines.
	inComment bool
	// malformed is set by a line that has no place in an entry.
	malformed bool
	// runsOn is set if the comment holds the labels of another entry.
	runsOn bool
	// comment is what was found in the comment.
	comment leftovers
}

func (e *kasperskyEntry) take(line string) {
	label, value, labelled := strings.Cut(line, ":")
	value = strings.TrimPrefix(value, " ")
	_, repeated := e.values[label]
	switch {
	case e.inComment:
		e.runsOn = e.runsOn || label == "Login name"
		e.comment.text(line)
	case e.values == nil && !labelled: // a section's heading
	case label == "Comment", label == "Text":
		e.inComment = true
		e.comment.text(value)
	case labelled && !repeated && (label == "Website URL" || label == "Login name" || label == "Login" || label == "Password"):
		if e.values == nil {
			e.values = map[string]string{}
		}
		e.values[label] = value
	case e.values == nil:
		e.values, e.title = map[string]string{}, value
	default:
		e.malformed = true
	}
}

func (e *kasperskyEntry) addTo(c *collector) error {
	if e.values == nil && !e.runsOn {
		return nil
	}
	err := c.count()
	where := c.where("entry", c.rows)
	c.record.search = func(l *leftovers) { l.add(e.comment) }
	if e.runsOn {
		c.warnUnsure(where, "the comment seems to run on into another entry, which was not read")
	}
	if e.malformed {
		c.skip(where, malformedRecord)
	} else {
		c.add(Login{Where: where, Title: e.title, Username: e.values["Login"], Password: e.values["Password"]}, e.values["Website URL"])
	}
	return err
}

// readKaspersky reads the text that Kaspersky Password Manager exports.
func (c *collector) readKaspersky(r io.Reader) error {
	c.identify("Kaspersky text", "kaspersky")
	lines := bufio.NewScanner(&limitedReader{r: r, used: new(int), limit: 2 * maxBytes, over: errTooBig})
	lines.Buffer(nil, maxValue)
	lines.Split(func(data []byte, atEOF bool) (int, []byte, error) {
		if i := bytes.IndexAny(data, "\r\n"); i >= 0 {
			return i + 1, data[:i], nil
		}
		return bufio.ScanLines(data, atEOF)
	})
	var e kasperskyEntry
	for lines.Scan() {
		switch line := lines.Text(); strings.TrimSpace(line) {
		case "":
		case "---":
			if err := e.addTo(c); err != nil {
				return err
			}
			e = kasperskyEntry{}
		default:
			e.take(line)
		}
	}
	if err := lines.Err(); errors.Is(err, bufio.ErrTooLong) {
		return errValueTooBig
	} else if err != nil {
		return err
	}
	e.malformed = e.malformed || !e.inComment // the file may be cut within the password
	return e.addTo(c)
}
