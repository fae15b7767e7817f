package format

import "strings"

// unguardRoboForm removes the apostrophe that RoboForm puts before a value
// that begins with @ or with an apostrophe.
func unguardRoboForm(_ *layout, r row) row {
	for i, cell := range r.cells {
		if strings.HasPrefix(cell, "'@") || strings.HasPrefix(cell, "''") {
			r.cells[i] = cell[1:]
		}
	}
	return r
}
