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
}

func (k *Keyring) list(ctx context.Context) (manager.Listing, error) {
	var listing manager.Listing
	err := k.onBus(ctx, func(b *bus) error {
		// An empty search would be shorter, but finds nothing on KeePassXC.
		entries, locked, err := b.entries(ctx, func(collection dbus.ObjectPath) ([]dbus.ObjectPath, error) {
			return property[[]dbus.ObjectPath](ctx, b, collection, "Collection", "Items")
		})
		if err != nil {
			return err
		}
		secrets, err := b.secrets(ctx, entries)
		if err != nil {
			return err
		}
		listing.Locked = locked
		for _, e := range entries {
			held, ok := secrets[e.path]
			if !ok {
				listing.Unreadable = append(listing.Unreadable, e.Item)
			} else if e.Password, ok = passwordIn(string(held.Value)); ok {
				listing.Logins = append(listing.Logins, e.Login)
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
			if _, err := b.approve(ctx, []dbus.ObjectPath{e.path}); err != nil && !refused(err) {
				return err
			}
		}
		var held secret
		read := func() (string, error) {
			err := b.call(ctx, e.path, api+"Item.GetSecret", b.session).Store(&held)
			if refused(err) {
				err = manager.ErrWithheld
			}
			return string(held.Value), err
		}
		write := func(value string) error {
			err := b.call(ctx, e.path, api+"Item.SetSecret", secret{b.session, nil, []byte(value), held.ContentType}).Err
			if refused(err) {
				err = hint.With(fmt.Errorf("the keyring refused the new password: %w", err), "check that it is unlocked and can be saved")
			}
			return err
		}
		return swap(read, write, expected, next)
	})
}

func (b *bus) find(ctx context.Context, item string) (entry, error) {
	entries, locked, err := b.entries(ctx, func(collection dbus.ObjectPath) (paths []dbus.ObjectPath, err error) {
		err = b.call(ctx, collection, api+"Collection.SearchItems", searchFor(item)).Store(&paths)
		return paths, err
	})
	if err != nil {
		return entry{}, err
	}
	if i := slices.IndexFunc(entries, func(e entry) bool { return e.Item == item }); i >= 0 {
		return entries[i], nil
	}
	if len(locked) > 0 {
		return entry{}, manager.ErrWithheld
	}
	return entry{}, manager.ErrGone
}

// picker chooses the items of a collection to look at.
type picker func(collection dbus.ObjectPath) ([]dbus.ObjectPath, error)

// entries returns the web logins among the items picked, and the collections
// that could not be read in full. Of two items with one name, as in a database
// and its copy, the one with the lower path always stands for both.
func (b *bus) entries(ctx context.Context, pick picker) (entries []entry, locked []string, err error) {
	collections, err := property[[]dbus.ObjectPath](ctx, b, servicePath, "Service", "Collections")
	if err != nil {
		return nil, nil, err
	}
	slices.Sort(collections)
	seen := map[string]bool{}
	for _, collection := range collections {
		found, complete, err := b.collection(ctx, collection, pick)
		if err != nil && !refused(err) {
			return nil, nil, err
		}
		if !complete {
			locked = append(locked, string(collection))
		}
		for _, e := range found {
			if e.Item != "" && !seen[e.Item] {
				seen[e.Item] = true
				entries = append(entries, e)
			}
		}
	}
	return entries, locked, nil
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
			if login, ok := p.login(string(path)); ok {
				entries[i] = entry{login, item, p.locked}
			}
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
func (b *bus) secrets(ctx context.Context, entries []entry) (map[dbus.ObjectPath]secret, error) {
	var open, locked []dbus.ObjectPath
	for _, e := range entries {
		if e.locked {
			locked = append(locked, e.path)
		} else {
			open = append(open, e.path)
		}
	}
	if len(locked) > 0 {
		approved, err := b.approve(ctx, locked)
		if err != nil && !refused(err) {
			return nil, err
		}
		open = append(open, approved...)
	}
	if len(open) == 0 {
		return nil, nil
	}
	var secrets map[dbus.ObjectPath]secret
	if err := b.call(ctx, servicePath, api+"Service.GetSecrets", open, b.session).Store(&secrets); err != nil && !refused(err) {
		return nil, err
	}
	return secrets, nil
}
