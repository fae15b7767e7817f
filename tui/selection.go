package tui

import (
	"slices"

	"keyturn/internal/catalog"
	"keyturn/tui/internal/key"
)

// selection holds the logins that the user has selected, by Item.Login.
type selection map[string]bool

func (s *loginList) toggle(it catalog.Item) {
	if s.selected[it.Login] {
		delete(s.selected, it.Login)
	} else {
		s.selected[it.Login] = true
	}
	s.Cursor = min(s.Cursor+1, s.rows.Len()-1)
}

func (s *loginList) selectAll() {
	for i := range s.rows.Len() {
		s.selected[s.rows.At(i).Login] = true
	}
}

// selection returns the selected logins in the list's order, those out of sight included.
func (s *loginList) selection() []catalog.Item {
	return slices.DeleteFunc(s.state.catalog.Rows(catalog.Query{}).Items(), func(it catalog.Item) bool { return !s.selected[it.Login] })
}

// selectionActions act on the selection, or if there is none on it.
func (s *loginList) selectionActions(it catalog.Item) []key.Action {
	if len(s.selected) == 0 {
		return append(s.marker.markActions(func() []catalog.Item { return []catalog.Item{it} }), s.rowActions.testAction(it))
	}
	testAll := func() { s.rowActions.verifier.openMany(s.selection()) }
	return append(s.marker.markActions(s.selection), key.On("test the logins", testAll, keyVerify))
}

// undo takes back the last thing that can be undone, and goes to its login.
func (s *loginList) undo() {
	s.undoer.undo(func(first catalog.Item) {
		s.sync()
		if row := s.rowOf(first); row >= 0 {
			s.Cursor = row
		}
	})
}
