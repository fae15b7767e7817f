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
	"keyturn/tui/internal/draw"
)

// accountInputs are the fields of the add and edit forms.
type accountInputs struct{ url, username, password, changed, days *input }

func (in accountInputs) list() []*input {
	return []*input{in.url, in.username, in.password, in.changed, in.days}
}

func (in accountInputs) edit() (e ledger.Edit, err error) {
	e = ledger.Edit{URL: in.url.edited(), Username: in.username.edited(), Password: in.password.edited()}
	if text := in.changed.edited(); text != nil {
		e.Changed = new(time.Time)
		if *e.Changed, err = clock.ParseDate(*text); err != nil {
			return e, err
		}
	}
	if text := in.days.edited(); text != nil {
		e.Days = new(int)
		*e.Days, err = parseDays(*text)
	}
	return e, err
}

func parseDays(text string) (int, error) {
	if text = strings.TrimSpace(text); text == "" {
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
		newInput("Site", url, "A host or a URL, such as shop.example"),
		newInput("Username", username, ""),
		newSecret("Password", passwordAdvice),
		newInput("Changed", changed, "YYYY-MM-DD; empty if you do not know"),
		newInput("Interval", formatDays(days), "Days between changes; empty to follow the site or the default"),
	}
}

func (a *app) openAdd() {
	in := newAccountInputs("", "", "Empty if you do not know it", "", 0)
	a.ask("Add a login", "save", func(*draw.Page) {}, func(f *form) {
		e, err := in.edit()
		if f.err = err; err != nil {
			return
		}
		e.URL = new(in.url.value())
		f.commit(func(context.Context) error {
			_, err := a.Ledger.Add(e)
			return err
		}, func() { a.say("Added."); a.checkAccounts() })
	}, in.list()...)
}

func (a *app) openEdit(it catalog.Item) {
	changed := ""
	if !it.Changed.IsZero() {
		changed = it.Changed.Format(time.DateOnly)
	}
	in := newAccountInputs(it.URL, it.Username, "Empty to keep it. This changes the vault, not the site.", changed, it.Days)
	a.ask("Edit", "save", func(d *draw.Page) { d.Heading(it.Label()) }, func(f *form) {
		e, err := in.edit()
		if f.err = err; err == nil {
			f.commit(func(context.Context) error { return a.Ledger.Edit(it.ID, e) }, func() { a.say("Saved."); a.checkAccounts() })
		}
	}, in.list()...)
}

// openRules lets the user write down a site's rules; then follows a save.
func (a *app) openRules(it catalog.Item, then func()) {
	var recipe survey.Recipe
	a.save(func(context.Context) (err error) {
		recipe, err = a.Survey.Recipe(it.ID)
		return err
	}, func() {
		in := newInput("Your rules", recipe.Own, "")
		a.ask("Password rules", "save", func(d *draw.Page) {
			d.Heading(it.Name).Field("In force", recipe.String()).Gap()
			d.Text("Your rules are remembered for this site. They outrank the site list, but not a site's own policy. For example:")
			d.Item("  ", draw.Muted, "minlength: 8; maxlength: 16; required: digit; allowed: upper, lower, [-_]")
			d.Text("Leave the field empty to have none.")
		}, func(f *form) {
			text := in.value()
			f.commit(func(context.Context) error { return a.Survey.SetRules(it.Address, text) }, func() { a.say("Rules saved."); then() })
		}, in)
	})
}
