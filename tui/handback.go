package tui

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strings"
	"time"

	"keyturn/internal/exchange"
	"keyturn/internal/ledger"
	"keyturn/internal/plain"
	"keyturn/tui/internal/draw"
)

// openHandBack offers the ways to give changed passwords to the user's manager.
func (a *app) openHandBack() {
	owed := slices.DeleteFunc(slices.Clone(a.view.Items), func(it ledger.Item) bool { return !it.HandBack })
	if len(owed) == 0 {
		a.say("No changed password is waiting to be handed back.")
		return
	}
	m := &menu{app: a, name: "Hand back", intro: "Your password manager still fills in the old password for " + names(owed, 6) + ". Write a file for:"}
	for i, target := range exchange.Targets() {
		name, detail := strings.ToUpper(string(target[:1]))+string(target[1:]), ""
		if owed[0].Source == string(target) {
			m.cursor, detail = i, "where these came from"
		}
		m.options = append(m.options, option{name, detail, func() { a.askExportPath(target, name) }})
	}
	m.options = append(m.options, option{"No file", "I have updated my manager myself", func() {
		a.save(func(context.Context) error { return a.Files.MarkHandedBack(owed...) }, a.saying("Noted."))
	}})
	a.push(m)
}

func (a *app) askExportPath(target exchange.Target, manager string) {
	in := newInput("File", "~/keyturn-changed.csv", "Only you will be able to read it")
	a.ask("Hand back", "write it", func(d *draw.Page) {
		d.Text("The file holds " + plain.Count(a.view.Tally.HandBack, "password") + " in plain text, for " + manager + " to import.")
	}, func(f *form) { a.export(f, target, expandHome(in.value()), false) }, in)
}

func (a *app) export(f *form, target exchange.Target, path string, overwrite bool) {
	var file *exchange.Export
	view := a.view
	a.attempt(func(context.Context) (err error) {
		if file, err = exchange.NewExport(view, target, true, time.Time{}); err != nil {
			return err
		}
		if err := file.Save(path, overwrite); err != nil {
			return err
		}
		return a.Files.Exported(file)
	}, func(err error) {
		if errors.Is(err, fs.ErrExist) {
			a.confirm("Hand back", func(d *draw.Page) { d.Heading(plain.Text(path) + " exists. Replace it?") }, "replace", func() { a.export(f, target, path, true) })
			return
		}
		if f.err = err; err != nil {
			return
		}
		a.close(f)
		a.tell("Hand back", func(d *draw.Page) {
			d.Success("Wrote " + plain.Count(len(file.IDs), "password") + " to " + plain.Text(path)).Gap()
			for i, step := range target.Steps() {
				d.Item(draw.Accent.Render(fmt.Sprintf("%d  ", i+1)), draw.Regular, step)
			}
			importNotes(d, exchange.Summary{Warnings: file.Warnings, Skipped: file.Skipped}).Gap().Note(file.RepeatNotice())
		})
	})
}
