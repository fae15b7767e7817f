package manager

import (
	"context"
	"errors"
	"sync"
	"time"

	"keyturn/internal/hint"
	"keyturn/vault"
)

// Progress is told what a long job is doing, and how far it has come. A total
// of 0 is unknown. It may be nil.
type Progress func(step string, done, total int)

func (p Progress) of(step string) func(done, total int) {
	return func(done, total int) {
		if p != nil {
			p(step, done, total)
		}
	}
}

// Links runs the workflows of a vault's linked managers, and keeps each one
// unlocked for as long as it lives. It is safe for concurrent use.
type Links struct {
	// Vault may be nil for a dry run.
	Vault *vault.Vault
	// Open returns a source's manager, without running or unlocking anything.
	Open func(vault.Source) (Manager, error)
	Now  func() time.Time
	// Arrived is called once a sync has brought new passwords.
	Arrived func(context.Context, func(done, total int)) error
	// Adopted is called for an account that has taken its item's password, which its login's other entries lack.
	Adopted func(ctx context.Context, id string) error
	// Tidy removes what only deleted accounts needed.
	Tidy func(*vault.Contents)

	mu       sync.Mutex
	managers map[address]Manager
	touched  map[string]bool
}

// address is all that it takes to open a manager.
type address struct {
	kind                   Kind
	path, keyFile, yubiKey string
}

func addressOf(source vault.Source) address {
	return address{KindOf(source.Name), source.Path, source.KeyFile, source.YubiKey}
}

// Options adjusts a sync.
type Options struct {
	// DryRun changes neither the vault nor the manager.
	DryRun   bool
	Progress Progress
}

type noVault struct{}

func (noVault) Load() (*vault.Contents, error)           { return &vault.Contents{}, nil }
func (noVault) Update(func(*vault.Contents) error) error { return vault.ErrNoVault }

func (l *Links) store() store {
	if l.Vault == nil {
		return noVault{}
	}
	return l.Vault
}

func (l *Links) manager(source vault.Source) (Manager, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	at := addressOf(source)
	if m := l.managers[at]; m != nil {
		return m, nil
	}
	if l.Open == nil {
		return nil, hint.New("no manager can be linked here", `run keyturn without "demo"`)
	}
	m, err := l.Open(source)
	if err != nil {
		return nil, err
	}
	if l.managers == nil {
		l.managers = map[address]Manager{}
	}
	l.managers[at] = m
	return m, nil
}

// with runs job on a source, once no other keyturn is using it: of two edits
// at once, KeePass keeps one. The keyring takes care of that itself.
func (l *Links) with(ctx context.Context, source vault.Source, job func(linker) error) error {
	m, err := l.manager(source)
	for err == nil && l.Vault != nil && source.Name != string(Keyring) {
		var release func()
		if release, err = l.Vault.Claim("source " + source.Name); err == nil {
			defer release()
			break
		} else if errors.Is(err, vault.ErrBusy) {
			time.Sleep(50 * time.Millisecond)
			err = ctx.Err()
		}
	}
	if err == nil {
		err = job(linker{store: l.store(), manager: m, source: source.Name, now: l.Now, needsTouch: source.YubiKey != ""})
	}
	if err != nil {
		return &Error{source, err}
	}
	return nil
}

// Error is a failure of one source.
type Error struct {
	Source vault.Source
	Err    error
}

func (e *Error) Error() string { return Title(e.Source.Name) + ": " + e.Err.Error() }
func (e *Error) Unwrap() error { return e.Err }

// Locked returns the source that err says to unlock, if it does.
func Locked(err error) (vault.Source, bool) {
	if e, ok := errors.AsType[*Error](err); ok && errors.Is(e, ErrLocked) {
		return e.Source, true
	}
	return vault.Source{}, false
}

// Unlock gives a source the secret that it asked for with ErrLocked.
func (l *Links) Unlock(ctx context.Context, source vault.Source, secret string) error {
	return l.with(ctx, source, func(k linker) error {
		if u, ok := k.manager.(Unlocker); ok {
			return u.Unlock(ctx, secret)
		}
		return nil
	})
}

// Link reads a manager's logins, and keeps it in step from then on. Nothing is
// saved unless it could be read. It returns the source's name.
func (l *Links) Link(ctx context.Context, source vault.Source, o Options) (string, Summary, error) {
	c, err := l.store().Load()
	if err != nil {
		return "", Summary{}, err
	}
	source.Name = nameFor(c, source)
	summary, err := l.sync(ctx, source, &source, o)
	return source.Name, summary, err
}

// Sync reads a linked manager, and writes what it is owed. A write that fails
// is counted, and its reason is kept with the account.
func (l *Links) Sync(ctx context.Context, name string, o Options) (Summary, error) {
	source, err := l.source(name)
	if err != nil {
		return Summary{}, err
	}
	summary, err := l.sync(ctx, source, nil, o)
	if e, ok := errors.AsType[*Error](err); ok && !o.DryRun && !errors.Is(err, ErrLocked) && ctx.Err() == nil && name != string(Keyring) {
		_ = l.Vault.Update(func(c *vault.Contents) error { // the caller has the error itself
			s := stored(c, name)
			if s != nil {
				s.Problem = explain(e.Err)
			}
			return saveIf(s != nil)
		})
	}
	return summary, err
}

// SyncKeyring is Sync for the OS keyring, if it is linked.
func (l *Links) SyncKeyring(ctx context.Context) (Summary, error) {
	if c, err := l.store().Load(); err != nil || c.Settings.Keyring != vault.Granted {
		return Summary{}, err
	}
	return l.Sync(ctx, string(Keyring), Options{})
}

func (l *Links) sync(ctx context.Context, source vault.Source, joining *vault.Source, o Options) (summary Summary, err error) {
	err = l.with(ctx, source, func(k linker) (err error) {
		k.progress, k.joining = o.Progress, joining
		summary, err = k.sync(ctx, o.DryRun)
		return err
	})
	if err != nil || o.DryRun || summary.Added+summary.Updated == 0 {
		return summary, err
	}
	if l.Arrived != nil {
		err = l.Arrived(ctx, o.Progress.of("Rating passwords"))
	}
	return summary, err
}

func (l *Links) source(name string) (vault.Source, error) {
	c, err := l.store().Load()
	if err != nil {
		return vault.Source{}, err
	}
	for _, source := range sources(c) {
		if source.Name == name {
			return source, nil
		}
	}
	return vault.Source{}, notLinked(name)
}
