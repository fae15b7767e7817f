package rotation_test

import (
	"context"
	"errors"
	"net/http"
	"strings"
	"sync"
	"testing"
	"time"

	"keyturn/internal/demo/sapiserver"
	"keyturn/internal/ledger"
	"keyturn/internal/rotation/api"
	"keyturn/internal/survey"
	"keyturn/vault"
)

var strict = sapiserver.Policy{MinLength: 30, MaxLength: 32, MinNumbers: 5, MinSpecial: 3, Specials: "#_", RotationDays: 90}

func TestAChangeMeetsThePolicyAndIsOnDiskBeforeItIsSent(t *testing.T) {
	w := newWorld(t)
	s, id := w.account(sapiserver.Config{Policy: strict, BasicPolicy: true})
	staged := make(chan *vault.Pending, 1)
	s.on("change", func(rw http.ResponseWriter, r *http.Request, site http.Handler) {
		staged <- w.item(id).Pending
		site.ServeHTTP(rw, r)
	})
	expectOutcome(t, w.SAPI.Change(t.Context(), id, "", nil), ledger.Changed)
	s.expect(t, "compliance", "compliance Basic", "change Basic")
	it := w.item(id)
	if held := s.Password(user); (<-staged).Password != held || it.Password != held || it.Previous() != first || it.Pending != nil {
		t.Errorf("the site holds %q, and the vault %+v", held, it.Account)
	}
	if it.Interval != 90 || !it.HandBack || !it.Changed.Equal(w.clock.Now()) {
		t.Errorf("interval %d, hand back %v, changed %v", it.Interval, it.HandBack, it.Changed)
	}
}

func TestEachReplySettlesAsTheDesignSays(t *testing.T) {
	for name, c := range map[string]struct {
		reply interceptor
		want  ledger.Outcome
	}{
		"400":           {answer(400, `{"error":"INPUT.MALFORMED"}`), ledger.Refused},
		"success false": {answer(200, `{"success":false,"error":"INPUT.MALFORMED"}`), ledger.Refused},
		"408":           {answer(408, ""), ledger.Unconfirmed},
		"503":           {applied(answer(503, "")), ledger.Unconfirmed},
		"redirect":      {answer(307, "", "Location", "/elsewhere"), ledger.Unconfirmed},
		"a page":        {answer(200, "<html>"), ledger.Unconfirmed},
		"lost reply":    {applied(hangUp), ledger.Unconfirmed},
	} {
		t.Run(name, func(t *testing.T) {
			w := newWorld(t)
			s, id := w.account(sapiserver.Config{})
			s.on("change", c.reply)
			expectOutcome(t, w.SAPI.Change(t.Context(), id, "", nil), c.want)
			s.expect(t, "compliance", "change Basic")
			it := w.item(id)
			if doubt := c.want == ledger.Unconfirmed; it.Password != first || (it.Pending != nil) != doubt || !doubt && it.History[0].Accepted {
				t.Errorf("the vault holds %+v", it.Account)
			}
			if it.Pending != nil {
				expectOutcome(t, w.SAPI.Change(t.Context(), id, "", nil), ledger.Unconfirmed)
				s.expect(t)
			}
		})
	}
}

func TestInterruptionInMidChangeKeepsBothPasswords(t *testing.T) {
	w := newWorld(t)
	s, id := w.account(sapiserver.Config{})
	ctx, cancel := context.WithCancel(t.Context())
	s.on("change", applied(func(_ http.ResponseWriter, r *http.Request, _ http.Handler) {
		cancel()
		<-r.Context().Done()
		panic(http.ErrAbortHandler) // returning would send an empty 200
	}))
	expectOutcome(t, w.SAPI.Change(ctx, id, "", nil), ledger.Unconfirmed)
	if it := w.item(id); it.Pending.Password != s.Password(user) || it.Doubt() != "it was interrupted" {
		t.Errorf("pending is %+v", it.Pending)
	}
}

func TestRefusedCredentialsAreNeverSentTwice(t *testing.T) {
	for basicPolicy, sent := range map[bool]string{true: "compliance Basic", false: "change Basic"} {
		w := newWorld(t)
		s, id := w.account(sapiserver.Config{BasicPolicy: basicPolicy})
		s.SetPassword(user, "changed-elsewhere")
		r := w.SAPI.Change(t.Context(), id, "", nil)
		if expectOutcome(t, r, ledger.Refused); !errors.Is(r.Err, api.ErrNeedsReset) {
			t.Errorf("no reset is offered: %v", r.Err)
		}
		s.expect(t, "compliance", sent)

		w.restart()
		expectOutcome(t, w.SAPI.Change(t.Context(), id, "", nil), ledger.Skipped)
		s.expect(t)
		check(t, w.Ledger.Edit(id, ledger.Edit{Password: new("changed-elsewhere")}))
		expectOutcome(t, w.SAPI.Change(t.Context(), id, "", nil), ledger.Changed)
	}
}

func TestAUsernameWithAColonNeedsAToken(t *testing.T) {
	w := newWorld(t)
	s := w.serve("site.example", sapiserver.Config{BasicPolicy: true})
	if r := w.SAPI.Change(t.Context(), w.add("site.example", "a:b"), "", nil); !errors.Is(r.Err, api.ErrNeedsLogin) {
		t.Errorf("got %v", r.Err)
	}
	s.expect(t)
}

func TestTighterRulesAreLearnedAndTriedAtMostTwice(t *testing.T) {
	w := newWorld(t)
	s, id := w.account(sapiserver.Config{SecretMinLength: 40, Policy: sapiserver.Policy{RateLimits: sapiserver.RateLimits{Cooldown: 60}}, BasicPolicy: true})
	expectOutcome(t, w.SAPI.Change(t.Context(), id, "", nil), ledger.Changed)
	s.expect(t, "compliance", "compliance Basic", "change Basic", "change Basic")
	w.restart()
	expectOutcome(t, w.SAPI.Change(t.Context(), id, "", nil), ledger.Changed)
	s.expect(t, "compliance", "compliance Basic", "change Basic")

	demands := make(chan string, 3)
	for _, n := range []string{"50", "60", "70"} {
		demands <- `{"error":"SECURITY_REQUIREMENT.NOT_STRONG_ENOUGH","detail":{"min_length":` + n + `}}`
	}
	s.on("change", func(rw http.ResponseWriter, r *http.Request, _ http.Handler) { answer(400, <-demands)(rw, r, nil) })
	expectOutcome(t, w.SAPI.Change(t.Context(), id, "", nil), ledger.Refused)
	s.expect(t, "compliance", "compliance Basic", "change Basic", "change Basic", "change Basic")
}

func TestAnImpossiblePolicyOrABadOwnPasswordSendsNothing(t *testing.T) {
	w := newWorld(t)
	s, id := w.account(sapiserver.Config{Policy: sapiserver.Policy{MaxLength: 8, MinNumbers: 9}, BasicPolicy: true})
	for own, want := range map[string]string{"": "do not fit in the maximum length 8", "much-too-long": "at most 8"} {
		if r := w.SAPI.Change(t.Context(), id, own, nil); r.Outcome != ledger.Skipped || !strings.Contains(r.Reason, want) {
			t.Errorf("got %+v, want %q", r, want)
		}
		s.expect(t, "compliance", "compliance Basic")
	}
}

func TestRetryAfterIsWaitedOutOrReportedAcrossRestarts(t *testing.T) {
	w := newWorld(t)
	s, id := w.account(sapiserver.Config{})
	s.on("change", answer(429, "", "Retry-After", "3600"))
	expectOutcome(t, w.SAPI.Change(t.Context(), id, "", nil), ledger.Refused)
	s.expect(t, "compliance", "change Basic")

	s.on("change", nil)
	w.restart()
	if r := w.SAPI.Change(t.Context(), id, "", nil); !strings.Contains(r.Reason, "another 60 minutes") {
		t.Errorf("got %+v", r)
	}
	s.expect(t)
	w.clock.Advance(59 * time.Minute)
	var waited time.Duration
	expectOutcome(t, w.SAPI.Change(t.Context(), id, "", func(until time.Time) { waited = until.Sub(w.clock.Now()) }), ledger.Changed)
	if waited != time.Minute {
		t.Errorf("waited %v", waited)
	}
}

func TestAnotherHostNeedsApprovalByNameAndAgainWhenItChanges(t *testing.T) {
	w := newWorld(t)
	front, id := w.account(sapiserver.Config{})
	w.signIn(id)
	for _, host := range []string{"idp.example", "other.example"} {
		api := w.serve(host, sapiserver.Config{})
		api.SetPassword(user, w.item(id).Password)
		front.on("sapi-password", answer(200, `{"api_base":"https://`+host+sapiserver.Base+`"}`))
		check(t, w.Survey.Scan(t.Context(), true, nil))
		check(t, w.Survey.Approve(t.Context(), id, []string{"unrelated.example"}))
		if needed, ok := errors.AsType[*survey.ApprovalError](w.SAPI.Change(t.Context(), id, "", nil).Err); !ok || needed.Names() != host {
			t.Fatalf("approval of %s was not asked for", host)
		}
		api.expect(t)
		check(t, w.Survey.Approve(t.Context(), id, []string{host}))
		w.restart()
		expectOutcome(t, w.SAPI.Change(t.Context(), id, "", nil), ledger.Changed)
		api.expect(t, "compliance", "change Basic") // and not the first host's token
	}
}

func TestTheParentDomainsAPINeedsApproval(t *testing.T) {
	w := newWorld(t)
	parent := w.serve("site.example", sapiserver.Config{})
	w.internet.Handle("forum.site.example", http.NotFoundHandler())
	needed, ok := errors.AsType[*survey.ApprovalError](w.SAPI.Change(t.Context(), w.add("forum.site.example", user), "", nil).Err)
	if parent.expect(t); !ok || !needed.Parent {
		t.Errorf("got %v", needed)
	}
}

func TestProcessesShareOneTokenRefresh(t *testing.T) {
	w := newWorld(t)
	s, id := w.account(sapiserver.Config{})
	w.signIn(id)
	s.took()
	w.clock.Advance(2 * time.Hour)
	var processes sync.WaitGroup
	for range 5 {
		p := w.process()
		processes.Go(func() {
			if _, err := p.SAPI.ReadPolicy(t.Context(), id); err != nil {
				t.Error(err)
			}
		})
	}
	processes.Wait()
	s.expect(t, "token", "compliance Bearer", "compliance Bearer", "compliance Bearer", "compliance Bearer", "compliance Bearer")
	w.clock.Advance(2 * time.Hour)
	expectOutcome(t, w.SAPI.Change(t.Context(), id, "", nil), ledger.Changed)
	s.expect(t, "token", "compliance Bearer", "change Bearer")
}

func TestADeadTokenIsSentOnceAndThePasswordNotAtAll(t *testing.T) {
	w := newWorld(t)
	s, id := w.account(sapiserver.Config{})
	_, err := w.SAPI.SaveToken(t.Context(), id, "revoked")
	check(t, err)
	for _, calls := range [][]string{{"compliance Bearer"}, nil} {
		if r := w.SAPI.Change(t.Context(), id, "", nil); !errors.Is(r.Err, api.ErrNeedsLogin) {
			t.Errorf("got %+v", r)
		}
		s.expect(t, calls...)
	}
}

func TestTheSiteProvesWhichPasswordItHolds(t *testing.T) {
	for name, c := range map[string]struct {
		basicPolicy bool
		loss        interceptor
		calls       []string
	}{
		"never arrived":         {false, hangUp, []string{"compliance", "change Basic"}},
		"applied":               {false, applied(hangUp), []string{"compliance", "change Basic", "change Basic", "change Basic"}},
		"never arrived, policy": {true, hangUp, []string{"compliance", "compliance Basic", "change Basic"}},
		"applied, policy":       {true, applied(hangUp), []string{"compliance", "compliance Basic"}},
	} {
		t.Run(name, func(t *testing.T) {
			w := newWorld(t)
			s, id := w.account(sapiserver.Config{BasicPolicy: c.basicPolicy})
			s.on("change", c.loss)
			expectOutcome(t, w.SAPI.Change(t.Context(), id, "", nil), ledger.Unconfirmed)
			s.on("change", nil)
			s.took()
			expectOutcome(t, w.SAPI.Prove(t.Context(), id, nil), ledger.Changed)
			if s.expect(t, c.calls...); w.item(id).Password != s.Password(user) {
				t.Error("the wrong password was kept")
			}
		})
	}
}

func TestA401ProvesNothing(t *testing.T) {
	w := newWorld(t)
	s, id := w.account(sapiserver.Config{})
	s.on("change", hangUp)
	expectOutcome(t, w.SAPI.Change(t.Context(), id, "", nil), ledger.Unconfirmed)
	s.on("change", answer(401, ""))
	s.took()
	for _, calls := range [][]string{{"compliance", "change Basic", "change Basic"}, nil} {
		expectOutcome(t, w.SAPI.Prove(t.Context(), id, nil), ledger.Unconfirmed)
		s.expect(t, calls...)
	}
}

func TestAStaleAnswerCannotUndoALaterChange(t *testing.T) {
	w := newWorld(t)
	s, id := w.account(sapiserver.Config{})
	guided, err := w.Guided.Guide(id, survey.Recipe{}, "", "")
	check(t, err)
	s.SetPassword(user, guided)
	other := w.process()
	expectOutcome(t, other.Ledger.Resolve(t.Context(), id, guided, true), ledger.Changed)
	expectOutcome(t, other.SAPI.Change(t.Context(), id, "", nil), ledger.Changed)
	for _, accepted := range []bool{true, false} {
		if expectOutcome(t, w.Ledger.Resolve(t.Context(), id, guided, accepted), ledger.Skipped); w.item(id).Password != s.Password(user) {
			t.Error("the later change was undone")
		}
	}
}

func TestAPublicPolicyProvesNothing(t *testing.T) {
	w := newWorld(t)
	s, id := w.account(sapiserver.Config{BasicPolicy: true})
	expectOutcome(t, w.SAPI.Change(t.Context(), id, "", nil), ledger.Changed)
	s.on("compliance", answer(200, `{"compliance":true}`))
	s.on("change", answer(503, ""))
	expectOutcome(t, w.SAPI.Change(t.Context(), id, "", nil), ledger.Unconfirmed)
	expectOutcome(t, w.SAPI.Prove(t.Context(), id, nil), ledger.Unconfirmed)
}

func TestProvingRepeatsNo401AndKeepsToRetryAfter(t *testing.T) {
	w := newWorld(t)
	s, id := w.account(sapiserver.Config{BasicPolicy: true})
	s.on("change", answer(503, "", "Retry-After", "3600"))
	expectOutcome(t, w.SAPI.Change(t.Context(), id, "", nil), ledger.Unconfirmed)
	s.took()
	for _, calls := range [][]string{nil, {"compliance", "compliance Basic", "change Basic"}, {"compliance", "change Basic"}} {
		expectOutcome(t, w.SAPI.Prove(t.Context(), id, nil), ledger.Unconfirmed)
		s.expect(t, calls...)
		w.clock.Advance(time.Hour)
	}
}

func TestGivingUpAGuidedChangeDoesNotRearmARefusedPassword(t *testing.T) {
	w := newWorld(t)
	s, id := w.account(sapiserver.Config{})
	s.SetPassword(user, "changed-elsewhere")
	expectOutcome(t, w.SAPI.Change(t.Context(), id, "", nil), ledger.Refused)
	next, err := w.Guided.Guide(id, survey.Recipe{}, "", "")
	check(t, err)
	expectOutcome(t, w.Ledger.Resolve(t.Context(), id, next, false), ledger.Refused)
	expectOutcome(t, w.SAPI.Change(t.Context(), id, "", nil), ledger.Skipped)
}

func TestA401WithATokenBlamesTheRightCredential(t *testing.T) {
	for _, tokenIsBad := range []bool{true, false} {
		w := newWorld(t)
		s, id := w.account(sapiserver.Config{})
		if w.signIn(id); tokenIsBad {
			s.on("compliance", answer(200, `{"compliance":true}`))
		}
		s.on("change", answer(401, ""))
		expectOutcome(t, w.SAPI.Change(t.Context(), id, "", nil), ledger.Refused)
		if api := w.item(id).API; api.Token.Refused != tokenIsBad || api.Refused == tokenIsBad {
			t.Errorf("token refused: %v, password refused: %v", api.Token.Refused, api.Refused)
		}
	}
}
