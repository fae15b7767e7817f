package tui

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
)

// picker chooses a file: type or paste a path, or move through the folder that it names.
type picker struct {
	*app
	path        *input
	choose      func(p *picker, path string)
	name, intro string

	dir   string
	files []pickerFile
	err   error
	list
}

type pickerFile struct {
	name     string
	modified time.Time
}

// pickFile starts in the folder start, or else in the working folder.
func (a *app) pickFile(title, intro, start string, choose func(*picker, string)) {
	if !isDir(start) {
		start, _ = os.Getwd() // without one, the user types a path
	}
	p := &picker{app: a, name: title, intro: intro, path: newInput("File", withSlash(start), ""), choose: choose}
	p.read()
	a.push(p)
}

func withSlash(dir string) string {
	return strings.TrimSuffix(dir, string(filepath.Separator)) + string(filepath.Separator)
}

func isDir(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}

func expandHome(path string) string {
	if rest, ok := strings.CutPrefix(path, "~/"); ok {
		if home, err := os.UserHomeDir(); err == nil {
			return withSlash(home) + rest
		}
	}
	return path
}

// read lists the folder that the path names, if that has changed.
func (p *picker) read() {
	dir, _ := filepath.Split(expandHome(p.path.value()))
	if p.cursor = 0; dir == p.dir {
		return
	}
	var files []pickerFile
	p.attempt(func(context.Context) error {
		entries, err := os.ReadDir(filepath.Clean(dir))
		for _, entry := range entries {
			if info, err := os.Stat(filepath.Join(dir, entry.Name())); err == nil && info.IsDir() {
				files = append(files, pickerFile{name: withSlash(entry.Name())})
			} else if err == nil {
				files = append(files, pickerFile{entry.Name(), info.ModTime()})
			}
		}
		// The export is usually the newest file.
		slices.SortStableFunc(files, func(a, b pickerFile) int { return b.modified.Compare(a.modified) })
		files = append(files, pickerFile{name: withSlash("..")})
		return err
	}, func(err error) { p.dir, p.files, p.err = dir, files, err })
}

// matches puts an exact match first, so that a typed path means that file.
func (p *picker) matches() (files []pickerFile) {
	_, typed := filepath.Split(p.path.value())
	for _, f := range p.files {
		switch hidden := strings.HasPrefix(f.name, ".") && f.name != withSlash("..") && !strings.HasPrefix(typed, "."); {
		case f.name == typed:
			files = slices.Insert(files, 0, f)
		case !hidden && strings.Contains(strings.ToLower(f.name), strings.ToLower(typed)):
			files = append(files, f)
		}
	}
	return files
}

func (p *picker) title() string { return p.name }
func (p *picker) typing() bool  { return true }

func (p *picker) input(k tea.KeyMsg) {
	// An absolute path, pasted or begun, replaces the folder on show.
	if text := string(k.Runes); strings.HasSuffix(p.path.value(), string(filepath.Separator)) && (filepath.IsAbs(text) || strings.HasPrefix(text, "~")) {
		p.path.set("")
	}
	if err := p.path.press(k); err != nil {
		p.fail(err)
	}
	p.read()
}

func (p *picker) view(width, height int) []string {
	d := draw.NewPage(width).Note(p.intro).Gap()
	d.Lines = append(d.Lines, draw.Accent.Render("File  ")+p.path.view(d.Width-6, true, true), "")
	files := p.matches()
	if d.Problem(p.err); len(files) == 0 {
		d.Note("  No file here matches.")
	}
	// Its height is fixed, so that it stays put while the user types.
	height = min(height, 16)
	lines := p.lines(d.Lines, len(files), height, func(i int, current bool) string {
		f := files[i]
		when := "folder"
		if !f.modified.IsZero() {
			when = day(f.modified)
		}
		return draw.Row(current, draw.Col(plain.Text(f.name), d.Width-14, draw.Regular), draw.Col(when, 12, draw.Muted))
	})
	return append(lines, slices.Repeat([]string{" "}, max(0, height-len(lines)))...)
}

func (p *picker) keys() []action {
	files := p.matches()
	return append(p.moves(len(files))[:4],
		on("open", func() {
			f := files[p.cursor]
			path := filepath.Join(p.dir, f.name)
			if !f.modified.IsZero() {
				p.choose(p, path)
				return
			}
			p.path.set(withSlash(path))
			p.read()
		}, keyGo, keyNext).when(len(files) > 0),
		on("cancel", func() { p.close(p) }, keyBack))
}
