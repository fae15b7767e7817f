package cli

import (
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/spf13/cobra"

	"keyturn/internal/catalog"
	"keyturn/internal/plain"
	"keyturn/internal/site"
	"keyturn/internal/sitedata"
	"keyturn/internal/survey"
	"keyturn/vault"
)

// answers are the app's words for the statuses that JSON gives.
var answers = map[string]string{"supported": "yes", "absent": "none", "unknown": "unknown"}

type verdictJSON struct {
	Status string  `json:"status"`
	Source *string `json:"source"`
	Reason string  `json:"reason"`
	// ListedFor is there only in a verdict from a site list.
	ListedFor string `json:"listed_for,omitempty"`
}

type checkJSON struct {
	Site   string `json:"site"`
	Change struct {
		verdictJSON
		URL    *string `json:"url"`
		Target *string `json:"target"`
		Reset  bool    `json:"reset,omitempty"`
	} `json:"change_password"`
	Passkeys struct {
		verdictJSON
		Enroll *string `json:"enroll"`
		Manage *string `json:"manage"`
		PRF    *string `json:"prf_usage_details"`
		Help   string  `json:"help,omitempty"`
	} `json:"passkeys"`
	SAPI struct {
		verdictJSON
		APIBase  *string  `json:"api_base"`
		Channels []string `json:"channels"`
	} `json:"sapi"`
}

func newCheckJSON(address string, s survey.Checked) checkJSON {
	verdict := func(v vault.Verdict) verdictJSON {
		return verdictJSON{Status: v.Status, Source: null(v.Source), Reason: v.Reason}
	}
	j := checkJSON{Site: site.WithoutPassword(address)}
	j.Change.verdictJSON, j.Change.URL, j.Change.Target = verdict(s.Change), null(s.ChangeURL), null(s.ChangeTarget)
	j.Passkeys.verdictJSON, j.Passkeys.Enroll, j.Passkeys.Manage, j.Passkeys.PRF = verdict(s.Passkeys), null(s.Enroll), null(s.Manage), null(s.PRFUsageDetails)
	j.SAPI.verdictJSON, j.SAPI.APIBase, j.SAPI.Channels = verdict(s.SAPI), null(s.APIBase), append([]string{}, s.Channels...)
	j.Change.ListedFor, j.Change.Reset, j.Passkeys.ListedFor, j.Passkeys.Help = s.Listing.PageFor, s.Listing.Reset, s.Listing.PasskeysFor, s.Listing.Help
	return j
}

func (c *cli) check() *cobra.Command {
	var asJSON bool
	cmd := &cobra.Command{
		Use: "check SITE...", Short: "Say what any site supports, and why", Args: takes(1, math.MaxInt), ValidArgsFunction: cobra.NoFileCompletions,
		Long:    "Ask sites about their change page, passkeys and password API. It needs no vault,\nand exits 0 whatever the verdicts.",
		Example: "  keyturn check shop.example\n  keyturn check a.example https://b.example:8443 --json",
	}
	jsonFlag(cmd, &asJSON)
	return c.command(cmd, func(addresses []string) error {
		s := c.workflows(nil)
		report, done := c.progress("Checking sites")
		sites, err := s.Survey.Check(c.ctx, addresses, report)
		done()
		if err != nil {
			return err
		}
		if asJSON {
			reports := make([]checkJSON, len(sites))
			for i, found := range sites {
				reports[i] = newCheckJSON(addresses[i], found)
			}
			return plain.WriteJSON(c.Stdout, reports)
		}
		for i, found := range sites {
			name := plain.Text(site.WithoutPassword(addresses[i]))
			if origin, err := site.Parse(addresses[i]); err == nil {
				name = origin.Display()
			}
			fmt.Fprintln(c.Stdout, name)
			printVerdicts(c.Stdout, found.Site, found.Listing)
		}
		return nil
	})
}

func printVerdicts(w io.Writer, s *vault.Site, listing catalog.Listing) {
	verdict := func(name string, v vault.Verdict) { field(w, name, answers[v.Status]+": "+v.Reason) }
	verdict("change page", s.Change)
	if s.ChangeTarget != "" {
		field(w, "  opens", s.ChangeURL)
	}
	if s.ChangeTarget != s.ChangeURL {
		field(w, "  leads to", s.ChangeTarget)
	}
	field(w, "  listed for", listing.PageFor)
	field(w, "  note", listing.PageNote)
	verdict("passkeys", s.Passkeys)
	field(w, "  listed for", listing.PasskeysFor)
	if listing.Help != "" {
		field(w, "  help", listing.Help+" (source: "+sitedata.PasskeyCredit+")")
	}
	field(w, "  enroll", s.Enroll)
	field(w, "  manage", s.Manage)
	field(w, "  PRF notice", s.PRFUsageDetails)
	verdict("password API", s.SAPI)
	field(w, "  base", s.APIBase)
	field(w, "  channels", strings.Join(s.Channels, ", "))
}
