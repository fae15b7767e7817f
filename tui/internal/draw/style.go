// Package draw is the app's layout kit: styles, prose, tables, panels and
// charts, all as lines of text. It knows nothing of accounts or keys.
package draw

import (
	"github.com/charmbracelet/lipgloss"
	"github.com/muesli/termenv"
)

// Colour only ever repeats what a word or a symbol says.
var (
	Regular = lipgloss.NewStyle()
	Strong  = Regular.Bold(true)
	Accent  = Strong.Foreground(accent)
	Muted   = Regular.Foreground(color("#626262", "#9e9e9e")).Faint(noColor)
	Faint   = Regular.Foreground(color("#b2b2b2", "#585858")).Faint(noColor)
	Good    = Regular.Foreground(color("#1a7f37", "#87d787"))
	Caution = Regular.Foreground(color("#9a5b00", "#ffd75f"))
	Danger  = Regular.Foreground(color("#c4162a", "#ff8787"))
	Brand   = Strong.Background(accent).Foreground(color("#ffffff", "#121212")).Reverse(noColor)
)

var (
	noColor   = termenv.EnvNoColor()
	accent    = color("#00687a", "#5fd7d7")
	cursorRow = color("254", "237")
)

func color(light, dark string) lipgloss.TerminalColor {
	if noColor {
		return lipgloss.NoColor{}
	}
	return lipgloss.AdaptiveColor{Light: light, Dark: dark}
}

// KeepEmphasis lets bold, faint and reverse text through under NO_COLOR, which
// rules out colour alone. Lip Gloss would drop them too.
func KeepEmphasis() {
	if noColor && termenv.ColorProfile() != termenv.Ascii {
		lipgloss.SetColorProfile(termenv.ANSI)
	}
}

func highlight(style lipgloss.Style) lipgloss.Style {
	if noColor {
		return style.Faint(false).Reverse(true)
	}
	return style.Background(cursorRow)
}
