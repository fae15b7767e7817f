package tui

import (
	"keyturn/internal/catalog"
	"keyturn/internal/rotation"
)

// standing is the run as of one view and so many events, so that a key need not work it out.
type standing struct {
	view   *catalog.View
	events int

	// steps is the whole run. rows leaves out the logins to which the plan gave no
	// turn, and turns also those that need nobody.
	steps, rows, turns []rotation.Step
	// rowOf and turnOf give a login's place in rows and turns, by Item.Login.
	rowOf, turnOf map[string]int
	// finished counts the rows that have an outcome, and lastWaiting is the last that has none.
	finished, lastWaiting int
}

// follow overlays the saved run with news of the changes under way.
func (s *standing) follow(now *state) *standing {
	if s.view == now.view && s.events == now.events {
		return s
	}
	*s = standing{view: now.view, events: now.events, steps: rotation.Steps(now.view)}
	s.rowOf, s.turnOf = map[string]int{}, map[string]int{}
	for i := range s.steps {
		step := &s.steps[i]
		if e, ok := now.live[step.ID]; ok && step.Automatic {
			step.Outcome, step.Reason = e.Outcome, e.Reason
		}
		if now.underWay(step.Item) {
			step.Outcome, step.Reason = "", ""
		}
		if !step.LeftOut {
			s.addRow(*step)
		}
	}
	return s
}

func (s *standing) addRow(step rotation.Step) {
	if step.Outcome != "" {
		s.finished++
	} else {
		s.lastWaiting = len(s.rows)
	}
	s.rowOf[step.Login] = len(s.rows)
	s.rows = append(s.rows, step)
	if !step.Automatic {
		s.turnOf[step.Login] = len(s.turns)
		s.turns = append(s.turns, step)
	}
}

// loginOf returns the Item.Login of an entry, which changes when the user joins two logins.
func (s *standing) loginOf(id string) string {
	if it, ok := s.view.Item(id); ok {
		return it.Login
	}
	return ""
}
