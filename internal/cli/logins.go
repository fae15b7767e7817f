package cli

import (
	"errors"
	"fmt"
	"strings"

	"keyturn/internal/catalog"
	"keyturn/internal/hint"
	"keyturn/internal/manager"
	"keyturn/internal/workflow"
)

// noteEntries names the other entries that have taken a login's password, and
// the possible ones that have not.
func (c *cli) noteEntries(v *catalog.View, id string) {
	it, ok := v.Item(id)
	if !ok {
		return
	}
	if others := it.OtherNames(); len(others) > 0 {
		c.note(it.Name + " is one login with " + strings.Join(others, ", ") + ", and every entry has this password.")
	}
	for _, n := range v.LeftBehind(it) {
		say(c.Stderr, "hint: ", n.Of.Label()+` keeps the old password. If it is the same login, run "keyturn edit `+v.Handle(n.Of)+" --same-as "+v.Handle(it)+`".`)
	}
}

// askPairs lets a person say which other logins are one with that of id, before it is changed.
func (c *cli) askPairs(s *workflow.Set, id string) error {
	for {
		v, err := s.Ledger.View()
		if err != nil {
			return err
		}
		open := v.Pairs(id)
		if len(open) == 0 {
			return nil
		}
		c.note(open[0].Question() + " " + open[0].Reason())
		answer, err := c.ask("[y]es, [n]o, or Enter to treat them as separate for now:")
		if err != nil || answer == "" {
			return err
		}
		same := answer == "y" || answer == "yes"
		if !same && answer != "n" && answer != "no" {
			continue
		}
		if err := s.Ledger.Answer(c.ctx, open[0], same); err != nil {
			return err
		}
	}
}

func (c *cli) sameAs(t target, name string) error {
	v, err := t.Ledger.View()
	if err != nil {
		return err
	}
	other, err := v.Find(name)
	if err != nil {
		return err
	}
	return t.Ledger.SameAs(c.ctx, t.ID, other.ID)
}

// separate splits an entry off, and offers it its earlier password back unless the user has named one.
func (c *cli) separate(t target, offer bool) error {
	if err := t.Ledger.Separate(c.ctx, t.ID); err != nil {
		return err
	}
	if !offer || len(t.Entries) == 1 || t.Previous() == "" {
		return nil
	}
	if c.Terminal == nil {
		c.note(`It keeps the login's password. If its site still has an earlier one, "keyturn show ` + t.handle + `" lists them for --restore.`)
		return nil
	}
	question := "Give " + t.Name + " back the password that it had before the last change"
	if where := manager.Destinations(t.Account); len(where) > 0 {
		question += ", here and in " + strings.Join(where, " and ")
	}
	if err := c.confirm(question+"?", "--restore"); errors.Is(err, errDeclined) {
		return nil
	} else if err != nil {
		return err
	}
	return t.Ledger.Restore(c.ctx, t.ID, t.Previous())
}

// restorePassword takes the history's number as show prints it: 1 is the latest.
func (c *cli) restorePassword(t target, number int) error {
	if number < 1 || number > len(t.History) {
		return hint.New(fmt.Sprintf("the history of %s has no number %d", t.Label(), number), `"keyturn show `+t.handle+`" lists it`)
	}
	return t.Ledger.Restore(c.ctx, t.ID, t.History[len(t.History)-number].Password)
}
