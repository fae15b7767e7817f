package cli

import (
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"keyturn/internal/catalog"
	"keyturn/internal/details"
	"keyturn/internal/oauth"
	"keyturn/internal/rotation/api"
	"keyturn/internal/rotation/reset"
)

func (c *cli) resetStart() *cobra.Command {
	cmd := &cobra.Command{
		Use: "start LOGIN", Short: "Begin a reset",
		Example: "  keyturn reset start tax.example\n  keyturn reset start tax.example --channel postal --yes",
	}
	var req reset.Request
	var trusted []string
	f := cmd.Flags()
	f.StringVar(&req.Channel, "channel", "", "how the site should reach you, such as email or postal")
	f.StringVar(&req.Locale, "locale", "", "the language of its message (default: yours)")
	f.BoolVar(&req.Propose, "propose-challenge", false, "make the challenge here instead of being sent a code")
	f.BoolVar(&req.Replace, "replace", false, "give up a reset that is under way")
	yes := f.BoolP("yes", "y", false, "do not ask")
	trustFlag(cmd, &trusted)
	return c.onAccount(cmd, func(t target, _ []string) (err error) {
		if req.Locale != "" {
			req.Locale = reset.LanguageTag(req.Locale)
			if req.Locale == "" {
				return usage("--locale names no language", "give a tag such as de-DE")
			}
		}
		if t.Resetting(c.Clock.Now()) && !req.Replace {
			// Only the site can say that the first has run out.
			if err := t.Resets.Poll(c.ctx, t.ID); err != nil {
				return err
			}
			if t.Item, err = t.fresh(); err != nil {
				return err
			}
		}
		if t.Resetting(c.Clock.Now()) && !req.Replace {
			if *yes || c.Terminal == nil {
				return details.ErrResetExists
			}
			if err := c.confirm("A reset is under way. Give up its code and start another?", "--replace"); err != nil {
				return err
			}
			req.Replace = true
		}
		if c.Terminal != nil && !*yes {
			if err := c.askPairs(t.Set, t.ID); err != nil {
				return err
			}
		}
		if err := c.approve(t.Set, t.ID, trusted, !*yes); err != nil {
			return err
		}
		offer, err := t.Resets.Offer(c.ctx, t.ID)
		if err != nil {
			return err
		}
		if err := c.brief(t, offer, &req, *yes); err != nil {
			return err
		}
		return c.startReset(t, offer, req, *yes)
	})
}

// brief shows the channels, and unless yes lets a person choose one and read its instructions.
func (c *cli) brief(t target, offer reset.Offer, req *reset.Request, yes bool) (err error) {
	for _, channel := range offer.Channels {
		if req.Channel == "" || strings.EqualFold(req.Channel, channel.Name) {
			fmt.Fprintln(c.Stderr, channel.Name)
			field(c.Stderr, "takes", channel.Timeline)
			field(c.Stderr, "notes", channel.Notes)
			field(c.Stderr, "instructions", channel.Instructions)
			field(c.Stderr, "warning", channel.Problem)
		}
	}
	if yes {
		return nil
	}
	if c.Terminal != nil && req.Channel == "" && len(offer.Channels) == 1 {
		req.Channel = offer.Channels[0].Name
	} else if c.Terminal != nil && req.Channel == "" && len(offer.Channels) > 1 {
		if req.Channel, err = c.ask("Which channel? (empty lets the site choose)"); err != nil {
			return err
		}
	}
	if err := offer.Has(req.Channel); err != nil {
		return err
	}
	if link := offer.Channel(strings.ToLower(req.Channel)).Instructions; link != "" && c.Terminal != nil && c.Browser.Available() {
		if c.confirm("Open the instructions first?", "--yes") == nil {
			c.browse(link)
		}
	}
	return c.confirm("Start a reset of "+t.Label()+" "+catalog.ByChannel(req.Channel)+"?", "--yes")
}

func (c *cli) startReset(t target, offer reset.Offer, req reset.Request, yes bool) error {
	waits := &countdown{cli: c}
	err := t.Resets.Start(c.ctx, t.ID, offer, req, waits.of(t.Name))
	waits.stop()
	if errors.Is(err, api.ErrNeedsLogin) && !yes {
		if err = c.signIn(t, oauth.Options{}); err == nil {
			return c.startReset(t, offer, req, true)
		}
	}
	if err != nil {
		return err
	}
	it, err := t.fresh()
	if err != nil {
		return err
	}
	c.printReset(it)
	c.note(reset.DescribeStart(it.Reset, req.Channel))
	c.note(`Follow it with "keyturn reset status", and finish with "keyturn reset complete ` + t.handle + `".`)
	return nil
}
