package tui

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"keyturn/internal/catalog"
	"keyturn/internal/manager"
	"keyturn/internal/manager/local"
	"keyturn/internal/plain"
	"keyturn/tui/internal/draw"
	"keyturn/vault"
)

// linking is what the app knows of managers beyond the vault.
type linking struct {
	found local.Found
	// locked names those that wait for a secret, and asked those whose secret
	// the app has asked for unbidden, which it does once.
	locked, asked map[string]bool
	// wanted are those that a change in this launch has left owed.
	wanted []string
}

// startLinks reads the managers that need no secret, and looks for others.
func (a *app) startLinks() {
	if a.Machine == nil {
		return
	}
	for _, link := range a.view.Sources {
		a.syncQuietly(link.Name)
	}
	var found local.Found
	withKeyring := a.view.Settings.Keyring == vault.NotAsked
	a.spawn(a.ctx, func(ctx context.Context) error {
		found = a.Machine.Find(ctx, withKeyring)
		return nil
	}, func(error) { a.found = found })
}

// tendLinks writes changed passwords back in the background. If a manager is
// locked, it asks for the secret once the user is back at a tab.
func (a *app) tendLinks() {
	if a.OnlyRun {
		return // the command does it afterwards
	}
	for _, name := range a.Managers.Touched() {
		a.wanted = append(a.wanted, name)
		a.syncQuietly(name)
	}
	if _, typing := a.field(); len(a.stack) > 1 || typing || a.saving > 0 {
		return
	}
	for _, link := range a.view.Sources {
		if a.locked[link.Name] && !a.asked[link.Name] && len(link.Owed) > 0 && slices.Contains(a.wanted, link.Name) {
			a.asked[link.Name] = true
			a.askSecret(link.Source, false, nil, func(vault.Source) { a.syncQuietly(link.Name) })
			return
		}
	}
}

func syncJob(name string) string { return "Syncing " + manager.Title(name) }

// syncQuietly is a sync that asks for nothing and holds nothing up.
func (a *app) syncQuietly(name string) {
	title := manager.Title(name)
	a.start(syncJob(name), func(ctx context.Context, m *meter) error {
		summary, err := a.Managers.Sync(ctx, name, manager.Options{Progress: m.step})
		_, locked := manager.Locked(err)
		a.post(func() {
			a.locked[name] = locked
			switch news := summary.Added + summary.Updated + summary.Removed; {
			case summary.WrittenBack > 0:
				a.say(summary.Wrote(name))
			case summary.Advice == "" && summary.Unreadable+summary.Locked > 0:
				a.say("Part of the " + title + " is locked, so some linked logins were not read.")
			case news > 0:
				a.say(plain.Count(news, "linked login") + " updated from " + title + ".")
			}
			if summary.Added+summary.Updated > 0 {
				a.checkAccounts()
			}
		})
		if locked {
			return nil
		}
		return err
	})
}

func (m *meter) step(_ string, done, total int) { m.progress(done, total) }

// syncAll syncs each link in turn, asking for what unlocks it. One that is
// locked or fails does not hold up the rest, which go on in the background.
func (a *app) syncAll(links []manager.Status, then func()) {
	if len(links) == 0 {
		then()
		return
	}
	var summary manager.Summary
	name := links[0].Name
	a.withManager("Sync", "Syncing "+manager.Title(name)+"…", func(ctx context.Context, progress manager.Progress) (err error) {
		if summary, err = a.Managers.Sync(ctx, name, manager.Options{Progress: progress}); err != nil && ctx.Err() == nil {
			a.post(func() {
				for _, link := range links[1:] {
					a.syncQuietly(link.Name)
				}
			})
		}
		return err
	}, func() {
		a.locked[name] = false
		a.say(summary.Describe(name))
		a.checkAccounts()
		a.syncAll(links[1:], then)
	})
}

// withManager waits for work, and runs it again once a manager that it found
// locked has been unlocked.
func (a *app) withManager(title, text string, work func(context.Context, manager.Progress) error, then func()) {
	a.wait(title, text, func(ctx context.Context, m *meter) error { return work(ctx, m.step) }, func(err error) {
		if source, locked := manager.Locked(err); locked {
			a.askSecret(source, false, nil, func(vault.Source) { a.withManager(title, text, work, then) })
		} else {
			a.orTell(title, then)(err)
		}
	})
}

// orTell returns a follow-up that shows a failure in full, with its next step.
func (a *app) orTell(title string, then func()) func(error) {
	return func(err error) {
		if err != nil {
			a.tell(title, func(d *draw.Page) { d.Problem(err) })
		} else {
			then()
		}
	}
}

// askSecret unlocks a source. A new KeePass database may be given a key file too.
func (a *app) askSecret(source vault.Source, isNew bool, problem error, then func(vault.Source)) {
	title, secretName := manager.Title(source.Name), manager.SecretName(source.Name)
	secret, keyFile := newSecret("Password", ""), newInput("Key file", source.KeyFile, "Empty if it has none")
	inputs := []*input{secret}
	if isNew {
		inputs = append(inputs, keyFile)
	}
	a.ask("Unlock "+title, "unlock", func(d *draw.Page) {
		for _, link := range a.view.Sources {
			if n := len(link.Owed); n > 0 && !isNew && link.Name == source.Name {
				d.Heading(title + " is owed " + plain.Count(n, "changed password") + ".")
			}
		}
		d.Text("Enter its " + secretName + ". keyturn keeps it in memory until you quit, and never stores it.").Note(a.shortPath(source.Path)).Problem(problem)
	}, func(f *form) {
		if isNew {
			checked, err := a.Machine.Source(manager.KeePass, source.Path, keyFile.value())
			if f.err = err; err != nil {
				return
			}
			source = checked
		}
		a.close(f)
		typed := secret.value()
		a.wait("Unlock "+title, "Unlocking…", func(ctx context.Context, _ *meter) error { return a.Managers.Unlock(ctx, source, typed) }, func(err error) {
			if err != nil {
				a.askSecret(source, isNew, errors.Unwrap(err), then)
				return
			}
			if !isNew {
				a.locked[source.Name] = false
			}
			then(source)
		})
	}, inputs...)
}

// openWriteBack settles the items that lack the account's password.
func (a *app) openWriteBack(it catalog.Item) {
	attempt := func(work func(context.Context, string) error) func() {
		return func() {
			a.withManager("Write back", "Talking to the manager…", func(ctx context.Context, _ manager.Progress) error { return work(ctx, it.ID) },
				func() { a.say(draw.Sentence(manager.State(a.item(it).Account))) })
		}
	}
	m := &menu{app: a, name: "Write back · " + it.SiteName, intro: draw.Sentence(manager.State(it.Account))}
	if name := manager.Conflict(it.Account); name != "" {
		m.intro += " Keep the password that the site has. The other one moves to the account's history."
		m.options = []option{
			{"Keep keyturn's", "and overwrite the item", attempt(a.Managers.Overwrite)},
			{"Keep the item's", "from " + manager.Title(name), attempt(a.Managers.Adopt)},
		}
	} else {
		m.intro += " The change at the site stands, and the password is safe in the vault."
		m.options = []option{{"Write it now", "", attempt(a.Managers.Retry)}}
	}
	a.push(m)
}

func (a *app) owedLinks() []manager.Status {
	return slices.DeleteFunc(slices.Clone(a.view.Sources), func(link manager.Status) bool { return len(link.Owed) == 0 })
}

// owedNews is the header's word on what linked managers lack.
func (a *app) owedNews() (parts []string) {
	for _, link := range a.view.Sources {
		if n := len(link.Owed); n > 0 {
			parts = append(parts, draw.Caution.Bold(true).Render(fmt.Sprintf("%d owed to %s", n, manager.Title(link.Name))))
		}
		if n := len(link.Conflicts); n > 0 {
			parts = append(parts, draw.Danger.Render(plain.Count(n, "conflict")))
		}
	}
	return parts
}

// quit ends the app, after offering to make the writes that are owed.
func (a *app) quit() {
	if a.done = len(a.owedLinks()) == 0; a.done {
		return
	}
	a.show("Quit", func(d *draw.Page) {
		for _, link := range a.owedLinks() {
			d.Heading(manager.Title(link.Name) + " is owed " + plain.Count(len(link.Owed), "changed password") + ".")
			d.Note(draw.Sentence(link.Why(link.Owed[0]))).Gap()
		}
		d.Text("The vault keeps what is owed, but until it is written your manager fills in the old password.")
	}, func(d *dialog) []action {
		return []action{d.then("write and quit", func() { a.syncAll(a.owedLinks(), a.quit) }, keyYes, keyGo), d.then("quit anyway", func() { a.done = true }, keyNo)}
	})
}
