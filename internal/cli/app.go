package cli

import (
	"keyturn/internal/hint"
	"keyturn/internal/plain"
	"keyturn/internal/workflow"
)

var errNoScreen = usage("the app needs a terminal", `for scripts there are commands; see "keyturn --help"`)

func (c *cli) launch(l Launch) error {
	l.Browser, l.Clipboard = c.Browser, c.Clipboard
	return c.App(c.ctx, l)
}

func (c *cli) app([]string) error {
	if c.App == nil {
		// A script that meant to set keyturn up learns both things at once.
		return hint.With(errNoScreen, hint.Of(errNoScreen)+"; without a keyring they need "+passphraseFile)
	}
	s, created, err := c.writing()
	if err != nil {
		return err
	}
	if err := c.launch(Launch{Service: s, FirstRun: created}); err != nil {
		return err
	}
	s.Managers.Touched() // the app has offered to write them
	if v, err := s.Ledger.View(); err == nil {
		c.remindLinked(v)
	}
	return c.remind(s)
}

// remind says what is left undone when the user leaves.
func (c *cli) remind(s *workflow.Set) error {
	v, err := s.Ledger.View()
	if err != nil {
		return err
	}
	c.remindUnlinked(v)
	if n := v.Tally.Unconfirmed; n > 0 {
		c.note(plain.Count(n, "change") + ` unconfirmed. Both passwords are saved; run "keyturn resolve ` + v.Handle(v.Items[0]) + `".`)
		return exitError{code: exitUnconfirmed}
	}
	return nil
}
