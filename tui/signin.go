package tui

import (
	"context"

	"keyturn/internal/catalog"
	"keyturn/internal/hint"
	"keyturn/internal/oauth"
	"keyturn/internal/plain"
	"keyturn/internal/rotation/api"
	"keyturn/internal/survey"
	"keyturn/tui/internal/dialog"
	"keyturn/tui/internal/draw"
	"keyturn/tui/internal/form"
	"keyturn/tui/internal/key"
	"keyturn/tui/internal/task"
)

// errand is what a sign-in interrupts.
type errand struct {
	// step completes "The site's API wants a token before it will".
	step   string
	resume func()
}

// signIn gets a token for the login's API, by device flow where there is no browser. step says what for.
func (a *access) signIn(it catalog.Item, step string, then func()) {
	a.beginSignIn(it, oauth.Options{Device: !a.browser.Available()}, errand{step, then})
}

func (a *access) beginSignIn(it catalog.Item, opts oauth.Options, errand errand) {
	var login *api.Login
	a.tasks.Wait("Sign in", "Finding out how to sign in to "+it.Name+"…", func(ctx context.Context, _ *task.Meter) (err error) {
		login, err = a.sapi.BeginLogin(ctx, it.ID, opts)
		return err
	}, func(err error) {
		switch {
		case err == nil:
			a.awaitSignIn(it, opts, login, errand)
		case needsApproval(err):
			a.askApproval(it, err, func() { a.beginSignIn(it, opts, errand) })
		default:
			a.signInFailed(it, opts, err, errand)
		}
	})
}

func (a *access) awaitSignIn(it catalog.Item, opts oauth.Options, login *api.Login, errand errand) {
	page := a.desk.newVisit(survey.Page{URL: plain.Text(login.URL)})
	// The address is long, and only someone who has no browser here must read all of it.
	page.whole = !a.browser.Available()
	if page.whole {
		a.desk.open(page) // only says that there is none
	}
	copied := false
	ctx, abandon := context.WithCancel(a.tasks.Context())
	dialog.Show(a.ui, "Sign in", func(d *draw.Page) {
		d.Heading("Sign in as " + it.Label())
		d.Text("The site's API wants a token before it will " + errand.step + ". Its own page gives one, once you have shown who you are.").Gap()
		d.Field("Through", plain.Text(login.Issuer)).Field("Asks for", login.Asks())
		page.whole = page.whole || page.failed
		page.show(d.Gap(), "").Gap()
		d.Item(draw.Label("Your code"), draw.Strong, plain.Text(login.UserCode)).Gap()
		if page.news == "" && !copied {
			d.Text("Nothing has opened yet: press " + key.Enter.String() + " to go there.")
		} else {
			d.Text(draw.Accent.Render(a.ui.Spinner()) + " Waiting for you to approve it there…")
		}
	}, func(d *dialog.Dialog) []key.Action {
		byCode := opts
		byCode.Device = true
		return []key.Action{
			key.On("open it in the browser", func() { a.desk.open(page) }, key.Enter).When(a.browser.Available()),
			d.Then("approve on the practice site for me", func() {
				abandon()
				a.practiseSignIn(it, byCode, errand)
			}, keyFill).When(a.demo != nil),
			d.Then("use a code instead", func() {
				abandon()
				a.beginSignIn(it, byCode, errand)
			}, key.Next).When(!opts.Device),
			d.Then("paste a token", func() {
				abandon()
				a.askToken(it, errand)
			}, keySignIn),
			key.On("copy the address", func() {
				a.desk.copyThen("address", page.URL, func() { copied = true })
			}, keyCopyAddress),
			d.Then("cancel", abandon, key.Back),
		}
	})
	shown := a.ui.Top()
	a.tasks.Spawn(ctx, login.Finish, func(err error) {
		defer abandon()
		if ctx.Err() == nil {
			a.ui.Close(shown)
			a.afterSignIn(it, opts, err, errand)
		}
	})
}

// practiseSignIn goes through the device flow on a practice site, and plays the user's part.
func (a *access) practiseSignIn(it catalog.Item, byCode oauth.Options, errand errand) {
	a.tasks.Wait("Sign in", "Approving it on the practice site…", func(ctx context.Context, _ *task.Meter) error {
		login, err := a.sapi.BeginLogin(ctx, it.ID, byCode)
		if err != nil {
			return err
		}
		a.demo.ApproveDevice(login.UserCode)
		return login.Finish(ctx)
	}, func(err error) { a.afterSignIn(it, byCode, err, errand) })
}

func (a *access) afterSignIn(it catalog.Item, opts oauth.Options, err error, errand errand) {
	if err != nil {
		a.signInFailed(it, opts, err, errand)
		return
	}
	a.ui.Say("Signed in to " + it.Name + ".")
	errand.resume()
}

func (a *access) signInFailed(it catalog.Item, opts oauth.Options, err error, errand errand) {
	dialog.Show(a.ui, "Sign in", func(d *draw.Page) {
		placeFlags(d.Heading("Could not sign in to "+it.Name+".").Gap().Problem(err), `"keyturn login LOGIN"`, hint.Of(err))
	}, func(d *dialog.Dialog) []key.Action {
		other := opts
		other.Device = !opts.Device
		return []key.Action{
			d.Then("paste a token", func() { a.askToken(it, errand) }, keySignIn),
			d.Then("name the issuer or client id", func() { a.askIssuer(it, opts, errand) }, key.Settings),
			d.Then("try the other flow", func() { a.beginSignIn(it, other, errand) }, key.Next),
		}
	})
}

func (a *access) askToken(it catalog.Item, errand errand) {
	in := form.NewSecret("Token", "A bearer token from the site's account or developer settings")
	form.Ask(a.ui, "Sign in", "save", func(d *draw.Page) {
		d.Heading(it.Label()).Field("Sent only to", plain.Text(it.Site.APIBase))
	}, func(f *form.Form) {
		token := in.Value()
		a.tasks.Attempt(func(ctx context.Context) error {
			_, err := a.sapi.SaveToken(ctx, it.ID, token)
			return err
		}, f.Finish(errand.resume))
	}, in)
}

func (a *access) askIssuer(it catalog.Item, opts oauth.Options, errand errand) {
	issuer := form.NewInput("Issuer", opts.Issuer, "The https address of the site's OAuth server; empty to find it")
	client := form.NewInput("Client id", opts.ClientID, "Empty to register keyturn there")
	form.Ask(a.ui, "Sign in", "sign in", func(d *draw.Page) { d.Heading(it.Label()) }, func(f *form.Form) {
		f.Close()
		opts.Issuer, opts.ClientID = issuer.Value(), client.Value()
		a.beginSignIn(it, opts, errand)
	}, issuer, client)
}
