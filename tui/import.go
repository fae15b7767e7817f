package tui

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"keyturn/internal/exchange"
	"keyturn/internal/hint"
	"keyturn/internal/plain"
	"keyturn/tui/internal/draw"
)

// listed bounds the rows that a preview spells out.
const listed = 200

const importCommand = `"keyturn import FILE"`

func (a *app) openImport() {
	a.pickFile("Import", "Choose your browser's or password manager's export; its format is detected.", expandHome("~/Downloads"),
		func(_ *picker, path string) { a.readImport(path, exchange.Options{}) })
}

func (a *app) readImport(path string, opts exchange.Options) {
	var file *exchange.File
	var summary exchange.Summary
	a.wait("Import", "Reading "+plain.Text(filepath.Base(path))+"…", func(ctx context.Context, _ *meter) error {
		r, err := os.Open(path)
		if err != nil {
			return err
		}
		defer func() { _ = r.Close() }()
		if file, err = exchange.Read(r, opts); err == nil {
			summary, err = a.Files.PreviewImport(file)
		}
		return errors.Join(err, ctx.Err())
	}, func(err error) {
		switch {
		case errors.Is(err, exchange.ErrNeedsPassphrase):
			a.askExportPassphrase(path, nil)
		case errors.Is(err, exchange.ErrWrongPassphrase):
			a.askExportPassphrase(path, err)
		case err != nil:
			a.tell("Import", func(d *draw.Page) {
				d.Heading("Nothing was imported from " + plain.Text(filepath.Base(path)) + ".").Gap().Problem(err)
				placeFlags(d, importCommand, hint.Of(err))
			})
		case len(file.Readings) > 1 && opts.Encoding == "":
			a.push(&codePages{app: a, path: path, opts: opts, file: file})
		default:
			a.previewImport(path, file, summary)
		}
	})
}

func (a *app) askExportPassphrase(path string, wrong error) {
	in := newSecret("Passphrase", "The one chosen when the export was made")
	a.ask("Import", "open", func(d *draw.Page) { d.Heading(plain.Text(filepath.Base(path)) + " is protected.").Problem(wrong) }, func(f *form) {
		a.close(f)
		passphrase := in.value()
		a.readImport(path, exchange.Options{Passphrase: func() (string, error) { return passphrase, nil }})
	}, in)
}

func (a *app) previewImport(path string, file *exchange.File, preview exchange.Summary) {
	a.show("Import · preview", func(d *draw.Page) {
		d.Heading(plain.Text(filepath.Base(path)) + ": " + file.Format + ", " + plain.Count(len(file.Logins), "login"))
		d.Text(fmt.Sprintf("%d to add, %d to update, %d unchanged, %d skipped. Nothing is saved yet.", preview.Added, preview.Updated, preview.Unchanged, len(preview.Skipped)))
		placeFlags(importNotes(d, preview), importCommand, exchange.WarningsForApp(preview)...).Gap()
		for _, l := range file.Logins[:min(len(file.Logins), listed)] {
			d.Lines = append(d.Lines, draw.Row(false, draw.Col(plain.Text(cmp.Or(l.URL, l.Title)), d.Width/2, draw.Regular), draw.Col(plain.Text(l.Username), d.Width/2-2, draw.Muted)))
		}
		more(d, len(file.Logins))
	}, func(d *dialog) []action {
		return []action{d.then("import", func() { a.commitImport(path, file) }, keyGo, keyYes)}
	})
}

func (a *app) commitImport(path string, file *exchange.File) {
	var summary exchange.Summary
	a.wait("Import", "Importing and rating the passwords…", func(ctx context.Context, m *meter) (err error) {
		summary, err = a.Files.Import(ctx, file, m.progress)
		return err
	}, func(err error) {
		if err != nil {
			a.fail(err)
			return
		}
		a.brought()
		a.checkAccounts()
		deletable := exchange.Deletable(path, summary)
		a.show("Imported", func(d *draw.Page) {
			d.Success(exchange.DescribeImport(summary)).Gap()
			if advice, _ := summary.Disposal(); advice != "" {
				d.Warn(advice).Item("  ", draw.Muted, plain.Text(path))
			}
			if deletable {
				d.Gap().Choice(keyDelete, "Delete the file. "+exchange.DeleteNotice)
			}
			importNotes(d, summary)
		}, func(d *dialog) []action {
			return []action{d.dismiss(), d.then("delete the file", func() {
				a.save(func(context.Context) error { return os.Remove(path) }, func() {
					a.found.Exports = slices.DeleteFunc(a.found.Exports, func(found string) bool { return found == path })
					a.say("The file is deleted.")
				})
			}, keyDelete).when(deletable)}
		})
	})
}

func importNotes(d *draw.Page, s exchange.Summary) *draw.Page {
	d.Gap()
	for _, warning := range exchange.WarningsForApp(s) {
		d.Warn(draw.Sentence(warning))
	}
	for _, n := range s.Skipped[:min(len(s.Skipped), listed)] {
		d.Item(draw.Muted.Render("– "), draw.Muted, "Skipped "+n.Where+": "+n.Reason)
	}
	return more(d, len(s.Skipped))
}

func more(d *draw.Page, total int) *draw.Page {
	if total > listed {
		d.Item("  ", draw.Muted, fmt.Sprintf("and %d more", total-listed))
	}
	return d
}
