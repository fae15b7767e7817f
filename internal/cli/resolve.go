package cli

import (
	"errors"
	"strings"

	"github.com/spf13/cobra"

	"keyturn/internal/hint"
	"keyturn/internal/ledger"
	"keyturn/internal/plain"
	"keyturn/internal/rotation/api"
)

// resolving is one use of the resolve command.
type resolving struct {
	driving
	keep            string
	askSite, assist bool
}

func (c *cli) resolve() *cobra.Command {
	r := &resolving{driving: driving{cli: c}}
	cmd := &cobra.Command{
		Use: "resolve LOGIN", Short: "Settle an unconfirmed change",
		Long: `Find out, or say, which of two passwords works after a change whose outcome is
unknown. The other stays in the login's history.`,
		Example: `  keyturn resolve shop.example
  keyturn resolve shop.example --assist
  keyturn resolve shop.example --ask-site
  keyturn resolve shop.example --keep new`,
	}
	choiceFlag(cmd, &r.keep, "keep", "the password that works", "new", "old")
	cmd.Flags().BoolVar(&r.askSite, "ask-site", false, "let the site's API prove it, trying a saved password at most twice")
	cmd.Flags().BoolVar(&r.assist, "assist", false, "sign in with the new password in a browser window")
	r.addFlags(cmd)
	cmd.MarkFlagsMutuallyExclusive("keep", "ask-site", "assist")
	return c.onAccount(cmd, r.run)
}

func (r *resolving) run(t target, _ []string) error {
	t.Item = t.lead
	switch {
	case t.Pending == nil:
		return ledger.ErrNothingPending
	case r.askSite:
		return r.conclude(t, r.prove(t))
	case r.assist:
		return r.concludeCheck(t, r.check(t))
	case r.keep != "":
		return r.conclude(t, t.Ledger.Resolve(r.ctx, t.ID, t.Pending.Password, r.keep == "new"))
	case r.Terminal == nil:
		return usage("there is no terminal to ask on",
			`pass --assist, --ask-site, --keep new or --keep old; "keyturn show --reveal `+t.handle+`" prints both passwords`)
	}
	return r.askWhichWorks(t)
}

// prove asks the site's API.
func (r *resolving) prove(t target) ledger.Result {
	waits := &countdown{cli: r.cli}
	defer waits.stop()
	return t.SAPI.Prove(r.ctx, t.ID, waits.of(t.Name))
}

// check signs in, in a browser window.
func (r *resolving) check(t target) ledger.Result {
	r.unlockCodes(t.Set, t.Item)
	person := r.person(t.Set, t.Item)
	done := r.newAttendant("Signing in as "+t.Label()+" in a browser window…", false).attend(&person)
	result := t.Assist.Resolve(r.ctx, t.ID, person)
	done()
	if len(result.Acts) > 0 {
		r.note("keyturn " + strings.Join(result.Acts, "; ") + ".")
	}
	if result.Verified && result.Reason == "" {
		result.Reason = "The new password signed in."
	}
	return result.Result
}

// concludeCheck is conclude with advice that does not send the user round in a circle.
func (r *resolving) concludeCheck(t target, result ledger.Result) error {
	if result.Outcome != ledger.Unconfirmed {
		return r.conclude(t, result)
	}
	next := `both passwords stay saved; once you know which works, run "keyturn resolve ` + t.handle + ` --keep new", or "--keep old"`
	if remedy := hint.Of(result.Err); remedy != "" {
		next = remedy + "; " + next
	}
	return exitError{exitUnconfirmed, hint.With(errors.New(result.Reason), next)}
}

// resolution is an answer to the question which password works.
type resolution struct{ word, label string }

var (
	askTheSite = resolution{"ask", "[a]sk the site"}
	checkForMe = resolution{"check", "[c]heck for me"}
	revealBoth = resolution{"reveal", "[r]eveal both"}
	newWorks   = resolution{"new", "[n]ew works"}
	oldWorks   = resolution{"old", "[o]ld works"}
	keepOld    = resolution{"old", "keep the [o]ld one"}
	later      = resolution{"later", "[l]ater"}
)

// choicesFor returns the answers that fit a change, the best first.
func choicesFor(t target, canProve, canCheck bool) (choices []resolution) {
	if t.NeverSubmitted() {
		choices = append(choices, keepOld)
	}
	if canProve {
		choices = append(choices, askTheSite)
	}
	if canCheck {
		choices = append(choices, checkForMe)
	}
	choices = append(choices, revealBoth, newWorks)
	if !t.NeverSubmitted() {
		choices = append(choices, oldWorks)
	}
	return choices
}

// choose asks until the answer is one of choices. No answer means later.
func (r *resolving) choose(choices []resolution) resolution {
	question := ""
	for _, c := range choices {
		question += c.label + ", "
	}
	for {
		answer, err := r.ask(question + "or " + later.label + "?")
		if err != nil || answer == "" {
			return later
		}
		for _, c := range append(choices, later) {
			if answer == c.word || answer == c.word[:1] {
				return c
			}
		}
	}
}

func (r *resolving) describe(t target) {
	r.note("A change of " + t.Label() + " is unconfirmed.")
	field(r.Stderr, "why", t.Doubt())
	field(r.Stderr, "how far", t.HowFar())
	switch {
	case t.NeverSubmitted():
		r.note("The site most likely has the old password, but a page can save one unasked.")
	case t.Objected():
		r.note("The site most likely has the old password, but only a sign-in shows that.")
	default:
		r.note("A sign-in with the new password shows which works.")
	}
}

// vouches makes sure of the user's word on a password that keyturn never submitted.
func (r *resolving) vouches(t target) bool {
	const question = "keyturn never submitted it, and it would replace the old one in linked managers too. Have you signed in with it?"
	return !t.NeverSubmitted() || r.confirm(question, "--keep new") == nil
}

func (r *resolving) askWhichWorks(t target) error {
	r.describe(t)
	canProve, canCheck := api.CanProve(t.Item), t.Assist.Offers(t.Item) == nil
	for r.ctx.Err() == nil {
		var result ledger.Result
		switch answer := r.choose(choicesFor(t, canProve, canCheck)); answer {
		case later:
			return errStillUnconfirmed
		case newWorks, oldWorks, keepOld:
			if answer == newWorks && !r.vouches(t) {
				continue
			}
			return r.conclude(t, t.Ledger.Resolve(r.ctx, t.ID, t.Pending.Password, answer == newWorks))
		case revealBoth:
			secretField(r.Stderr, "old", plain.Secret(t.Password))
			secretField(r.Stderr, "new", plain.Secret(t.Pending.Password))
			continue
		case askTheSite:
			result, canProve = r.prove(t), false
		case checkForMe:
			result, canCheck = r.check(t), false
		}
		if result.Err == nil {
			return r.conclude(t, result)
		}
		r.complain("warning", result.Err)
	}
	return errStillUnconfirmed
}

var errStillUnconfirmed = exitError{exitUnconfirmed, hint.New("the change is still unconfirmed", "both passwords stay saved until you resolve it")}
