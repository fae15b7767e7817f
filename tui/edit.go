package tui

import (
	"context"
	"fmt"
	"strconv"
	"strings"
	"time"

	"keyturn/internal/catalog"
	"keyturn/internal/clock"
	"keyturn/internal/ledger"
	"keyturn/internal/survey"
	"keyturn/tui/internal/dialog"
	"keyturn/tui/internal/draw"
	"keyturn/tui/internal/form"
)

// editor changes what the vault says of a login. It sends nothing to a site.
type editor struct {
	common
	ledger *ledger.Ledger
	survey *survey.Survey

	checker *checker
	desk    *desk
	undoer  *undoer
}

// accountInputs are the fields of the add and edit forms.
type accountInputs struct{ url, username, password, changed, days *form.Input }

func (in *accountInputs) list() []*form.Input {
	return []*form.Input{in.url, in.username, in.password, in.changed, in.days}
}

func (in *accountInputs) edit() (e ledger.Edit, err error) {
	e = ledger.Edit{URL: in.url.Edited(), Username: in.username.Edited(), Password: in.password.Edited()}
	if text := in.changed.Edited(); text != nil {
		e.Changed = new(time.Time)
		*e.Changed, err = clock.ParseDate(*text)
		if err != nil {
			return e, err
		}
	}
	if text := in.days.Edited(); text != nil {
		e.Days = new(int)
		*e.Days, err = parseDays(*text)
	}
	return e, err
}

func parseDays(text string) (int, error) {
	text = strings.TrimSpace(text)
	if text == "" {
		return 0, nil
	}
	days, err := strconv.ParseUint(text, 10, 16)
	if err != nil {
		return 0, fmt.Errorf("the interval %q is not a number of days", text)
	}
	return int(days), nil
}

func formatDays(days int) string {
	if days == 0 {
		return ""
	}
	return strconv.Itoa(days)
}

func newAccountInputs(url, username, passwordAdvice, changed string, days int) accountInputs {
	return accountInputs{
		form.NewInput("Site", url, "A host or a URL, such as shop.example"),
		form.NewInput("Username", username, ""),
		form.NewSecret("Password", passwordAdvice),
		form.NewInput("Changed", changed, "YYYY-MM-DD; empty if you do not know"),
		form.NewInput("Interval", formatDays(days), "Days between changes; empty to follow the site or the default"),
	}
}

func (ed *editor) openAdd() {
	in := newAccountInputs("", "", "Empty if you do not know it", "", 0)
	form.Ask(ed.ui, "Add a login", "save", func(*draw.Page) {}, func(f *form.Form) {
		e, err := in.edit()
		if err != nil {
			f.Err = err
			return
		}
		e.URL = new(in.url.Value())
		ed.tasks.Attempt(func(context.Context) error {
			_, err := ed.ledger.Add(e)
			return err
		}, f.Finish(func() {
			ed.ui.Say("Added.")
			ed.checker.checkAccounts()
		}))
	}, in.list()...)
}

func (ed *editor) openEdit(it catalog.Item) {
	changed := ""
	if !it.Changed.IsZero() {
		changed = it.Changed.Format(time.DateOnly)
	}
	where := strings.Join(it.Destinations(), " and ")
	advice := "Empty to keep it. This changes the vault, not the site."
	if where != "" {
		advice = "Empty to keep it. This changes the vault and " + where + ", not the site."
	}
	in := newAccountInputs(it.URL, it.Username, advice, changed, it.Days)
	form.Ask(ed.ui, "Edit", "save", func(d *draw.Page) { d.Heading(it.Label()) }, func(f *form.Form) {
		e, err := in.edit()
		if err != nil {
			f.Err = err
			return
		}
		save := func() {
			ed.tasks.Attempt(func(context.Context) error { return ed.ledger.Edit(it.ID, e) }, f.Finish(func() {
				ed.ui.Say("Saved.")
				ed.checker.checkAccounts()
			}))
		}
		newPassword := e.Password != nil && *e.Password != it.Password
		if newPassword && where != "" {
			ed.confirmWrite(it, where, save)
		} else {
			save()
		}
	}, in.list()...)
}

// confirmWrite asks before a typed password replaces the one in the user's managers.
func (ed *editor) confirmWrite(it catalog.Item, where string, save func()) {
	dialog.Confirm(ed.ui, "Update your manager", func(d *draw.Page) {
		d.Heading("Write this password to " + where + " too?").Gap()
		d.Text("It replaces the password of " + it.Label() + " there and in the vault, whose history keeps the old one. " +
			"Nothing is sent to the site, so do this only if the site has it already.")
	}, "save and write", save)
}

// openRules lets the user write down a site's rules; then follows a save.
func (ed *editor) openRules(it catalog.Item, then func()) {
	var recipe survey.Recipe
	ed.tasks.Save(func(context.Context) (err error) {
		recipe, err = ed.survey.Recipe(it.ID)
		return err
	}, func() {
		in := form.NewInput("Your rules", recipe.Own, "")
		form.Ask(ed.ui, "Password rules", "save", func(d *draw.Page) {
			d.Heading(it.Name).Field("In force", recipe.String()).Gap()
			d.Text("Your rules are remembered for this site. They outrank the site list, but not a site's own policy. For example:")
			d.Item("  ", draw.Muted, "minlength: 8; maxlength: 16; required: digit; allowed: upper, lower, [-_]")
			d.Text("Leave the field empty to have none.")
		}, func(f *form.Form) {
			text := in.Value()
			ed.tasks.Attempt(func(context.Context) error { return ed.survey.SetRules(it.Address, text) }, f.Finish(func() {
				ed.ui.Say("Rules saved.")
				then()
			}))
		}, in)
	})
}
