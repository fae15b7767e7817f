package tui

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"keyturn/internal/plain"
	"keyturn/internal/rotation"
	"keyturn/internal/transfer"
	"keyturn/internal/transfer/format"
)

// listed bounds the rows that a preview spells out.
const listed = 200

func (a *app) openImport() { a.pickFile(func(path string) { a.readImport(path, format.Options{}) }) }

func (a *app) readImport(path string, opts format.Options) {
	var file *format.File
	var summary transfer.Summary
	a.wait("Import", "Reading "+plain.Text(filepath.Base(path))+"…", func(ctx context.Context, _ *meter) error {
		r, err := os.Open(path)
		if err != nil {
			return err
		}
		defer func() { _ = r.Close() }()
		if file, err = format.Read(r, opts); err == nil {
			summary, err = a.Service.PreviewImport(file)
		}
		return errors.Join(err, ctx.Err())
	}, func(err error) {
		switch {
		case errors.Is(err, format.ErrNeedsPassphrase):
			a.askExportPassphrase(path, nil)
		case errors.Is(err, format.ErrWrongPassphrase):
			a.askExportPassphrase(path, err)
		case err != nil:
			a.tell("Import", func(d *doc) {
				d.heading("Nothing was imported from " + plain.Text(filepath.Base(path)) + ".").gap().problem(err)
			})
		default:
			a.previewImport(path, file, summary)
		}
	})
}

func (a *app) askExportPassphrase(path string, wrong error) {
	in := newSecret("Passphrase", "The one chosen when the export was made")
	a.ask("Import", "open", func(d *doc) { d.heading(plain.Text(filepath.Base(path)) + " is protected.").problem(wrong) }, func(f *form) {
		a.close(f)
		passphrase := in.value()
		a.readImport(path, format.Options{Passphrase: func() (string, error) { return passphrase, nil }})
	}, in)
}

func (a *app) previewImport(path string, file *format.File, preview transfer.Summary) {
	a.show("Import · preview", func(d *doc) {
		d.heading(plain.Text(filepath.Base(path)) + ": " + file.Format + ", " + plain.Count(len(file.Logins), "login"))
		d.text(fmt.Sprintf("%d to add, %d to update, %d unchanged, %d skipped. Nothing is saved yet.", preview.Added, preview.Updated, preview.Unchanged, len(preview.Skipped)))
		d.importNotes(preview).gap()
		for _, l := range file.Logins[:min(len(file.Logins), listed)] {
			d.lines = append(d.lines, row(false, cell{plain.Text(cmp.Or(l.URL, l.Title)), d.width / 2, regular}, cell{plain.Text(l.Username), d.width/2 - 2, muted}))
		}
		d.more(len(file.Logins))
	}, func(d *dialog) []action {
		return []action{d.then("import", func() { a.commitImport(path, file) }, "enter", "y")}
	})
}

func (a *app) commitImport(path string, file *format.File) {
	var summary transfer.Summary
	a.wait("Import", "Importing and rating the passwords…", func(ctx context.Context, m *meter) (err error) {
		summary, err = a.Service.Import(ctx, file, m.progress)
		return err
	}, func(err error) {
		if err != nil {
			a.fail(err)
			return
		}
		a.showTab(a.tabs[0])
		a.checkAccounts()
		a.tell("Imported", func(d *doc) {
			d.success(rotation.DescribeImport(summary)).gap()
			if !file.Encrypted {
				d.warn(rotation.DeleteReminder).item("  ", muted, plain.Text(path))
			}
			d.importNotes(summary)
		})
	})
}

func (d *doc) importNotes(s transfer.Summary) *doc {
	d.gap()
	for _, warning := range s.Warnings {
		d.warn(sentence(warning))
	}
	return d.skipped(s.Skipped)
}

func (d *doc) skipped(notes []format.Note) *doc {
	for _, n := range notes[:min(len(notes), listed)] {
		d.item(muted.Render("– "), muted, "Skipped "+n.Where+": "+n.Reason)
	}
	return d.more(len(notes))
}

func (d *doc) more(total int) *doc {
	if total > listed {
		d.item("  ", muted, fmt.Sprintf("and %d more", total-listed))
	}
	return d
}
