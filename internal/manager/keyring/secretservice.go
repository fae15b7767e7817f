//go:build !darwin && !windows

package keyring

import (
	"context"
	"fmt"
	"slices"

	"github.com/godbus/dbus/v5"
	"golang.org/x/sync/errgroup"

	"keyturn/internal/hint"
	"keyturn/internal/manager"
)

// entry is a web login whose secret has not been read yet.
type entry struct {
	manager.Login
	path   dbus.ObjectPath
	locked bool
	// own marks the item that holds the vault's key.
	own bool
}

// inventory is what the collections hold, as far as it shows without secrets.
type inventory struct {
	entries []entry
	// others counts the items that are no web logins, keyturn's own aside.
	others int
	// locked names the collections that could not be read in full.
	locked []string
}

func (k *Keyring) list(ctx context.Context, r manager.Request) (manager.Listing, error) {
	var listing manager.Listing
	err := k.onBus(ctx, func(b *bus) error {
		// Read each collection's items, since an empty search finds nothing on KeePassXC.
		found, err := b.inventory(ctx, func(collection dbus.ObjectPath) ([]dbus.ObjectPath, error) {
			return property[[]dbus.ObjectPath](ctx, b, collection, "Collection", "Items")
		})
		if err != nil {
			return err
		}
		secrets, err := b.secrets(ctx, found.entries, !r.NoPrompts)
		if err != nil {
			return err
		}
		listing.Locked, listing.Others = found.locked, found.others
		for _, e := range found.entries {
			held, given := secrets[e.path]
			password, isPassword := passwordIn(string(held.Value))
			switch {
			case !given:
				listing.Unreadable = append(listing.Unreadable, e.Item)
			case isPassword:
				e.Password = password
				listing.Logins = append(listing.Logins, e.Login)
			default:
				listing.Others++
				listing.Skipped = append(listing.Skipped, e.Item)
			}
		}
		return nil
	})
	return listing, err
}

func (k *Keyring) replace(ctx context.Context, item, expected, next string) error {
	return k.onBus(ctx, func(b *bus) error {
		e, err := b.find(ctx, item)
		if err != nil {
			return err
		}
		if e.locked {
			if _, err := b.approve(ctx, []dbus.ObjectPath{e.path}); err != nil && !isServiceError(err) {
				return err
			}
		}
		var held secret
		read := func() (string, error) {
			err := b.call(ctx, e.path, api+"Item.GetSecret", b.session).Store(&held)
			if isServiceError(err) {
				err = manager.ErrWithheld
			}
			return string(held.Value), err
		}
		write := func(value string) error {
			err := b.call(ctx, e.path, api+"Item.SetSecret", secret{b.session, nil, []byte(value), held.ContentType}).Err
			if isServiceError(err) {
				err = hint.With(fmt.Errorf("the keyring refused the new password: %w", err), "check that it is unlocked and can be saved")
			}
			return err
		}
		return compareAndSwap(read, write, expected, next)
	})
}

func (b *bus) find(ctx context.Context, item string) (entry, error) {
	found, err := b.inventory(ctx, func(collection dbus.ObjectPath) (paths []dbus.ObjectPath, err error) {
		err = b.call(ctx, collection, api+"Collection.SearchItems", searchFor(item)).Store(&paths)
		return paths, err
	})
	if err != nil {
		return entry{}, err
	}
	if i := slices.IndexFunc(found.entries, func(e entry) bool { return e.Item == item }); i >= 0 {
		return found.entries[i], nil
	}
	if len(found.locked) > 0 {
		return entry{}, manager.ErrWithheld
	}
	return entry{}, manager.ErrGone
}

// picker chooses the items of a collection to look at.
type picker func(collection dbus.ObjectPath) ([]dbus.ObjectPath, error)

// inventory sorts the items picked. Of two items with one name, as in a database
// and its copy, the one with the lower path always stands for both.
func (b *bus) inventory(ctx context.Context, pick picker) (inventory, error) {
	collections, err := property[[]dbus.ObjectPath](ctx, b, servicePath, "Service", "Collections")
	if err != nil {
		return inventory{}, err
	}
	slices.Sort(collections)
	var found inventory
	seen := map[string]bool{}
	for _, collection := range collections {
		entries, complete, err := b.collection(ctx, collection, pick)
		if err != nil && !isServiceError(err) {
			return inventory{}, err
		}
		if !complete {
			found.locked = append(found.locked, string(collection))
		}
		for _, e := range entries {
			isLogin := e.Item != ""
			if isLogin && !seen[e.Item] {
				seen[e.Item] = true
				found.entries = append(found.entries, e)
			}
			if !isLogin && !e.own && complete {
				found.others++
			}
		}
	}
	return found, nil
}

// collection returns an entry for each item picked, nameless if it is no web login.
func (b *bus) collection(ctx context.Context, path dbus.ObjectPath, pick picker) (entries []entry, complete bool, err error) {
	if locked, err := property[bool](ctx, b, path, "Collection", "Locked"); err != nil || locked {
		return nil, false, err
	}
	items, err := pick(path)
	if err != nil {
		return nil, false, err
	}
	slices.Sort(items)
	entries = make([]entry, len(items))
	group, reading := errgroup.WithContext(ctx)
	group.SetLimit(16)
	for i, item := range items {
		group.Go(func() error {
			p, err := b.properties(reading, item)
			login, _ := p.login(string(path))
			entries[i] = entry{Login: login, path: item, locked: p.locked, own: p.attributes["service"] == ownService}
			return err
		})
	}
	if err := group.Wait(); err != nil {
		return entries, false, err
	}
	// A collection that was locked meanwhile has answered with hashed attributes.
	locked, err := property[bool](ctx, b, path, "Collection", "Locked")
	return entries, err == nil && !locked, err
}

// secrets returns the secrets that the service is willing to give.
func (b *bus) secrets(ctx context.Context, entries []entry, mayPrompt bool) (map[dbus.ObjectPath]secret, error) {
	var open, locked []dbus.ObjectPath
	for _, e := range entries {
		if e.locked {
			locked = append(locked, e.path)
		} else {
			open = append(open, e.path)
		}
	}
	if len(locked) > 0 && mayPrompt {
		approved, err := b.approve(ctx, locked)
		if err != nil && !isServiceError(err) {
			return nil, err
		}
		open = append(open, approved...)
	}
	if len(open) == 0 {
		return nil, nil
	}
	var secrets map[dbus.ObjectPath]secret
	if err := b.call(ctx, servicePath, api+"Service.GetSecrets", open, b.session).Store(&secrets); err != nil && !isServiceError(err) {
		return nil, err
	}
	return secrets, nil
}
