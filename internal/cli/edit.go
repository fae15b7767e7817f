package cli

import (
	"cmp"
	"fmt"

	"github.com/spf13/cobra"

	"keyturn/internal/audit"
	"keyturn/internal/clock"
	"keyturn/internal/ledger"
	"keyturn/internal/prefs"
)

func (c *cli) edit() *cobra.Command {
	cmd := &cobra.Command{
		Use: "edit ACCOUNT", Short: "Change what the vault says about an account",
		Long: "Change what the vault says about an account. Nothing is sent to the site, and a\npassword that is replaced stays in the history. A password that you give or\nrestore is also written to the login's entries in your linked managers.",
		Example: `  keyturn edit shop.example --password-stdin
  keyturn edit shop.example --restore 1
  keyturn edit mail.shop.example --same-as shop.example
  keyturn edit bank.example --dismiss weak --days 90
  keyturn edit shop.example --rules "maxlength: 16; required: digit; allowed: lower"`,
	}
	f := cmd.Flags()
	url, username := f.String("url", "", "the account's address"), f.String("username", "", "its username")
	fromStdin := f.Bool("password-stdin", false, "read its password from standard input")
	changed := f.String("changed", "", "the `DATE` of the last change, or \"unknown\"")
	days, snooze := f.Int("days", 0, "your rotation interval; 0 follows the site"), f.Int("snooze", 0, "hide its findings for `DAYS`; 0 ends that")
	rules := f.String("rules", "", "your password rules for its site; empty forgets them")
	handedBack := f.Bool("handed-back", false, "your password manager has its password")
	twins := f.Bool("twins", false, "give its password to entries of its login that have an earlier one")
	sameAs, separate := f.String("same-as", "", "it is one login with the account `OTHER`"), f.Bool("separate", false, "it is a login of its own")
	restore := f.Int("restore", 0, "make password `N` of its history, as show numbers them, current again")
	changeURL := f.String("change-url", "", "the `URL` of its site's change page; empty forgets it")
	cmd.MarkFlagsMutuallyExclusive("same-as", "separate")
	cmd.MarkFlagsMutuallyExclusive("restore", "password-stdin")
	_ = cmd.RegisterFlagCompletionFunc("same-as", c.completeAccounts) // the flag exists
	f.BoolVar(&c.secretOnStdin, "passphrase-stdin", false, "with --conflict, read the master password from standard input")
	var dismiss, report audit.Kind
	var passkey prefs.PasskeyAnswer
	var conflict string
	choiceFlag(cmd, &dismiss, "dismiss", "hide one finding", audit.Kinds...)
	choiceFlag(cmd, &report, "undismiss", "report it again", audit.Kinds...)
	choiceFlag(cmd, &passkey, "passkey", "answer its prompt", prefs.PasskeyEnrolled, prefs.PasskeyLater, prefs.PasskeyNever, prefs.PasskeyAsk)
	choiceFlag(cmd, &conflict, "conflict", "settle a conflict with a linked manager", "overwrite", "adopt")
	choiceFlag(cmd, &conflict, "keyring", "the same as --conflict", "overwrite", "adopt")

	details := func(t target) (err error) {
		var e ledger.Edit
		if f.Changed("url") {
			e.URL = url
		}
		if f.Changed("username") {
			e.Username = username
		}
		if f.Changed("change-url") {
			e.ChangeURL = changeURL
		}
		if f.Changed("days") {
			e.Days = days
		}
		if f.Changed("changed") {
			date, err := clock.ParseDate(*changed)
			if e.Changed = &date; err != nil {
				return asUsage(err)
			}
		}
		if *fromStdin {
			e.Password = new(string)
			if *e.Password, err = c.requiredSecret("password"); err != nil {
				return err
			}
		}
		return t.Ledger.Edit(t.ID, e)
	}
	return c.onAccount(cmd, func(t target, _ []string) error {
		if where := destinations(t.Item); where != "" && (*fromStdin || f.Changed("restore")) {
			c.note("This password will also be written to " + where + ".")
		}
		asked := false
		for _, step := range []struct {
			wanted bool
			do     func() error
		}{
			{*separate, func() error { return c.separate(t, !f.Changed("restore") && !*fromStdin) }},
			{f.Changed("restore"), func() error { return c.restorePassword(t, *restore) }},
			{*fromStdin || f.Changed("change-url") || f.Changed("url") || f.Changed("username") || f.Changed("days") || f.Changed("changed"), func() error { return details(t) }},
			{f.Changed("same-as"), func() error { return c.sameAs(t, *sameAs) }},
			{f.Changed("rules"), func() error { return t.Survey.SetRules(cmp.Or(*url, t.Address), *rules) }},
			{f.Changed("snooze"), func() error { return t.Prefs.Snooze(t.ID, *snooze) }},
			{dismiss != "", func() error { return t.Prefs.Dismiss(t.ID, dismiss, true) }},
			{report != "", func() error { return t.Prefs.Dismiss(t.ID, report, false) }},
			{passkey != "", func() error { return t.Prefs.AnswerPasskey(t.ID, passkey) }},
			{*handedBack, func() error { return t.Files.MarkHandedBack(t.Item) }},
			{*twins, func() error {
				_, err := t.Ledger.CatchUp(c.ctx, t.ID)
				return err
			}},
			{conflict == "overwrite", func() error { return c.settleConflict(t, t.Managers.Overwrite) }},
			{conflict == "adopt", func() error { return c.settleConflict(t, t.Managers.Adopt) }},
		} {
			if asked = asked || step.wanted; step.wanted {
				if err := step.do(); err != nil {
					return err
				}
			}
		}
		if !asked {
			return usage("no change was named", `see "keyturn edit --help" for the flags`)
		}
		fmt.Fprintln(c.Stdout, "edited", t.ID)
		if v, err := t.Ledger.View(); err == nil && (*fromStdin || f.Changed("restore") || f.Changed("same-as")) {
			c.noteEntries(v, t.ID)
		}
		return nil
	})
}
