// Package picker is the popup that chooses a file.
package picker

import (
	"context"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"keyturn/internal/plain"
	"keyturn/tui/internal/draw"
	"keyturn/tui/internal/form"
	"keyturn/tui/internal/frame"
	"keyturn/tui/internal/key"
	"keyturn/tui/internal/list"
)

// Worker runs work off the app's goroutine, and then calls then on it.
type Worker interface {
	Attempt(work func(context.Context) error, then func(error))
}

// Picker lets the user type or paste a path, or move through the folder that it names.
type Picker struct {
	// Err is shown above the files until another folder is read.
	Err error
	list.List

	ui           *frame.Frame
	worker       Worker
	title, intro string
	path         *form.Input
	choose       func(p *Picker, path string)

	dir   string
	files []file
}

// Open starts in the folder start, or else in the working folder. The picker stays open until choose closes it.
func Open(ui *frame.Frame, worker Worker, title, intro, start string, choose func(p *Picker, path string)) {
	start = ExpandHome(start)
	if !isDir(start) {
		start, _ = os.Getwd() // without one, the user types a path
	}
	p := &Picker{ui: ui, worker: worker, title: title, intro: intro, choose: choose}
	p.path = form.NewInput("File", withSeparator(start), "")
	p.read()
	ui.Push(p)
}

// Close closes the picker.
func (p *Picker) Close() { p.ui.Close(p) }

// read lists the folder that the path names, if that has changed.
func (p *Picker) read() {
	p.Cursor = 0
	dir, _ := filepath.Split(ExpandHome(p.path.Value()))
	if dir == p.dir {
		return
	}
	var files []file
	p.worker.Attempt(func(context.Context) (err error) {
		files, err = readFolder(dir)
		return err
	}, func(err error) {
		p.dir, p.files, p.Err = dir, files, err
	})
}

// matches puts an exact match first, so that a typed path means that file.
func (p *Picker) matches() (files []file) {
	_, typed := filepath.Split(p.path.Value())
	showHidden := strings.HasPrefix(typed, ".")
	for _, f := range p.files {
		switch {
		case f.name == typed:
			files = slices.Insert(files, 0, f)
		case f.isHidden() && !showHidden:
		case strings.Contains(strings.ToLower(f.name), strings.ToLower(typed)):
			files = append(files, f)
		}
	}
	return files
}

// Title implements frame.Screen.
func (p *Picker) Title() string { return p.title }

// Typing implements frame.Typist.
func (p *Picker) Typing() bool { return true }

// Input implements frame.Typist. An absolute path, pasted or begun, replaces the folder on show.
func (p *Picker) Input(k tea.KeyMsg) {
	text := string(k.Runes)
	absolute := filepath.IsAbs(text) || strings.HasPrefix(text, "~")
	if absolute && strings.HasSuffix(p.path.Value(), separator) {
		p.path.Set("")
	}
	if err := p.path.Press(k); err != nil {
		p.ui.Fail(err)
	}
	p.read()
}

// View implements frame.Screen.
func (p *Picker) View(width, height int) []string {
	page := draw.NewPage(width).Note(p.intro).Gap()
	page.Add(draw.Accent.Render("File  ")+p.path.View(page.Width-6, true, true), "")
	page.Problem(p.Err)
	files := p.matches()
	if len(files) == 0 {
		page.Note("  No file here matches.")
	}
	// The height is fixed, so that the popup stays put while the user types.
	height = min(height, 16)
	lines := p.Lines(page.Lines, len(files), height, func(i int, current bool) string {
		f := files[i]
		when := "folder"
		if !f.isFolder() {
			when = f.modified.Local().Format(time.DateOnly)
		}
		return draw.Row(current, draw.Col(plain.Text(f.name), page.Width-14, draw.Regular), draw.Col(when, 12, draw.Muted))
	})
	return draw.Pad(lines, height)
}

// Keys implements frame.Screen.
func (p *Picker) Keys() []key.Action {
	files := p.matches()
	return append(p.MovesWhileTyping(len(files)),
		key.On("open", func() { p.open(files[p.Cursor]) }, key.Enter, key.Next).When(len(files) > 0),
		key.On("cancel", p.Close, key.Back))
}

func (p *Picker) open(f file) {
	path := filepath.Join(p.dir, f.name)
	if !f.isFolder() {
		p.choose(p, path)
		return
	}
	p.path.Set(withSeparator(path))
	p.read()
}
