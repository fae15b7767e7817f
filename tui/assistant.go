package tui

import (
	"context"
	"errors"
	"path/filepath"
	"strings"

	"keyturn/internal/catalog"
	"keyturn/internal/manager"
	"keyturn/internal/plain"
	"keyturn/internal/practice"
	"keyturn/internal/prefs"
	"keyturn/internal/rotation/assist"
	"keyturn/tui/internal/draw"
	"keyturn/tui/internal/form"
	"keyturn/tui/internal/key"
	"keyturn/tui/internal/picker"
)

// assistant runs work in a driven browser, and keeps the report of the last such work.
type assistant struct {
	common
	route    *assist.Route
	prefs    *prefs.Store
	managers *manager.Links
	demo     practice.Sites

	last assistReport
	// dropBrowser is set while one browser is kept for several logins.
	dropBrowser context.CancelFunc
}

// assistReport is what keyturn did in the browser for one login.
type assistReport struct {
	id string
	// password is the one that was filled in or tested, if any.
	password  string
	acts      []string
	recording []byte
}

// browserWork runs in a worker.
type browserWork func(context.Context, assist.Person) assistReport

// drive shows screen while work runs. then is told how the user ended it, if they did.
func (as *assistant) drive(screen *assisted, work browserWork, then func(stopped error)) {
	ctx, abort := context.WithCancelCause(as.tasks.Context())
	screen.common, screen.demo = as.common, as.demo
	screen.started, screen.abort = as.state.now(), abort
	as.ui.Push(screen)

	person := assist.Person{Tell: screen.tell, Ask: screen.await, Codes: as.codesFor(screen.of, screen)}
	if as.state.launchConsent != nil {
		person.Trusted = as.state.launchConsent.Trusted
	}
	var report assistReport
	as.tasks.Spawn(ctx, func(ctx context.Context) error {
		report = work(ctx, person)
		return nil
	}, func(error) {
		stopped := context.Cause(ctx)
		abort(nil)
		as.last = report
		as.ui.Close(screen)
		then(stopped)
	})
}

// keepBrowser makes the work that follows share one browser, until releaseBrowser.
func (as *assistant) keepBrowser() {
	if as.dropBrowser != nil {
		return
	}
	kept, drop := context.WithCancel(as.tasks.Context())
	as.dropBrowser = drop
	release := as.route.Keep()
	as.tasks.Spawn(kept, func(kept context.Context) error {
		<-kept.Done()
		release()
		return nil
	}, func(error) {})
}

func (as *assistant) releaseBrowser() {
	if as.dropBrowser != nil {
		as.dropBrowser()
		as.dropBrowser = nil
	}
}

// reportOn returns the last report if it is about that password of the login, and else an empty one.
func (as *assistant) reportOn(it catalog.Item, password string) assistReport {
	if as.last.id != it.ID || as.last.password != password {
		return assistReport{}
	}
	return as.last
}

// show lists what was pressed and sent.
func (r assistReport) show(d *draw.Page) {
	if len(r.acts) > 0 {
		d.Gap().Note("keyturn " + plain.Text(strings.Join(r.acts, "; ")) + ".")
	}
}

// saveAction is the key that writes a report's recording to a file.
func (as *assistant) saveAction(it catalog.Item, r assistReport) key.Action {
	return key.On("save a bug report", func() { as.askWhereToSave(it, r.recording) }, keyReport).When(r.recording != nil)
}

func (as *assistant) askWhereToSave(it catalog.Item, recording []byte) {
	in := form.NewInput("File", "keyturn-"+strings.ReplaceAll(it.Origin.Host, ":", "-")+".json", "")
	form.Ask(as.ui, "Bug report", "save", func(d *draw.Page) {
		d.Heading("Save what keyturn saw and decided?").Gap().Text(assist.RecordingNotice + " keyturn sends it nowhere.")
	}, func(f *form.Form) {
		typed := strings.TrimSpace(in.Value())
		if typed == "" {
			f.Err = errors.New("name a file")
			return
		}
		path, err := filepath.Abs(picker.ExpandHome(typed))
		if err != nil {
			f.Err = err
			return
		}
		save := func(context.Context) error { return assist.SaveRecording(path, recording) }
		as.tasks.Attempt(save, f.Finish(as.ui.Saying("Read it before you share it: "+plain.Text(path))))
	}, in)
}
