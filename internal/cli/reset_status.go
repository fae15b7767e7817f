package cli

import (
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"keyturn/internal/catalog"
	"keyturn/internal/plain"
	"keyturn/internal/rotation/reset"
	"keyturn/internal/workflow"
)

type resetJSON struct {
	ID           string     `json:"id"`
	URL          string     `json:"url"`
	Username     string     `json:"username"`
	Channel      *string    `json:"channel"`
	Status       string     `json:"status"`
	ValidUntil   *time.Time `json:"valid_until"`
	NextCheck    *time.Time `json:"next_check"`
	Instructions *string    `json:"instructions"`
	Attention    bool       `json:"attention"`
	Reason       string     `json:"reason"`
}

func (c *cli) resetStatus() *cobra.Command {
	var asJSON bool
	cmd := &cobra.Command{
		Use: "status [LOGIN]", Short: "Ask about the resets that are due for it", Args: takes(0, 1), ValidArgsFunction: c.completeAccount,
		Long:    "Show the resets under way. A site is asked only once its interval has passed, so\nthis can be run as often as you like.",
		Example: "  keyturn reset status --watch\n  keyturn reset status --quiet    # for cron: silent unless you are needed",
	}
	watch := cmd.Flags().Bool("watch", false, "wait until no reset is waiting on its site")
	quiet := cmd.Flags().Bool("quiet", false, "show only the resets that need you")
	jsonFlag(cmd, &asJSON)
	return c.command(cmd, func(args []string) error {
		s, err := c.reading()
		if err != nil {
			return err
		}
		for {
			items, err := c.poll(s, args)
			if err != nil {
				return err
			}
			if next := c.nextWake(items); *watch && !next.IsZero() && !c.offline {
				wait := next.Sub(c.Clock.Now())
				c.note("Still waiting; next check in " + plain.Span(wait+time.Second/2) + ".")
				if err := c.Clock.Sleep(c.ctx, wait); err != nil {
					return err
				}
				continue
			}
			if len(items) == 0 && !*quiet && !asJSON {
				c.note("No reset is under way.")
			}
			return c.printResets(slices.DeleteFunc(items, func(it catalog.Item) bool { return *quiet && !c.stateOf(it).Attention }), asJSON)
		}
	})
}

func (c *cli) stateOf(it catalog.Item) catalog.ResetState {
	return catalog.DescribeReset(it.Reset, c.Clock.Now())
}

// poll returns the unfinished resets of the named account, or of all.
func (c *cli) poll(s *workflow.Set, names []string) ([]catalog.Item, error) {
	v, err := s.Ledger.View()
	if err != nil {
		return nil, err
	}
	var ids []string
	for _, name := range names {
		it, err := v.Find(name)
		if err != nil {
			return nil, err
		}
		ids = append(ids, it.ID)
	}
	if err := s.Resets.Poll(c.ctx, ids...); err != nil {
		return nil, err
	}
	if v, err = s.Ledger.View(); err != nil {
		return nil, err
	}
	return slices.DeleteFunc(slices.Clone(v.Items), func(it catalog.Item) bool {
		wanted := len(ids) == 0 || it.ID == ids[0]
		return !wanted || it.Reset == nil || c.stateOf(it).Stage == catalog.ResetDone
	}), nil
}

// nextWake returns when there may next be news without the user's help, or the zero time.
func (c *cli) nextWake(items []catalog.Item) (next time.Time) {
	for _, it := range items {
		state := c.stateOf(it)
		at := state.NextCheck
		if at.IsZero() || it.Reset.NeedsLogin || state.Status == "expired" {
			continue
		}
		if end := it.Reset.ValidUntil; !end.IsZero() && end.Before(at) {
			at = end.Add(time.Second)
		}
		if next.IsZero() || at.Before(next) {
			next = at
		}
	}
	return next
}

func (c *cli) printResets(items []catalog.Item, asJSON bool) error {
	rows := []resetJSON{}
	for _, it := range items {
		r, state := it.Reset, c.stateOf(it)
		if !asJSON {
			c.printReset(it)
		}
		// Rounded up, so that a script which sleeps until then is not early.
		next := state.NextCheck.Add(time.Second - 1).Truncate(time.Second).UTC()
		rows = append(rows, resetJSON{
			it.ID, it.URL, it.Username, null(r.Channel), state.Status, null(r.ValidUntil.UTC()), null(next), null(r.Instructions),
			state.Attention, strings.Join(strings.Fields(state.Summary+" "+state.Warning+" "+state.Next), " "),
		})
	}
	if asJSON {
		return plain.WriteJSON(c.Stdout, rows)
	}
	return nil
}

func (c *cli) printReset(it catalog.Item) {
	w, r, state := c.Stdout, it.Reset, c.stateOf(it)
	when := func(t time.Time) string {
		if t.IsZero() || !state.Alive {
			return ""
		}
		if t.Before(c.Clock.Now()) {
			return t.Local().Format(time.RFC3339)
		}
		return t.Local().Format(time.RFC3339) + ", in " + plain.Span(t.Sub(c.Clock.Now())+time.Second/2)
	}
	c.result(it.Label())
	field(w, state.Status, state.Summary)
	field(w, "warning", state.Warning)
	field(w, "next step", state.Next)
	field(w, "channel", r.Channel)
	field(w, "instructions", r.Instructions)
	field(w, "next check", when(state.NextCheck))
	field(w, "valid until", when(r.ValidUntil))
	if state.Alive {
		field(w, "tries left", reset.DescribeAttempts(r))
	}
}
