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
	"keyturn/internal/plain"
	"keyturn/tui/internal/draw"
)

// openHandBack offers the ways to give changed passwords to the user's manager.
func (a *app) openHandBack() {
	owed := slices.DeleteFunc(slices.Clone(a.view.Items), func(it catalog.Item) bool { return !manager.NeedsFile(it.Account) })
	if len(owed) == 0 {
		a.say("No changed password is waiting to be handed back.")
		return
	}
	m := &menu{app: a, name: "Hand back", intro: "Your password manager still fills in the old password for " + names(a.view.LoginsWith(catalog.Item.NeedsFile), 6) + ". Write a file for:"}
	for i, target := range exchange.Targets() {
		name, detail := strings.ToUpper(string(target[:1]))+string(target[1:]), ""
		if owed[0].Source == string(target) {
			m.cursor, detail = i, "where these came from"
		}
		m.options = append(m.options, option{name, detail, func() { a.handBack(target, name) }})
	}
	m.options = append(m.options, option{"No file", "I have updated my manager myself", func() {
		a.save(func(context.Context) error { return a.Files.MarkHandedBack(owed...) }, a.saying("Noted."))
	}})
	a.push(m)
}

// handBack keeps a file in a private folder for as long as the user is importing it.
func (a *app) handBack(target exchange.Target, name string) {
	var file *exchange.Export
	var path string
	view := a.view
	a.save(func(context.Context) (err error) {
		if file, err = exchange.NewExport(view, target, true, time.Time{}); err == nil {
			path, err = file.SavePrivately(expandHome("~/"))
		}
		if err == nil {
			a.workers.Go(func() { // however the app ends
				<-a.ctx.Done()
				_ = exchange.Discard(path) // the next launch offers it again
			})
		}
		return err
	}, func() {
		finish := func(imported bool, news string) func() {
			return func() {
				a.save(func(context.Context) error {
					if err := exchange.Discard(path); err != nil || !imported {
						return err
					}
					return a.Files.Exported(file)
				}, a.saying(news))
			}
		}
		a.show("Hand back to "+name, func(d *draw.Page) {
			d.Success("Wrote "+plain.Count(len(file.IDs), "password")+" in plain text, until you close this:").Item("  ", draw.Strong, plain.Text(path)).Gap()
			for i, step := range target.Steps() {
				d.Item(draw.Accent.Render(fmt.Sprintf("%d  ", i+1)), draw.Regular, step)
			}
			importNotes(d, exchange.Summary{Warnings: file.Warnings, Skipped: file.Skipped})
		}, func(d *dialog) []action {
			return []action{
				d.then("it is imported", finish(true, "Handed back. The file is deleted."), keyYes),
				on("copy the path", func() { a.copy("path", path) }, keyCopyAddress),
				d.then("not now", finish(false, "The file is deleted. The passwords are still to be handed back."), keyBack, keyLeave, keyNo),
			}
		})
	})
}

// offerLeftovers offers to delete the hand-back files that a crash has left.
func (a *app) offerLeftovers() {
	if a.Machine == nil {
		return
	}
	var paths []string
	a.spawn(a.ctx, func(context.Context) error {
		paths = exchange.LeftBehind(a.Machine.Home())
		return nil
	}, func(error) {
		for _, path := range paths {
			a.confirm("Hand back", func(d *draw.Page) {
				d.Warn("An earlier hand-back left passwords in plain text. The vault has them too.").Item("  ", draw.Muted, plain.Text(path))
			}, "delete the file", func() {
				a.save(func(context.Context) error { return exchange.Discard(path) }, a.saying("Deleted."))
			})
		}
	})
}
