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

// of returns the report for one step.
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

// noVault is the store of a dry run that has no vault yet.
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

// with runs job on a source, and names the source in any error.
func (l *Links) with(ctx context.Context, source vault.Source, job func(linker) error) error {
	m, err := l.manager(source)
	if err != nil {
		return &Error{source, err}
	}
	release, err := l.claim(ctx, source)
	if err != nil {
		return &Error{source, err}
	}
	defer release()
	k := linker{store: l.store(), manager: m, source: source.Name, now: l.Now, needsTouch: source.YubiKey != ""}
	if err := job(k); err != nil {
		return &Error{source, err}
	}
	return nil
}

// claim waits until no other keyturn is using a source: of two edits at once,
// KeePass keeps only one. The keyring takes care of that itself.
func (l *Links) claim(ctx context.Context, source vault.Source) (release func(), err error) {
	if l.Vault == nil || source.Name == string(Keyring) {
		return func() {}, nil
	}
	for {
		release, err := l.Vault.Claim("source " + source.Name)
		if !errors.Is(err, vault.ErrBusy) {
			return release, err
		}
		time.Sleep(50 * time.Millisecond)
		if err := ctx.Err(); err != nil {
			return nil, err
		}
	}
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
	failure, managerFailed := errors.AsType[*Error](err)
	expected := errors.Is(err, ErrLocked) || ctx.Err() != nil
	if managerFailed && !expected && !o.DryRun {
		l.recordProblem(name, failure.Err)
	}
	return summary, err
}

// recordProblem keeps a failure for the list of links. The keyring has no place for one.
func (l *Links) recordProblem(name string, problem error) {
	if name == string(Keyring) {
		return
	}
	// If this cannot be saved, the caller still has the problem itself to report.
	_ = l.Vault.Update(func(c *vault.Contents) error {
		source := findSource(c, name)
		if source == nil {
			return vault.ErrNoChange
		}
		source.Problem = explain(problem)
		return nil
	})
}

// SyncKeyring is Sync for the OS keyring, if it is linked.
func (l *Links) SyncKeyring(ctx context.Context) (Summary, error) {
	c, err := l.store().Load()
	if err != nil || c.Settings.Keyring != vault.Granted {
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
	if err != nil {
		return summary, err
	}
	arrived := !o.DryRun && summary.Added+summary.Updated > 0
	if arrived && l.Arrived != nil {
		return summary, l.Arrived(ctx, o.Progress.of("Rating passwords"))
	}
	return summary, nil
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
