package tui

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"keyturn/internal/exchange"
	"keyturn/internal/hint"
	"keyturn/internal/plain"
	"keyturn/tui/internal/dialog"
	"keyturn/tui/internal/draw"
	"keyturn/tui/internal/form"
	"keyturn/tui/internal/key"
	"keyturn/tui/internal/picker"
	"keyturn/tui/internal/task"
)

// importer reads another manager's export into the vault.
type importer struct {
	common
	files *exchange.Files

	checker       *checker
	linker        *linker
	showNewLogins func()
}

// listed bounds the rows that a preview spells out.
const listed = 200

const importCommand = `"keyturn import FILE"`

func (im *importer) openImport() {
	picker.Open(im.ui, im.tasks, "Import", "Choose your browser's or password manager's export; its format is detected.", "~/Downloads",
		func(_ *picker.Picker, path string) { im.readImport(path, exchange.Options{}) })
}

func (im *importer) readImport(path string, opts exchange.Options) {
	var file *exchange.File
	var summary exchange.Summary
	im.tasks.Wait("Import", "Reading "+plain.Text(filepath.Base(path))+"…", func(ctx context.Context, _ *task.Meter) error {
		r, err := os.Open(path)
		if err != nil {
			return err
		}
		defer func() { _ = r.Close() }()
		file, err = exchange.Read(r, opts)
		if err == nil {
			summary, err = im.files.PreviewImport(file)
		}
		return errors.Join(err, ctx.Err())
	}, func(err error) {
		switch {
		case errors.Is(err, exchange.ErrNeedsPassphrase):
			im.askExportPassphrase(path, nil)
		case errors.Is(err, exchange.ErrWrongPassphrase):
			im.askExportPassphrase(path, err)
		case err != nil:
			dialog.Tell(im.ui, "Import", func(d *draw.Page) {
				d.Heading("Nothing was imported from " + plain.Text(filepath.Base(path)) + ".").Gap().Problem(err)
				placeFlags(d, importCommand, hint.Of(err))
			})
		case len(file.Readings) > 1 && opts.Encoding == "":
			im.ui.Push(&codePages{ui: im.ui, importer: im, path: path, opts: opts, file: file})
		default:
			im.previewImport(path, file, summary)
		}
	})
}

func (im *importer) askExportPassphrase(path string, wrong error) {
	in := form.NewSecret("Passphrase", "The one chosen when the export was made")
	form.Ask(im.ui, "Import", "open", func(d *draw.Page) {
		d.Heading(plain.Text(filepath.Base(path)) + " is protected.").Problem(wrong)
	}, func(f *form.Form) {
		f.Close()
		passphrase := in.Value()
		im.readImport(path, exchange.Options{Passphrase: func() (string, error) { return passphrase, nil }})
	}, in)
}

func (im *importer) previewImport(path string, file *exchange.File, preview exchange.Summary) {
	dialog.Show(im.ui, "Import · preview", func(d *draw.Page) {
		d.Heading(plain.Text(filepath.Base(path)) + ": " + file.Format + ", " + plain.Count(len(file.Logins), "entry"))
		d.Text(fmt.Sprintf("%d to add, %d to update, %d unchanged, %d skipped. Nothing is saved yet.", preview.Added, preview.Updated, preview.Unchanged, len(preview.Skipped)))
		placeFlags(importNotes(d, preview), importCommand, exchange.WarningsForApp(preview)...).Gap()
		for _, l := range file.Logins[:min(len(file.Logins), listed)] {
			d.Lines = append(d.Lines, draw.Row(false,
				draw.Col(plain.Text(cmp.Or(l.URL, l.Title)), d.Width/2, draw.Regular),
				draw.Col(plain.Text(l.Username), d.Width/2-2, draw.Muted)))
		}
		more(d, len(file.Logins))
	}, func(d *dialog.Dialog) []key.Action {
		return []key.Action{d.Then("import", func() { im.commitImport(path, file) }, key.Enter, key.Yes)}
	})
}

func (im *importer) commitImport(path string, file *exchange.File) {
	var summary exchange.Summary
	im.tasks.Wait("Import", "Importing and rating the passwords…", func(ctx context.Context, m *task.Meter) (err error) {
		summary, err = im.files.Import(ctx, file, m.Progress)
		return err
	}, func(err error) {
		if err != nil {
			im.ui.Fail(err)
			return
		}
		im.showNewLogins()
		im.checker.checkAccounts()
		im.linker.forgetExport(path)
		deletable := exchange.Deletable(path, summary)
		deleted := false
		dialog.Show(im.ui, "Imported", func(d *draw.Page) {
			d.Success(exchange.DescribeImport(summary))
			if size := exchange.DescribeVault(im.state.view); size != "" {
				d.Text(size)
			}
			d.Gap()
			if advice, _ := summary.Disposal(); advice != "" && !deleted {
				d.Warn(advice).Item("  ", draw.Muted, plain.Text(path))
			}
			if deletable && !deleted {
				d.Gap().Choice(keyDelete, "Delete the file. "+exchange.DeleteNotice)
			}
			im.linker.mentionOffers(im.state.outlook(d))
			importNotes(d, summary)
		}, func(d *dialog.Dialog) []key.Action {
			return []key.Action{
				key.On("to the list", d.Close, key.Enter, key.Back, key.Leave),
				im.checker.offerBreaches(),
				key.On("delete the file", func() {
					im.tasks.Save(func(context.Context) error { return os.Remove(path) }, func() {
						deleted = true
						im.ui.Say("The file is deleted.")
					})
				}, keyDelete).When(deletable && !deleted),
			}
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
