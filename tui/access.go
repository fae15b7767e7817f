package tui

import (
	"context"
	"errors"

	"keyturn/internal/catalog"
	"keyturn/internal/desktop"
	"keyturn/internal/practice"
	"keyturn/internal/rotation/api"
	"keyturn/internal/survey"
	"keyturn/tui/internal/dialog"
	"keyturn/tui/internal/draw"
)

// access gets what a site's API needs beyond the password: the user's approval of its host, and a token.
type access struct {
	common
	survey  *survey.Survey
	sapi    *api.Route
	browser desktop.Opener
	demo    practice.Sites

	desk *desk
}

// needsApproval reports whether err asks for a host to be approved.
func needsApproval(err error) bool {
	_, needed := errors.AsType[*survey.ApprovalError](err)
	return needed
}

// askApproval asks about the hosts that err names. Call it only if needsApproval(err).
func (a *access) askApproval(it catalog.Item, err error, then func()) {
	needed, _ := errors.AsType[*survey.ApprovalError](err)
	dialog.Confirm(a.ui, "Approve a host", func(d *draw.Page) {
		d.Heading("May " + needed.Names() + " receive the password of " + it.Label() + "?").Gap()
		d.Warn(draw.Sentence(needed.Error())).Gap()
		d.Text("Say yes only if you know that it runs this site's sign-in. Your answer is kept for this login, and you are asked again if the host changes.")
	}, "approve this host", func() {
		a.tasks.Save(func(ctx context.Context) error { return a.survey.Approve(ctx, it.ID, needed.Hosts) }, then)
	})
}
