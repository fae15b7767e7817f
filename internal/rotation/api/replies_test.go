package api_test

import (
	"errors"
	"net/http"
	"strings"
	"testing"
	"time"

	"keyturn/internal/catalog"
	"keyturn/internal/demo/sapiserver"
	"keyturn/internal/ledger"
	"keyturn/internal/rotation"
	"keyturn/internal/rotation/api"
	"keyturn/internal/rotation/reset"
	"keyturn/internal/testkit/sapitest"
)

const reusedReply = `{"error":"SECURITY_REQUIREMENT.PASSWORD_REUSED"}`

func TestAFailureAfterApplyingKeepsTheLivePasswordPending(t *testing.T) {
	for name, reply := range map[string]sapitest.Interceptor{
		"200 SERVER.ERROR": sapitest.Answer(200, `{"success":false,"error":"SERVER.ERROR"}`),
		"400 SERVER.ERROR": sapitest.Answer(400, `{"error":"SERVER.ERROR"}`),
		"401 SERVER.ERROR": sapitest.Answer(401, `{"error":"SERVER.ERROR"}`),
		"460":              sapitest.Answer(460, ""),
		"499":              sapitest.Answer(499, `{"error":"OOB.REJECTED"}`),
	} {
		t.Run(name, func(t *testing.T) {
			w, s, id := sapitest.InReset(t, "postal")
			w.Clock.Advance(sapitest.Resetting.Channels[0].Delay)
			s.On("change", sapitest.Applied(reply))
			s.On("out-of-band-complete", sapitest.Applied(reply))
			for _, attempt := range []func() ledger.Result{
				func() ledger.Result { return w.SAPI.Change(t.Context(), id, "", nil) },
				func() ledger.Result {
					return w.Resets.Complete(t.Context(), id, reset.Completion{Code: s.Letters()[0].Code}, nil)
				},
			} {
				sapitest.ExpectOutcome(t, attempt(), ledger.Unconfirmed)
				it := w.Item(id)
				if it.Pending.Password != s.Password(user) || it.API.Refused || it.API.Token.Refused || !w.ResetState(id).Alive {
					t.Fatalf("the vault holds %+v", it.Account)
				}
				sapitest.ExpectOutcome(t, w.Ledger.Resolve(t.Context(), id, it.Pending.Password, true), ledger.Changed)
			}
		})
	}
}

// closedBut answers a request without credentials as the site does, and any other with reply.
func closedBut(reply sapitest.Interceptor) sapitest.Interceptor {
	return func(w http.ResponseWriter, r *http.Request, site http.Handler) {
		if r.Header.Get("Authorization") == "" {
			site.ServeHTTP(w, r)
		} else {
			reply(w, r, site)
		}
	}
}

func TestAPasswordThatWasNeverTakenIsNeverProved(t *testing.T) {
	maintenance, down := sapitest.Answer(200, `{"status":"maintenance"}`), sapitest.Answer(503, "")
	refusedOnce := false
	for name, c := range map[string]struct{ policy, change sapitest.Interceptor }{
		"maintenance":             {maintenance, down},
		"maintenance when signed": {closedBut(maintenance), down},
		"public since":            {sapitest.Answer(200, `{"compliance":true}`), down},
		"bearer only since":       {sapitest.Answer(401, "", "WWW-Authenticate", "Bearer"), sapitest.Answer(401, reusedReply, "WWW-Authenticate", "Bearer")},
		"body before credentials": {down, func(w http.ResponseWriter, r *http.Request, _ http.Handler) {
			if refusedOnce {
				sapitest.Answer(400, reusedReply)(w, r, nil)
				return
			}
			refusedOnce = true
			sapitest.Answer(401, "")(w, r, nil)
		}},
	} {
		t.Run(name, func(t *testing.T) {
			w := sapitest.New(t)
			s, id := w.Account(sapiserver.Config{BasicPolicy: true})
			s.On("change", down)
			sapitest.ExpectOutcome(t, w.SAPI.Change(t.Context(), id, "", nil), ledger.Unconfirmed)
			s.On("compliance", c.policy)
			s.On("change", c.change)
			sapitest.ExpectOutcome(t, w.SAPI.Prove(t.Context(), id, nil), ledger.Unconfirmed)
			if it := w.Item(id); it.Password != first || it.Pending == nil {
				t.Errorf("the vault holds %+v", it.Account)
			}
		})
	}
}

func TestASiteThatWantsATokenDoesNotBlameThePassword(t *testing.T) {
	scope := sapitest.Answer(403, "", "WWW-Authenticate", `Bearer error="insufficient_scope"`)
	for name, reply := range map[string]sapitest.Interceptor{"bearer only": nil, "insufficient_scope": scope} {
		t.Run(name, func(t *testing.T) {
			w := sapitest.New(t)
			s, id := w.Account(sapiserver.Config{BearerOnly: true})
			wantLogin := func() {
				t.Helper()
				r := w.Process().SAPI.Change(t.Context(), id, "", nil)
				if it := w.Item(id); !errors.Is(r.Err, api.ErrNeedsLogin) || errors.Is(r.Err, api.ErrNeedsReset) || it.API.Refused || it.Pending != nil {
					t.Errorf("got %+v and %+v", r, it.Account)
				}
			}
			s.On("change", reply)
			wantLogin()
			s.Expect(t, "compliance", "change Basic")
			wantLogin()
			s.Expect(t)

			w.SignIn(id)
			for _, reply := range []sapitest.Interceptor{scope, sapitest.Answer(401, "", "WWW-Authenticate", `Bearer error="invalid_token"`)} {
				s.On("change", reply)
				wantLogin()
			}
			s.On("change", nil)
			sapitest.ExpectOutcome(t, w.SAPI.Change(t.Context(), id, "", nil), ledger.Changed)
		})
	}
}

func TestAnotherEntryOfALoginDoesNotTryBasicAgain(t *testing.T) {
	w := sapitest.New(t)
	s, id := w.Account(sapiserver.Config{BearerOnly: true})
	w.Internet.Handle("www.site.example", s)
	other := w.Add("www.site.example", user)
	sapitest.ExpectOutcome(t, w.SAPI.Change(t.Context(), id, "", nil), ledger.Refused)
	plan, err := w.Runs.Plan(t.Context(), []string{other}, true, nil)
	if check(t, err); len(plan.Left) != 1 || !errors.Is(plan.Left[0].Err, api.ErrNeedsLogin) {
		t.Errorf("the plan is %+v", plan)
	}
}

func TestAnAPIThatHasGoneGetsNoPassword(t *testing.T) {
	for name, gone := range map[string]sapitest.Interceptor{"404": sapitest.Answer(404, ""), "compliance false": sapitest.Answer(200, `{"compliance":false}`)} {
		t.Run(name, func(t *testing.T) {
			w := sapitest.New(t)
			s, id := w.Account(sapiserver.Config{})
			plan, err := w.Runs.Plan(t.Context(), []string{id}, true, nil)
			check(t, err)
			check(t, w.Runs.StartRun(plan))
			s.On("compliance", gone)
			var last ledger.Result
			w.Runs.ChangeAll(t.Context(), plan.Automatic, func(e rotation.Event) { last = e.Result })
			sapitest.ExpectOutcome(t, last, ledger.Manual)
			s.Expect(t, "compliance")
			v, err := w.Process().Ledger.View()
			check(t, err)
			if step := rotation.Steps(v)[0]; step.Method() != catalog.Manual || step.Automatic || step.Outcome != "" {
				t.Errorf("the run has %+v, by %+v", step, step.Site)
			}

			s.On("compliance", nil)
			check(t, w.Survey.Scan(t.Context(), true, nil))
			s.On("change", sapitest.HangUp)
			sapitest.ExpectOutcome(t, w.SAPI.Change(t.Context(), id, "", nil), ledger.Unconfirmed)
			s.On("compliance", gone)
			s.Took()
			sapitest.ExpectOutcome(t, w.SAPI.Prove(t.Context(), id, nil), ledger.Unconfirmed)
			s.Expect(t, "compliance")
		})
	}
}

func TestThePolicyIsFoundWhereverItsNameMayMean(t *testing.T) {
	const standard = sapiserver.Base + "/compliance"
	for _, c := range []struct{ named, served string }{
		{"/compliance", standard}, {"/compliance", "/compliance"}, {"/v1/compliance", standard}, {"/compliance", ""},
	} {
		w := sapitest.New(t)
		s, id := w.Account(sapiserver.Config{})
		s.On("sapi-password", sapitest.Answer(200, `{"api_base":"`+sapiserver.Base+`","policy_endpoint":"`+c.named+`"}`))
		s.On("compliance", func(rw http.ResponseWriter, r *http.Request, _ http.Handler) {
			switch r.URL.Path {
			case c.served:
				sapitest.Answer(200, `{"compliance":true,"min_length":41}`)(rw, r, nil)
			case "/compliance":
				sapitest.Answer(200, "<h1>Our compliance team</h1>")(rw, r, nil)
			default:
				http.NotFound(rw, r)
			}
		})
		if r := w.SAPI.Change(t.Context(), id, "", nil); (r.Outcome == ledger.Manual) != (c.served == "") || c.served != "" && len(s.Password(user)) < 41 {
			t.Errorf("%+v: got %+v", c, r)
		}
	}
}

func TestRetryAfterHoldsForEveryAccountAndCallOfTheAPI(t *testing.T) {
	w, s, id := sapitest.InReset(t, "email")
	s.SetPassword("partner", first)
	s.On("change", sapitest.Answer(429, "", "Retry-After", "1800"))
	sapitest.ExpectOutcome(t, w.SAPI.Change(t.Context(), id, "", nil), ledger.Refused)
	s.On("change", nil)
	s.Took()

	w.Restart()
	partner := w.Add("https://site.example", "partner")
	w.PollAfter(10 * time.Minute)
	plan, err := w.Runs.Plan(t.Context(), []string{partner}, true, nil)
	if check(t, err); len(plan.Left) != 1 {
		t.Fatalf("the plan is %+v", plan)
	}
	_, err = w.SAPI.ReadPolicy(t.Context(), partner)
	for _, err := range []error{
		plan.Left[0].Err, err,
		w.SAPI.Change(t.Context(), partner, "", nil).Err, w.StartReset(partner, reset.Request{}),
		w.Resets.Complete(t.Context(), id, reset.Completion{Code: "1"}, nil).Err,
	} {
		if err == nil || !strings.Contains(err.Error(), "another 20 minutes") {
			t.Errorf("got %v", err)
		}
	}
	s.Expect(t)

	w.Serve("other.example", sapiserver.Config{})
	sapitest.ExpectOutcome(t, w.SAPI.Change(t.Context(), w.Add("other.example", user), "", nil), ledger.Changed)
	w.PollAfter(20 * time.Minute)
	s.Expect(t, "status Bearer")
	sapitest.ExpectOutcome(t, w.SAPI.Change(t.Context(), partner, "", nil), ledger.Changed)
}
