package assist_test

import (
	"context"
	"net/http"
	"slices"
	"strings"
	"testing"

	"keyturn/internal/ledger"
	"keyturn/internal/rotation/assist"
)

// agrees is a person who says yes to the topics given, and notes every question.
func agrees(asked *[]assist.Topic, topics ...assist.Topic) assist.Person {
	return assist.Person{Ask: func(_ context.Context, q assist.Question) assist.Answer {
		*asked = append(*asked, q.Topic)
		return assist.Answer{Yes: slices.Contains(topics, q.Topic)}
	}}
}

func TestQuestions(t *testing.T) {
	browser := share(t)
	short := func(old, next string) (string, int, string) {
		if len(next) > 16 {
			return old, http.StatusOK, "Your password must have at most 16 characters."
		}
		return next, http.StatusOK, "Saved."
	}
	for name, c := range map[string]struct {
		shop *shop
		// The person agrees to all that is asked, but for the last question if no is set.
		asked    []assist.Topic
		no       bool
		want     ledger.Outcome
		reason   string
		failures int
	}{
		"a sibling host": {
			&shop{before: redirects("GET shop.example/login", "https://team.shop.example/login", http.StatusFound)}, []assist.Topic{assist.Approve, assist.Submit}, false, ledger.Changed, "", 0,
		},
		"another password, by the site's words": {&shop{save: short}, []assist.Topic{assist.Submit, assist.Another, assist.Submit}, false, ledger.Changed, "", 0},
		"words that pass for an objection, after a password was cut short": {
			&shop{save: saves(http.StatusOK, "You must sign in again.", keepCut)}, []assist.Topic{assist.Submit, assist.Another, assist.TryNew}, false, ledger.Unconfirmed, "neither password", 2,
		},
		"an objection to a password that was saved": {
			&shop{save: saves(http.StatusOK, "You must sign in again.", keepNew)}, []assist.Topic{assist.Submit, assist.Another, assist.TryNew}, false, ledger.Changed, "", 1,
		},
		"a doubtful heading": {
			&shop{pages: pages{"/password": "<h1>Harbour password</h1>" + changeForm}}, []assist.Topic{assist.Doubt, assist.Submit}, false, ledger.Changed, "", 0,
		},
		"not submitted, after the page has sent something": {
			&shop{pages: pages{"/password": strings.Replace(changeForm, "name=new", `name=new oninput="fetch('/login/strength')"`, 1)}},
			[]assist.Topic{assist.Submit}, true, ledger.Unconfirmed, "you did not submit", 0,
		},
		"the old one still works": {&shop{save: saves(http.StatusOK, "Done.", keepOld)}, []assist.Topic{assist.Submit, assist.TryOld}, false, ledger.Refused, "kept the old password", 1},
		"neither works":           {&shop{save: saves(http.StatusOK, "Done.", keepCut)}, []assist.Topic{assist.Submit, assist.TryOld}, false, ledger.Unconfirmed, "cut the new one short", 2},
		"not submitted":           {&shop{}, []assist.Topic{assist.Submit}, true, ledger.Skipped, "you did not submit", 0},
	} {
		t.Run(name, func(t *testing.T) {
			var asked []assist.Topic
			person := agrees(&asked, c.asked...)
			if c.no {
				person = agrees(&asked)
			}
			tr := browser.trial(t, c.shop, "")
			if tr.judge(tr.change(t.Context(), person), c.want, c.reason, c.failures); !slices.Equal(asked, c.asked) {
				t.Errorf("asked %v, want %v", asked, c.asked)
			}
		})
	}
}

// meddles is a person who, whenever something is needed, has the newest window open an address.
func meddles(t *testing.T, browser *shared, need, address string) assist.Person {
	person := agrees(new([]assist.Topic), assist.Submit)
	person.Tell = func(p assist.Progress) {
		if strings.Contains(p.Need, need) {
			check(t, browser.windows[len(browser.windows)-1].Go(t.Context(), address))
		}
	}
	return person
}

func TestThePersonStepsIn(t *testing.T) {
	browser := share(t)
	const givesCode = `<form method=post action=/login/code><input type=hidden name=code value=123456></form><script>document.forms[0].submit()</script>`

	t.Run("gives a second factor, twice", func(t *testing.T) {
		tr := browser.trial(t, &shop{code: "123456", pages: pages{"/login/typed": givesCode}}, "")
		tr.judge(tr.change(t.Context(), meddles(t, browser, "second factor", "https://shop.example/login/typed")), ledger.Changed, "", 0)
	})
	t.Run("a prompt for a code is no proof", func(t *testing.T) {
		tr := browser.trial(t, &shop{code: "123456", pages: pages{"/login/typed": givesCode}, save: saves(http.StatusOK, "Done.", keepOld)}, "")
		tr.judge(tr.change(t.Context(), meddles(t, browser, "second factor", "https://shop.example/login/typed")), ledger.Unconfirmed, "did not sign in", 1)
	})
	t.Run("finds the form", func(t *testing.T) {
		tr := browser.trial(t, &shop{pages: pages{"/account": "<p>Nothing</p><p>here</p>", "/password": "<p>Nor</p><p>here</p>", "/x7": changeForm}}, "")
		tr.judge(tr.change(t.Context(), meddles(t, browser, "was not found", "https://shop.example/x7?token=1")), ledger.Changed, "", 0)
		if got := tr.item().ChangeURL; got != "https://shop.example/x7" {
			t.Errorf("the address kept is %q", got)
		}
	})
	t.Run("closes the window", func(t *testing.T) {
		tr := browser.trial(t, &shop{}, "")
		tr.judge(tr.change(t.Context(), assist.Person{Ask: func(ctx context.Context, _ assist.Question) assist.Answer {
			browser.windows[0].Close()
			<-ctx.Done()
			return assist.Answer{Yes: true}
		}}), ledger.Unconfirmed, "window was closed", 0)
	})
	t.Run("goes on the guided way", func(t *testing.T) {
		tr := browser.trial(t, &shop{}, "")
		ctx, drop := context.WithCancelCause(t.Context())
		result := tr.change(ctx, assist.Person{Ask: func(context.Context, assist.Question) assist.Answer {
			drop(assist.ErrGuided)
			return assist.Answer{Yes: true}
		}})
		if tr.judge(result, ledger.Unconfirmed, "guided", 0); result.Staged != tr.item().Pending.Password || tr.shop.changes != 0 {
			t.Errorf("staged %q, after %d changes", result.Staged, tr.shop.changes)
		}
	})
}
