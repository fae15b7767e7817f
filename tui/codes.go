package tui

import (
	"context"
	"errors"

	"keyturn/internal/catalog"
	"keyturn/internal/manager"
	"keyturn/internal/plain"
	"keyturn/internal/prefs"
	"keyturn/internal/rotation/assist"
	"keyturn/tui/internal/form"
	"keyturn/vault"
)

// codeTaker takes one login's TOTP codes from its manager. It asks for consent, and
// for what unlocks the manager, only once a site wants a code. It runs in the worker.
type codeTaker struct {
	screen   *assisted
	source   assist.CodeSource
	prefs    *prefs.Store
	managers *manager.Links
	consent  vault.Consent
}

// codesFor returns assist.Person's Codes for a login, which is nil if none may or can be taken.
func (as *assistant) codesFor(it catalog.Item, screen *assisted) func(context.Context) (assist.Code, error) {
	consent := as.state.codesConsent()
	source, linked := as.route.CodeSourceOf(as.state.view, it)
	if !linked || consent == vault.Declined {
		return nil
	}
	taker := &codeTaker{screen: screen, source: source, prefs: as.prefs, managers: as.managers, consent: consent}
	return taker.code
}

// codesConsent is the user's word on codes from a manager. A command's flags stand in for the setting.
func (s *state) codesConsent() vault.Consent {
	switch {
	case s.launchConsent == nil:
		return s.view.Settings.Codes
	case s.launchConsent.Codes:
		return vault.Granted
	}
	return vault.Declined
}

func (t *codeTaker) code(ctx context.Context) (assist.Code, error) {
	if err := t.getConsent(ctx); err != nil {
		return assist.Code{}, err
	}
	if t.source.Touch != "" {
		t.screen.tasks.Post(t.screen.ui.Saying(t.source.Touch))
	}
	code, err := t.source.Code(ctx)
	if source, locked := manager.Locked(err); locked && t.unlock(ctx, source) {
		return t.source.Code(ctx)
	}
	return code, err
}

func (t *codeTaker) getConsent(ctx context.Context) error {
	if t.consent == vault.NotAsked {
		answer := t.screen.pose(ctx, &question{
			Question: assist.Question{Topic: assist.Doubt, Text: "The site asks for a code. Take such codes from " + t.source.Managers + "?"},
			note:     assist.CodesNotice + " Settings can change your answer.",
		})
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
		t.consent = vault.Declined
		if answer.Yes {
			t.consent = vault.Granted
		}
		if err := t.prefs.Configure(func(s *vault.Settings) { s.Codes = t.consent }); err != nil {
			return err
		}
	}
	if t.consent != vault.Granted {
		return errors.New("you have chosen to type codes yourself")
	}
	return nil
}

// unlock asks for a manager's secret until it is right, or the user would rather type the code.
func (t *codeTaker) unlock(ctx context.Context, source vault.Source) bool {
	title, note := manager.Title(source.Name), "keyturn keeps it in memory until you quit, and never stores it."
	for {
		answer := t.screen.pose(ctx, &question{
			Question: assist.Question{Text: "To take the code from " + title + ", enter its " + manager.SecretName(source.Name) + "."},
			note:     note,
			secret:   form.NewSecret("Password", ""),
		})
		if !answer.Yes {
			return false
		}
		err := t.managers.Unlock(ctx, source, answer.Password)
		if !errors.Is(err, manager.ErrWrongSecret) {
			return err == nil
		}
		note = plain.Text(err.Error()) + "."
	}
}
