package cli

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"keyturn/internal/audit"
	"keyturn/internal/clock"
	"keyturn/internal/ledger"
	"keyturn/internal/prefs"
)

// editing is one use of the edit command.
type editing struct {
	*cli
	flags *pflag.FlagSet

	url, username, changed, changeURL, rules, other, conflict string
	days, snooze, restore                                     int
	fromStdin, separately, twins, handedBack                  bool
	dismiss, undismiss                                        audit.Kind
	passkey                                                   prefs.PasskeyAnswer
}

func (c *cli) edit() *cobra.Command {
	cmd := &cobra.Command{
		Use: "edit LOGIN", Short: "Change what the vault says about a login",
		Long: "Change what the vault says about a login. Nothing is sent to the site, and a\npassword that is replaced stays in the history. A password that you give or\nrestore is also written to the login's entries in your linked managers.",
		Example: `  keyturn edit shop.example --password-stdin
  keyturn edit shop.example --restore 1
  keyturn edit mail.shop.example --same-as shop.example
  keyturn edit bank.example --dismiss weak --days 90
  keyturn edit shop.example --rules "maxlength: 16; required: digit; allowed: lower"`,
	}
	e := &editing{cli: c, flags: cmd.Flags()}
	e.addFlags(cmd)
	return c.onAccount(cmd, e.run)
}

func (e *editing) addFlags(cmd *cobra.Command) {
	f := cmd.Flags()
	groups := groupFlags(cmd)

	f.BoolVar(&e.fromStdin, "password-stdin", false, "read its password from standard input")
	f.IntVar(&e.restore, "restore", 0, "make password `N` of its history, as show numbers them, current again")
	f.StringVar(&e.changed, "changed", "", "the `DATE` of the last change, or \"unknown\"")
	groups.end("Its password")

	f.StringVar(&e.url, "url", "", "its `URL`")
	f.StringVar(&e.username, "username", "", "its `NAME` at the site")
	f.StringVar(&e.changeURL, "change-url", "", "the `URL` of its site's change page; empty forgets it")
	f.StringVar(&e.rules, "rules", "", "your password `RULES` for its site; empty forgets them")
	groups.end("Its site")

	f.IntVar(&e.days, "days", 0, "change it every `N` days; 0 follows the site")
	f.IntVar(&e.snooze, "snooze", 0, "hide its findings for `DAYS`; 0 ends that")
	choiceFlag(cmd, &e.dismiss, "dismiss", "hide one finding", audit.Kinds...)
	choiceFlag(cmd, &e.undismiss, "undismiss", "report it again", audit.Kinds...)
	choiceFlag(cmd, &e.passkey, "passkey", "answer its prompt", prefs.PasskeyEnrolled, prefs.PasskeyLater, prefs.PasskeyNever, prefs.PasskeyAsk)
	groups.end("Reminders")

	f.StringVar(&e.other, "same-as", "", "it is one login with `OTHER`")
	f.BoolVar(&e.separately, "separate", false, "it is a login of its own")
	f.BoolVar(&e.twins, "twins", false, "give its password to entries of its login that have an earlier one")
	groups.end("Which entries are one login")

	f.BoolVar(&e.handedBack, "handed-back", false, "your password manager has its password")
	choiceFlag(cmd, &e.conflict, "conflict", "settle a conflict with a linked manager", "overwrite", "adopt")
	choiceFlag(cmd, &e.conflict, "keyring", "the same as --conflict", "overwrite", "adopt")
	f.BoolVar(&e.secretOnStdin, "passphrase-stdin", false, "with --conflict, read the master password from standard input")
	groups.end("Your password manager")

	cmd.MarkFlagsMutuallyExclusive("same-as", "separate")
	cmd.MarkFlagsMutuallyExclusive("restore", "password-stdin")
	_ = cmd.RegisterFlagCompletionFunc("same-as", e.completeAccounts) // the flag exists
}

// given reports whether any of the flags is on the command line.
func (e *editing) given(names ...string) bool { return slices.ContainsFunc(names, e.flags.Changed) }

func (e *editing) setsPassword() bool { return e.fromStdin || e.given("restore") }

func (e *editing) run(t target, _ []string) error {
	steps := e.steps(t)
	if len(steps) == 0 {
		return usage("no change was named", `see "keyturn edit --help" for the flags`)
	}
	if where := destinations(t.Item); where != "" && e.setsPassword() {
		e.note("This password will also be written to " + where + ".")
	}
	for _, step := range steps {
		if err := step(); err != nil {
			return err
		}
	}
	fmt.Fprintln(e.Stdout, "edited", t.ID)
	if e.setsPassword() || e.given("same-as") {
		if v, err := t.Ledger.View(); err == nil {
			e.noteEntries(v, t.ID)
		}
	}
	return nil
}

// steps returns what the flags ask for. The order matters: an entry is split
// off before it gets a password, and joined to another after.
func (e *editing) steps(t target) (steps []func() error) {
	add := func(wanted bool, step func() error) {
		if wanted {
			steps = append(steps, step)
		}
	}
	add(e.separately, func() error { return e.separate(t, !e.setsPassword()) })
	add(e.given("restore"), func() error { return e.restorePassword(t, e.restore) })
	add(e.fromStdin || e.given("url", "username", "change-url", "days", "changed"), func() error { return e.details(t) })
	add(e.given("same-as"), func() error { return e.sameAs(t, e.other) })
	add(e.given("rules"), func() error { return t.Survey.SetRules(cmp.Or(e.url, t.Address), e.rules) })
	add(e.given("snooze"), func() error { return t.Prefs.Snooze(t.ID, e.snooze) })
	add(e.dismiss != "", func() error { return t.Prefs.Dismiss(t.ID, e.dismiss, true) })
	add(e.undismiss != "", func() error { return t.Prefs.Dismiss(t.ID, e.undismiss, false) })
	add(e.passkey != "", func() error { return t.Prefs.AnswerPasskey(t.ID, e.passkey) })
	add(e.handedBack, func() error { return t.Files.MarkHandedBack(t.Item) })
	add(e.twins, func() error {
		_, err := t.Ledger.CatchUp(e.ctx, t.ID)
		return err
	})
	add(e.conflict == "overwrite", func() error { return e.settleConflict(t, t.Managers.Overwrite) })
	add(e.conflict == "adopt", func() error { return e.settleConflict(t, t.Managers.Adopt) })
	return steps
}

// details saves the flags that make up a ledger.Edit.
func (e *editing) details(t target) error {
	var edit ledger.Edit
	if e.given("url") {
		edit.URL = &e.url
	}
	if e.given("username") {
		edit.Username = &e.username
	}
	if e.given("change-url") {
		edit.ChangeURL = &e.changeURL
	}
	if e.given("days") {
		edit.Days = &e.days
	}
	if e.given("changed") {
		date, err := clock.ParseDate(e.changed)
		if err != nil {
			return asUsage(err)
		}
		edit.Changed = &date
	}
	if e.fromStdin {
		password, err := e.requiredSecret("password")
		if err != nil {
			return err
		}
		edit.Password = &password
	}
	return t.Ledger.Edit(t.ID, edit)
}
