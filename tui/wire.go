package tui

import (
	"context"
	"time"

	"keyturn/internal/catalog"
	"keyturn/tui/internal/form"
	"keyturn/tui/internal/frame"
	"keyturn/tui/internal/task"
)

// flows are the parts of the app. A flow opens the screens of one job, and runs
// its work. They lead to one another, so each is given the address of those that it needs.
type flows struct {
	access     access
	assistant  assistant
	changer    changer
	checker    checker
	desk       desk
	editor     editor
	enroller   enroller
	exporter   exporter
	importer   importer
	linker     linker
	marker     marker
	pairer     pairer
	resetter   resetter
	rowActions rowActions
	runner     runner
	settings   settings
	verifier   verifier
	undoer     undoer

	// The two tabs that flows lead to.
	logins    loginList
	resetsTab resetsTab
}

func newApp(ctx context.Context, opts Options) (*app, error) {
	service := opts.Service
	service.Survey.Pause = 3 * time.Millisecond // a scan at full speed would make keys wait

	a := &app{opts: opts, resets: service.Resets}
	name := "keyturn"
	if opts.Demo != nil {
		name = "keyturn demo"
	}
	a.ui = frame.New(frame.Config{
		Name:     name,
		Now:      service.Clock.Now,
		Summary:  func(width int) string { return a.state.headline(width) },
		Activity: func() string { return jobProgress(a.ui, a.tasks.Jobs()) },
		Groups:   helpGroups,
		Settings: a.settings.openSettings,
		Quit:     a.linker.quit,
		Suspend:  a.suspend,
	})
	a.state = &state{
		ledger:        service.Ledger,
		now:           service.Clock.Now,
		hasPopup:      a.ui.HasPopup,
		offline:       service.Net.Offline,
		canDrive:      service.Assist.Available() == nil,
		launchConsent: opts.Assisted,
		started:       service.Clock.Now(),
	}
	a.state.order.Store(&catalog.Order{})
	applyState, err := a.state.load()
	if err != nil {
		return nil, err
	}
	applyState()
	a.tasks = task.NewRunner(ctx, a.ui, service.Clock.Now, a.reload)
	a.wire(a.common, opts)
	a.ui.SetTabs(a.tabs(a.state, opts)...)
	return a, nil
}

// wire hands each flow what it uses.
func (f *flows) wire(c common, opts Options) {
	s := opts.Service
	selected := selection{}
	f.access = access{
		common: c, survey: s.Survey, sapi: s.SAPI, browser: opts.Browser, demo: opts.Demo,
		desk: &f.desk,
	}
	f.assistant = assistant{common: c, route: s.Assist, prefs: s.Prefs, managers: s.Managers, demo: opts.Demo}
	f.changer = changer{
		common: c, ledger: s.Ledger, survey: s.Survey, sapi: s.SAPI, assist: s.Assist, guided: s.Guided, demo: opts.Demo,
		access: &f.access, assistant: &f.assistant, checker: &f.checker, desk: &f.desk, editor: &f.editor, enroller: &f.enroller,
		exporter: &f.exporter, pairer: &f.pairer, resetter: &f.resetter, settings: &f.settings, undoer: &f.undoer,
	}
	f.checker = checker{
		common: c, ledger: s.Ledger, survey: s.Survey,
		settings: &f.settings,
	}
	f.desk = desk{ui: c.ui, tasks: c.tasks, browser: opts.Browser, clipboard: opts.Clipboard, demo: opts.Demo}
	f.editor = editor{
		common: c, ledger: s.Ledger, survey: s.Survey,
		checker: &f.checker, desk: &f.desk, undoer: &f.undoer,
	}
	f.enroller = enroller{ui: c.ui, tasks: c.tasks, prefs: s.Prefs, desk: &f.desk}
	f.exporter = exporter{
		common: c, files: s.Files, machine: s.Machine,
		desk: &f.desk,
	}
	f.importer = importer{
		common: c, files: s.Files,
		checker: &f.checker, linker: &f.linker, showNewLogins: f.logins.showAll,
	}
	f.linker = linker{
		common: c, machine: s.Machine, managers: s.Managers, prefs: s.Prefs, vault: s.Vault,
		checker: &f.checker, importer: &f.importer, verifier: &f.verifier, showNewLogins: f.logins.showAll,
		locked: map[string]bool{}, asked: map[string]bool{},
	}
	f.marker = marker{common: c, ledger: s.Ledger, prefs: s.Prefs, selected: selected, undoer: &f.undoer}
	f.pairer = pairer{common: c, runs: s.Runs, undoer: &f.undoer}
	f.resetter = resetter{
		common: c, resets: s.Resets, locale: s.Locale, demo: opts.Demo,
		access: &f.access, changer: &f.changer, desk: &f.desk, showReset: f.resetsTab.show,
	}
	f.rowActions = rowActions{
		ui: c.ui, state: c.state,
		access: &f.access, changer: &f.changer, desk: &f.desk, editor: &f.editor, enroller: &f.enroller,
		linker: &f.linker, marker: &f.marker, resetter: &f.resetter, verifier: &f.verifier,
	}
	f.runner = runner{
		common: c, runs: s.Runs, assist: s.Assist, onlyRun: opts.OnlyRun, selected: selected, rewindList: f.logins.restart,
		changer: &f.changer, checker: &f.checker, enroller: &f.enroller, exporter: &f.exporter,
		linker: &f.linker, pairer: &f.pairer, undoer: &f.undoer,
	}
	f.settings = settings{
		common: c, prefs: s.Prefs, vault: s.Vault,
		checker: &f.checker, desk: &f.desk,
	}
	f.undoer = undoer{ui: c.ui, tasks: c.tasks}
	f.verifier = verifier{
		common: c, route: s.Assist, managers: s.Managers, selected: selected,
		assistant: &f.assistant, changer: &f.changer, desk: &f.desk, editor: &f.editor, linker: &f.linker,
		marker: &f.marker, resetter: &f.resetter, showLogins: f.logins.showLogins,
	}
	f.logins = loginList{
		common: c, search: form.NewInput("", "", ""), selected: selected,
		checker: &f.checker, editor: &f.editor, exporter: &f.exporter, importer: &f.importer, linker: &f.linker,
		marker: &f.marker, rowActions: &f.rowActions, runner: &f.runner, openSettings: f.settings.openSettings,
		pairer: &f.pairer, undoer: &f.undoer, firstRun: opts.FirstRun, demo: opts.Demo,
		welcome: &welcome{state: c.state, vault: s.Vault, desk: &f.desk, editor: &f.editor, importer: &f.importer, linker: &f.linker},
	}
	f.resetsTab = resetsTab{
		common: c, resets: s.Resets,
		access: &f.access, changer: &f.changer, resetter: &f.resetter,
	}
}

func (f *flows) tabs(s *state, opts Options) []frame.Screen {
	tabs := []frame.Screen{
		&f.logins,
		&reuseTab{state: s, showLogins: f.logins.showLogins, runner: &f.runner},
		&passkeysTab{state: s, enroller: &f.enroller},
		&f.resetsTab,
		&overviewTab{state: s, actions: f.logins.situationActions},
	}
	if opts.Demo != nil {
		tabs = append(tabs, &mailboxTab{demo: opts.Demo, desk: &f.desk})
	}
	return tabs
}
