package cli

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/spf13/cobra"

	"keyturn/internal/catalog"
	"keyturn/internal/hint"
	"keyturn/internal/plain"
	"keyturn/internal/rotation/assist"
	"keyturn/internal/workflow"
	"keyturn/vault"
)

type verifyJSON struct {
	ID       string         `json:"id"`
	URL      string         `json:"url"`
	Username string         `json:"username"`
	Result   assist.Finding `json:"result"`
	Reason   string         `json:"reason"`
	Acts     []string       `json:"acts"`
}

// verifying is one use of the verify command.
type verifying struct {
	driving
	yes, asJSON bool

	service *workflow.Set
	// view is the vault as it was before the first test.
	view *catalog.View
	// named has the accounts in the order asked, and verdicts the result of each login that has had its turn.
	named    []catalog.Item
	verdicts map[string]assist.Verdict
}

func (c *cli) verify() *cobra.Command {
	v := &verifying{driving: driving{cli: c}, verdicts: map[string]assist.Verdict{}}
	cmd := &cobra.Command{
		Use: "verify LOGIN...", Short: "Test saved passwords by signing in", Args: takes(1, math.MaxInt), ValidArgsFunction: c.completeAccounts,
		Long: `Sign in with the saved password in a browser window, and change nothing. Each
site may send a new-device mail. A password that has failed is sent again only
if you say so. Of two passwords that are saved for one login, the likelier is
tested, and the other only if you say so.`,
		Example: `  keyturn verify shop.example
  keyturn verify shop.example forum.example --yes --json`,
	}
	cmd.Flags().BoolVarP(&v.yes, "yes", "y", false, "sign in without asking first")
	v.addFlags(cmd)
	jsonFlag(cmd, &v.asJSON)
	return c.command(cmd, v.run)
}

func (v *verifying) run(names []string) (err error) {
	if !v.yes && v.Terminal == nil {
		return usage("there is no terminal to confirm on", "pass --yes to sign in")
	}
	if v.service, v.view, err = v.current(); err != nil {
		return err
	}
	for _, name := range names {
		if err := v.add(name); err != nil {
			return err
		}
	}
	logins := v.logins()
	if err := v.warn(logins); err != nil {
		return err
	}

	v.unlockCodes(v.service, logins...)
	release := v.service.Assist.Keep()
	for _, it := range logins {
		v.test(it)
	}
	release()
	return v.report()
}

// add notes the account that a name stands for. If that is one login with several passwords, it is the likeliest.
func (v *verifying) add(name string) error {
	it, err := v.view.Find(name)
	if rivals := v.rivalsNamed(err); rivals != nil {
		v.note(rivals[0].Label() + " is saved with " + plain.Count(len(rivals), "password") + ", the likeliest first:")
		for _, rival := range rivals {
			say(v.Stderr, "  "+rival.ID+"  ", rival.Traits())
		}
		it, err = rivals[0], nil
	}
	if err == nil {
		v.name(it)
	}
	return err
}

func (v *verifying) name(it catalog.Item) {
	if !slices.ContainsFunc(v.named, func(other catalog.Item) bool { return other.ID == it.ID }) {
		v.named = append(v.named, it)
	}
}

// rivalsNamed returns the rivals that an unclear name fits, if it fits nothing else.
func (v *verifying) rivalsNamed(err error) []catalog.Item {
	unclear, ok := errors.AsType[*catalog.NameError](err)
	if !ok || len(unclear.Matches) == 0 {
		return nil
	}
	rivals := v.view.Rivals(unclear.Matches[0])
	entries := catalog.EntryIDs(rivals)
	if slices.ContainsFunc(unclear.Matches, func(it catalog.Item) bool { return !entries[it.ID] }) {
		return nil
	}
	return rivals
}

// logins returns the first of the named accounts of each login.
func (v *verifying) logins() (logins []catalog.Item) {
	seen := map[string]bool{}
	for _, it := range v.named {
		if !seen[it.Login] {
			seen[it.Login] = true
			logins = append(logins, it)
		}
	}
	return logins
}

// warn says what the tests will cost, and asks unless --yes was given.
func (v *verifying) warn(logins []catalog.Item) error {
	offered := slices.DeleteFunc(slices.Clone(logins), func(it catalog.Item) bool {
		return it.Pending != nil || v.service.Assist.Offers(it) != nil
	})
	switch {
	case len(offered) > 1:
		v.note(assist.ManyTestsNotice(len(offered)))
	case len(offered) == 1 && !v.yes:
		v.note("keyturn signs in as " + offered[0].Label() + " in a browser window. The site may send a new-device mail.")
	}
	if v.yes || len(offered) == 0 {
		return nil
	}
	return v.confirm("Test "+plain.Count(len(offered), "login")+"?", "--yes")
}

// test gives a login its turn, unless it has had one, and follows the result up.
func (v *verifying) test(it catalog.Item) {
	if _, tested := v.verdicts[it.Login]; tested {
		return
	}
	if v.ctx.Err() != nil {
		v.conclude(it, assist.Verdict{Result: assist.Unknown, Reason: "stopped before its turn"})
		return
	}
	verdict := v.attended(it, func(person assist.Person) assist.Verdict { return v.service.Assist.Verify(v.ctx, it.ID, person) })
	v.conclude(it, verdict)

	dispute, disputed := it.Dispute()
	rivals := slices.DeleteFunc(v.view.Rivals(it), func(rival catalog.Item) bool { return rival.Login == it.Login })
	switch {
	case verdict.Result == assist.Unknown:
		v.adviseUnknown(it, verdict.Err)
	case disputed:
		v.followDispute(it, dispute, verdict.Result)
	case len(rivals) > 0:
		v.followRivals(it, rivals, verdict.Result)
	case verdict.Result == assist.Fails:
		v.adviseFailed(it)
	}
}

// attended runs a test with the person at the terminal, if there is one.
func (v *verifying) attended(it catalog.Item, test func(assist.Person) assist.Verdict) assist.Verdict {
	person := v.person(v.service, it)
	done := v.newAttendant("Signing in as "+it.Label()+" in a browser window…", false).attend(&person)
	defer done()
	return test(person)
}

// conclude keeps a login's result. Text shows it at once, as the next test takes a while.
func (v *verifying) conclude(it catalog.Item, verdict assist.Verdict) {
	v.verdicts[it.Login] = verdict
	if v.asJSON {
		return
	}
	name := it.Label()
	if it.Conflict {
		name += " (" + it.ID + ")"
	}
	say(v.Stdout, fmt.Sprintf("%-12s ", verdict.Result), name+": "+verdict.Reason)
	printActs(v.Stdout, verdict.Acts)
}

func (v *verifying) hint(it catalog.Item, next string) { say(v.Stderr, "hint: ", it.Name+": "+next) }

func (v *verifying) adviseUnknown(it catalog.Item, err error) {
	if errors.Is(err, vault.ErrUnconfirmed) {
		v.hint(it, `"keyturn resolve `+v.view.Handle(it)+` --assist" tests the new password`)
	} else if next := hint.Of(err); next != "" {
		v.hint(it, next)
	}
}

// adviseFailed names the ways on from a password that does not sign in.
func (v *verifying) adviseFailed(it catalog.Item) {
	handle := v.view.Handle(it)
	reset := `reset it on the site's sign-in page ("keyturn open ` + handle + `")`
	if it.Method() == catalog.Automatic {
		reset = `reset it with "keyturn reset start ` + handle + `"`
	}
	v.hint(it, reset+`, save the right one with "keyturn edit `+handle+` --password-stdin", or delete the login with "keyturn rm `+handle+`"`)
}

// mayTryAnother asks before a second password is spent on one account. --yes is no answer to that.
func (v *verifying) mayTryAnother(which string) bool {
	if v.Terminal == nil || v.ctx.Err() != nil {
		return false
	}
	_ = dropTypeAhead(v.Terminal) // the read below finds a terminal that has gone
	return v.confirm("Try "+which+"? A second failure brings a lock nearer.", "") == nil
}

// followRivals goes on from the test of one of several passwords that are saved for a login.
func (v *verifying) followRivals(it catalog.Item, rivals []catalog.Item, result assist.Finding) {
	if result == assist.Works {
		for _, rival := range rivals {
			v.hint(it, `its other saved password (`+rival.Traits()+`) can go: "keyturn rm `+rival.ID+`"`)
		}
		return
	}
	untried := slices.DeleteFunc(rivals, func(rival catalog.Item) bool {
		return rival.FailedSignIn() || v.verdicts[rival.Login].Result == assist.Fails
	})
	if len(untried) == 0 {
		v.adviseFailed(it)
		return
	}
	next := untried[0]
	switch {
	case slices.ContainsFunc(v.named, func(named catalog.Item) bool { return named.Login == next.Login }):
		// It was asked for, and has its own turn.
	case v.mayTryAnother("its other saved password (" + next.Traits() + ")"):
		v.name(next)
		v.test(next)
	default:
		v.hint(it, `"keyturn verify `+next.ID+`" tests its other saved password`)
	}
}

// followDispute goes on from the test of a password that a linked manager disagrees with.
func (v *verifying) followDispute(it catalog.Item, dispute catalog.Dispute, result assist.Finding) {
	overwrite := `"keyturn edit ` + v.view.Handle(it) + ` --conflict overwrite" gives it this one`
	adopt := `"keyturn edit ` + v.view.Handle(it) + ` --conflict adopt" takes it`
	if result == assist.Works {
		v.hint(it, dispute.Manager+" holds another password; "+overwrite)
		return
	}
	if !v.mayTryAnother("the password in " + dispute.Manager + " (" + dispute.Theirs + ")") {
		v.hint(it, dispute.Manager+" holds another password; "+adopt)
		return
	}
	theirs := v.attended(it, func(person assist.Person) assist.Verdict {
		return v.service.Assist.VerifyOther(v.ctx, it.ID, dispute.Password, person)
	})
	v.note("The password in " + dispute.Manager + ": " + theirs.Reason + ".")
	switch theirs.Result {
	case assist.Works:
		v.hint(it, adopt)
	case assist.Fails:
		v.adviseFailed(it)
	}
}

// report prints the JSON, and fails unless every password works.
func (v *verifying) report() error {
	rows, allWork := []verifyJSON{}, true
	for _, it := range v.named {
		verdict := v.verdicts[it.Login]
		rows = append(rows, verifyJSON{it.ID, it.URL, it.Username, verdict.Result, verdict.Reason, append([]string{}, verdict.Acts...)})
		allWork = allWork && verdict.Result == assist.Works
	}
	if v.asJSON {
		if err := plain.WriteJSON(v.Stdout, rows); err != nil {
			return err
		}
	}
	if !allWork {
		return exitError{code: exitFailed}
	}
	return nil
}
