package tui

import (
	"context"
	"fmt"

	"keyturn/internal/catalog"
	"keyturn/internal/prefs"
	"keyturn/internal/survey"
	"keyturn/tui/internal/dialog"
	"keyturn/tui/internal/draw"
	"keyturn/tui/internal/frame"
	"keyturn/tui/internal/key"
	"keyturn/tui/internal/task"
)

// enroller sends the user to a site's passkey pages, and keeps their answer.
type enroller struct {
	ui    *frame.Frame
	tasks *task.Runner
	prefs *prefs.Store
	desk  *desk
}

func (e *enroller) answerPasskey(it catalog.Item, answer prefs.PasskeyAnswer) {
	e.tasks.Save(func(context.Context) error { return e.prefs.AnswerPasskey(it.ID, answer) }, e.ui.Saying(map[prefs.PasskeyAnswer]string{
		prefs.PasskeyEnrolled: "Noted: " + it.Name + " has a passkey. Its password stays in the vault.",
		prefs.PasskeyLater:    fmt.Sprintf("You will be asked again in %d days.", prefs.PutOffDays),
		prefs.PasskeyNever:    "You will not be asked about " + it.Name + " again.",
		prefs.PasskeyAsk:      "Noted: " + it.Name + " has no passkey.",
	}[answer]))
}

func (e *enroller) openPasskey(it catalog.Item) {
	kind := survey.EnrollPage
	if it.Passkey.Enrolled {
		kind = survey.ManagePage
	}
	page, err := survey.PageOf(it, kind)
	if err != nil {
		e.ui.Fail(err)
		return
	}
	site := e.desk.newVisit(page)
	reply := func(d *dialog.Dialog, help string, answer prefs.PasskeyAnswer, k *key.Key) key.Action {
		return d.Then(help, func() { e.answerPasskey(it, answer) }, k)
	}
	if kind == survey.ManagePage {
		// Nothing opens until the user has had the chance to read the warning.
		details := e.desk.newVisit(survey.Page{URL: survey.PRFDetails(it)})
		dialog.Show(e.ui, "Manage passkeys", func(d *draw.Page) {
			site.show(d.Heading("Manage the passkeys of "+it.Label()).Gap(), "").Gap().Note(details.news)
		}, func(d *dialog.Dialog) []key.Action {
			return []key.Action{
				key.On("open the page", func() { e.desk.open(site) }, key.Enter, keyOpen),
				key.On("read what deleting does", func() { e.desk.open(details) }, keyDetails).When(details.URL != ""),
				reply(d, "I have none now", prefs.PasskeyAsk, keyDelete),
			}
		})
		return
	}
	e.desk.open(site)
	dialog.Show(e.ui, "Add a passkey", func(d *draw.Page) {
		site.show(d.Heading("Make a passkey for "+it.Label()).Gap(), "")
		if !it.HasPasskeys() {
			d.Warn("This site is not known to offer passkeys.")
		}
		d.Gap().Heading("Did you make one?").Note("Your password stays, at the site and in the vault.")
	}, func(d *dialog.Dialog) []key.Action {
		return []key.Action{
			reply(d, "yes", prefs.PasskeyEnrolled, key.Yes),
			reply(d, "later", prefs.PasskeyLater, keyLater),
			reply(d, "never", prefs.PasskeyNever, keyIgnore),
			key.On("copy password", func() { e.desk.copy("password", it.Password) }, keyCopy),
			key.On("open again", func() { e.desk.open(site) }, keyOpen),
			key.On("no", d.Close, key.No, key.Back, key.Leave),
		}
	})
}
