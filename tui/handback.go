package tui

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"keyturn/internal/catalog"
	"keyturn/internal/exchange"
	"keyturn/internal/manager"
	"keyturn/internal/manager/local"
	"keyturn/internal/plain"
	"keyturn/tui/internal/dialog"
	"keyturn/tui/internal/draw"
	"keyturn/tui/internal/key"
	"keyturn/tui/internal/picker"
)

// exporter writes the file that updates a manager which cannot be linked.
type exporter struct {
	common
	files   *exchange.Files
	machine *local.Machine

	desk *desk
}

// openHandBack offers the ways to give changed passwords to the user's manager.
func (e *exporter) openHandBack() {
	owed := slices.DeleteFunc(slices.Clone(e.state.view.Items), func(it catalog.Item) bool { return !manager.NeedsFile(it.Account) })
	if len(owed) == 0 {
		e.ui.Say("No new password is waiting for a file.")
		return
	}
	m := &dialog.Menu{
		Name:  "Update your manager",
		Intro: "Your password manager still fills in the old password for " + names(e.state.view.LoginsWith(catalog.Item.NeedsFile), 6) + ". Write a file for:",
	}
	for _, target := range exchange.Targets() {
		name := strings.ToUpper(string(target[:1])) + string(target[1:])
		isOrigin := owed[0].Source == string(target)
		m.Add(name, either(isOrigin, "where these came from", ""), func() { e.handBack(target, name) })
		if isOrigin {
			m.Preselect()
		}
	}
	m.Add("No file", "I have updated my manager myself", func() {
		e.tasks.Save(func(context.Context) error { return e.files.MarkHandedBack(owed...) }, e.ui.Saying("Noted."))
	})
	m.Open(e.ui)
}

// handBack keeps a file in a private folder for as long as the user is importing it.
func (e *exporter) handBack(target exchange.Target, name string) {
	var file *exchange.Export
	var path string
	view := e.state.view
	e.tasks.Save(func(context.Context) (err error) {
		file, err = exchange.NewExport(view, target, true, time.Time{})
		if err == nil {
			path, err = file.SavePrivately(picker.ExpandHome("~/"))
		}
		if err == nil {
			e.tasks.AtExit(func() {
				_ = exchange.Discard(path) // the next launch offers it again
			})
		}
		return err
	}, func() {
		finish := func(imported bool, news string) func() {
			return func() {
				e.tasks.Save(func(context.Context) error {
					if err := exchange.Discard(path); err != nil || !imported {
						return err
					}
					return e.files.Exported(file)
				}, e.ui.Saying(news))
			}
		}
		dialog.Show(e.ui, "Update "+name, func(d *draw.Page) {
			d.Success("Wrote "+plain.Count(len(file.IDs), "password")+" in plain text, until you close this:").Item("  ", draw.Strong, plain.Text(path)).Gap()
			for i, step := range target.Steps() {
				d.Item(draw.Accent.Render(fmt.Sprintf("%d  ", i+1)), draw.Regular, step)
			}
			importNotes(d, exchange.Summary{Warnings: file.Warnings, Skipped: file.Skipped})
		}, func(d *dialog.Dialog) []key.Action {
			return []key.Action{
				d.Then("it is imported", finish(true, "Noted. The file is deleted."), key.Yes),
				key.On("copy the path", func() { e.desk.copy("path", path) }, keyCopyAddress),
				d.Then("not now", finish(false, "The file is deleted. Your manager still lacks the new passwords."), key.Back, key.Leave, key.No),
			}
		})
	})
}

// offerLeftovers offers to delete the hand-back files that a crash has left.
func (e *exporter) offerLeftovers() {
	if e.machine == nil {
		return
	}
	var paths []string
	e.tasks.Spawn(e.tasks.Context(), func(context.Context) error {
		paths = exchange.LeftBehind(e.machine.Home())
		return nil
	}, func(error) {
		for _, path := range paths {
			dialog.Confirm(e.ui, "A file was left", func(d *draw.Page) {
				d.Warn("An earlier file for your manager still holds passwords in plain text. The vault has them too.").Item("  ", draw.Muted, plain.Text(path))
			}, "delete the file", func() {
				e.tasks.Save(func(context.Context) error { return exchange.Discard(path) }, e.ui.Saying("Deleted."))
			})
		}
	})
}
