package cli

import (
	"fmt"
	"strings"

	"keyturn/internal/catalog"
	"keyturn/internal/manager"
)

// explainLacking says of each write that is stuck what to do about it.
func (c *cli) explainLacking(v *catalog.View, source manager.Status) {
	title := manager.Title(source.Name)
	for _, a := range source.Owed {
		it, _ := v.Item(a.ID)
		if why := source.Why(a); why != "" {
			c.note("not yet in " + title + ": " + it.Label() + ": " + why)
		}
	}
	for _, a := range source.Conflicts {
		it, _ := v.Item(a.ID)
		c.note("conflict: " + it.Label() + " has another password in " + title + `. "keyturn verify ` + v.Handle(it) +
			`" finds out which the site has. Then "keyturn edit ` +
			v.Handle(it) + ` --conflict overwrite" keeps keyturn's, and "--conflict adopt" the manager's. The one that you keep is written to ` +
			destinations(it) + ".")
	}
	for _, a := range source.Missed {
		it, _ := v.Item(a.ID)
		c.note("not in " + title + ": " + it.Label() + ": " + source.Why(a) + `, or end this reminder with "keyturn edit ` + v.Handle(it) + ` --handed-back".`)
	}
}

// explainUnreadable names the first few linked logins whose entries cannot be read.
func (c *cli) explainUnreadable(v *catalog.View, source manager.Status) {
	const most = 5
	for i, a := range source.Unreadable {
		if i == most {
			c.note(fmt.Sprintf("%d more cannot be read in %s.", len(source.Unreadable)-most, manager.Title(source.Name)))
			return
		}
		it, _ := v.Item(a.ID)
		c.note("warning: " + manager.Title(source.Name) + ": " + it.Label() + ": " + source.Why(a))
	}
}

// destinations names the managers that a password given for the login is written to, or returns "".
func destinations(it catalog.Item) string { return strings.Join(it.Destinations(), " and ") }

// updateManagers ends a command that changed passwords by writing them to their
// managers. Whatever becomes of that, the changes stand, and so does the exit code.
func (c *cli) updateManagers() {
	s := c.opened
	if s == nil {
		return
	}
	names := s.Managers.Touched()
	for _, name := range names {
		summary, err := c.syncSource(s.Managers, name, false)
		if _, locked := manager.Locked(err); err != nil && !locked && c.ctx.Err() == nil {
			c.complain("warning", err)
		} else if summary.WrittenBack+summary.Missed > 0 {
			c.note(summary.Wrote(name))
		}
	}
	if len(names) == 0 && !c.endsRun {
		return
	}
	if v, err := s.Ledger.View(); err == nil {
		c.remindLinked(v)
	}
}

// remindLinked says which new passwords the linked managers still lack, and why.
func (c *cli) remindLinked(v *catalog.View) {
	for _, source := range v.Sources {
		c.explainLacking(v, source)
	}
	for _, lack := range v.Lacking() {
		if lack.Source != "" && len(lack.Logins) > lack.Conflicts {
			c.note(lack.String() + `, but safe in the vault: run "keyturn sync".`)
		}
	}
}

// remindUnlinked says which new passwords only a file can bring to their managers.
func (c *cli) remindUnlinked(v *catalog.View) {
	for _, lack := range v.Lacking() {
		if lack.Source == "" {
			c.note(lack.String() + `. To update it, run "keyturn export --changed --format FORMAT -o FILE", or press x in the app.`)
		}
	}
}
