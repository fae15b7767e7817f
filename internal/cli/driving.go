package cli

import (
	"context"
	"errors"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"keyturn/internal/catalog"
	"keyturn/internal/manager"
	"keyturn/internal/rotation/assist"
	"keyturn/internal/workflow"
)

// driving is what the commands that drive a browser share: rotate, verify and resolve.
type driving struct {
	*cli
	trusted []string
	codes   bool
}

func (d *driving) addFlags(cmd *cobra.Command) {
	trustFlag(cmd, &d.trusted)
	cmd.Flags().BoolVar(&d.codes, "codes", false, "take TOTP codes from the login's entry in a linked manager")
	cmd.Flags().BoolVar(&d.secretOnStdin, "passphrase-stdin", false, "read a locked manager's master password from standard input")
}

// codeSource returns where a login's codes come from, if --codes allows that and it has such an entry.
func (d *driving) codeSource(s *workflow.Set, it catalog.Item) (assist.CodeSource, bool) {
	if !d.codes {
		return assist.CodeSource{}, false
	}
	v, err := s.Ledger.View()
	if err != nil {
		return assist.CodeSource{}, false // the route reads the vault too, and reports
	}
	return s.Assist.CodeSourceOf(v, it)
}

// unlockCodes unlocks the managers that the logins' codes come from, so that no
// prompt holds up the browser later. One that stays locked only gives no codes.
func (d *driving) unlockCodes(s *workflow.Set, logins ...catalog.Item) {
	asked := map[string]bool{}
	for _, it := range logins {
		source, linked := d.codeSource(s, it)
		if !linked || asked[source.Managers] || s.Assist.Offers(it) != nil {
			continue
		}
		asked[source.Managers] = true
		err := d.unlocking(s.Managers, func(progress manager.Progress) error {
			progress("Asking "+source.Managers, 0, 0)
			_, err := source.Code(d.ctx)
			return err
		})
		if err != nil && !errors.Is(err, manager.ErrNoSeed) && d.ctx.Err() == nil {
			d.complain("warning", err)
		}
	}
}

// person returns who is in charge of a login's turn in the browser, as far as the flags say.
func (d *driving) person(s *workflow.Set, it catalog.Item) assist.Person {
	person := assist.Person{Trusted: d.trusted}
	if source, linked := d.codeSource(s, it); linked {
		person.Codes = func(ctx context.Context) (assist.Code, error) {
			d.note(source.Touch)
			return source.Code(ctx)
		}
	}
	return person
}

// resultIndent lines text up with what follows a result's first word.
const resultIndent = "             "

// printActs lists what was pressed and sent, beneath a result.
func printActs(w io.Writer, acts []string) {
	if len(acts) > 0 {
		say(w, resultIndent, "keyturn "+strings.Join(acts, "; "))
	}
}
