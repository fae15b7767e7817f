package format

import (
	"fmt"
	"strings"
)

// maxNamed is how many places one warning names.
const maxNamed = 50

// Warnings gathers each kind of warning into one line, in order of first use.
type Warnings []*warning

type warning struct {
	text   string
	places []string
	more   int
}

// Add records text for a place, or for the whole file if where is empty.
func (ws *Warnings) Add(where, text string) {
	w := ws.find(text)
	switch {
	case where == "":
	case len(w.places) < maxNamed:
		w.places = append(w.places, where)
	default:
		w.more++
	}
}

func (ws *Warnings) find(text string) *warning {
	for _, w := range *ws {
		if w.text == text {
			return w
		}
	}
	w := &warning{text: text}
	*ws = append(*ws, w)
	return w
}

// Lines returns one line for each kind.
func (ws Warnings) Lines() []string {
	var lines []string
	for _, w := range ws {
		places := strings.Join(w.places, ", ")
		if w.more > 0 {
			places += fmt.Sprintf(" and %d more", w.more)
		}
		if places != "" {
			places += ": "
		}
		lines = append(lines, places+w.text)
	}
	return lines
}
