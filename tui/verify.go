package tui

import (
	"context"
	"errors"

	"keyturn/internal/catalog"
	"keyturn/internal/manager"
	"keyturn/internal/rotation/assist"
	"keyturn/internal/survey"
	"keyturn/tui/internal/dialog"
	"keyturn/tui/internal/draw"
	"keyturn/tui/internal/key"
)

// verifier tests saved passwords by signing in, and offers what follows from the result.
type verifier struct {
	common
	route    *assist.Route
	managers *manager.Links
	selected selection

	assistant  *assistant
	changer    *changer
	desk       *desk
	editor     *editor
	linker     *linker
	marker     *marker
	resetter   *resetter
	showLogins func(catalog.Query)
}

const testTitle = "Test a login"

const newDeviceWarning = "The site may send a new-device mail, or ask for a code."

// open finds out what is in doubt about a login, in the way that fits it.
func (v *verifier) open(it catalog.Item) {
	_, disputed := it.Dispute()
	rivals := v.state.view.Rivals(it)
	switch {
	case it.Pending != nil && v.state.mayDrive() && v.state.canSignIn(it):
		v.changer.checkChange(v.state.view.Lead(it), v.changer.showOutcome)
	case it.Pending != nil:
		v.changer.openResolve(it)
	case disputed:
		v.linker.openWriteBack(it)
	case rivals != nil:
		v.openRivals(it, rivals)
	case it.FailedSignIn():
		v.showFailed(it, "", assistReport{})
	case v.state.mayDrive() || !v.state.canSignIn(it):
		v.testAndShow(it) // where it cannot be tested, the result says why
	default:
		v.confirmTest(it)
	}
}

func (v *verifier) confirmTest(it catalog.Item) {
	dialog.Confirm(v.ui, testTitle, func(d *draw.Page) {
		d.Heading("Sign in as " + label(it) + "?").Gap()
		d.Text("keyturn opens a browser window with a throwaway profile, and signs in with the saved password. It changes nothing.").Gap()
		d.Warn(newDeviceWarning)
	}, "sign in", func() { v.testAndShow(it) })
}

// test signs in with a password of the login: the saved one, or another. then is not called if the user stops it.
func (v *verifier) test(it catalog.Item, password, testing string, then func(catalog.Item, assist.Verdict)) {
	v.testOrStop(it, password, testing, then, v.ui.Saying("The test was stopped."))
}

func (v *verifier) testOrStop(it catalog.Item, password, testing string, then func(catalog.Item, assist.Verdict), stop func()) {
	var verdict assist.Verdict
	v.assistant.drive(&assisted{of: it, name: testTitle, testing: testing}, func(ctx context.Context, person assist.Person) assistReport {
		if password == it.Password {
			verdict = v.route.Verify(ctx, it.ID, person)
		} else {
			verdict = v.route.VerifyOther(ctx, it.ID, password, person)
		}
		return assistReport{it.ID, password, verdict.Acts, verdict.Recording}
	}, func(stopped error) {
		if stopped != nil {
			stop()
		} else {
			then(v.state.item(it), verdict)
		}
	})
}

const testingSaved = "Signing in with the saved password"

func (v *verifier) testAndShow(it catalog.Item) { v.test(it, it.Password, testingSaved, v.showVerdict) }

func (v *verifier) showVerdict(it catalog.Item, verdict assist.Verdict) {
	report := v.assistant.last
	switch verdict.Result {
	case assist.Works:
		dialog.Tell(v.ui, testTitle, func(d *draw.Page) {
			report.show(d.Success("The password of " + label(it) + " works."))
		})
	case assist.Fails:
		v.showFailed(it, verdict.Reason, report)
	default:
		v.showUnknown(it, verdict)
	}
}

func (v *verifier) showUnknown(it catalog.Item, verdict assist.Verdict) {
	report := v.assistant.last
	dialog.Show(v.ui, testTitle, func(d *draw.Page) {
		d.Heading("The password of " + label(it) + " could not be tested.").Gap().Problem(errors.New(verdict.Reason))
		report.show(d)
	}, func(d *dialog.Dialog) []key.Action {
		return []key.Action{d.Dismiss(), v.assistant.saveAction(it, report)}
	})
}

// showFailed offers the ways on from a password that does not sign in.
func (v *verifier) showFailed(it catalog.Item, reason string, report assistReport) {
	hasAPI := it.Method() == catalog.Automatic
	page, _ := survey.PageOf(it, survey.ChangePage) // a login that has been tested has an address
	page.Note = `Look for "Forgot your password?" on its sign-in page.`
	site := v.desk.newVisit(page)
	dialog.Show(v.ui, testTitle, func(d *draw.Page) {
		d.Heading("The password of " + label(it) + " " + it.DescribeSignIn() + ".")
		if reason != "" {
			d.Note(draw.Sentence(reason))
		}
		d.Gap()
		if hasAPI {
			d.Choice(keyReset, "Reset it, through the site's API.")
		} else {
			d.Choice(keyOpen, "Open the site, to reset it there.")
		}
		d.Choice(keyEdit, "Edit the login, if you know the right password.")
		d.Choice(keyDelete, "Delete the login, if the account has gone.")
		if site.news != "" {
			site.show(d.Gap(), "")
		}
		report.show(d)
	}, func(d *dialog.Dialog) []key.Action {
		return []key.Action{
			d.Dismiss(),
			d.Then("reset", func() { v.changer.asLogin(it, v.resetter.startReset) }, keyReset).When(hasAPI).Quiet(),
			key.On("open the site", func() { v.desk.open(site) }, keyOpen).Quiet(),
			d.Then("edit", func() { v.editor.openEdit(it) }, keyEdit).Quiet(),
			d.Then("delete", func() { v.marker.openDelete([]catalog.Item{it}) }, keyDelete).Quiet(),
			d.Then("test it again", func() { v.testAndShow(it) }, keyVerify).When(v.state.canSignIn(it)),
			v.assistant.saveAction(it, report),
		}
	})
}
