package cli

import (
	"errors"
	"fmt"
	"io/fs"
	"strings"

	"github.com/spf13/cobra"

	"keyturn/internal/clock"
	"keyturn/internal/exchange"
	"keyturn/internal/hint"
	"keyturn/internal/plain"
	"keyturn/internal/transfer/format"
	"keyturn/internal/workflow"
)

func (c *cli) export() *cobra.Command {
	cmd := &cobra.Command{
		Use: "export --format FORMAT -o FILE|-", Short: "Write a file that updates your password manager", Args: takes(0, 0),
		Long:    "Write passwords, in plain text, in the form that a password manager imports.\nThe format json is keyturn's own, with history, and can be imported again.\nIn a terminal, --changed without -o writes to a private folder, and deletes the\nfile once you have imported it.",
		Example: "  keyturn export --changed --format firefox -o changed.csv\n  keyturn export --format json -o - | age -p > backup.age",
	}
	var target format.Target
	choiceFlag(cmd, &target, "format", "what to write", append(format.Targets(), exchange.OwnFormat)...)
	changed := cmd.Flags().Bool("changed", false, "only the passwords that are not yet in your manager")
	sinceDay := cmd.Flags().String("since", "", "only the passwords changed on or after `DATE`, whether or not your manager has them")
	path, force := cmd.Flags().StringP("output", "o", "", "the `FILE` to write, or - for standard output"), cmd.Flags().Bool("force", false, "replace an existing file")
	return c.command(cmd, func([]string) error {
		private := *path == "" && *changed && c.Terminal != nil && target != exchange.OwnFormat
		hasDestination := *path != "" || private
		if target == "" || !hasDestination {
			return usage("export needs --format and -o", `for example "keyturn export --changed --format chrome -o changed.csv"`)
		}
		since, err := clock.ParseDate(*sinceDay)
		if err != nil {
			return asUsage(err)
		}
		s, v, err := c.current()
		if err != nil {
			return err
		}
		file, err := exchange.NewExport(v, target, *changed, since)
		if err != nil {
			return err
		}
		c.notes(file.Warnings, file.Skipped)
		if *changed && len(file.IDs) == 0 && *path != "-" {
			c.note("Your manager lacks no password, so no file was written. --since DATE repeats an earlier export.")
			return nil
		}
		if private {
			return c.exportPrivately(s, file, target)
		}
		if err := c.deliver(file, *path, *force); err != nil {
			return err
		}
		c.note("Wrote " + plain.Count(len(file.IDs), "entry") + ", with passwords in plain text.")
		if target != exchange.OwnFormat {
			c.steps(append(target.Steps(), "Delete the file: it holds your passwords as plain text."))
		}
		c.note(file.RepeatNotice())
		return s.Files.Exported(file)
	})
}

func (c *cli) steps(steps []string) {
	for i, step := range steps {
		c.note(fmt.Sprintf("%d. %s", i+1, step))
	}
}

// exportPrivately keeps the file in a private folder for as long as the user is importing it.
func (c *cli) exportPrivately(s *workflow.Set, file *exchange.Export, target exchange.Target) (err error) {
	path, err := file.SavePrivately(s.Machine.Home())
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, exchange.Discard(path)) }()
	c.note("Wrote " + plain.Count(len(file.IDs), "password") + ", in plain text, to " + path)
	c.steps(target.Steps())
	answer, err := c.ask("Is it imported? Either answer deletes the file. [y/N]")
	if err != nil || !strings.HasPrefix(answer, "y") {
		c.note("The passwords are not yet in your manager.")
		return err
	}
	return s.Files.Exported(file)
}

func (c *cli) deliver(file *exchange.Export, path string, force bool) error {
	if path == "-" {
		_, err := c.Stdout.Write(file.Data)
		return err
	}
	err := file.Save(path, force)
	if !errors.Is(err, fs.ErrExist) {
		return err
	}
	if c.Terminal == nil {
		return hint.With(err, "name another file, or pass --force to replace it")
	}
	if err := c.confirm(plain.Text(path)+" exists. Replace it?", "--force"); err != nil {
		return err
	}
	return file.Save(path, true)
}
