package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"keyturn/internal/catalog"
	"keyturn/internal/manager"
	"keyturn/internal/manager/local"
	"keyturn/internal/plain"
	"keyturn/internal/workflow"
)

type syncJSON struct {
	linkJSON
	Added      int     `json:"added"`
	Updated    int     `json:"updated"`
	Unchanged  int     `json:"unchanged"`
	Removed    int     `json:"removed"`
	Others     int     `json:"others"`
	Unreadable int     `json:"unreadable"`
	Written    int     `json:"written"`
	Error      *string `json:"error"`
}

func (c *cli) sync() *cobra.Command {
	cmd := &cobra.Command{
		Use: "sync", Short: "Read every linked manager, and write what is owed", Args: takes(0, 0),
		Long:    "Read every linked manager, and give it the passwords that it is owed. The exit\ncode is 1 if one could not be read, or a write is still owed or in conflict.",
		Example: "  keyturn sync\n  keyturn sync --dry-run --json",
	}
	f := cmd.Flags()
	f.BoolVar(&c.secretOnStdin, "passphrase-stdin", false, "read a line of input for each manager that is locked")
	dryRun, asJSON := f.Bool("dry-run", false, "only say what would happen"), f.Bool("json", false, "print JSON")
	return c.command(cmd, func([]string) error {
		s, v, err := c.lastRead()
		if err != nil {
			return err
		}
		rows, failed := map[string]syncJSON{}, false
		syncOne := func(name string) {
			summary, err := c.syncSource(s.Managers, name, *dryRun)
			row := rows[name]
			row.Added, row.Updated, row.Removed = row.Added+summary.Added, row.Updated+summary.Updated, row.Removed+summary.Removed
			row.Unchanged, row.Others, row.Unreadable, row.Written = summary.Unchanged, summary.Others, summary.Unreadable, row.Written+summary.WrittenBack
			if err != nil {
				row.Error = new(err.Error())
				c.complain("error", err)
			} else if !*asJSON {
				c.result(summary.Describe(name))
			}
			rows[name], failed = row, failed || err != nil || *dryRun && summary.Owed > 0
		}
		for _, source := range v.Sources {
			if syncOne(source.Name); c.ctx.Err() != nil {
				return exitError{code: exitFailed}
			}
		}
		// A password that a later manager brought is owed to the earlier ones.
		for _, name := range s.Managers.Touched() {
			if rows[name].Error == nil {
				syncOne(name)
			}
		}
		if v, err = s.Ledger.View(); err != nil {
			return err
		}
		records := []syncJSON{}
		for _, source := range v.Sources {
			row := rows[source.Name]
			row.linkJSON = newLinkJSON(source)
			records, failed = append(records, row), failed || !*dryRun && len(row.Waiting) > 0
			c.explainOwed(v, source)
		}
		switch {
		case *asJSON:
			err = plain.WriteJSON(c.Stdout, records)
		case len(records) == 0:
			c.note(nothingLinked)
		case *dryRun:
			c.note("That was a dry run: nothing was saved.")
		}
		if err == nil && failed {
			return exitError{code: exitFailed}
		}
		return err
	})
}

// lastRead is current without reading the keyring first.
func (c *cli) lastRead() (*workflow.Set, *catalog.View, error) {
	s, err := c.reading()
	if err != nil {
		return nil, nil, err
	}
	v, err := s.Ledger.View()
	return s, v, err
}

func (c *cli) machine() local.Machine {
	return local.Machine{Getenv: c.Getenv, Keyring: c.Logins, Offline: c.offline}
}

func (c *cli) syncSource(links *manager.Links, name string, dryRun bool) (summary manager.Summary, err error) {
	err = c.unlocking(links, func(progress manager.Progress) (err error) {
		summary, err = links.Sync(c.ctx, name, manager.Options{DryRun: dryRun, Progress: progress})
		return err
	})
	return summary, err
}

// unlocking runs job under a progress report. If a manager is locked, it asks
// for the secret and runs job again; an empty answer leaves it locked.
func (c *cli) unlocking(links *manager.Links, job func(manager.Progress) error) error {
	for tries := 0; ; {
		err := c.withSteps(job)
		source, locked := manager.Locked(err)
		if !locked || tries > 0 || !c.secretOnStdin && c.Terminal == nil {
			return err
		}
		for {
			secret, readErr := c.secret(manager.Title(source.Name) + " " + manager.SecretName(source.Name) + " (Enter to skip)")
			if readErr != nil && !errors.Is(readErr, io.EOF) {
				return readErr
			} else if secret == "" {
				return err
			}
			refusal := c.withSteps(func(progress manager.Progress) error {
				progress("Unlocking "+manager.Title(source.Name), 0, 0)
				return links.Unlock(c.ctx, source, secret)
			})
			if tries++; refusal == nil {
				break
			} else if !errors.Is(refusal, manager.ErrWrongSecret) || c.Terminal == nil || tries == 3 {
				return refusal
			}
			c.note(refusal.Error() + ".")
		}
	}
}

func (c *cli) settleConflict(t target, settle func(context.Context, string) error) error {
	return c.unlocking(t.Managers, func(manager.Progress) error { return settle(c.ctx, t.ID) })
}

// withSteps is withProgress for a job of several steps. A terminal shows each
// as it starts, since a manager's program can take long and say nothing.
func (c *cli) withSteps(job func(manager.Progress) error) error {
	current, report, done := "", func(int, int) {}, func() {}
	show := func(text string) {
		if columns(c.Stderr) > 0 {
			fmt.Fprint(c.Stderr, "\r"+text+"\x1b[K")
		}
	}
	defer func() { done(); show("") }()
	return job(func(step string, n, total int) {
		if step != current {
			done()
			show(step + "…")
			current = step
			report, done = c.progress(step)
		}
		report(n, total)
	})
}

// explainOwed says of each write that is stuck what to do about it.
func (c *cli) explainOwed(v *catalog.View, source manager.Status) {
	for i, a := range slices.Concat(source.Owed, source.Conflicts) {
		it, _ := v.Item(a.ID)
		if i >= len(source.Owed) {
			c.note("conflict: " + it.Label() + " has another password in " + manager.Title(source.Name) + `. Keep the one that the site has: "keyturn edit ` +
				v.Handle(it) + ` --conflict overwrite" keeps keyturn's, and "--conflict adopt" the manager's.`)
		} else if why := source.Why(a); why != "" {
			c.note("owed: " + it.Label() + ": " + why)
		}
	}
}

// writeOwed ends a command that changed passwords by writing them to their
// managers. Whatever becomes of that, the changes stand, and so does the exit code.
func (c *cli) writeOwed() {
	s := c.opened
	if s == nil {
		return
	}
	names := s.Managers.Touched()
	for _, name := range names {
		summary, err := c.syncSource(s.Managers, name, false)
		if _, locked := manager.Locked(err); err != nil && !locked && c.ctx.Err() == nil {
			c.complain("warning", err)
		} else if summary.WrittenBack > 0 {
			c.note(summary.Wrote(name))
		}
	}
	if len(names) == 0 {
		return
	}
	if v, err := s.Ledger.View(); err == nil {
		c.remindOwed(v)
	}
}

func (c *cli) remindOwed(v *catalog.View) {
	for _, source := range v.Sources {
		if c.explainOwed(v, source); len(source.Owed) > 0 {
			c.note(manager.Title(source.Name) + " is still owed " + plain.Count(len(source.Owed), "changed password") + `, safe in the vault: run "keyturn sync".`)
		}
	}
}
