package assist

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"keyturn/internal/catalog"
	"keyturn/internal/manager"
	"keyturn/vault"
)

// CodesNotice is what the user must be told before they let keyturn take codes from a manager.
const CodesNotice = "When a site asks for an authenticator's code, keyturn works it out from the TOTP seed in the login's own entry. " +
	"The seed is read at that moment, and never saved."

// CodeSource is where a login's TOTP codes can come from. Use it only with the user's consent.
type CodeSource struct {
	// Managers names the linked managers that would be asked.
	Managers string
	// Touch is set if a hardware key must be touched for each code, and says so.
	Touch string

	links *manager.Links
	ids   []string
}

// CodeSourceOf returns the source of a login's codes, if it has an entry in a manager
// that can keep a seed. It runs no program, so the entry may turn out to have none.
func (r *Route) CodeSourceOf(v *catalog.View, it catalog.Item) (CodeSource, bool) {
	source := CodeSource{links: r.Managers, ids: []string{it.ID}}
	accounts := []*vault.Account{it.Account}
	for _, e := range it.Entries {
		if e.ID != it.ID {
			source.ids, accounts = append(source.ids, e.ID), append(accounts, e.Account)
		}
	}
	titles := manager.CodeSources(accounts...)
	source.Managers = strings.Join(titles, " or ")
	for _, linked := range v.Sources {
		touch := manager.TouchPrompt(linked.Source)
		if touch != "" && slices.Contains(titles, manager.Title(linked.Name)) {
			source.Touch = touch
		}
	}
	return source, len(titles) > 0
}

// Code asks the manager for the current code. Its error may satisfy [manager.Locked].
func (s CodeSource) Code(ctx context.Context) (Code, error) {
	code, err := s.links.Code(ctx, s.ids...)
	if errors.As(err, new(*manager.Error)) {
		return Code{}, fmt.Errorf("no code came from %w", err)
	}
	return Code{Digits: code.Digits, Expires: code.Until}, err
}
