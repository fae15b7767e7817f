package tui

import (
	"context"
	"errors"

	"keyturn/internal/manager"
	"keyturn/tui/internal/draw"
	"keyturn/vault"
)

func (a *app) chooseDatabase() {
	a.pickFile("Link KeePass", "Choose the database, a .kdbx file.", expandHome("~/"), func(p *picker, path string) {
		source, err := a.Machine.Source(manager.KeePass, path, "")
		if p.err = err; err == nil {
			a.close(p)
			a.offerLink(source)
		}
	})
}

func (a *app) chooseStore() {
	in := newInput("Folder", "", "Empty for the usual one")
	a.ask("Link pass", "next", func(d *draw.Page) { d.Text("Where is the password store?") }, func(f *form) {
		source, err := a.Machine.Source(manager.Pass, in.value(), "")
		if f.err = err; err == nil {
			a.close(f)
			a.offerLink(source)
		}
	}, in)
}

// offerLink says what linking costs, before anything is read.
func (a *app) offerLink(source vault.Source) {
	kind, protected := manager.KindOf(source.Name), a.Vault.UsesPassphrase()
	exposed := kind != manager.Keyring && !protected
	link := func() {
		if kind == manager.KeePass {
			a.askSecret(source, true, nil, a.link)
		} else {
			a.link(source)
		}
	}
	decline := func() {
		if kind == manager.Keyring { // or it would be offered at every launch
			a.save(func(context.Context) error {
				return a.Prefs.Configure(func(s *vault.Settings) { s.Keyring = vault.Declined })
			}, func() {})
		}
	}
	a.show("Link "+manager.Title(source.Name), func(d *draw.Page) {
		d.Heading(a.shortPath(source.Path)).Gap().Text(manager.Cost(kind, protected)).Gap()
		if exposed {
			d.Choice(keyYes, "Link it, and let the keyring open the vault").Choice(keyEdit, "Give the vault a passphrase, then link it")
		}
	}, func(d *dialog) []action {
		return []action{
			d.then("link", link, keyYes), d.then("passphrase first", func() { a.askVaultPassphrase(link) }, keyEdit).when(exposed),
			d.then("no", decline, keyNo),
		}
	})
}

func (a *app) askVaultPassphrase(then func()) {
	first, again := newSecret("Passphrase", ""), newSecret("Again", "")
	a.ask("Vault passphrase", "save", func(d *draw.Page) {
		d.Text("keyturn will ask for it at each launch, and the vault's key leaves the OS keyring. If you forget it, only the recovery key opens the vault.")
	}, func(f *form) {
		passphrase := first.value()
		if passphrase != again.value() {
			f.err = errors.New("the two do not match")
			return
		}
		f.commit(func(context.Context) error { return a.Vault.UsePassphrase(passphrase) }, then)
	}, first, again)
}

func (a *app) link(source vault.Source) {
	var name string
	var summary manager.Summary
	title := manager.Title(source.Name)
	a.withManager("Link "+title, "Reading and rating its logins…", func(ctx context.Context, progress manager.Progress) (err error) {
		name, summary, err = a.Managers.Link(ctx, source, manager.Options{Progress: progress})
		return err
	}, func() {
		a.brought()
		a.checkAccounts()
		a.tell("Linked", func(d *draw.Page) {
			d.Success(manager.Title(name) + " is linked.").Gap().Text(summary.Describe(name)).Gap()
			d.Note("Each password that you change here is written to its entry. " + keyLink.String() + " shows how that stands.")
		})
	})
}
