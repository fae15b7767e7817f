package tui

import (
	"context"

	"keyturn/internal/audit/strength"
	"keyturn/internal/hint"
	"keyturn/internal/manager"
	"keyturn/tui/internal/dialog"
	"keyturn/tui/internal/draw"
	"keyturn/tui/internal/form"
	"keyturn/tui/internal/key"
	"keyturn/tui/internal/picker"
	"keyturn/tui/internal/task"
	"keyturn/vault"
)

func (l *linker) chooseDatabase() {
	picker.Open(l.ui, l.tasks, "Link KeePass", "Choose the database, a .kdbx file.", "~/", func(p *picker.Picker, path string) {
		source, err := l.machine.Source(manager.KeePass, path)
		if err != nil {
			p.Err = err
			return
		}
		p.Close()
		l.offerLink(source)
	})
}

func (l *linker) chooseStore() {
	in := form.NewInput("Folder", "", "Empty for the usual one")
	form.Ask(l.ui, "Link pass", "next", func(d *draw.Page) { d.Text("Where is the password store?") }, func(f *form.Form) {
		source, err := l.machine.Source(manager.Pass, in.Value())
		if err != nil {
			f.Err = err
			return
		}
		f.Close()
		l.offerLink(source)
	}, in)
}

// offerLink says what linking costs, before anything is read.
func (l *linker) offerLink(source vault.Source) {
	kind, protected := manager.KindOf(source.Name), l.vault.UsesPassphrase()
	exposed := kind != manager.Keyring && !protected
	link := func() {
		if kind == manager.KeePass {
			l.askSecret(source, true, nil, l.link)
		} else {
			l.link(source)
		}
	}
	decline := func() {
		if kind == manager.Keyring { // or it would be offered at every launch
			l.tasks.Save(func(context.Context) error {
				return l.prefs.Configure(func(s *vault.Settings) { s.Keyring = vault.Declined })
			}, nothing)
		}
	}
	dialog.Show(l.ui, "Link "+manager.Title(source.Name), func(d *draw.Page) {
		d.Heading(l.shortPath(source.Path)).Gap().Text(manager.Cost(kind, protected)).Gap()
		if exposed {
			d.Item(draw.Accent.Render(draw.Fit(key.Enter.String(), 8)), draw.Regular, "Link it, and let the keyring open the vault")
			d.Item(draw.Accent.Render(draw.Fit(keyProtect.String(), 8)), draw.Regular, "Give the vault a passphrase, then link it")
		}
	}, func(d *dialog.Dialog) []key.Action {
		return []key.Action{
			d.Then("link", link, key.Enter, key.Yes),
			d.Then("passphrase first", func() { l.askVaultPassphrase(link) }, keyProtect).When(exposed),
			d.Then("no", decline, key.No),
		}
	})
}

// offerRelink asks whether to link the store that has taken the place of a linked one.
func (l *linker) offerRelink(old vault.Source, problem error) {
	title := manager.Title(old.Name)
	unlink := func(ctx context.Context, _ *task.Meter) error {
		_, err := l.managers.Unlink(ctx, old.Name, false)
		return err
	}
	source := manager.KindOf(old.Name).Source(old.Path)
	source.KeyFile, source.YubiKey = old.KeyFile, old.YubiKey
	dialog.Confirm(l.ui, "Another "+title, func(d *draw.Page) {
		d.Heading("Link this one instead?").Gap().Text(draw.Sentence(problem.Error())).Gap()
		d.Text("Nothing was changed. If you link it, your logins stay in the vault and its logins are added. " +
			"If not, go back to the linked one and sync again.")
	}, "link it", func() {
		l.tasks.Wait("Unlink "+title, "Unlinking…", unlink, l.orTell("Unlink "+title, func() { l.link(source) }))
	})
}

func (l *linker) askVaultPassphrase(then func()) {
	first, again := form.NewSecret("Passphrase", ""), form.NewSecret("Again", "")
	warnedOf := ""
	form.Ask(l.ui, "Vault passphrase", "save", func(d *draw.Page) {
		d.Text("keyturn will ask for it at each launch, and the vault's key leaves the OS keyring. If you forget it, only the recovery key opens the vault.")
	}, func(f *form.Form) {
		passphrase := first.Value()
		if passphrase != again.Value() {
			f.Err = errMismatch
			return
		}
		if passphrase != warnedOf && strength.IsWeakPassphrase(passphrase) {
			warnedOf = passphrase
			f.Err = hint.New(strength.WeakPassphrase, "choose another, such as four or five random words; or type it once more to keep it")
			again.Set("") // so that an Enter typed ahead does not keep it
			return
		}
		l.tasks.Attempt(func(context.Context) error { return l.vault.UsePassphrase(passphrase) }, f.Finish(then))
	}, first, again)
}

func (l *linker) link(source vault.Source) {
	var name string
	var summary manager.Summary
	title := manager.Title(source.Name)
	text := withTouch("Reading and rating its logins…", source)
	l.withManager("Link "+title, text, func(ctx context.Context, progress manager.Progress) (err error) {
		name, summary, err = l.managers.Link(ctx, source, manager.Options{Progress: progress})
		return err
	}, func() {
		l.showNewLogins()
		l.checker.checkAccounts()
		dialog.Show(l.ui, "Linked", func(d *draw.Page) {
			d.Success(manager.Title(name) + " is linked.").Gap().Text(summary.Describe(name)).Gap()
			d.Note("Each password that you change here is written to its entry.")
			l.mentionOffers(l.state.outlook(d))
		}, func(d *dialog.Dialog) []key.Action {
			return []key.Action{
				key.On("to the list", d.Close, key.Enter, key.Back, key.Leave),
				l.checker.offerBreaches(),
			}
		})
	})
}
