package cli

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"keyturn/internal/manager"
	"keyturn/internal/plain"
	"keyturn/vault"
)

const nothingLinked = `Nothing is linked; see "keyturn link --help".`

func (c *cli) link() *cobra.Command {
	cmd := &cobra.Command{
		Use: "link", Short: "Link a password manager, or list the links",
		Long: "A linked manager's logins are read through its own program, and each changed\npassword is written back to the same entry. With no command, list the links.",
		Example: `  keyturn link keepass ~/Passwords.kdbx
  keyturn link pass
  keyturn link --json`,
	}
	asJSON := cmd.Flags().Bool("json", false, "print JSON")
	cmd.Args = func(_ *cobra.Command, args []string) error {
		if len(args) > 0 {
			return usage("that is not a manager that can be linked", `choose keepass, pass, bitwarden or keyring; for any other, see "keyturn import --help"`)
		}
		return nil
	}
	cmd.AddCommand(
		c.linkKind(manager.KeePass, &cobra.Command{
			Use: "keepass FILE", Short: "Link a KeePass database, through keepassxc-cli", Args: takes(1, 1),
			Example: "  keyturn link keepass ~/Passwords.kdbx --key-file ~/Passwords.keyx",
		}),
		c.linkKind(manager.Pass, &cobra.Command{
			Use: "pass [DIR]", Short: "Link a password store, through pass and gpg", Args: takes(0, 1), Example: "  keyturn link pass",
		}),
		c.linkKind(manager.Bitwarden, &cobra.Command{
			Use: "bitwarden", Short: "Link the Bitwarden account that bw is signed in to", Args: takes(0, 0), Example: "  bw login && keyturn link bitwarden",
		}),
		c.linkKind(manager.Keyring, &cobra.Command{
			Use: "keyring", Short: "Link the web logins in the OS keyring", Args: takes(0, 0), Example: "  keyturn link keyring",
		}))
	return c.command(cmd, func([]string) error { return c.listLinks(*asJSON) })
}

// linking is what the user has asked to link.
type linking struct {
	kind            manager.Kind
	path, keyFile   string
	yubiKey         string
	dryRun, protect bool
}

func (c *cli) linkKind(kind manager.Kind, cmd *cobra.Command) *cobra.Command {
	l, f := linking{kind: kind}, cmd.Flags()
	f.BoolVar(&l.dryRun, "dry-run", false, "only say what would happen")
	if kind != manager.Keyring {
		f.BoolVar(&c.secretOnStdin, "passphrase-stdin", false, "read its "+manager.SecretName(string(kind))+" from standard input")
		f.BoolVar(&l.protect, "protect-vault", false, "first move the vault's key under a passphrase")
	}
	if kind == manager.KeePass {
		f.StringVar(&l.keyFile, "key-file", "", "the database's key `FILE`")
		f.StringVar(&l.yubiKey, "yubikey", "", "the `SLOT[:SERIAL]` of its hardware key, as for keepassxc-cli")
	}
	return c.command(cmd, func(args []string) error {
		l.path = strings.Join(args, "")
		return c.linkManager(l)
	})
}

func (c *cli) linkManager(l linking) error {
	source, err := c.machine().Source(l.kind, l.path)
	if err != nil {
		return err
	}
	source, err = c.machine().WithKeys(source, l.keyFile, l.yubiKey)
	if err != nil {
		return err
	}
	open := c.writingAloud
	if l.dryRun {
		open = c.reading
	}
	s, err := open()
	if err != nil {
		return err
	}
	if !l.dryRun {
		c.note(manager.Cost(l.kind, s.Vault.UsesPassphrase()))
		if err := c.offerPassphrase(s.Vault, l); err != nil {
			return err
		}
	}
	var name string
	var summary manager.Summary
	err = c.unlocking(s.Managers, func(progress manager.Progress) (err error) {
		name, summary, err = s.Managers.Link(c.ctx, source, manager.Options{DryRun: l.dryRun, Progress: progress})
		return err
	})
	if err != nil {
		return err
	}
	c.result(summary.Describe(name))
	if l.dryRun {
		c.note("That was a dry run: nothing was saved.")
		return nil
	}
	v, err := s.Ledger.View()
	if err != nil {
		return err
	}
	for _, linked := range v.Sources {
		if linked.Name == name {
			c.explainLacking(v, linked)
		}
	}
	c.note(`Linked. "keyturn sync" reads it again, and "keyturn unlink ` + name + `" ends the link.`)
	return nil
}

func (c *cli) offerPassphrase(v *vault.Vault, l linking) error {
	switch {
	case l.kind == manager.Keyring || v.UsesPassphrase():
		return nil
	case l.protect:
	case c.Terminal == nil || c.secretOnStdin:
		c.note("--protect-vault sets one.")
		return nil
	default:
		if answer, err := c.ask("Give the vault a passphrase first? [y/N, Ctrl-C to stop]"); err != nil || !strings.HasPrefix(answer, "y") {
			return err
		}
	}
	passphrase, err := c.newPassphrase()
	if err == nil {
		err = v.UsePassphrase(passphrase)
	}
	if err == nil {
		c.note("The vault's key has left the keyring. Its recovery key is the same.")
	}
	return err
}

type linkJSON struct {
	Name      string       `json:"name"`
	Kind      manager.Kind `json:"kind"`
	Path      *string      `json:"path"`
	Synced    *time.Time   `json:"synced"`
	Logins    int          `json:"logins"`
	Owed      int          `json:"owed"`
	Conflicts int          `json:"conflicts"`
	Problem   *string      `json:"problem"`
	Waiting   []owedJSON   `json:"waiting"`
}

type owedJSON struct {
	ID       string  `json:"id"`
	URL      string  `json:"url"`
	Username string  `json:"username"`
	Conflict bool    `json:"conflict"`
	Reason   *string `json:"reason"`
}

func newLinkJSON(s manager.Status) linkJSON {
	row := linkJSON{
		Name: s.Name, Kind: manager.KindOf(s.Name), Path: null(s.Path), Synced: null(s.Synced.UTC().Truncate(time.Second)),
		Logins: s.Logins, Owed: len(s.Owed), Conflicts: len(s.Conflicts), Problem: null(s.Problem), Waiting: []owedJSON{},
	}
	for _, a := range slices.Concat(s.Owed, s.Conflicts, s.Missed) {
		conflict := slices.Contains(s.Conflicts, a)
		row.Waiting = append(row.Waiting, owedJSON{a.ID, a.URL, a.Username, conflict, null(s.Why(a))})
	}
	return row
}

func (c *cli) listLinks(asJSON bool) error {
	_, v, err := c.lastRead()
	if err != nil {
		return err
	}
	records, rows := []linkJSON{}, [][]string{{"NAME", "LOGINS", "SYNCED", "WRITES", "WHERE"}}
	for _, source := range v.Sources {
		records = append(records, newLinkJSON(source))
		rows = append(rows, []string{source.Name, fmt.Sprint(source.Logins), source.LastSync(v.Now), source.Standing(), plain.Text(c.machine().Short(source.Path))})
	}
	switch {
	case asJSON:
		return plain.WriteJSON(c.Stdout, records)
	case len(records) == 0:
		c.note(nothingLinked)
		return nil
	}
	err = table(c.Stdout, rows)
	for _, source := range v.Sources {
		if source.Problem != "" {
			c.note("warning: " + manager.Title(source.Name) + ": " + source.Problem)
		}
		c.explainLacking(v, source)
		c.explainUnreadable(v, source)
	}
	return err
}
