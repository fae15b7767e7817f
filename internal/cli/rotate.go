package cli

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"keyturn/internal/catalog"
	"keyturn/internal/hint"
	"keyturn/internal/ledger"
	"keyturn/internal/plain"
	"keyturn/internal/rotation"
	"keyturn/internal/rotation/assist"
	"keyturn/internal/survey"
	"keyturn/internal/workflow"
)

// rotating is one use of the rotate command.
type rotating struct {
	driving
	due, yes, dryRun, asJSON, twins, ownPassword, assist bool
	recordPath                                           string

	service *workflow.Set
	ids     []string
	// own is the password that --password-stdin gave, once it has been read.
	own string
	// results has what became of the logins that have had their turn, and
	// planned what to report of one that never has it. Both are by entry.
	results, planned map[string]ledger.Result
	// pairsAsked is set if there is nothing more to ask about which logins are one.
	pairsAsked bool
	// acts has what was pressed and sent for each login, and recording the last assisted change.
	acts      map[string][]string
	recording []byte
}

func (c *cli) rotate() *cobra.Command {
	r := &rotating{driving: driving{cli: c}, results: map[string]ledger.Result{}, planned: map[string]ledger.Result{}, acts: map[string][]string{}}
	cmd := &cobra.Command{
		Use: "rotate LOGIN...|--due", Short: "Change passwords", Args: takes(0, math.MaxInt), ValidArgsFunction: c.completeAccounts,
		Long: "Change passwords: automatically where the site has an API, and otherwise by a\nmanual change on its page. With --yes, manual ones are listed as left to do.\nWith --assist, keyturn fills in their forms in a browser window, and proves\neach change by signing in. A site may then send a new-device mail.",
		Example: `  keyturn rotate shop.example
  keyturn rotate shop.example --assist
  keyturn rotate --due --dry-run
  keyturn rotate --due --yes --json`,
	}
	f := cmd.Flags()
	f.BoolVar(&r.due, "due", false, "every login that is breached, reused, weak or stale")
	f.BoolVarP(&r.yes, "yes", "y", false, "make the automatic changes, and any by --assist, without asking")
	f.BoolVar(&r.assist, "assist", false, "change sites without an API in a browser window that keyturn fills in")
	f.BoolVar(&r.dryRun, "dry-run", false, "only show the plan; no secret is sent")
	f.BoolVar(&r.twins, "twins", false, "also update entries that an earlier change of their login left behind")
	f.BoolVar(&r.ownPassword, "password-stdin", false, "read the new password, for one automatic or assisted change")
	f.StringVar(&r.recordPath, "record", "", "with --assist, write what keyturn saw and decided to `FILE`, for a bug report")
	r.addFlags(cmd)
	jsonFlag(cmd, &r.asJSON)
	return c.command(cmd, r.run)
}

func (r *rotating) checkUsage(names []string) error {
	switch {
	case r.due == (len(names) > 0):
		return usage("rotate takes either logins or --due", `for example "keyturn rotate shop.example"`)
	case r.ownPassword && len(names) != 1:
		return usage("--password-stdin is for one login", "no two logins should share a password")
	case r.codes && !r.assist:
		return usage("--codes is for assisted changes", "pass --assist too")
	case r.recordPath != "" && (!r.assist || len(names) != 1):
		return usage("--record is for one assisted change", `for example "keyturn rotate shop.example --assist --record shop.json"`)
	case !r.yes && !r.dryRun && r.Terminal == nil:
		return usage("there is no terminal to confirm on", "pass --yes to make the automatic changes, or --dry-run to see the plan")
	case r.recordPath != "":
		return assist.CheckRecordingPath(r.recordPath)
	}
	return nil
}

func (r *rotating) run(names []string) error {
	if err := r.checkUsage(names); err != nil {
		return err
	}
	plan, err := r.plan(names)
	if err != nil {
		return err
	}
	if r.ownPassword && len(plan.Guided) > 0 && (!r.assist || !r.yes) {
		return hint.New("--password-stdin needs a site with a password API, or --assist --yes", `in a manual change, press n and then O to type your own`)
	}
	r.expect(plan)
	if !r.dryRun && plan.Changes() > 0 {
		err = r.carryOut(plan)
	}
	if errors.Is(err, errDeclined) {
		return err
	}
	return cmp.Or(r.report(), r.saveRecording(), err, r.ctx.Err())
}

// ownSecret returns the password that --password-stdin gives, or "" without that flag.
// It reads only once: a site whose API has gone gets the same password in the browser.
func (r *rotating) ownSecret() (password string, err error) {
	if r.ownPassword && r.own == "" {
		r.own, err = r.requiredSecret("new password")
	}
	return r.own, err
}

func (r *rotating) plan(names []string) (plan rotation.Plan, err error) {
	var v *catalog.View
	if r.service, v, err = r.current(); err != nil {
		return plan, err
	}
	if r.due {
		if err := r.withProgress("Rating passwords", func(p ledger.Progress) error { return r.service.Survey.Score(r.ctx, p) }); err != nil {
			return plan, err
		}
		if v, err = r.service.Ledger.View(); err != nil {
			return plan, err
		}
		r.ids = v.Due()
	}
	for _, name := range names {
		it, err := v.Find(name)
		if err != nil {
			return plan, err
		}
		if !slices.Contains(r.ids, it.ID) {
			r.ids = append(r.ids, it.ID)
		}
	}
	// A single login's turn is now. In a longer run, each is asked about at its own.
	if len(names) == 1 && !r.dryRun && !r.yes {
		r.pairsAsked = true
		if err := r.askPairs(r.service, r.ids[0]); err != nil {
			return plan, err
		}
	}
	report, done := r.progress("Checking sites")
	defer done()
	return r.service.Runs.Plan(r.ctx, r.ids, !r.due, report)
}

// expect notes what to report of each login if it never has its turn, as in a dry run.
func (r *rotating) expect(plan rotation.Plan) {
	for _, left := range plan.Left {
		r.planned[left.ID] = left
	}
	for _, it := range plan.Automatic {
		r.planned[it.ID] = ledger.Result{ID: it.ID, Outcome: ledger.Skipped, Reason: r.notYet(it)}
	}
	for _, it := range plan.Guided {
		switch {
		case r.dryRun && r.assists(it):
			r.planned[it.ID] = ledger.Result{ID: it.ID, Outcome: ledger.Skipped, Reason: "dry run: it would be changed in a browser window"}
		case r.dryRun && r.assist:
			r.planned[it.ID] = ledger.Failed(it.ID, ledger.Manual, r.service.Assist.Offers(it))
		default:
			r.planned[it.ID] = rotation.Unattended(it)
		}
	}
}

// notYet is the reason of an automatic change that has not had its turn.
func (r *rotating) notYet(it catalog.Item) string {
	switch needed := survey.Approval(it); {
	case !r.dryRun:
		return "stopped before its turn"
	case needed != nil:
		return "dry run: automatic with --trust " + strings.Join(needed.Hosts, " --trust ")
	}
	return "dry run: it would be changed automatically" + r.wait(it)
}

// wait words the rate limit that a change would wait out, or returns "".
func (r *rotating) wait(it catalog.Item) string {
	if left := r.service.SAPI.NotBefore(it).Sub(r.service.Clock.Now()); left >= time.Second {
		return ", once the site's rate limit ends in " + plain.Span(left)
	}
	return ""
}
