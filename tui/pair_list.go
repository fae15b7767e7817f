package tui

import (
	"fmt"
	"slices"
	"strings"

	"keyturn/internal/catalog"
	"keyturn/tui/internal/draw"
	"keyturn/tui/internal/frame"
	"keyturn/tui/internal/key"
	"keyturn/tui/internal/list"
)

// pairList is a popup on which the user answers many pairs at once.
type pairList struct {
	ui *frame.Frame
	// done gets the answers, which are none if the user leaves.
	done func(same, separate []catalog.Pair)

	list.List
	pairs   []catalog.Pair
	answers []pairAnswer
}

type pairAnswer int

const (
	undecided pairAnswer = iota
	oneLogin
	separateLogins
)

func newPairList(ui *frame.Frame, pairs []catalog.Pair, done func(same, separate []catalog.Pair)) *pairList {
	s := &pairList{ui: ui, done: done, pairs: pairs, answers: make([]pairAnswer, len(pairs))}
	for i, pair := range pairs {
		if pair.Likely {
			s.answers[i] = oneLogin
		}
	}
	return s
}

func (s *pairList) Title() string { return "One login?" }
func (s *pairList) Wide()         {}

func (s *pairList) View(width, height int) []string {
	const markWidth, detailLines = 5, 3
	head := draw.NewPage(width).Text("A ticked pair becomes one login, with one password. The likely ones are ticked. Any that you leave blank is asked at its turn.").Gap()
	pair := s.pairs[s.Cursor]
	detail := draw.NewPage(width).Heading(pair.Question())
	if pair.Ahead {
		detail.Warn("They no longer have the same password. A tick gives both the newer one.")
	}
	detail.Lines = draw.Pad(detail.Lines, detailLines) // so that the popup stays put
	half := (head.Width - 2 - markWidth) / 2
	rows := s.Lines(head.Lines, len(s.pairs), height-len(detail.Lines)-1, func(i int, current bool) string {
		mark := draw.Col("[ ]", markWidth, draw.Muted)
		switch s.answers[i] {
		case oneLogin:
			mark.Text, mark.Style = "[✓]", draw.Good
		case separateLogins:
			mark.Text, mark.Style = "[≠]", draw.Caution
		}
		of, other := s.pairs[i].Sides()
		return draw.Row(current, mark,
			draw.Col(strings.TrimPrefix(of, "the "), half, draw.Regular),
			draw.Col(strings.TrimPrefix(other, "the "), half, draw.Regular))
	})
	return slices.Concat(rows, []string{""}, detail.Lines)
}

func (s *pairList) Keys() []key.Action {
	same, separate := s.answered(oneLogin), s.answered(separateLogins)
	return append(s.Moves(len(s.pairs)),
		key.On(fmt.Sprintf("join the %d ticked", len(same)), func() { s.finish(same, separate) }, key.Enter),
		key.On("tick", func() { s.toggle(oneLogin) }, keySelect),
		key.On("separate for good", func() { s.toggle(separateLogins) }, key.No),
		key.On("back", func() { s.finish(nil, nil) }, key.Back, key.Leave))
}

func (s *pairList) Click(_, y int) {
	if row, ok := s.RowAt(y); ok {
		s.Cursor = row
		s.toggle(oneLogin)
	}
}

// toggle gives the pair under the cursor that answer, or takes it away, and moves on.
func (s *pairList) toggle(answer pairAnswer) {
	if s.answers[s.Cursor] == answer {
		answer = undecided
	}
	s.answers[s.Cursor] = answer
	s.Cursor = min(s.Cursor+1, len(s.pairs)-1)
}

func (s *pairList) answered(answer pairAnswer) (pairs []catalog.Pair) {
	for i, pair := range s.pairs {
		if s.answers[i] == answer {
			pairs = append(pairs, pair)
		}
	}
	return pairs
}

func (s *pairList) finish(same, separate []catalog.Pair) {
	s.ui.Close(s)
	s.done(same, separate)
}
