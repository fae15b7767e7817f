package tui

import (
	"context"

	"keyturn/internal/catalog"
	"keyturn/internal/hint"
	"keyturn/internal/oauth"
	"keyturn/internal/plain"
	"keyturn/internal/rotation/api"
	"keyturn/internal/survey"
	"keyturn/tui/internal/draw"
)

// signIn gets a token for the account's API, by device flow where there is no browser.
func (a *app) signIn(it catalog.Item, then func()) {
	a.beginSignIn(it, oauth.Options{Device: !a.Browser.Available()}, then)
}

func (a *app) beginSignIn(it catalog.Item, opts oauth.Options, then func()) {
	var login *api.Login
	a.wait("Sign in", "Finding out how to sign in to "+it.Name+"…", func(ctx context.Context, _ *meter) (err error) {
		login, err = a.SAPI.BeginLogin(ctx, it.ID, opts)
		return err
	}, func(err error) {
		switch {
		case err == nil:
			a.awaitSignIn(it, opts, login, then)
		case !a.askApproval(it, err, func() { a.beginSignIn(it, opts, then) }):
			a.signInFailed(it, opts, err, then)
		}
	})
}

func (a *app) awaitSignIn(it catalog.Item, opts oauth.Options, login *api.Login, then func()) {
	page := a.newVisit(survey.Page{URL: plain.Text(login.URL)})
	if page.whole = true; !a.Browser.Available() {
		a.open(page) // only says that there is none
	}
	ctx, abandon := context.WithCancel(a.ctx)
	a.show("Sign in", func(d *draw.Page) {
		d.Heading("Sign in as " + it.Label()).Note("Signing in through " + plain.Text(login.Issuer)).Gap()
		page.show(d.Field("Asks for", login.Asks()).Gap(), "").Gap()
		d.Item(draw.Label("Your code"), draw.Strong, plain.Text(login.UserCode))
		d.Gap().Text(draw.Accent.Render(a.spinner()) + " Waiting for you to approve it there…")
	}, func(d *dialog) []action {
		byCode := opts
		byCode.Device = true
		return []action{
			on("open it in the browser", func() { a.open(page) }, keyGo).when(a.Browser.Available()),
			d.then("approve on the practice site for me", func() { abandon(); a.practiseSignIn(it, byCode, then) }, keyFill).when(a.Demo != nil),
			d.then("use a code instead", func() { abandon(); a.beginSignIn(it, byCode, then) }, keyNext).when(!opts.Device),
			d.then("paste a token", func() { abandon(); a.askToken(it, then) }, keyEdit),
			on("copy the address", func() { a.copy("address", page.URL) }, keyCopyAddress), d.then("cancel", abandon, keyBack),
		}
	})
	shown := a.top()
	a.spawn(ctx, login.Finish, func(err error) {
		defer abandon()
		if ctx.Err() == nil {
			a.close(shown)
			a.afterSignIn(it, opts, err, then)
		}
	})
}

// practiseSignIn goes through the device flow on a practice site, and plays the user's part.
func (a *app) practiseSignIn(it catalog.Item, byCode oauth.Options, then func()) {
	a.wait("Sign in", "Approving it on the practice site…", func(ctx context.Context, _ *meter) error {
		login, err := a.SAPI.BeginLogin(ctx, it.ID, byCode)
		if err != nil {
			return err
		}
		a.Demo.ApproveDevice(login.UserCode)
		return login.Finish(ctx)
	}, func(err error) { a.afterSignIn(it, byCode, err, then) })
}

func (a *app) afterSignIn(it catalog.Item, opts oauth.Options, err error, then func()) {
	if err != nil {
		a.signInFailed(it, opts, err, then)
		return
	}
	a.say("Signed in to " + it.Name + ".")
	then()
}

func (a *app) signInFailed(it catalog.Item, opts oauth.Options, err error, then func()) {
	a.show("Sign in", func(d *draw.Page) {
		placeFlags(d.Heading("Could not sign in to "+it.Name+".").Gap().Problem(err), `"keyturn login ACCOUNT"`, hint.Of(err))
	}, func(d *dialog) []action {
		other := opts
		other.Device = !opts.Device
		return []action{
			d.then("paste a token", func() { a.askToken(it, then) }, keyEdit),
			d.then("name the issuer or client id", func() { a.askIssuer(it, opts, then) }, keySettings),
			d.then("try the other flow", func() { a.beginSignIn(it, other, then) }, keyNext),
		}
	})
}

func (a *app) askToken(it catalog.Item, then func()) {
	in := newSecret("Token", "A bearer token from the site's account or developer settings")
	a.ask("Sign in", "save", func(d *draw.Page) { d.Heading(it.Label()).Field("Sent only to", plain.Text(it.Site.APIBase)) }, func(f *form) {
		token := in.value()
		f.commit(func(ctx context.Context) error {
			_, err := a.SAPI.SaveToken(ctx, it.ID, token)
			return err
		}, then)
	}, in)
}

func (a *app) askIssuer(it catalog.Item, opts oauth.Options, then func()) {
	issuer := newInput("Issuer", opts.Issuer, "The https address of the site's OAuth server; empty to find it")
	client := newInput("Client id", opts.ClientID, "Empty to register keyturn there")
	a.ask("Sign in", "sign in", func(d *draw.Page) { d.Heading(it.Label()) }, func(f *form) {
		a.close(f)
		opts.Issuer, opts.ClientID = issuer.value(), client.value()
		a.beginSignIn(it, opts, then)
	}, issuer, client)
}
