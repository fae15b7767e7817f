package list

import (
	"fmt"
	"testing"

	"keyturn/tui/internal/draw"
	"keyturn/tui/internal/frame/frametest"
	"keyturn/tui/internal/key"
)

// hundred is a screen of a hundred rows beneath a heading.
type hundred struct{ List }

func (h *hundred) Title() string      { return "Rows" }
func (h *hundred) Keys() []key.Action { return h.Moves(100) }

func (h *hundred) View(_, height int) []string {
	return h.Lines([]string{"heading"}, 100, height, func(i int, current bool) string {
		return draw.Row(current, draw.Col(fmt.Sprintf("row %d.", i+1), 10, draw.Regular))
	})
}

func TestTheCursorStaysInSightAndInRange(t *testing.T) {
	w := frametest.New(t)
	w.SetTabs(&hundred{})
	w.Hit("up").See("▸ row 1.").Hit("pgdown", "j").See("▸ row 18.").See("18 of 100")
	w.Hit("end", "down").See("▸ row 100.").See("heading").Miss("row 1.")
}

func TestAClickMovesTheCursorOnlyOnARow(t *testing.T) {
	w := frametest.New(t)
	w.SetTabs(&hundred{})
	w.Hit("end").Click("row 95.").See("▸ row 95.").Click("heading").See("▸ row 95.")
}
