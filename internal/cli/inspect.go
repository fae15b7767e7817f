package cli

import (
	"cmp"
	"fmt"
	"math"
	"strconv"

	"github.com/spf13/cobra"

	"keyturn/internal/forms"
	"keyturn/internal/hint"
	"keyturn/internal/plain"
	"keyturn/internal/rotation/assist"
	"keyturn/internal/site"
)

type inspectJSON struct {
	URL    string      `json:"url"`
	Fields []fieldJSON `json:"fields"`
	Error  *string     `json:"error"`
}

type fieldJSON struct {
	Index   *int       `json:"index"`
	Role    forms.Role `json:"role"`
	Visible bool       `json:"visible"`
}

func (c *cli) inspect() *cobra.Command {
	var asJSON bool
	cmd := &cobra.Command{
		Use: "inspect URL...", Short: "Show the password forms that keyturn finds on a page", Args: takes(1, math.MaxInt), ValidArgsFunction: cobra.NoFileCompletions,
		Long:    "Load pages in a throwaway browser, and show their password forms as an assisted\nchange would read them. It needs no vault, and fills in and presses nothing.\nIt exits 1 if a page does not load.",
		Example: "  keyturn inspect https://shop.example/login\n  keyturn inspect http://localhost:8000/account --json",
	}
	jsonFlag(cmd, &asJSON)
	return c.command(cmd, func(addresses []string) error {
		if c.offline {
			return hint.New("inspect loads pages, and --offline forbids that", "leave out --offline")
		}
		launcher := c.chromium()
		launcher.Headless = launcher.Available() != nil
		rows, failed := []inspectJSON{}, false
		err := assist.Inspect(c.ctx, launcher, addresses, func(address string, page forms.Page, err error) {
			row := inspectJSON{URL: site.WithoutPassword(address), Fields: []fieldJSON{}}
			if err != nil {
				row.Error, failed = null(err.Error()), true
			}
			for _, form := range page.Forms() {
				for _, f := range form.Fields {
					row.Fields = append(row.Fields, fieldJSON{f.Index, f.Role, f.Visible})
				}
			}
			rows = append(rows, row)
			if !asJSON {
				c.showPage(row, page, len(rows) == 1)
			}
		})
		if err == nil && asJSON {
			err = plain.WriteJSON(c.Stdout, rows)
		}
		if err == nil && failed {
			return exitError{code: exitFailed}
		}
		return err
	})
}

func (c *cli) showPage(row inspectJSON, page forms.Page, first bool) {
	if !first {
		fmt.Fprintln(c.Stdout)
	}
	say(c.Stdout, "", row.URL)
	if row.Error != nil {
		say(c.Stdout, "  ", *row.Error)
		return
	}
	if page.URL != row.URL && page.URL != "" {
		say(c.Stdout, "  ", "leads to "+page.URL)
	}
	if page.Status >= 400 {
		say(c.Stdout, "  ", "answers with status "+strconv.Itoa(page.Status))
	}
	if obstacle := page.Obstacle(); obstacle != "" {
		say(c.Stdout, "  ", "needs a person: "+string(obstacle))
	}
	found := page.Forms()
	for _, form := range found {
		title := string(form.Kind) + " form"
		if !form.Visible {
			title += ", hidden"
		} else if form.Unsure {
			title += ", whose signs disagree"
		}
		say(c.Stdout, "  ", title)
		for _, f := range form.Fields {
			place, caption := "nested", short(cmp.Or(f.Caption(), f.Hints))
			if f.Index != nil {
				place = "input " + strconv.Itoa(*f.Index)
			}
			if !f.Visible {
				caption += " (hidden)"
			}
			say(c.Stdout, "    ", fmt.Sprintf("%-16s  %-9s  %s", f.Role, place, caption))
		}
		if form.Button.Ref != "" {
			say(c.Stdout, "    ", fmt.Sprintf("%-27s  %s", "sent by", short(cmp.Or(form.Button.Label, "a button with no name"))))
		} else {
			say(c.Stdout, "    ", "no button is clearly its own")
		}
	}
	if len(found) == 0 {
		say(c.Stdout, "  ", "no password form")
		if leads := page.SignInLeads(); len(leads) > 0 {
			say(c.Stdout, "  ", "to sign in, keyturn would press "+short(cmp.Or(leads[0].Label, leads[0].Href)))
		}
	}
}

// short quotes a page's words within what is left of a line.
func short(text string) string {
	if runes := []rune(text); len(runes) > 34 {
		text = string(runes[:33]) + "…"
	}
	return `"` + text + `"`
}
