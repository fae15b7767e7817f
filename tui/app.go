package tui

import (
	"cmp"
	"context"
	"sync"
	"sync/atomic"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"keyturn/internal/catalog"
	"keyturn/internal/rotation"
	"keyturn/internal/workflow"
)

// app is the root model. It routes keys to the top screen, and runs what
// workers hand back; screens read the vault's state from its view.
type app struct {
	Options
	*workflow.Set
	view *catalog.View
	// catalog is view in the order that the user chose, which workers read.
	catalog       *catalog.Catalog
	order         atomic.Pointer[catalog.Order]
	width, height int

	// canDrive is set where there is a browser for assisted changes, and a display.
	canDrive bool

	stack  []screen
	tabs   []screen
	logins *accounts
	deeds  []deed
	scroll int
	status status
	// held queues keys while a save is under way, so that none acts on the old state.
	held    []tea.KeyMsg
	saving  int
	done    bool
	started time.Time
	// clip is the text last copied.
	clip string
	// zones take the clicks, which the terminal reports while mouse is set.
	zones []zone
	mouse bool
	// commands go to Bubble Tea when the update ends.
	commands []tea.Cmd

	background
	live   map[string]rotation.Event // automatic changes of the run that are under way
	events int                       // counts the changes to live

	ctx     context.Context
	cancel  context.CancelFunc
	workers sync.WaitGroup
	inbox   chan func()
	viewing sync.Mutex
	// latest is the catalog last made, and belongs to whoever holds viewing.
	latest *catalog.Catalog
}

func newApp(ctx context.Context, opts Options) (*app, error) {
	view, err := opts.Service.Ledger.View()
	if err != nil {
		return nil, err
	}
	a := &app{Options: opts, Set: opts.Service, view: view, started: opts.Service.Clock.Now(), inbox: make(chan func())}
	a.locked, a.asked = map[string]bool{}, map[string]bool{}
	a.Survey.Pause = 3 * time.Millisecond // a scan at full speed would make keys wait
	a.canDrive = a.Assist.Available() == nil
	a.ctx, a.cancel = context.WithCancel(ctx)
	a.order.Store(&catalog.Order{})
	a.catalog, a.logins = a.makeCatalog(view), newAccounts(a)
	a.tabs = []screen{a.logins, &reuse{app: a}, &passkeys{app: a}, &resets{app: a}, overview{a}}
	if a.Demo != nil {
		a.tabs = append(a.tabs, &mailbox{app: a})
	}
	a.stack = []screen{a.tabs[0]}
	return a, nil
}

// Init starts the background work, none of which the first frame waits for.
func (a *app) Init() tea.Cmd {
	if a.OnlyRun {
		a.openRun()
	} else {
		a.startUp()
	}
	return tea.Batch(a.receive, tick())
}

type (
	// delivery is a worker's result, to be applied on the app's goroutine.
	delivery func()
	tickMsg  struct{}
)

func (a *app) receive() tea.Msg {
	select {
	case apply := <-a.inbox:
		return delivery(apply)
	case <-a.ctx.Done():
		return nil
	}
}

func tick() tea.Cmd {
	return tea.Tick(200*time.Millisecond, func(time.Time) tea.Msg { return tickMsg{} })
}

// Update implements tea.Model.
func (a *app) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	switch msg := msg.(type) {
	case tea.WindowSizeMsg:
		a.width, a.height = cmp.Or(msg.Width, 80), cmp.Or(msg.Height, 24) // a serial line has no size
	case tea.KeyMsg:
		a.done = a.done || msg.Type == tea.KeyCtrlC
		a.held = append(a.held, msg)
	case tea.MouseMsg:
		a.point(msg)
	case tea.ResumeMsg:
		a.mouse = false // Bubble Tea does not turn it on again
	case delivery:
		msg()
		a.commands = append(a.commands, a.receive)
	case tickMsg:
		a.pulse()
		a.commands = append(a.commands, tick())
	}
	for len(a.held) > 0 && a.saving == 0 && a.width > 0 && !a.done {
		k := a.held[0]
		a.held = a.held[1:]
		a.press(k)
	}
	if a.done {
		return a, tea.Quit
	}
	a.followMouseSetting()
	next := tea.Batch(a.commands...)
	a.commands = nil
	return a, next
}

// item returns an account as it is now, or as it was if it has been deleted.
func (a *app) item(was catalog.Item) catalog.Item {
	if it, ok := a.view.Item(was.ID); ok {
		return it
	}
	return was
}
