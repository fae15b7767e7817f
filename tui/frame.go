package tui

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/charmbracelet/x/ansi"

	"keyturn/tui/internal/draw"
)

// The smallest window that the app works in.
const minWidth, minHeight = 60, 16

// status is the passing message above the keys.
type status struct {
	text string
	err  error
	// until is when text fades. An error stays until the next action.
	until time.Time
}

func (a *app) say(text string) { a.status = status{text: text, until: a.now().Add(8 * time.Second)} }
func (a *app) fail(err error)  { a.status = status{err: err} }

func (a *app) tooSmall() bool { return a.width < minWidth || a.height < minHeight }

// View implements tea.Model.
func (a *app) View() string {
	if a.zones = a.zones[:0]; a.width == 0 {
		return ""
	}
	if a.tooSmall() {
		return strings.Join(draw.Wrap(fmt.Sprintf("This window is %dx%d, and keyturn needs %dx%d. Keys do nothing until it is larger; Ctrl-C quits.",
			a.width, a.height, minWidth, minHeight), a.width), "\n")
	}
	var frame []string
	if a.top() == a.base() {
		frame = a.window()
	} else {
		frame = a.popup()
	}
	for i, line := range frame {
		frame[i] = ansi.Truncate(line, a.width, "")
	}
	return strings.Join(frame, "\n")
}

// window draws the base screen with the keys beneath it.
func (a *app) window() []string {
	head, news, keys := a.header(), a.statusLines(), a.hints(a.width-2)
	if last := keys[len(keys)-1]; len(keys) > 1 && last[0].keys[0] == keyLeave {
		keys = keys[:len(keys)-1] // quitting is not worth a line
	}
	room := a.height - len(head) - len(news) - len(keys)
	body := a.fill(len(head), room)
	return slices.Concat(head, body, news, a.place(keys, 1, a.height-len(keys), " "))
}

// fill draws the base screen in room lines, from line y on.
func (a *app) fill(y, room int) []string {
	s := a.base()
	if _, ok := s.(panelled); ok {
		a.offerClicks(s, 0, y, a.width, room)
		p := a.panel(s, s.view(a.width, room), room)
		if p.Foot != "" {
			p.Lines[room-1] = " " + draw.Muted.Render(p.Foot)
		}
		return append(p.Lines, make([]string, room-len(p.Lines))...)
	}
	width, height := a.width-draw.PanelColumns, room-draw.PanelRows
	a.offerClicks(s, draw.PanelColumns/2, y+1, width, height)
	return a.panel(s, s.view(width, height), height).Draw(a.width, room)
}

// popup draws the top screen, with its keys, over the dimmed base.
func (a *app) popup() []string {
	head, news := a.header(), a.statusLines()
	frame := slices.Concat(head, a.fill(len(head), a.height-len(head)-2), []string{"", ""})
	draw.Dim(frame[1:])
	copy(frame[a.height-len(news):], news)

	// It is only as wide as prose should be, unless it would then scroll or break a long word.
	s, space := a.top(), a.height-1-len(news)
	var width, room int
	var body []string
	var keys [][]action
	for _, width = range []int{min(a.width-14, 76), min(a.width-6, 96)} {
		width = max(width, minWidth-6)
		keys = a.hints(width)
		room = space - draw.PanelRows - 1 - len(keys)
		if body = trimEnd(s.view(width, room)); len(body) <= room && !draw.Chopped(body, width) {
			break
		}
	}
	p := a.panel(s, body, room)
	shown := len(p.Lines)
	x, y := (a.width-width-draw.PanelColumns)/2, 1+(room-shown)*2/5
	a.offerClicks(s, x+draw.PanelColumns/2, y+1, width, shown)
	p.Lines = slices.Concat(p.Lines, []string{""}, a.place(keys, x+draw.PanelColumns/2, y+shown+2, ""))
	p.Over(frame, x, y, width+draw.PanelColumns)
	return frame
}

func trimEnd(lines []string) []string {
	for len(lines) > 0 && lines[len(lines)-1] == "" {
		lines = lines[:len(lines)-1]
	}
	return lines
}

// panel holds as much of body as fits in room.
func (a *app) panel(s screen, body []string, room int) draw.Panel {
	p, hidden, scroll := draw.Panel{Title: s.title()}, max(0, len(body)-room), 0
	if n, ok := s.(noter); ok {
		p.Note = n.note()
	}
	if s == a.top() {
		a.scroll = min(a.scroll, hidden)
		scroll = a.scroll
	}
	if scroll < hidden {
		p.Foot = "↓ more"
	}
	p.Lines = body[scroll : scroll+len(body)-hidden]
	return p
}

func (a *app) offerClicks(s screen, x, y, width, height int) {
	if c, ok := s.(clicker); ok && s == a.top() {
		a.zones = append(a.zones, zone{x, y, width, height, func(x, y int) { c.click(x, y+a.scroll) }})
	}
}

// statusLines is never empty, so that a message does not push the list about.
func (a *app) statusLines() []string {
	d := &draw.Page{Width: a.width - 2}
	d.Problem(a.status.err).Item(draw.Accent.Render("› "), draw.Regular, a.status.text)
	if s, ok := a.top().(adviser); ok && len(d.Lines) == 0 {
		d.Add(draw.Fit(s.advice(), d.Width))
	}
	lines := make([]string, min(max(1, len(d.Lines)), 4))
	for i := range min(len(lines), len(d.Lines)) {
		lines[i] = " " + d.Lines[i]
	}
	return lines
}

const hintGap = "  "

func (a *app) hint(act action) string {
	_, typing := a.field()
	return draw.Key(act.shown(typing), act.label)
}

// hints breaks the actions that are on show into lines.
func (a *app) hints(width int) (lines [][]action) {
	used := width
	for _, act := range a.keys() {
		if act.minor {
			continue
		}
		size := ansi.StringWidth(a.hint(act))
		if used+size > width {
			lines, used = append(lines, nil), 0
		}
		lines[len(lines)-1] = append(lines[len(lines)-1], act)
		used += size + len(hintGap)
	}
	return lines
}

// place draws hints that start at x and y, where each takes a click.
func (a *app) place(hints [][]action, x, y int, indent string) (lines []string) {
	for i, actions := range hints {
		line := ""
		for _, act := range actions {
			text := a.hint(act)
			a.button(x+ansi.StringWidth(line), y+i, ansi.StringWidth(text), act.do)
			line += text + hintGap
		}
		lines = append(lines, indent+strings.TrimSuffix(line, hintGap))
	}
	return lines
}
