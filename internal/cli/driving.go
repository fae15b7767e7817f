package cli

import (
	"io"
	"strings"

	"github.com/spf13/cobra"

	"keyturn/internal/catalog"
	"keyturn/internal/rotation/assist"
	"keyturn/internal/workflow"
)

// driving is what the commands that drive a browser share: rotate, verify and resolve.
type driving struct {
	*cli
	trusted []string
}

func (d *driving) addFlags(cmd *cobra.Command) {
	trustFlag(cmd, &d.trusted)
}

// person returns who is in charge of a login's turn in the browser, as far as the flags say.
func (d *driving) person(_ *workflow.Set, _ catalog.Item) assist.Person {
	return assist.Person{Trusted: d.trusted}
}

// resultIndent lines text up with what follows a result's first word.
const resultIndent = "             "

// printActs lists what was pressed and sent, beneath a result.
func printActs(w io.Writer, acts []string) {
	if len(acts) > 0 {
		say(w, resultIndent, "keyturn "+strings.Join(acts, "; "))
	}
}
