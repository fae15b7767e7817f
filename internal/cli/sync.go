package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"keyturn/internal/catalog"
	"keyturn/internal/manager"
	"keyturn/internal/manager/local"
	"keyturn/internal/plain"
	"keyturn/internal/workflow"
	"keyturn/vault"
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
		Use: "sync", Short: "Read every linked manager, and update it", Args: takes(0, 0),
		Long:    "Read every linked manager, and give it the new passwords that it lacks. The exit\ncode is 1 if one could not be read, still lacks a password, or has a conflict.",
		Example: "  keyturn sync\n  keyturn sync --dry-run --json",
	}
	f := cmd.Flags()
	f.BoolVar(&c.secretOnStdin, "passphrase-stdin", false, "read a line of input for each manager that is locked")
	dryRun, asJSON := f.Bool("dry-run", false, "only say what would happen"), f.Bool("json", false, "print JSON")
	return c.command(cmd, func([]string) error { return c.syncAll(*dryRun, *asJSON) })
}

func (c *cli) syncAll(dryRun, asJSON bool) error {
	s, v, err := c.lastRead()
	if err != nil {
		return err
	}
	rows, failed := map[string]syncJSON{}, false
	for _, source := range v.Sources {
		summary, err := c.syncSource(s.Managers, source.Name, dryRun)
		rows[source.Name] = newSyncJSON(summary, err)
		if err != nil {
			c.complain("error", err)
		} else if !asJSON {
			c.result(summary.Describe(source.Name))
		}
		if c.ctx.Err() != nil {
			return exitError{code: exitFailed}
		}
		wouldWait := dryRun && summary.Owed > 0
		if err != nil || wouldWait || summary.Missed > 0 {
			failed = true
		}
	}
	if v, err = s.Ledger.View(); err != nil {
		return err
	}
	records := []syncJSON{}
	for _, source := range v.Sources {
		row := rows[source.Name]
		row.linkJSON = newLinkJSON(source)
		records = append(records, row)
		if !dryRun && len(row.Waiting) > 0 {
			failed = true
		}
		c.explainLacking(v, source)
		c.explainUnreadable(v, source)
	}
	switch {
	case asJSON:
		err = plain.WriteJSON(c.Stdout, records)
	case len(records) == 0:
		c.note(nothingLinked)
	case dryRun:
		c.note("That was a dry run: nothing was saved.")
	}
	if err == nil && failed {
		return exitError{code: exitFailed}
	}
	return err
}

func newSyncJSON(s manager.Summary, err error) syncJSON {
	row := syncJSON{
		Added: s.Added, Updated: s.Updated, Unchanged: s.Unchanged, Removed: s.Removed,
		Others: s.Others, Unreadable: s.Unreadable, Written: s.WrittenBack,
	}
	if err != nil {
		row.Error = new(err.Error())
	}
	return row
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
	err := c.withSteps(job)
	source, locked := manager.Locked(err)
	canAsk := c.secretOnStdin || c.Terminal != nil
	if !locked || !canAsk {
		return err
	}
	unlocked, refusal := c.unlock(links, source)
	if !unlocked {
		return cmp.Or(refusal, err)
	}
	return c.withSteps(job)
}

// unlock asks for a manager's secret: up to three times in a terminal, else
// once. If the user skips it, it stays locked and there is no error.
func (c *cli) unlock(links *manager.Links, source vault.Source) (unlocked bool, err error) {
	title := manager.Title(source.Name)
	prompt := title + " " + manager.SecretName(source.Name) + " (Enter to skip)"
	touch := manager.TouchPrompt(source)
	if touch != "" {
		prompt = title + " " + manager.SecretName(source.Name) + " (Enter if it has none)"
	}
	for tries := 1; ; tries++ {
		secret, err := c.secret(prompt)
		if err != nil && !errors.Is(err, io.EOF) {
			return false, err
		}
		if touch != "" {
			c.note(touch)
		}
		// An empty secret is tried too, since a KeePass database may have no other.
		err = c.withSteps(func(progress manager.Progress) error {
			progress("Unlocking "+title, 0, 0)
			return links.Unlock(c.ctx, source, secret)
		})
		switch {
		case !errors.Is(err, manager.ErrWrongSecret):
			return err == nil, err
		case secret == "":
			return false, nil
		case c.Terminal == nil || tries == 3:
			return false, err
		}
		c.note(err.Error() + ".")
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
	defer func() {
		done()
		show("")
	}()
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
