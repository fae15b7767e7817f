package discovery

import (
	"cmp"
	"context"
	"errors"
	"net/http"

	"keyturn/internal/web"
)

const (
	changePath = "/.well-known/change-password"
	// probePath is the W3C's test of whether a site's status codes mean anything.
	probePath = "/.well-known/resource-that-should-not-exist-whose-status-code-should-not-be-200"
	probeName = "a made-up address"
)

func (v *visit) changePage(ctx context.Context) ChangePassword {
	if first := v.get(ctx, v.at(changePath)); first.redirects() || first.refresh != nil {
		v.get(ctx, v.at(probePath)) // before the redirect takes the connection elsewhere
	}
	c := v.follow(ctx, changePath)
	judge := v.judgeTarget
	if c.target() == nil {
		judge = v.judgeInPlace
	}
	status, reason := judge(ctx, c)
	found := ChangePassword{Status: status, Reason: reason}
	if status != Supported {
		return found
	}

	// With the user's cookies the well-known URL lands on the real page, where
	// our request may have ended at a sign-in form.
	found.Source, found.URL = SourceWellKnown, href(v.at(changePath))
	if c.target() != nil {
		found.Target = href(c.target())
	}
	if c.detour {
		page := cmp.Or(c.target(), c.last())
		if v.insecure(page) {
			page = secure(page)
		}
		found.URL = href(page)
	}
	return found
}

// judgeInPlace judges a chain that never left the well-known path.
func (v *visit) judgeInPlace(ctx context.Context, c chain) (Status, string) {
	switch trouble := v.trouble(c, changePath); {
	case errors.Is(c.end.err, errNotWeb):
		return Absent, changePath + " redirects to something that is not a web address"
	case trouble != "":
		return Unknown, trouble
	case c.end.missing():
		return Absent, c.end.answers(changePath)
	case c.end.captcha:
		return Unknown, changePath + " shows a captcha; it must be open to programs"
	case c.end.forbidden():
		return Unknown, c.end.answers(changePath) + "; it must be open to anyone"
	case v.meansMissing(ctx, c.end.status):
		return Absent, c.end.answers(changePath) + ", and so does " + probeName
	case !c.end.ok():
		return Unknown, c.end.answers(changePath) + ", not a redirect to a page"
	}
	switch catchAll, trouble := v.answersEverything(ctx); {
	case trouble != "":
		return Unknown, trouble
	case catchAll:
		return Absent, c.end.answers(changePath) + ", but so does " + probeName
	}
	return Supported, c.end.answers(changePath) + " in place; it should redirect"
}

// judgeTarget judges a chain that led to a page.
func (v *visit) judgeTarget(ctx context.Context, c chain) (Status, string) {
	target := c.target()
	leads := changePath + " leads to " + v.brief(target)
	switch trouble := v.trouble(c, changePath); {
	case errors.Is(c.end.err, web.ErrInside):
		return Unknown, trouble
	case c.isHome():
		return Absent, changePath + " leads only to the home page"
	case c.end.err != nil:
		return Unknown, leads + ": " + trouble
	case c.end.missing():
		return Absent, c.end.answers(leads + ", which")
	case trouble != "", c.end.status != 0 && !c.end.ok() && !c.end.forbidden():
		return Unknown, c.end.answers(leads + ", which")
	}

	probe := v.follow(ctx, probePath)
	switch shared, trouble := probe.shares(target), v.trouble(probe, probeName); {
	case shared && c.end.captcha:
		return Unknown, "every address leads to a captcha at " + v.brief(target)
	case shared:
		return Absent, "every address leads to " + v.brief(target) + ", even a made-up one"
	case trouble != "" && probe.target() == nil:
		return Unknown, leads + ", but the site's redirects are untested: " + trouble
	case v.insecure(target):
		return Supported, leads + " over http; it should use https"
	case c.end.forbidden():
		return Supported, leads + ", which asks for sign-in"
	}
	return Supported, leads
}

// answersEverything runs the W3C's test of the site's status codes. trouble
// says why the test could not be run.
func (v *visit) answersEverything(ctx context.Context) (yes bool, trouble string) {
	probe := v.follow(ctx, probePath)
	trouble = v.trouble(probe, probeName)
	if probe.end.captcha && probe.end.ok() {
		trouble = probeName + " shows a captcha"
	}
	if trouble != "" {
		return false, "the site's status codes are untested: " + trouble
	}
	return probe.end.ok(), ""
}

// meansMissing reports whether status is this site's word for 404. Others,
// such as 403 and 406, are how firewalls turn a program away.
func (v *visit) meansMissing(ctx context.Context, status int) bool {
	return (status == http.StatusBadRequest || status == http.StatusMethodNotAllowed) && v.follow(ctx, probePath).end.status == status
}

// trouble is reply.trouble for the end of a chain. It names an address that
// the guard refused.
func (v *visit) trouble(c chain, subject string) string {
	if errors.Is(c.end.err, web.ErrInside) {
		return "not following a redirect into a private network, to " + v.brief(c.last())
	}
	return c.end.trouble(subject)
}
