package tui

import (
	"context"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"keyturn/internal/rotation/reset"
	"keyturn/tui/internal/frame"
	"keyturn/tui/internal/task"
)

const ticksPerSecond = 5

// common is what every flow needs: somewhere to open screens, workers, and the logins.
type common struct {
	ui    *frame.Frame
	tasks *task.Runner
	state *state
}

// app is the root model. It gives keys to the frame, applies the workers'
// results, and keeps the background work going. No screen refers to it.
type app struct {
	common
	flows
	opts   Options
	resets *reset.Route

	ticks               int
	refreshing, polling bool
	// mouse is set while the terminal reports the mouse.
	mouse bool
	// commands go to Bubble Tea when the update ends.
	commands []tea.Cmd
}

// Init starts the background work, none of which the first frame waits for.
func (a *app) Init() tea.Cmd {
	if a.opts.OnlyRun {
		a.runner.openRun()
	} else {
		a.startUp()
	}
	return tea.Batch(a.receive, tick())
}

func (a *app) startUp() {
	a.checker.checkAccounts()
	a.linker.startLinks()
	a.exporter.offerLeftovers()
	a.checker.tendLists()
}

func (a *app) receive() tea.Msg {
	select {
	case result := <-a.tasks.Results():
		return result
	case <-a.tasks.Context().Done():
		return nil
	}
}

type tickMsg struct{}

func tick() tea.Cmd {
	return tea.Tick(time.Second/ticksPerSecond, func(time.Time) tea.Msg { return tickMsg{} })
}

// Update implements tea.Model.
func (a *app) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	switch msg := msg.(type) {
	case tea.ResumeMsg:
		a.mouse = false // Bubble Tea does not turn it on again
	case task.Result:
		msg()
		a.commands = append(a.commands, a.receive)
	case tickMsg:
		a.onTick()
		a.commands = append(a.commands, tick())
	}
	a.ui.Update(msg)
	if a.ui.Done() {
		return a, tea.Quit
	}
	a.followMouseSetting()
	next := tea.Batch(a.commands...)
	a.commands = nil
	return a, next
}

// View implements tea.Model.
func (a *app) View() string { return a.ui.View() }

// onTick shows a job's results as they come. Once a second it picks up what
// other processes wrote, and polls the resets that are due.
func (a *app) onTick() {
	a.ticks++
	a.ui.Tick()
	if !a.opts.OnlyRun { // the command updates the managers afterwards
		a.linker.tendLinks()
	}
	newSecond := a.ticks%ticksPerSecond == 1
	if newSecond || len(a.tasks.Jobs()) > 0 {
		a.refresh()
	}
	if newSecond {
		a.pollResets()
	}
}

// refresh reloads the state, which any work does as it ends.
func (a *app) refresh() {
	if a.refreshing {
		return
	}
	a.refreshing = true
	a.tasks.Spawn(a.tasks.Context(), noWork, func(error) { a.refreshing = false })
}

// nothing is the follow-up of work that needs none.
func nothing() {}

func noWork(context.Context) error { return nil }

func (a *app) pollResets() {
	if a.polling || !a.resets.Due(a.state.view) {
		return
	}
	a.polling = true
	poll := func(ctx context.Context) error { return a.resets.Poll(ctx) }
	a.tasks.Spawn(a.tasks.Context(), poll, func(err error) {
		a.polling = false
		if err != nil {
			a.ui.Fail(err)
		}
	})
}

// reload runs in a worker, after its work.
func (a *app) reload() task.Result {
	apply, err := a.state.load()
	if err != nil {
		return func() { a.ui.Fail(err) }
	}
	return apply
}

// suspend takes back the clipboard first, as a stopped process runs no timer.
func (a *app) suspend() {
	a.opts.Clipboard.Clear()
	a.commands = append(a.commands, tea.Suspend)
}

// followMouseSetting has the terminal report the mouse, or leave it to select text.
func (a *app) followMouseSetting() {
	wanted := !a.state.view.Settings.NoMouse
	if wanted == a.mouse {
		return
	}
	a.mouse = wanted
	if wanted {
		a.commands = append(a.commands, tea.EnableMouseCellMotion)
	} else {
		a.commands = append(a.commands, tea.DisableMouse)
	}
}
