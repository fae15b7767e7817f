package cli

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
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

// flagGroups lists a command's flags under headings in its help.
type flagGroups struct {
	cmd     *cobra.Command
	grouped map[string]bool
	text    strings.Builder
}

// groupFlags takes over cmd's usage text. Define some flags, call end, and so on.
func groupFlags(cmd *cobra.Command) *flagGroups {
	g := &flagGroups{cmd: cmd, grouped: map[string]bool{}}
	cmd.Flags().SortFlags = false
	cmd.SetUsageFunc(func(cmd *cobra.Command) error {
		g.end("Other flags") // those that cobra has added since: --help, and the global ones
		_, err := fmt.Fprintf(cmd.OutOrStderr(), "Usage:\n  %s\n\nExamples:\n%s\n%s", cmd.UseLine(), cmd.Example, &g.text)
		return err
	})
	return g
}

// end puts the flags that have been defined since the last call under a heading.
func (g *flagGroups) end(heading string) {
	group := pflag.NewFlagSet(heading, pflag.ContinueOnError)
	group.SortFlags = false
	g.cmd.Flags().VisitAll(func(f *pflag.Flag) {
		if !g.grouped[f.Name] {
			g.grouped[f.Name] = true
			group.AddFlag(f)
		}
	})
	if group.HasFlags() {
		fmt.Fprintf(&g.text, "\n%s:\n%s", heading, group.FlagUsages())
	}
}
