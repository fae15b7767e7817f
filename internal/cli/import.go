package cli

import (
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"

	"keyturn/internal/exchange"
	"keyturn/internal/hint"
	"keyturn/internal/manager"
	"keyturn/internal/plain"
	"keyturn/internal/transfer"
	"keyturn/internal/transfer/format"
)

func (c *cli) importCmd() *cobra.Command {
	cmd := &cobra.Command{
		Use: "import FILE|-", Short: "Read another manager's export, or link the keyring's logins", Args: takes(0, 1),
		Long: "Read an export from a browser or password manager; the format is detected.\nImporting again changes nothing, and an old export never undoes a rotation.",
		Example: `  keyturn import passwords.csv --dry-run
  keyturn import bitwarden.json --passphrase-stdin
  keyturn import table.csv --column password=Secret
  keyturn import old.csv --encoding windows-1251
  keyturn import --keyring`,
	}
	f := cmd.Flags()
	dryRun, keyring := f.Bool("dry-run", false, "only say what would happen"), f.Bool("keyring", false, "link the web logins in the OS keyring")
	fromStdin := f.Bool("passphrase-stdin", false, "read the export's passphrase from the first line of input")
	columns := f.StringToString("column", nil, "name a table's url, username, password or title column, as `ROLE=HEADER`")
	encoding := f.String("encoding", "", "the code page of a file that is not Unicode, by a `NAME` such as windows-1251")
	return c.command(cmd, func(args []string) error {
		switch {
		case *keyring == (len(args) == 1):
			return usage("import takes either a file or --keyring", `for example "keyturn import passwords.csv"`)
		case *keyring:
			return c.linkManager(linking{kind: manager.Keyring, dryRun: *dryRun})
		}
		file, err := c.readExport(args[0], format.Options{Columns: *columns, Encoding: *encoding}, *fromStdin)
		if err != nil {
			return err
		}
		summary, err := c.merge(file, *dryRun)
		if err != nil {
			return err
		}
		c.notes(summary.Warnings, summary.Skipped)
		c.result(file.Format + ": " + exchange.DescribeImport(summary))
		if *dryRun {
			c.note("That was a dry run: nothing was saved.")
			return nil
		}
		_, v, err := c.lastRead()
		if err != nil {
			return err
		}
		c.note(exchange.DescribeVault(v))
		if args[0] == "-" {
			return nil
		}
		return c.offerToDelete(args[0], summary)
	})
}

func (c *cli) offerToDelete(path string, summary exchange.Summary) error {
	advice, _ := summary.Disposal()
	c.note(advice)
	if c.Terminal == nil || !exchange.Deletable(path, summary) {
		return nil
	}
	c.note(exchange.DeleteNotice)
	if err := c.confirm("Delete "+plain.Text(path)+"?", ""); err != nil {
		return nil //nolint:nilerr // the import stands, whatever the answer
	}
	return hint.With(os.Remove(path), "the import is saved; delete the file yourself")
}

func (c *cli) readExport(path string, opts format.Options, passphraseFirst bool) (*format.File, error) {
	var r io.Reader = c.in
	if path != "-" {
		f, err := os.Open(path)
		if err != nil {
			return nil, hint.With(err, "name the file that your browser or password manager exported")
		}
		defer func() { _ = f.Close() }()
		if info, err := f.Stat(); err == nil && info.IsDir() {
			return nil, hint.New(path+" is a folder", "name the export file inside it")
		}
		r = f
	}
	if passphraseFirst {
		passphrase, err := c.requiredSecret("passphrase")
		if err != nil {
			return nil, err
		}
		opts.Passphrase = func() (string, error) { return passphrase, nil }
	} else if c.Terminal != nil {
		opts.Passphrase = func() (string, error) { return c.secret("Passphrase of the export") }
	}
	report, done := c.progress("Reading rows")
	defer done()
	opts.Progress = func(rows int) { report(rows, 0) }
	file, err := interruptible(c.ctx, func() (*format.File, error) { return format.Read(r, opts) })
	if err != nil {
		return nil, fmt.Errorf("import %s: %w", path, err)
	}
	return file, nil
}

func (c *cli) merge(file *format.File, dryRun bool) (summary transfer.Summary, err error) {
	if dryRun {
		s, err := c.reading()
		if err != nil {
			return summary, err
		}
		return s.Files.PreviewImport(file)
	}
	s, err := c.writingAloud()
	if err != nil {
		return summary, err
	}
	report, done := c.progress("Rating passwords")
	defer done()
	return s.Files.Import(c.ctx, file, report)
}

func (c *cli) notes(warnings []string, skipped []format.Note) {
	for _, n := range skipped {
		say(c.Stderr, "skipped ", n.Where+": "+n.Reason)
	}
	for _, warning := range warnings {
		say(c.Stderr, "warning: ", warning)
	}
}
