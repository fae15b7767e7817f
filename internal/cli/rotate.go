package cli

import (
	"cmp"
	"errors"
	"maps"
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
	own     string
	results map[string]ledger.Result
	// acts has what was pressed and sent for each login, and recording the last assisted change.
	acts      map[string][]string
	recording []byte
}

func (c *cli) rotate() *cobra.Command {
	r := &rotating{driving: driving{cli: c}, results: map[string]ledger.Result{}, acts: map[string][]string{}}
	cmd := &cobra.Command{
		Use: "rotate ACCOUNT...|--due", Short: "Change passwords", Args: takes(0, math.MaxInt), ValidArgsFunction: c.completeAccounts,
		Long: "Change passwords: through the site's API where it has one, and otherwise by\nguiding you through its page. With --yes, the latter are listed as left to do.\nWith --assist, keyturn fills in their forms in a browser window, and proves\neach change by signing in. A site may then send a new-device mail.",
		Example: `  keyturn rotate shop.example
  keyturn rotate shop.example --assist
  keyturn rotate --due --dry-run
  keyturn rotate --due --yes --json`,
	}
	f := cmd.Flags()
	f.BoolVar(&r.due, "due", false, "every account that is breached, reused, weak or stale")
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
		return usage("rotate takes either accounts or --due", `for example "keyturn rotate shop.example"`)
	case r.ownPassword && len(names) != 1:
		return usage("--password-stdin is for one account", "no two accounts should share a password")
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
		return hint.New("--password-stdin needs a site with a password API, or --assist --yes", `in a guided change, press n and then e to type your own`)
	}
	for _, left := range plan.Left {
		r.results[left.ID] = left
	}
	for _, it := range plan.Guided {
		r.results[it.ID] = rotation.Unattended(it)
		if r.assists(it) && r.dryRun {
			r.results[it.ID] = ledger.Result{ID: it.ID, Outcome: ledger.Skipped, Reason: "dry run: it would be changed in a browser window"}
		} else if r.assist && r.dryRun {
			r.results[it.ID] = ledger.Failed(it.ID, ledger.Manual, r.service.Assist.Offers(it))
		}
	}
	for _, it := range plan.Automatic {
		r.results[it.ID] = ledger.Result{ID: it.ID, Outcome: ledger.Skipped, Reason: r.notYet(it)}
	}
	if !r.dryRun && len(plan.Automatic)+len(plan.Guided) > 0 {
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
	if !r.dryRun && !r.yes {
		if err := r.askNamesakes(r.service, r.ids); err != nil {
			return plan, err
		}
	}
	report, done := r.progress("Checking sites")
	defer done()
	return r.service.Runs.Plan(r.ctx, r.ids, !r.due, report)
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

func (r *rotating) carryOut(plan rotation.Plan) error {
	if !r.yes {
		for _, it := range plan.Automatic {
			r.note("automatic  " + it.Label() + r.wait(it))
		}
		for _, it := range plan.Guided {
			if r.assists(it) {
				r.note("assisted   " + it.Label())
			} else {
				r.note("guided     " + it.Label())
			}
		}
		if err := r.confirm("Change "+plain.Count(len(plan.Automatic)+len(plan.Guided), "password")+"?", "--yes"); err != nil {
			return err
		}
	}
	for _, it := range plan.Automatic {
		if survey.Approval(it) != nil {
			if err := r.approve(r.service, it.ID, r.trusted, !r.yes); err != nil {
				return err
			}
		}
	}
	if err := r.automatic(plan.Automatic); err != nil {
		return err
	}
	for _, it := range plan.Automatic {
		if r.results[it.ID].Outcome == ledger.Manual { // its API has gone
			plan.Guided = append(plan.Guided, it)
		}
	}
	if r.assist && (r.yes || r.App == nil) {
		if err := r.assisted(plan.Guided); err != nil {
			return err
		}
	} else if !r.yes && len(plan.Guided) > 0 && r.App != nil && r.ctx.Err() == nil {
		if err := r.guided(plan.Guided); err != nil {
			return err
		}
	}
	for id, result := range maps.Clone(r.results) {
		if r.twins && result.Outcome == ledger.Changed {
			updated, err := r.service.Ledger.CatchUp(r.ctx, id)
			if err != nil {
				return err
			}
			for _, twin := range updated {
				r.results[twin] = ledger.Result{ID: twin, Outcome: ledger.Changed, Reason: "given its login's new password"}
			}
		}
	}
	return nil
}

func (r *rotating) automatic(items []catalog.Item) error {
	waits := &countdown{cli: r.cli}
	defer waits.stop()
	if r.ownPassword && len(items) == 1 {
		own, err := r.ownSecret()
		if err == nil {
			r.results[items[0].ID] = r.service.SAPI.Change(r.ctx, items[0].ID, own, waits.of(items[0].Name))
		}
		return err
	}
	labels := map[string]string{}
	for _, it := range items {
		labels[it.ID] = it.Label()
	}
	r.service.Runs.ChangeAll(r.ctx, items, func(e rotation.Event) {
		switch {
		case e.Outcome != "":
			r.results[e.ID] = e.Result
		case !e.WaitUntil.IsZero():
			waits.of(labels[e.ID])(e.WaitUntil)
		case r.Terminal != nil:
			waits.stop()
			r.note("Changing " + labels[e.ID] + "…")
		}
	})
	return nil
}

// guided hands the browser's part to the app.
func (r *rotating) guided(items []catalog.Item) error {
	if v, err := r.service.Ledger.View(); err == nil && len(v.Run) > 0 {
		if err := r.confirm("An unfinished run is saved. Replace it with this one?", "--yes"); errors.Is(err, errDeclined) {
			return nil
		} else if err != nil {
			return err
		}
	}
	if err := r.service.Runs.StartRun(rotation.Plan{Guided: items}); err != nil {
		return err
	}
	launch := Launch{Service: r.service, OnlyRun: true}
	if r.assist {
		launch.Assisted = &assist.Consent{Trusted: r.trusted, Report: r.keepReport}
	}
	appErr := r.launch(launch)
	v, err := r.service.Ledger.View()
	if err != nil {
		return err
	}
	finished := true
	for _, step := range rotation.Steps(v) {
		finished = finished && step.Outcome != ""
		if step.Outcome != "" {
			r.results[step.ID] = ledger.Result{ID: step.ID, Outcome: step.Outcome, Reason: step.Reason}
		}
	}
	if !finished && len(items) > 1 {
		r.note(`The run is saved: press R in "keyturn" to resume it.`)
		return appErr
	}
	return cmp.Or(appErr, r.service.Runs.EndRun())
}
