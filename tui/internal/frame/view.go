package frame

import (
	"fmt"
	"slices"
	"strings"

	"github.com/charmbracelet/x/ansi"

	"keyturn/tui/internal/draw"
	"keyturn/tui/internal/key"
)

// The smallest window that the frame works in.
const minWidth, minHeight = 60, 16

func (f *Frame) tooSmall() bool { return f.width < minWidth || f.height < minHeight }

// View draws the window, and notes which parts of it take a click.
func (f *Frame) View() string {
	f.zones = f.zones[:0]
	if f.width == 0 {
		return ""
	}
	if f.tooSmall() {
		text := fmt.Sprintf("This window is %dx%d, and %s needs %dx%d. Keys do nothing until it is larger; Ctrl-C quits.",
			f.width, f.height, strings.Fields(f.config.Name)[0], minWidth, minHeight)
		return strings.Join(draw.Wrap(text, f.width), "\n")
	}
	var lines []string
	if f.HasPopup() {
		lines = f.drawPopup()
	} else {
		lines = f.drawWindow()
	}
	for i, line := range lines {
		lines[i] = ansi.Truncate(line, f.width, "")
	}
	return strings.Join(lines, "\n")
}

// drawWindow draws the base screen with the keys beneath it.
func (f *Frame) drawWindow() []string {
	header := f.header()
	status := f.statusLines()
	hints := f.hints(f.width - 2)
	if last := len(hints) - 1; last > 0 && hints[last][0].Keys[0] == key.Leave {
		hints = hints[:last] // quitting is not worth a line of its own
	}
	body := f.drawBase(len(header), f.height-len(header)-len(status)-len(hints))
	return slices.Concat(header, body, status, f.drawHints(hints, 1, f.height-len(hints), " "))
}

// drawBase draws the base screen in room lines, from line y on.
func (f *Frame) drawBase(y, room int) []string {
	s := f.base()
	if _, ok := s.(Panelled); ok {
		f.offerClicks(s, 0, y, f.width, room)
		p := f.panel(s, s.View(f.width, room), room)
		if p.Foot != "" {
			p.Lines[room-1] = " " + draw.Muted.Render(p.Foot)
		}
		return append(p.Lines, make([]string, room-len(p.Lines))...)
	}
	width, height := f.width-draw.PanelColumns, room-draw.PanelRows
	f.offerClicks(s, draw.PanelColumns/2, y+1, width, height)
	return f.panel(s, s.View(width, height), height).Draw(f.width, room)
}

// popup is the top screen, laid out at one width.
type popup struct {
	width int
	// room is the most lines that body may take.
	room  int
	body  []string
	hints [][]key.Action
}

func (f *Frame) layOutPopup(width, height int) popup {
	p := popup{width: max(width, minWidth-6)}
	p.hints = f.hints(p.width)
	p.room = height - draw.PanelRows - 1 - len(p.hints)
	p.body = trimEnd(f.Top().View(p.width, p.room))
	return p
}

// legibleMargin is the least room beside a popup in which what lies behind it is more than scraps.
const legibleMargin = 20

// drawPopup draws the top screen, with its keys, over the dimmed base.
// In a narrow window it stands alone.
func (f *Frame) drawPopup() []string {
	header := f.header()
	status := f.statusLines()
	lines := slices.Concat(header, f.drawBase(len(header), f.height-len(header)-2), []string{"", ""})
	draw.Dim(lines[1:])
	copy(lines[f.height-len(status):], status)

	// A popup is as wide as prose should be, unless it would then scroll or break a long word.
	height := f.height - 1 - len(status)
	p := f.layOutPopup(min(f.width-14, 76), height)
	_, wide := f.Top().(Wide)
	if wide || len(p.body) > p.room || draw.Chopped(p.body, p.width) {
		p = f.layOutPopup(min(f.width-6, 96), height)
	}

	panel := f.panel(f.Top(), p.body, p.room)
	shown := len(panel.Lines)
	x := (f.width - p.width - draw.PanelColumns) / 2
	y := 1 + (p.room-shown)*2/5
	if x < legibleMargin {
		clear(lines[min(y, len(header)) : f.height-len(status)])
	}
	textX := x + draw.PanelColumns/2
	f.offerClicks(f.Top(), textX, y+1, p.width, shown)
	panel.Lines = slices.Concat(panel.Lines, []string{""}, f.drawHints(p.hints, textX, y+shown+2, ""))
	panel.Over(lines, x, y, p.width+draw.PanelColumns)
	return lines
}

func trimEnd(lines []string) []string {
	for len(lines) > 0 && lines[len(lines)-1] == "" {
		lines = lines[:len(lines)-1]
	}
	return lines
}

// panel holds as much of body as fits in room.
func (f *Frame) panel(s Screen, body []string, room int) draw.Panel {
	p := draw.Panel{Title: s.Title()}
	if n, ok := s.(Noter); ok {
		p.Note = n.Note()
	}
	hidden := max(0, len(body)-room)
	scroll := 0
	if s == f.Top() {
		f.scroll = min(f.scroll, hidden)
		scroll = f.scroll
	}
	if scroll < hidden {
		p.Foot = "↓ more"
	}
	p.Lines = body[scroll : scroll+len(body)-hidden]
	return p
}

const hintGap = "  "

func (f *Frame) hint(act key.Action) string { return draw.Key(act.Shown(f.typing()), act.Label) }

// hints breaks the actions that are on show into lines.
func (f *Frame) hints(width int) (lines [][]key.Action) {
	used := width
	for _, act := range f.actions() {
		if act.HelpOnly {
			continue
		}
		size := ansi.StringWidth(f.hint(act))
		if used+size > width {
			lines = append(lines, nil)
			used = 0
		}
		lines[len(lines)-1] = append(lines[len(lines)-1], act)
		used += size + len(hintGap)
	}
	return lines
}

// drawHints draws hints that start at x and y, where each takes a click.
func (f *Frame) drawHints(hints [][]key.Action, x, y int, indent string) (lines []string) {
	for i, actions := range hints {
		line := ""
		for _, act := range actions {
			text := f.hint(act)
			f.addButton(x+ansi.StringWidth(line), y+i, ansi.StringWidth(text), act.Do)
			line += text + hintGap
		}
		lines = append(lines, indent+strings.TrimSuffix(line, hintGap))
	}
	return lines
}
