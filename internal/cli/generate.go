package cli

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"keyturn/internal/password"
	"keyturn/internal/survey"
	"keyturn/vault"
)

func (c *cli) generate() *cobra.Command {
	cmd := &cobra.Command{
		Use: "generate [SITE]", Short: "Print new passwords", Args: takes(0, 1), ValidArgsFunction: cobra.NoFileCompletions,
		Long:    "Print passwords that meet a site's rules, or the given ones. With both SITE and\n--rules, the rules are remembered for that site if you have a vault.",
		Example: "  keyturn generate shop.example\n  keyturn generate --rules \"maxlength: 12; required: digit; allowed: lower\"",
	}
	rules := cmd.Flags().String("rules", "", "rules in the passwordrules language")
	count, length := cmd.Flags().Int("count", 1, "how many"), cmd.Flags().Int("length", password.DefaultLength, "the length, where the rules allow it")
	return c.command(cmd, func(args []string) (err error) {
		if *count < 1 || *length < 1 || *length > password.MaxLength {
			return usage("--count or --length is out of range", fmt.Sprintf("give at least 1, and a length of at most %d", password.MaxLength))
		}
		recipe := survey.Recipe{Style: password.CommonSymbols(), Source: "the rules that you gave"}
		if recipe.Rules, err = password.Parse(*rules); err != nil {
			return asUsage(err)
		}
		if len(args) == 1 {
			if recipe, err = c.siteRecipe(args[0], *rules, recipe); err != nil {
				return err
			}
		}
		recipe.Style.Length = *length
		for i := range *count {
			next, err := recipe.Generate()
			if err = cmp.Or(err, c.ctx.Err()); err != nil {
				return err
			}
			if i == 0 && len(next) != *length && cmd.Flags().Changed("length") {
				c.note(fmt.Sprintf("The rules do not allow that length; using %d.", len(next)))
			}
			fmt.Fprintln(c.Stdout, next)
		}
		return nil
	})
}

// siteRecipe returns the site's recipe, or given if the user wrote rules for it.
func (c *cli) siteRecipe(address, rules string, given survey.Recipe) (survey.Recipe, error) {
	v, err := c.openVault()
	if err != nil && !errors.Is(err, vault.ErrNoVault) {
		c.note("warning: rules kept in the vault are not used: " + err.Error())
	}
	s := c.workflows(v)
	recipe, err := s.Survey.RecipeForSite(address)
	if err != nil || rules == "" {
		if err == nil {
			c.note("Rules: " + recipe.String())
		}
		return recipe, err
	}
	if s.Vault != nil {
		if err = s.Survey.SetRules(address, rules); err == nil {
			c.note("These rules are now remembered for " + address + ".")
		}
	}
	return given, err
}
