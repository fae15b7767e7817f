package cli

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/spf13/cobra"
)

// fitHelp wraps the descriptions of root's commands and flags at the terminal's width.
func (c *cli) fitHelp(root *cobra.Command) {
	help := root.HelpFunc()
	root.SetHelpFunc(func(cmd *cobra.Command, args []string) {
		limit := columns(c.Stdout)
		if limit == 0 {
			help(cmd, args)
			return
		}
		var page strings.Builder
		cmd.SetOut(&page)
		help(cmd, args)
		cmd.SetOut(c.Stdout)
		for line := range strings.Lines(page.String()) {
			fmt.Fprintln(c.Stdout, fitHelpLine(strings.TrimSuffix(line, "\n"), limit))
		}
	})
}

// described matches a flag or command with the gap before its description.
var described = regexp.MustCompile(`^ +\S.*?  +`)

func fitHelpLine(line string, limit int) string {
	prefix := described.FindString(line)
	if prefix == "" && strings.HasPrefix(line, "  ") {
		return line // an example, which has to stay one line
	}
	return wrap(prefix, line[len(prefix):], limit)
}
