package api_test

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
	"keyturn/internal/testkit/sapitest"
	"keyturn/vault"
)

var strict = sapiserver.Policy{MinLength: 30, MaxLength: 32, MinNumbers: 5, MinSpecial: 3, Specials: "#_", RotationDays: 90}

func TestAChangeMeetsThePolicyAndIsOnDiskBeforeItIsSent(t *testing.T) {
	w := sapitest.New(t)
	s, id := w.Account(sapiserver.Config{Policy: strict, BasicPolicy: true})
	staged := make(chan *vault.Pending, 1)
	s.On("change", func(rw http.ResponseWriter, r *http.Request, site http.Handler) {
		staged <- w.Item(id).Pending
		site.ServeHTTP(rw, r)
	})
	sapitest.ExpectOutcome(t, w.SAPI.Change(t.Context(), id, "", nil), ledger.Changed)
	s.Expect(t, "compliance", "compliance Basic", "change Basic")
	it := w.Item(id)
	if held := s.Password(user); (<-staged).Password != held || it.Password != held || it.Previous() != first || it.Pending != nil {
		t.Errorf("the site holds %q, and the vault %+v", held, it.Account)
	}
	if it.Interval != 90 || !it.HandBack || !it.Changed.Equal(w.Clock.Now()) {
		t.Errorf("interval %d, hand back %v, changed %v", it.Interval, it.HandBack, it.Changed)
	}
}

func TestEachReplySettlesAsTheDesignSays(t *testing.T) {
	for name, c := range map[string]struct {
		reply sapitest.Interceptor
		want  ledger.Outcome
	}{
		"400":           {sapitest.Answer(400, `{"error":"INPUT.MALFORMED"}`), ledger.Refused},
		"success false": {sapitest.Answer(200, `{"success":false,"error":"INPUT.MALFORMED"}`), ledger.Refused},
		"408":           {sapitest.Answer(408, ""), ledger.Unconfirmed},
		"503":           {sapitest.Applied(sapitest.Answer(503, "")), ledger.Unconfirmed},
		"redirect":      {sapitest.Answer(307, "", "Location", "/elsewhere"), ledger.Unconfirmed},
		"a page":        {sapitest.Answer(200, "<html>"), ledger.Unconfirmed},
		"lost reply":    {sapitest.Applied(sapitest.HangUp), ledger.Unconfirmed},
	} {
		t.Run(name, func(t *testing.T) {
			w := sapitest.New(t)
			s, id := w.Account(sapiserver.Config{})
			s.On("change", c.reply)
			sapitest.ExpectOutcome(t, w.SAPI.Change(t.Context(), id, "", nil), c.want)
			s.Expect(t, "compliance", "change Basic")
			it := w.Item(id)
			if doubt := c.want == ledger.Unconfirmed; it.Password != first || (it.Pending != nil) != doubt || !doubt && it.History[0].Accepted {
				t.Errorf("the vault holds %+v", it.Account)
			}
			if it.Pending != nil {
				sapitest.ExpectOutcome(t, w.SAPI.Change(t.Context(), id, "", nil), ledger.Unconfirmed)
				s.Expect(t)
			}
		})
	}
}

func TestInterruptionInMidChangeKeepsBothPasswords(t *testing.T) {
	w := sapitest.New(t)
	s, id := w.Account(sapiserver.Config{})
	ctx, cancel := context.WithCancel(t.Context())
	s.On("change", sapitest.Applied(func(_ http.ResponseWriter, r *http.Request, _ http.Handler) {
		cancel()
		<-r.Context().Done()
		panic(http.ErrAbortHandler) // returning would send an empty 200
	}))
	sapitest.ExpectOutcome(t, w.SAPI.Change(ctx, id, "", nil), ledger.Unconfirmed)
	if it := w.Item(id); it.Pending.Password != s.Password(user) || it.Doubt() != "it was interrupted" {
		t.Errorf("pending is %+v", it.Pending)
	}
}

func TestRefusedCredentialsAreNeverSentTwice(t *testing.T) {
	for basicPolicy, sent := range map[bool]string{true: "compliance Basic", false: "change Basic"} {
		w := sapitest.New(t)
		s, id := w.Account(sapiserver.Config{BasicPolicy: basicPolicy})
		s.SetPassword(user, "changed-elsewhere")
		r := w.SAPI.Change(t.Context(), id, "", nil)
		if sapitest.ExpectOutcome(t, r, ledger.Refused); !errors.Is(r.Err, api.ErrNeedsReset) {
			t.Errorf("no reset is offered: %v", r.Err)
		}
		s.Expect(t, "compliance", sent)

		w.Restart()
		sapitest.ExpectOutcome(t, w.SAPI.Change(t.Context(), id, "", nil), ledger.Skipped)
		s.Expect(t)
		check(t, w.Ledger.Edit(id, ledger.Edit{Password: new("changed-elsewhere")}))
		sapitest.ExpectOutcome(t, w.SAPI.Change(t.Context(), id, "", nil), ledger.Changed)
	}
}

func TestAUsernameWithAColonNeedsAToken(t *testing.T) {
	w := sapitest.New(t)
	s := w.Serve("site.example", sapiserver.Config{BasicPolicy: true})
	if r := w.SAPI.Change(t.Context(), w.Add("site.example", "a:b"), "", nil); !errors.Is(r.Err, api.ErrNeedsLogin) {
		t.Errorf("got %v", r.Err)
	}
	s.Expect(t)
}

func TestTighterRulesAreLearnedAndTriedAtMostTwice(t *testing.T) {
	w := sapitest.New(t)
	s, id := w.Account(sapiserver.Config{SecretMinLength: 40, Policy: sapiserver.Policy{RateLimits: sapiserver.RateLimits{Cooldown: 60}}, BasicPolicy: true})
	sapitest.ExpectOutcome(t, w.SAPI.Change(t.Context(), id, "", nil), ledger.Changed)
	s.Expect(t, "compliance", "compliance Basic", "change Basic", "change Basic")
	w.Restart()
	sapitest.ExpectOutcome(t, w.SAPI.Change(t.Context(), id, "", nil), ledger.Changed)
	s.Expect(t, "compliance", "compliance Basic", "change Basic")

	demands := make(chan string, 3)
	for _, n := range []string{"50", "60", "70"} {
		demands <- `{"error":"SECURITY_REQUIREMENT.NOT_STRONG_ENOUGH","detail":{"min_length":` + n + `}}`
	}
	s.On("change", func(rw http.ResponseWriter, r *http.Request, _ http.Handler) {
		sapitest.Answer(400, <-demands)(rw, r, nil)
	})
	sapitest.ExpectOutcome(t, w.SAPI.Change(t.Context(), id, "", nil), ledger.Refused)
	s.Expect(t, "compliance", "compliance Basic", "change Basic", "change Basic", "change Basic")
}

func TestAnImpossiblePolicyOrABadOwnPasswordSendsNothing(t *testing.T) {
	w := sapitest.New(t)
	s, id := w.Account(sapiserver.Config{Policy: sapiserver.Policy{MaxLength: 8, MinNumbers: 9}, BasicPolicy: true})
	for own, want := range map[string]string{"": "do not fit in the maximum length 8", "much-too-long": "at most 8"} {
		if r := w.SAPI.Change(t.Context(), id, own, nil); r.Outcome != ledger.Skipped || !strings.Contains(r.Reason, want) {
			t.Errorf("got %+v, want %q", r, want)
		}
		s.Expect(t, "compliance", "compliance Basic")
	}
}

func TestRetryAfterIsWaitedOutOrReportedAcrossRestarts(t *testing.T) {
	w := sapitest.New(t)
	s, id := w.Account(sapiserver.Config{})
	s.On("change", sapitest.Answer(429, "", "Retry-After", "3600"))
	sapitest.ExpectOutcome(t, w.SAPI.Change(t.Context(), id, "", nil), ledger.Refused)
	s.Expect(t, "compliance", "change Basic")

	s.On("change", nil)
	w.Restart()
	if r := w.SAPI.Change(t.Context(), id, "", nil); !strings.Contains(r.Reason, "another 60 minutes") {
		t.Errorf("got %+v", r)
	}
	s.Expect(t)
	w.Clock.Advance(59 * time.Minute)
	var waited time.Duration
	sapitest.ExpectOutcome(t, w.SAPI.Change(t.Context(), id, "", func(until time.Time) { waited = until.Sub(w.Clock.Now()) }), ledger.Changed)
	if waited != time.Minute {
		t.Errorf("waited %v", waited)
	}
}

func TestAnotherHostNeedsApprovalByNameAndAgainWhenItChanges(t *testing.T) {
	w := sapitest.New(t)
	front, id := w.Account(sapiserver.Config{})
	w.SignIn(id)
	for _, host := range []string{"idp.example", "other.example"} {
		api := w.Serve(host, sapiserver.Config{})
		api.SetPassword(user, w.Item(id).Password)
		front.On("sapi-password", sapitest.Answer(200, `{"api_base":"https://`+host+sapiserver.Base+`"}`))
		check(t, w.Survey.Scan(t.Context(), true, nil))
		check(t, w.Survey.Approve(t.Context(), id, []string{"unrelated.example"}))
		if needed, ok := errors.AsType[*survey.ApprovalError](w.SAPI.Change(t.Context(), id, "", nil).Err); !ok || needed.Names() != host {
			t.Fatalf("approval of %s was not asked for", host)
		}
		api.Expect(t)
		check(t, w.Survey.Approve(t.Context(), id, []string{host}))
		w.Restart()
		sapitest.ExpectOutcome(t, w.SAPI.Change(t.Context(), id, "", nil), ledger.Changed)
		api.Expect(t, "compliance", "change Basic") // and not the first host's token
	}
}

func TestTheParentDomainsAPINeedsApproval(t *testing.T) {
	w := sapitest.New(t)
	parent := w.Serve("site.example", sapiserver.Config{})
	w.Internet.Handle("forum.site.example", http.NotFoundHandler())
	needed, ok := errors.AsType[*survey.ApprovalError](w.SAPI.Change(t.Context(), w.Add("forum.site.example", user), "", nil).Err)
	if parent.Expect(t); !ok || !needed.Parent {
		t.Errorf("got %v", needed)
	}
}

func TestProcessesShareOneTokenRefresh(t *testing.T) {
	w := sapitest.New(t)
	s, id := w.Account(sapiserver.Config{})
	w.SignIn(id)
	s.Took()
	w.Clock.Advance(2 * time.Hour)
	var processes sync.WaitGroup
	for range 5 {
		p := w.Process()
		processes.Go(func() {
			if _, err := p.SAPI.ReadPolicy(t.Context(), id); err != nil {
				t.Error(err)
			}
		})
	}
	processes.Wait()
	s.Expect(t, "token", "compliance Bearer", "compliance Bearer", "compliance Bearer", "compliance Bearer", "compliance Bearer")
	w.Clock.Advance(2 * time.Hour)
	sapitest.ExpectOutcome(t, w.SAPI.Change(t.Context(), id, "", nil), ledger.Changed)
	s.Expect(t, "token", "compliance Bearer", "change Bearer")
}

func TestADeadTokenIsSentOnceAndThePasswordNotAtAll(t *testing.T) {
	w := sapitest.New(t)
	s, id := w.Account(sapiserver.Config{})
	_, err := w.SAPI.SaveToken(t.Context(), id, "revoked")
	check(t, err)
	for _, calls := range [][]string{{"compliance Bearer"}, nil} {
		if r := w.SAPI.Change(t.Context(), id, "", nil); !errors.Is(r.Err, api.ErrNeedsLogin) {
			t.Errorf("got %+v", r)
		}
		s.Expect(t, calls...)
	}
}

func TestTheSiteProvesWhichPasswordItHolds(t *testing.T) {
	for name, c := range map[string]struct {
		basicPolicy bool
		loss        sapitest.Interceptor
		calls       []string
	}{
		"never arrived":         {false, sapitest.HangUp, []string{"compliance", "change Basic"}},
		"applied":               {false, sapitest.Applied(sapitest.HangUp), []string{"compliance", "change Basic", "change Basic", "change Basic"}},
		"never arrived, policy": {true, sapitest.HangUp, []string{"compliance", "compliance Basic", "change Basic"}},
		"applied, policy":       {true, sapitest.Applied(sapitest.HangUp), []string{"compliance", "compliance Basic"}},
	} {
		t.Run(name, func(t *testing.T) {
			w := sapitest.New(t)
			s, id := w.Account(sapiserver.Config{BasicPolicy: c.basicPolicy})
			s.On("change", c.loss)
			sapitest.ExpectOutcome(t, w.SAPI.Change(t.Context(), id, "", nil), ledger.Unconfirmed)
			s.On("change", nil)
			s.Took()
			sapitest.ExpectOutcome(t, w.SAPI.Prove(t.Context(), id, nil), ledger.Changed)
			if s.Expect(t, c.calls...); w.Item(id).Password != s.Password(user) {
				t.Error("the wrong password was kept")
			}
		})
	}
}

func TestA401ProvesNothing(t *testing.T) {
	w := sapitest.New(t)
	s, id := w.Account(sapiserver.Config{})
	s.On("change", sapitest.HangUp)
	sapitest.ExpectOutcome(t, w.SAPI.Change(t.Context(), id, "", nil), ledger.Unconfirmed)
	s.On("change", sapitest.Answer(401, ""))
	s.Took()
	for _, calls := range [][]string{{"compliance", "change Basic", "change Basic"}, nil} {
		sapitest.ExpectOutcome(t, w.SAPI.Prove(t.Context(), id, nil), ledger.Unconfirmed)
		s.Expect(t, calls...)
	}
}

func TestAPublicPolicyProvesNothing(t *testing.T) {
	w := sapitest.New(t)
	s, id := w.Account(sapiserver.Config{BasicPolicy: true})
	sapitest.ExpectOutcome(t, w.SAPI.Change(t.Context(), id, "", nil), ledger.Changed)
	s.On("compliance", sapitest.Answer(200, `{"compliance":true}`))
	s.On("change", sapitest.Answer(503, ""))
	sapitest.ExpectOutcome(t, w.SAPI.Change(t.Context(), id, "", nil), ledger.Unconfirmed)
	sapitest.ExpectOutcome(t, w.SAPI.Prove(t.Context(), id, nil), ledger.Unconfirmed)
}

func TestProvingRepeatsNo401AndKeepsToRetryAfter(t *testing.T) {
	w := sapitest.New(t)
	s, id := w.Account(sapiserver.Config{BasicPolicy: true})
	s.On("change", sapitest.Answer(503, "", "Retry-After", "3600"))
	sapitest.ExpectOutcome(t, w.SAPI.Change(t.Context(), id, "", nil), ledger.Unconfirmed)
	s.Took()
	for _, calls := range [][]string{nil, {"compliance", "compliance Basic", "change Basic"}, {"compliance", "change Basic"}} {
		sapitest.ExpectOutcome(t, w.SAPI.Prove(t.Context(), id, nil), ledger.Unconfirmed)
		s.Expect(t, calls...)
		w.Clock.Advance(time.Hour)
	}
}

func TestA401WithATokenBlamesTheRightCredential(t *testing.T) {
	for _, tokenIsBad := range []bool{true, false} {
		w := sapitest.New(t)
		s, id := w.Account(sapiserver.Config{})
		if w.SignIn(id); tokenIsBad {
			s.On("compliance", sapitest.Answer(200, `{"compliance":true}`))
		}
		s.On("change", sapitest.Answer(401, ""))
		sapitest.ExpectOutcome(t, w.SAPI.Change(t.Context(), id, "", nil), ledger.Refused)
		if api := w.Item(id).API; api.Token.Refused != tokenIsBad || api.Refused == tokenIsBad {
			t.Errorf("token refused: %v, password refused: %v", api.Token.Refused, api.Refused)
		}
	}
}
