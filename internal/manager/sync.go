package manager

import (
	"context"
	"errors"
	"slices"
	"time"

	"keyturn/vault"
)

// Summary counts what a sync did.
type Summary struct {
	// Each login read is Added, Updated (a newly linked account included) or Unchanged.
	Added, Updated, Unchanged int
	// Removed counts items that have left, whether or not their accounts stay.
	Removed int
	// Missed counts those of Removed that left before they were given a changed password.
	Missed int
	// Others counts the entries that are no logins.
	Others int
	// Unreadable counts items that could not be read, and Locked the
	// collections that may hold more.
	Unreadable, Locked int
	// NoLongerLogins counts those of Unreadable that are linked, and no longer read as logins.
	NoLongerLogins int
	// Owed counts the write-backs that are still to be made, Conflicts included.
	WrittenBack, Owed, Conflicts int
	// Advice is the listing's, and adviceIsNew is set if it came with the writes.
	Advice      string
	adviceIsNew bool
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
	// needsTouch is set if each run of the manager waits for a hardware key.
	needsTouch bool
	// joining is the source to save with the listing, if it is not linked yet.
	joining *vault.Source
}

// step starts a step of the progress report, such as "Reading KeePass".
func (l linker) step(verb string) func(done, total int) {
	text := verb + " " + Title(l.source)
	if l.needsTouch {
		text += ": touch your key"
	}
	return l.progress.of(text)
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
	err = l.writeAll(ctx, m.due)
	written := map[string]bool{}
	for _, w := range m.due {
		if w.err == nil {
			written[w.account] = true
		}
		if errors.Is(w.err, ErrGone) {
			m.Missed++
		}
	}
	m.Owed -= len(written)
	if err == nil && len(written) > 0 && l.source != string(Keyring) {
		err = l.recheck(ctx, &m.Summary, written)
	}
	m.WrittenBack = len(written)
	return m.Summary, err
}

// recheck reads the manager again after writes, since a later write or a server
// may have undone what was read back. It takes those accounts out of written.
func (l linker) recheck(ctx context.Context, summary *Summary, written map[string]bool) error {
	again, err := l.read(ctx, false)
	if err != nil {
		return err
	}
	summary.adviceIsNew = again.Advice != "" && again.Advice != summary.Advice
	summary.Advice = again.Advice
	summary.Owed, summary.Conflicts = again.Owed, again.Conflicts
	summary.Missed += again.Missed
	for _, w := range again.due {
		delete(written, w.account)
	}
	return nil
}

// list returns the manager's listing, and the links as they were before it. It
// fails if another store has taken the place of the linked one.
func (l linker) list(ctx context.Context) (map[string]vault.Link, Listing, error) {
	snapshot, err := l.store.Load()
	if err != nil {
		return nil, Listing{}, err
	}
	before := map[string]vault.Link{}
	r := Request{Known: map[string]Login{}, Ignored: l.ignored(snapshot), Progress: l.step("Reading")}
	for _, a := range snapshot.Accounts {
		link := linkTo(a, l.source)
		if link == nil {
			continue
		}
		before[link.Item] = *link
		if !link.Gone {
			r.Known[link.Item] = Login{
				Item: link.Item, URL: a.URL, Username: a.Username, Password: link.Secret, Modified: link.Modified, Version: link.Version,
			}
		}
	}
	r.Progress(0, 0)
	listing, err := l.manager.List(ctx, r)
	if replaced := checkSameStore(snapshot, l.source, listing); replaced != nil {
		return nil, Listing{}, replaced
	}
	return before, listing, err
}

// ignored returns the entries that the last listing said need not be read again.
// Linking the keyring again forgets them, so that a denied item is asked for anew.
func (l linker) ignored(c *vault.Contents) []string {
	if source := findSource(c, l.source); source != nil {
		return source.Ignored
	}
	if l.source == string(Keyring) && l.joining == nil {
		return c.KeyringIgnored
	}
	return nil
}

// read lists the manager and merges the result, in at most one vault write.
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
		source, err := l.sourceIn(c)
		if err != nil {
			return err
		}
		m = merge(c, l.source, before, listing, l.now())
		if source != nil {
			source.Synced, source.Problem = m.now, listing.Advice
			source.Others, source.Ignored = listing.Others, listing.Ignored
			source.Identity = listing.Identity
		}
		if l.source == string(Keyring) && !slices.Equal(c.KeyringIgnored, listing.Ignored) {
			c.KeyringIgnored = listing.Ignored
			m.changed = true
		}
		sourceChanged := source != nil || l.joining != nil
		return saveIf(m.changed || sourceChanged)
	})
	return m, err
}

// sourceIn returns the source's record in c, and adds one for a new link. The
// keyring has none: it is read too often to save the time of each sync.
func (l linker) sourceIn(c *vault.Contents) (*vault.Source, error) {
	source := findSource(c, l.source)
	switch {
	case l.source == string(Keyring):
		if l.joining != nil {
			c.Settings.Keyring = vault.Granted
		}
		return nil, nil
	case source != nil && l.joining != nil:
		source.KeyFile, source.YubiKey = l.joining.KeyFile, l.joining.YubiKey
		return source, nil
	case source != nil:
		return source, nil
	case l.joining == nil:
		return nil, notLinked(l.source)
	}
	source = new(*l.joining)
	c.Sources = append(c.Sources, source)
	return source, nil
}
