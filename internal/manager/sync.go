package manager

import (
	"context"
	"time"

	"keyturn/vault"
)

// Summary counts what a sync did.
type Summary struct {
	// Each login read is Added, Updated (a newly linked account included) or Unchanged.
	Added, Updated, Unchanged int
	// Removed counts items that have left, whether or not their accounts stay.
	Removed int
	// Others counts the entries that are no logins.
	Others int
	// Unreadable counts items known to be locked away, and Locked the
	// collections that may hold more.
	Unreadable, Locked int
	// Owed counts the write-backs that are still to be made, conflicts included.
	WrittenBack, Owed int
	// Advice is the listing's, and provoked is set if the writes have changed it.
	Advice   string
	provoked bool
}

// store is the vault.
type store interface {
	Load() (*vault.Contents, error)
	Update(func(*vault.Contents) error) error
}

// linker ties a vault to one manager. It never holds the vault's lock while it
// waits for the manager.
type linker struct {
	store    store
	manager  Manager
	source   string
	now      func() time.Time
	progress Progress
	// joining is the source to save with the listing, if it is not linked yet.
	joining *vault.Source
}

// sync picks up new, changed and removed items in at most one vault write, then
// makes the write-backs that are owed. One that fails is counted, not
// returned. A dry run changes neither the vault nor the manager.
func (l linker) sync(ctx context.Context, dryRun bool) (Summary, error) {
	m, err := l.read(ctx, dryRun)
	if err != nil {
		return Summary{}, err
	}
	if dryRun {
		return m.Summary, nil
	}
	err = l.deliver(ctx, m.due)
	written := map[string]bool{}
	for _, w := range m.due {
		if w.err == nil {
			written[w.account] = true
		}
	}
	m.Owed -= len(written)
	// A later write, or a server, may have undone what was read back.
	if err == nil && len(written) > 0 && l.source != string(Keyring) {
		var again *merger
		if again, err = l.read(ctx, false); err == nil {
			m.Owed, m.Advice, m.provoked = again.Owed, again.Advice, again.Advice != "" && again.Advice != m.Advice
			for _, w := range again.due {
				delete(written, w.account)
			}
		}
	}
	m.WrittenBack = len(written)
	return m.Summary, err
}

// list returns the manager's listing, and the links as they were before it.
func (l linker) list(ctx context.Context) (map[string]vault.Link, Listing, error) {
	snapshot, err := l.store.Load()
	if err != nil {
		return nil, Listing{}, err
	}
	before := map[string]vault.Link{}
	r := Request{Known: map[string]Login{}, Progress: l.progress.of("Reading " + Title(l.source))}
	for _, a := range snapshot.Accounts {
		if link := linkTo(a, l.source); link != nil {
			before[link.Item] = *link
			r.Known[link.Item] = Login{Item: link.Item, Password: link.Secret, Modified: link.Modified, Version: link.Version}
		}
	}
	if source := stored(snapshot, l.source); source != nil {
		r.Ignored = source.Ignored
	}
	r.Progress(0, 0)
	listing, err := l.manager.List(ctx, r)
	return before, listing, err
}

func (l linker) read(ctx context.Context, dryRun bool) (m *merger, err error) {
	before, listing, err := l.list(ctx)
	if err != nil {
		return nil, err
	}
	if dryRun {
		snapshot, err := l.store.Load()
		if err != nil {
			return nil, err
		}
		return merge(clone(snapshot), l.source, before, listing, l.now()), nil
	}
	err = l.store.Update(func(c *vault.Contents) error {
		source, err := l.record(c)
		if err != nil {
			return err
		}
		m = merge(c, l.source, before, listing, l.now())
		if source != nil {
			source.Synced, source.Problem, source.Others, source.Ignored = m.now, listing.Advice, listing.Others, listing.Ignored
		}
		return saveIf(m.changed || source != nil || l.joining != nil)
	})
	return m, err
}

// record returns the source's place in c, which it makes if the source is
// joining. The keyring has none: it is read too often to note each time.
func (l linker) record(c *vault.Contents) (*vault.Source, error) {
	switch source := stored(c, l.source); {
	case l.source == string(Keyring):
		if l.joining != nil {
			c.Settings.Keyring = vault.Granted
		}
		return nil, nil
	case source != nil && l.joining != nil:
		source.KeyFile = l.joining.KeyFile
		return source, nil
	case source != nil:
		return source, nil
	case l.joining == nil:
		return nil, notLinked(l.source)
	}
	source := new(*l.joining)
	c.Sources = append(c.Sources, source)
	return source, nil
}
