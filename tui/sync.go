package tui

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"keyturn/internal/catalog"
	"keyturn/internal/manager"
	"keyturn/internal/manager/local"
	"keyturn/internal/plain"
	"keyturn/internal/prefs"
	"keyturn/tui/internal/dialog"
	"keyturn/tui/internal/draw"
	"keyturn/tui/internal/form"
	"keyturn/tui/internal/key"
	"keyturn/tui/internal/task"
	"keyturn/vault"
)

// linker links password managers, and keeps them in step with the vault.
type linker struct {
	common
	machine  *local.Machine
	managers *manager.Links
	prefs    *prefs.Store
	vault    *vault.Vault

	checker       *checker
	importer      *importer
	verifier      *verifier
	showNewLogins func()

	// found is what the machine has that could be linked or imported, once looking has ended.
	found   local.Found
	looking bool
	// locked names the managers that wait for a secret.
	locked map[string]bool
	// asked names those whose secret the app has asked for by itself, which it does once.
	asked map[string]bool
	// wanted names those that lack a password which was changed in this launch.
	wanted []string
}

// startLinks reads the managers that need no secret, and looks for others.
func (l *linker) startLinks() {
	if l.machine == nil {
		return
	}
	for _, link := range l.state.view.Sources {
		l.syncQuietly(link.Name)
	}
	l.looking = true
	var found local.Found
	withKeyring := l.state.view.Settings.Keyring == vault.NotAsked
	l.tasks.Spawn(l.tasks.Context(), func(ctx context.Context) error {
		found = l.machine.Find(ctx, withKeyring)
		return nil
	}, func(error) {
		l.found = found
		l.looking = false
	})
}

// tendLinks writes changed passwords back in the background. If a manager is
// locked, it asks for the secret once the user is back at a tab.
func (l *linker) tendLinks() {
	for _, name := range l.managers.Touched() {
		l.wanted = append(l.wanted, name)
		l.syncQuietly(name)
	}
	if !l.ui.Idle() {
		return
	}
	for _, link := range l.state.view.Sources {
		lacksNewPassword := len(link.Owed) > 0 && slices.Contains(l.wanted, link.Name)
		if lacksNewPassword && l.locked[link.Name] && !l.asked[link.Name] {
			l.asked[link.Name] = true
			l.askSecret(link.Source, false, nil, func(vault.Source) { l.syncQuietly(link.Name) })
			return
		}
	}
}

// syncJob names the background sync of a link, as the header shows it.
func (l *linker) syncJob(name string) string {
	job := "Syncing " + manager.Title(name)
	for _, link := range l.state.view.Sources {
		if link.Name == name && link.YubiKey != "" {
			job += ": touch your key"
		}
	}
	return job
}

// withTouch adds a request for a touch to the text of a wait, if any of sources has a hardware key.
func withTouch(text string, sources ...vault.Source) string {
	for _, source := range sources {
		if prompt := manager.TouchPrompt(source); prompt != "" {
			return text + " " + prompt
		}
	}
	return text
}

// syncQuietly is a sync that asks for nothing and holds nothing up.
func (l *linker) syncQuietly(name string) {
	title := manager.Title(name)
	l.tasks.Start(l.syncJob(name), func(ctx context.Context, m *task.Meter) error {
		summary, err := l.managers.Sync(ctx, name, manager.Options{Progress: m.Step})
		_, locked := manager.Locked(err)
		l.tasks.Post(func() {
			l.locked[name] = locked
			switch news := summary.Added + summary.Updated + summary.Removed; {
			case summary.WrittenBack+summary.Missed > 0:
				l.ui.Say(summary.Wrote(name))
			case summary.PartlyLocked():
				l.ui.Say("Part of the " + title + " is locked, so some linked logins were not read.")
			case summary.NoLongerLogins > 0:
				l.ui.Say(plain.Count(summary.NoLongerLogins, "linked login") + " can no longer be read in " + title + ".")
			case news > 0:
				l.ui.Say(plain.Count(news, "linked login") + " updated from " + title + ".")
			}
			if summary.Added+summary.Updated > 0 {
				l.checker.checkAccounts()
			}
		})
		if locked {
			return nil
		}
		return err
	})
}

// syncAll syncs each link in turn, asking for what unlocks it. One that is
// locked or fails does not hold up the rest, which go on in the background.
func (l *linker) syncAll(links []manager.Status, then func()) {
	if len(links) == 0 {
		then()
		return
	}
	var summary manager.Summary
	name := links[0].Name
	text := withTouch("Syncing "+manager.Title(name)+"…", links[0].Source)
	l.withManager("Sync", text, func(ctx context.Context, progress manager.Progress) (err error) {
		summary, err = l.managers.Sync(ctx, name, manager.Options{Progress: progress})
		if err != nil && ctx.Err() == nil {
			l.tasks.Post(func() {
				for _, link := range links[1:] {
					l.syncQuietly(link.Name)
				}
			})
		}
		return err
	}, func() {
		l.locked[name] = false
		l.ui.Say(summary.Describe(name))
		l.checker.checkAccounts()
		l.syncAll(links[1:], then)
	})
}

// withManager waits for work, and runs it again once a manager that it found
// locked has been unlocked.
func (l *linker) withManager(title, text string, work func(context.Context, manager.Progress) error, then func()) {
	l.tasks.Wait(title, text, func(ctx context.Context, m *task.Meter) error { return work(ctx, m.Step) }, func(err error) {
		if source, locked := manager.Locked(err); locked {
			l.askSecret(source, false, nil, func(vault.Source) { l.withManager(title, text, work, then) })
			return
		}
		if source, replaced := manager.Replaced(err); replaced {
			l.offerRelink(source, err)
			return
		}
		l.orTell(title, then)(err)
	})
}

// orTell returns a follow-up that shows a failure in full, with its next step.
func (l *linker) orTell(title string, then func()) func(error) {
	return func(err error) {
		if err != nil {
			dialog.Tell(l.ui, title, func(d *draw.Page) { d.Problem(err) })
		} else {
			then()
		}
	}
}

// askSecret unlocks a source. A new KeePass database may be given a key file and a hardware key too.
func (l *linker) askSecret(source vault.Source, isNew bool, problem error, then func(vault.Source)) {
	title, secretName := manager.Title(source.Name), manager.SecretName(source.Name)
	secret, keyFile := form.NewSecret("Password", ""), form.NewInput("Key file", source.KeyFile, "Only if it has one; tab comes here").Optional()
	yubiKey := form.NewInput("YubiKey", source.YubiKey, "Only if it has one: the slot, 1 or 2").Optional()
	inputs := []*form.Input{secret}
	if isNew {
		inputs = append(inputs, keyFile, yubiKey)
	}
	form.Ask(l.ui, "Unlock "+title, "unlock", func(d *draw.Page) {
		for _, link := range l.state.view.Sources {
			if n := len(link.Owed); n > 0 && !isNew && link.Name == source.Name {
				d.Heading(title + " lacks " + plain.Count(n, "new password") + ".")
			}
		}
		d.Text("Enter its " + secretName + ". keyturn keeps it in memory until you quit, and never stores it.").Note(l.shortPath(source.Path)).Problem(problem)
	}, func(f *form.Form) {
		if isNew {
			checked, err := l.machine.WithKeys(source, keyFile.Value(), yubiKey.Value())
			if err != nil {
				f.Err = err
				return
			}
			source = checked
		}
		f.Close()
		typed := secret.Value()
		unlock := func(ctx context.Context, _ *task.Meter) error { return l.managers.Unlock(ctx, source, typed) }
		l.tasks.Wait("Unlock "+title, withTouch("Unlocking…", source), unlock, func(err error) {
			if err != nil {
				l.askSecret(source, isNew, errors.Unwrap(err), then)
				return
			}
			if !isNew {
				l.locked[source.Name] = false
			}
			then(source)
		})
	}, inputs...)
}

// settleWith returns the action that settles a login with its managers by work.
func (l *linker) settleWith(it catalog.Item, work func(context.Context, string) error) func() {
	var sources []vault.Source
	for _, link := range l.state.view.Sources {
		sources = append(sources, link.Source)
	}
	text := withTouch("Talking to the manager…", sources...)
	return func() {
		l.withManager("Update your manager", text, func(ctx context.Context, _ manager.Progress) error { return work(ctx, it.ID) },
			func() { l.ui.Say(draw.Sentence(manager.State(l.state.item(it).Account))) })
	}
}

// openWriteBack settles the entries that lack the login's password.
func (l *linker) openWriteBack(it catalog.Item) {
	m := &dialog.Menu{Name: "Update your manager · " + it.SiteName, Intro: draw.Sentence(manager.State(it.Account))}
	if dispute, ok := it.Dispute(); ok {
		m.Intro += " Keep the password that the site has. The other one moves to the login's history."
		m.Intro += " The one that you keep is written to " + strings.Join(it.Destinations(), " and ") + "."
		if l.state.canSignIn(it) {
			m.Add("Check for me", "sign in with the likelier one, in a browser", func() { l.verifier.testDispute(it) })
		}
		m.Add("Keep keyturn's", dispute.Ours, l.settleWith(it, l.managers.Overwrite))
		m.Add("Keep the entry's", "in "+dispute.Manager+", "+dispute.Theirs, l.settleWith(it, l.managers.Adopt))
	} else {
		m.Intro += " The change at the site stands, and the password is safe in the vault."
		m.Add("Write it now", "", l.settleWith(it, l.managers.Retry))
	}
	m.Open(l.ui)
}

func (s *state) owedLinks() []manager.Status {
	return slices.DeleteFunc(slices.Clone(s.view.Sources), func(link manager.Status) bool { return len(link.Owed) == 0 })
}

// owedNews is the header's word on what linked managers lack.
func (s *state) owedNews() (parts []string) {
	for _, link := range s.view.Sources {
		if n := len(link.Owed); n > 0 {
			parts = append(parts, draw.Caution.Bold(true).Render(fmt.Sprintf("%d not yet in %s", n, manager.Title(link.Name))))
		}
		if n := len(link.Conflicts); n > 0 {
			parts = append(parts, draw.Danger.Render(plain.Count(n, "conflict")))
		}
	}
	return parts
}

// quit ends the app, after offering to make the writes that are owed.
func (l *linker) quit() {
	if len(l.state.owedLinks()) == 0 {
		l.ui.Exit()
		return
	}
	dialog.Show(l.ui, "Quit", func(d *draw.Page) {
		for _, link := range l.state.owedLinks() {
			d.Heading(manager.Title(link.Name) + " lacks " + plain.Count(len(link.Owed), "new password") + ".")
			d.Note(draw.Sentence(link.Why(link.Owed[0]))).Gap()
		}
		d.Text("The vault has them, but until they are written your manager fills in the old ones.")
	}, func(d *dialog.Dialog) []key.Action {
		return []key.Action{
			d.Then("write and quit", func() { l.syncAll(l.state.owedLinks(), l.quit) }, key.Yes, key.Enter),
			d.Then("quit anyway", l.ui.Exit, key.No),
		}
	})
}

// forgetExport stops offering a file that has been imported.
func (l *linker) forgetExport(path string) {
	l.found.Exports = slices.DeleteFunc(l.found.Exports, func(found string) bool { return found == path })
}
