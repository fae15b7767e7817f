package tui

import (
	"flag"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	tea "github.com/charmbracelet/bubbletea"
	"github.com/charmbracelet/x/ansi"

	"keyturn/internal/catalog"
	"keyturn/internal/demo"
	"keyturn/internal/desktop"
	"keyturn/internal/practice"
	"keyturn/internal/testkit/testenv"
	"keyturn/internal/workflow"
	"keyturn/tui/internal/frame/frametest"
	"keyturn/tui/internal/key"
)

var (
	update = flag.Bool("update", false, "rewrite the golden frames")
	check  = testenv.Check
)

func TestMain(m *testing.M) {
	time.Local = time.UTC
	m.Run()
}

// fakeBrowser remembers the last address, or with none set is absent.
type fakeBrowser struct {
	mu     sync.Mutex
	absent bool
	last   string
}

func (b *fakeBrowser) Available() bool { return !b.absent }

func (b *fakeBrowser) Open(address string) error {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.absent {
		return desktop.ErrNoBrowser
	}
	b.last = address
	return nil
}

func (b *fakeBrowser) opened() string {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.last
}

// driver plays Bubble Tea's part: it feeds the app keys, ticks and results.
type driver struct {
	*app
	*state
	*workflow.Set
	Demo    practice.Sites
	t       testing.TB
	clock   *testenv.Clock
	browser *fakeBrowser
	board   *testenv.Board
}

func drive(t testing.TB, clock *testenv.Clock, opts Options) *driver {
	d := &driver{Set: opts.Service, Demo: opts.Demo, t: t, clock: clock, browser: &fakeBrowser{}, board: &testenv.Board{}}
	opts.Browser, opts.Clipboard = d.browser, &desktop.Clipboard{Board: d.board, Keep: desktop.ClearAfter}
	var err error
	d.app, err = newApp(t.Context(), opts)
	check(t, err)
	d.state = d.app.state
	t.Cleanup(func() { d.tasks.Stop(time.Minute); opts.Clipboard.Clear() })
	d.resize(80, 24)
	d.Init()
	return d
}

// driveDemo returns the demo once its scan is done.
func driveDemo(t *testing.T) *driver { return driveDemoWith(t, func(string) string { return "" }) }

func driveDemoWith(t *testing.T, getenv func(string) string) *driver {
	clock := &testenv.Clock{}
	world, err := demo.Start(clock, "en-GB", getenv)
	check(t, err)
	t.Cleanup(func() { check(t, world.Close()) })
	d := drive(t, clock, Options{Service: world.Service, Demo: world})
	return d.settle()
}

func (d *driver) resize(width, height int) { d.Update(tea.WindowSizeMsg{Width: width, Height: height}) }

func (d *driver) until(what string, holds func() bool) *driver {
	d.t.Helper()
	deadline := time.After(3 * time.Minute)
	for !holds() {
		select {
		case apply := <-d.tasks.Results():
			d.Update(apply)
		case <-time.After(20 * time.Millisecond):
			d.Update(tickMsg{})
		case <-deadline:
			d.t.Fatalf("never saw %s in\n%s", what, d.View())
		}
	}
	return d
}

// settle waits for all work but a sign-in.
func (d *driver) settle() *driver {
	d.t.Helper()
	return d.until("an end of work", func() bool {
		return !d.tasks.Busy() && len(d.tasks.Jobs()) == 0 && d.live == nil && !strings.Contains(d.View(), "Opening it")
	})
}

// see waits for text, wherever the lines break.
func (d *driver) see(text string) *driver {
	d.t.Helper()
	return d.until(text, func() bool { return testenv.Shows(d.View(), text) })
}

// hit presses named keys and types anything else, settling after each.
func (d *driver) hit(keys ...string) *driver {
	d.t.Helper()
	for _, k := range keys {
		d.Update(frametest.Message(k))
		d.settle().checkKeys()
	}
	return d
}

// checkKeys fails if a screen offers one key for two things at once.
func (d *driver) checkKeys() {
	d.t.Helper()
	taken := map[*key.Key]string{}
	for _, act := range d.ui.Top().Keys() {
		for _, k := range act.Keys {
			if other, ok := taken[k]; ok && !act.Disabled {
				d.t.Errorf("on %s, %s is both %q and %q", d.ui.Top().Title(), k, other, act.Label)
			} else if !act.Disabled {
				taken[k] = act.Label
			}
		}
	}
}

// clickOn clicks the first place where the frame shows text.
func (d *driver) clickOn(text string) *driver {
	d.t.Helper()
	for y, line := range strings.Split(d.View(), "\n") {
		if before, _, found := strings.Cut(line, text); found {
			d.Update(tea.MouseMsg{X: ansi.StringWidth(before), Y: y, Button: tea.MouseButtonLeft})
			return d.settle()
		}
	}
	d.t.Fatalf("%s is not in\n%s", text, d.View())
	return d
}

func (d *driver) paste(text string) *driver {
	d.Update(tea.KeyMsg{Type: tea.KeyRunes, Runes: []rune(text), Paste: true})
	return d.settle()
}

// goTo puts the list's cursor on an account.
func (d *driver) goTo(host string) *driver { return d.hit("1", "/", host, "enter", "esc") }

func (d *driver) account(name string) catalog.Item {
	d.t.Helper()
	v, err := d.Ledger.View()
	check(d.t, err)
	it, err := v.Find(name)
	check(d.t, err)
	return it
}

// golden compares the frame with its file, and checks that the screen fits other sizes too.
func (d *driver) golden(name string) *driver {
	d.t.Helper()
	var frame strings.Builder
	for line := range strings.Lines(d.View()) {
		frame.WriteString(strings.TrimRight(line, " \n") + "\n")
	}
	path := filepath.Join("testdata", name+".golden")
	if *update {
		check(d.t, os.WriteFile(path, []byte(frame.String()), 0o644))
	}
	if want, _ := os.ReadFile(path); string(want) != frame.String() {
		d.t.Errorf("%s differs (-update rewrites it); got\n%s", path, frame.String())
	}
	defer d.resize(d.ui.Size())
	for _, size := range [][2]int{{60, 16}, {80, 24}, {121, 30}, {160, 50}} {
		d.resize(size[0], size[1])
		lines := strings.Split(d.View(), "\n")
		for _, line := range lines {
			if len(lines) != size[1] || ansi.StringWidth(line) > size[0] {
				d.t.Fatalf("%s does not fit %v:\n%s", name, size, d.View())
			}
		}
	}
	return d
}
