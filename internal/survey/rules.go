package survey

import (
	"fmt"
	"strings"

	"keyturn/internal/audit"
	"keyturn/internal/hint"
	"keyturn/internal/password"
	"keyturn/internal/site"
	"keyturn/internal/sitedata"
	"keyturn/vault"
)

// Recipe is how a site's next password is made.
type Recipe struct {
	Rules password.Rules
	Style password.Style
	// Source says whose rules these are; it is empty when none are known.
	Source string
	// Own is the user's rules for the site as written, even if outranked.
	Own string
}

// Generate makes a password by the recipe.
func (r Recipe) Generate() (string, error) {
	next, err := password.Generate(r.Rules, r.Style)
	return next, hint.With(err, "the rules are "+r.String()+": correct them, or choose a password on the site itself")
}

// Check judges a password that the user typed.
func (r Recipe) Check(typed string) error {
	if err := r.Rules.Check(typed); err != nil {
		return hint.With(fmt.Errorf("that password will not do: %w", err), "choose another, or let keyturn generate one")
	}
	return nil
}

// Choose returns own, checked, if the user gave one, and otherwise a generated password.
func (r Recipe) Choose(own string) (string, error) {
	if own != "" {
		return own, r.Check(own)
	}
	return r.Generate()
}

// String words the rules and their source.
func (r Recipe) String() string {
	if r.Source == "" {
		return "none known"
	}
	return r.Rules.String() + " (" + r.Source + ")"
}

// Recipe returns the account's recipe: by its SAPI policy, else the user's
// rules for the site, else the site list's.
func (s *Survey) Recipe(id string) (Recipe, error) {
	it, err := s.Ledger.Item(id)
	if err != nil {
		return Recipe{}, err
	}
	return s.recipe(it.Origin.Host, it.API)
}

// RecipeForSite is Recipe for any address, with or without an account there.
func (s *Survey) RecipeForSite(address string) (Recipe, error) {
	origin, err := site.ParseTyped(address)
	if err != nil {
		return Recipe{}, err
	}
	c, err := s.Ledger.Load()
	if err != nil {
		return Recipe{}, err
	}
	for _, a := range c.Accounts {
		if policyOf(a.API) != (password.Policy{}) && audit.Identify(a).Origin.Host == origin.Host {
			return s.recipe(origin.Host, a.API)
		}
	}
	return s.recipe(origin.Host, vault.API{})
}

func policyOf(api vault.API) password.Policy {
	return password.Tighten(password.Policy(api.Policy), password.Policy(api.Learned))
}

func (s *Survey) recipe(host string, api vault.API) (Recipe, error) {
	c, err := s.Ledger.Load()
	if err != nil {
		return Recipe{}, err
	}
	r := Recipe{Rules: password.Rules{Unicode: true}, Style: password.CommonSymbols()}
	r.Own, _ = sitedata.Lookup(c.Rules, host)
	listed := s.Ledger.Lists().RulesFor(host)
	switch policy := policyOf(api); {
	case policy != (password.Policy{}):
		r.Source = "the site's policy"
		r.Rules, r.Style = password.FromPolicy(policy)
	case r.Own != "":
		r.Source = "your rules"
		r.Rules, err = password.Parse(r.Own)
	case listed.For != "":
		r.Source = "from the site list"
		if site.Registrable(host) != site.Registrable(listed.For) {
			r.Source += ", for " + listed.For
		}
		r.Rules, err = password.Parse(listed.Value)
	}
	return r, err
}

// SetRules remembers the user's rules for a site and its subdomains. Empty
// text forgets them.
func (s *Survey) SetRules(address, text string) error {
	origin, err := site.ParseTyped(address)
	if err != nil {
		return err
	}
	rules, err := password.Parse(text)
	if err != nil {
		return err
	}
	if _, err := password.Generate(rules, password.Style{}); err != nil {
		return hint.With(err, "correct them; nothing was saved")
	}
	return s.Ledger.Update(func(c *vault.Contents) error {
		if c.Rules == nil {
			c.Rules = map[string]string{}
		}
		c.Rules[origin.Host] = strings.TrimSpace(text)
		if c.Rules[origin.Host] == "" {
			delete(c.Rules, origin.Host)
		}
		return nil
	})
}
