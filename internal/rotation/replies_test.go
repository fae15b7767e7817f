package rotation_test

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
)

const reusedReply = `{"error":"SECURITY_REQUIREMENT.PASSWORD_REUSED"}`

func TestAFailureAfterApplyingKeepsTheLivePasswordPending(t *testing.T) {
	for name, reply := range map[string]interceptor{
		"200 SERVER.ERROR": answer(200, `{"success":false,"error":"SERVER.ERROR"}`),
		"400 SERVER.ERROR": answer(400, `{"error":"SERVER.ERROR"}`),
		"401 SERVER.ERROR": answer(401, `{"error":"SERVER.ERROR"}`),
		"460":              answer(460, ""),
		"499":              answer(499, `{"error":"OOB.REJECTED"}`),
	} {
		t.Run(name, func(t *testing.T) {
			w, s, id := inReset(t, "postal")
			w.clock.Advance(resetting.Channels[0].Delay)
			s.on("change", applied(reply))
			s.on("out-of-band-complete", applied(reply))
			for _, attempt := range []func() ledger.Result{
				func() ledger.Result { return w.SAPI.Change(t.Context(), id, "", nil) },
				func() ledger.Result {
					return w.Resets.Complete(t.Context(), id, reset.Completion{Code: s.Letters()[0].Code}, nil)
				},
			} {
				expectOutcome(t, attempt(), ledger.Unconfirmed)
				it := w.item(id)
				if it.Pending.Password != s.Password(user) || it.API.Refused || it.API.Token.Refused || !w.state(id).Alive {
					t.Fatalf("the vault holds %+v", it.Account)
				}
				expectOutcome(t, w.Ledger.Resolve(t.Context(), id, it.Pending.Password, true), ledger.Changed)
			}
		})
	}
}

// closedBut answers a request without credentials as the site does, and any other with reply.
func closedBut(reply interceptor) interceptor {
	return func(w http.ResponseWriter, r *http.Request, site http.Handler) {
		if r.Header.Get("Authorization") == "" {
			site.ServeHTTP(w, r)
		} else {
			reply(w, r, site)
		}
	}
}

func TestAPasswordThatWasNeverTakenIsNeverProved(t *testing.T) {
	maintenance, down := answer(200, `{"status":"maintenance"}`), answer(503, "")
	refusedOnce := false
	for name, c := range map[string]struct{ policy, change interceptor }{
		"maintenance":             {maintenance, down},
		"maintenance when signed": {closedBut(maintenance), down},
		"public since":            {answer(200, `{"compliance":true}`), down},
		"bearer only since":       {answer(401, "", "WWW-Authenticate", "Bearer"), answer(401, reusedReply, "WWW-Authenticate", "Bearer")},
		"body before credentials": {down, func(w http.ResponseWriter, r *http.Request, _ http.Handler) {
			if refusedOnce {
				answer(400, reusedReply)(w, r, nil)
				return
			}
			refusedOnce = true
			answer(401, "")(w, r, nil)
		}},
	} {
		t.Run(name, func(t *testing.T) {
			w := newWorld(t)
			s, id := w.account(sapiserver.Config{BasicPolicy: true})
			s.on("change", down)
			expectOutcome(t, w.SAPI.Change(t.Context(), id, "", nil), ledger.Unconfirmed)
			s.on("compliance", c.policy)
			s.on("change", c.change)
			expectOutcome(t, w.SAPI.Prove(t.Context(), id, nil), ledger.Unconfirmed)
			if it := w.item(id); it.Password != first || it.Pending == nil {
				t.Errorf("the vault holds %+v", it.Account)
			}
		})
	}
}

func TestASiteThatWantsATokenDoesNotBlameThePassword(t *testing.T) {
	scope := answer(403, "", "WWW-Authenticate", `Bearer error="insufficient_scope"`)
	for name, reply := range map[string]interceptor{"bearer only": nil, "insufficient_scope": scope} {
		t.Run(name, func(t *testing.T) {
			w := newWorld(t)
			s, id := w.account(sapiserver.Config{BearerOnly: true})
			wantLogin := func() {
				t.Helper()
				r := w.process().SAPI.Change(t.Context(), id, "", nil)
				if it := w.item(id); !errors.Is(r.Err, api.ErrNeedsLogin) || errors.Is(r.Err, api.ErrNeedsReset) || it.API.Refused || it.Pending != nil {
					t.Errorf("got %+v and %+v", r, it.Account)
				}
			}
			s.on("change", reply)
			wantLogin()
			s.expect(t, "compliance", "change Basic")
			wantLogin()
			s.expect(t)

			w.signIn(id)
			for _, reply := range []interceptor{scope, answer(401, "", "WWW-Authenticate", `Bearer error="invalid_token"`)} {
				s.on("change", reply)
				wantLogin()
			}
			s.on("change", nil)
			expectOutcome(t, w.SAPI.Change(t.Context(), id, "", nil), ledger.Changed)
		})
	}
}

func TestAnotherEntryOfALoginDoesNotTryBasicAgain(t *testing.T) {
	w := newWorld(t)
	s, id := w.account(sapiserver.Config{BearerOnly: true})
	w.internet.Handle("www.site.example", s)
	other := w.add("www.site.example", user)
	expectOutcome(t, w.SAPI.Change(t.Context(), id, "", nil), ledger.Refused)
	plan, err := w.Runs.Plan(t.Context(), []string{other}, true, nil)
	if check(t, err); len(plan.Left) != 1 || !errors.Is(plan.Left[0].Err, api.ErrNeedsLogin) {
		t.Errorf("the plan is %+v", plan)
	}
}

func TestAnAPIThatHasGoneGetsNoPassword(t *testing.T) {
	for name, gone := range map[string]interceptor{"404": answer(404, ""), "compliance false": answer(200, `{"compliance":false}`)} {
		t.Run(name, func(t *testing.T) {
			w := newWorld(t)
			s, id := w.account(sapiserver.Config{})
			plan, err := w.Runs.Plan(t.Context(), []string{id}, true, nil)
			check(t, err)
			check(t, w.Runs.StartRun(plan))
			s.on("compliance", gone)
			var last ledger.Result
			w.Runs.ChangeAll(t.Context(), plan.Automatic, func(e rotation.Event) { last = e.Result })
			expectOutcome(t, last, ledger.Manual)
			s.expect(t, "compliance")
			v, err := w.process().Ledger.View()
			check(t, err)
			if step := rotation.Steps(v)[0]; step.Method() != catalog.Manual || step.Automatic || step.Outcome != "" {
				t.Errorf("the run has %+v, by %+v", step, step.Site)
			}

			s.on("compliance", nil)
			check(t, w.Survey.Scan(t.Context(), true, nil))
			s.on("change", hangUp)
			expectOutcome(t, w.SAPI.Change(t.Context(), id, "", nil), ledger.Unconfirmed)
			s.on("compliance", gone)
			s.took()
			expectOutcome(t, w.SAPI.Prove(t.Context(), id, nil), ledger.Unconfirmed)
			s.expect(t, "compliance")
		})
	}
}

func TestThePolicyIsFoundWhereverItsNameMayMean(t *testing.T) {
	const standard = sapiserver.Base + "/compliance"
	for _, c := range []struct{ named, served string }{
		{"/compliance", standard}, {"/compliance", "/compliance"}, {"/v1/compliance", standard}, {"/compliance", ""},
	} {
		w := newWorld(t)
		s, id := w.account(sapiserver.Config{})
		s.on("sapi-password", answer(200, `{"api_base":"`+sapiserver.Base+`","policy_endpoint":"`+c.named+`"}`))
		s.on("compliance", func(rw http.ResponseWriter, r *http.Request, _ http.Handler) {
			switch r.URL.Path {
			case c.served:
				answer(200, `{"compliance":true,"min_length":41}`)(rw, r, nil)
			case "/compliance":
				answer(200, "<h1>Our compliance team</h1>")(rw, r, nil)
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
	w, s, id := inReset(t, "email")
	s.SetPassword("partner", first)
	s.on("change", answer(429, "", "Retry-After", "1800"))
	expectOutcome(t, w.SAPI.Change(t.Context(), id, "", nil), ledger.Refused)
	s.on("change", nil)
	s.took()

	w.restart()
	partner := w.add("https://site.example", "partner")
	w.pollAfter(10 * time.Minute)
	plan, err := w.Runs.Plan(t.Context(), []string{partner}, true, nil)
	if check(t, err); len(plan.Left) != 1 {
		t.Fatalf("the plan is %+v", plan)
	}
	_, err = w.SAPI.ReadPolicy(t.Context(), partner)
	for _, err := range []error{
		plan.Left[0].Err, err,
		w.SAPI.Change(t.Context(), partner, "", nil).Err, w.startReset(partner, reset.Request{}),
		w.Resets.Complete(t.Context(), id, reset.Completion{Code: "1"}, nil).Err,
	} {
		if err == nil || !strings.Contains(err.Error(), "another 20 minutes") {
			t.Errorf("got %v", err)
		}
	}
	s.expect(t)

	w.serve("other.example", sapiserver.Config{})
	expectOutcome(t, w.SAPI.Change(t.Context(), w.add("other.example", user), "", nil), ledger.Changed)
	w.pollAfter(20 * time.Minute)
	s.expect(t, "status Bearer")
	expectOutcome(t, w.SAPI.Change(t.Context(), partner, "", nil), ledger.Changed)
}
