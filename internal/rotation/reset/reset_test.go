package reset_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"net/http"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"keyturn/internal/catalog"
	"keyturn/internal/demo/sapiserver"
	"keyturn/internal/details"
	"keyturn/internal/ledger"
	"keyturn/internal/plain"
	"keyturn/internal/rotation/api"
	"keyturn/internal/rotation/reset"
	"keyturn/internal/testkit/sapitest"
)

func TestAResetNeedsASignInAndNeverSendsThePassword(t *testing.T) {
	w := sapitest.New(t)
	s, id := w.Account(sapitest.Resetting)
	if err := w.StartReset(id, reset.Request{}); !errors.Is(err, api.ErrNeedsLogin) || w.Item(id).Reset != nil {
		t.Errorf("got %v", err)
	}
	s.Expect(t, "compliance", "compliance", "initiate")
}

func TestAProposedChallengeIsRandomAndSavedBeforeItIsSent(t *testing.T) {
	w, s, id := sapitest.InReset(t, "postal")
	if err := w.StartReset(id, reset.Request{}); !errors.Is(err, details.ErrResetExists) {
		t.Errorf("a second reset gave %v", err)
	}
	seen := make(chan string, 2)
	s.On("out-of-band-initiate", func(rw http.ResponseWriter, r *http.Request, site http.Handler) {
		body, _ := io.ReadAll(r.Body)
		saved := w.Item(id).API.Proposed
		if !strings.Contains(string(body), `"challenge":"`+saved+`"`) || !strings.Contains(string(body), `"locale":"de-DE"`) || r.Header.Get("Accept-Language") != "de-DE" {
			t.Errorf("sent %s with %q saved", body, saved)
		}
		seen <- saved
		r.Body = io.NopCloser(bytes.NewReader(body))
		site.ServeHTTP(rw, r)
	})
	for range 2 {
		check(t, w.StartReset(id, reset.Request{Channel: "POSTAL", Propose: true, Replace: true}))
	}
	if a, b := <-seen, <-seen; a == b || len(a) < 26 {
		t.Errorf("the challenges are %q and %q", a, b)
	}
	w.Clock.Advance(10 * plain.Day)
	sapitest.ExpectOutcome(t, w.Resets.Complete(t.Context(), id, reset.Completion{}, nil), ledger.Changed)
	if it := w.Item(id); it.Password != s.Password(user) || it.Reset.Challenge != "" || it.Reset.ID != "" || it.API.Proposed != "" {
		t.Errorf("the reset ended as %+v", it.Reset)
	}
}

func TestAFailedSecondStartKeepsTheFirstReset(t *testing.T) {
	w, s, id := sapitest.InReset(t, "postal")
	before := w.Item(id).Reset.ID
	s.On("out-of-band-initiate", sapitest.Answer(503, ""))
	if err := w.StartReset(id, reset.Request{Replace: true}); err == nil || w.Item(id).Reset.ID != before {
		t.Errorf("got %v and %+v", err, w.Item(id).Reset)
	}
}

func TestTheServersChannelIsShown(t *testing.T) {
	w, s, id := sapitest.InReset(t, "email")
	s.On("out-of-band-initiate", sapitest.Answer(200, `{"id":"1","update_interval_seconds":-5,"delivery":{"channel":"Postal"}}`))
	check(t, w.StartReset(id, reset.Request{Channel: "email", Replace: true}))
	r := w.Item(id).Reset
	if r.Channel != "postal" || r.Instructions != "https://site.example/help/postal" || !strings.Contains(reset.DescribeStart(r, "email"), "chose postal") {
		t.Errorf("got %+v", r)
	}
	if wait := r.NextCheck.Sub(r.Started); wait != 5*time.Minute {
		t.Errorf("a negative interval became %v", wait)
	}
}

func TestInstructionsMustBeHTTPSAndAreRequiredForSlowChannels(t *testing.T) {
	w := sapitest.New(t)
	s, id := w.Account(sapiserver.Config{})
	s.On("sapi-password", sapitest.Answer(200, `{"api_base":"/sapi-password/v1","supported_channels":["sms","postal","admin","pigeon"],
		"channel_instructions":{"postal":"http://site.example/help","pigeon":"https://site.example/loft"}}`))
	offer, err := w.Resets.Offer(t.Context(), id)
	check(t, err)
	want := []reset.Channel{
		{Name: "sms"},
		{Name: "postal", Problem: "The site's instructions link is not https, so it will not be opened: http://site.example/help"},
		{Name: "admin", Problem: "The site gives no instructions for this channel, though it is required to."},
		{Name: "pigeon", Instructions: "https://site.example/loft"},
	}
	if !slices.Equal(offer.Channels, want) {
		t.Errorf("got %+v", offer.Channels)
	}
}

func TestPollsKeepToTheServersPaceAcrossProcesses(t *testing.T) {
	w, s, _ := sapitest.InReset(t, "postal")
	for _, step := range []struct {
		reply sapitest.Interceptor
		wait  time.Duration // what the reply before this one asked for
	}{
		{sapitest.Answer(200, `{"status":"pending","next_check_seconds":7200}`), time.Hour},
		{sapitest.Answer(200, `{"status":"pending","next_check_seconds":0}`, "Retry-After", "10800"), 2 * time.Hour},
		{sapitest.Answer(503, ""), 3 * time.Hour},
		{sapitest.HangUp, 4 * time.Hour},
		{sapitest.Answer(429, "", "Retry-After", "86400"), 6 * time.Hour},
		{nil, 24 * time.Hour},
		{nil, time.Hour},
	} {
		s.On("out-of-band-status", step.reply)
		w.PollAfter(step.wait - time.Second)
		s.Expect(t)
		w.Clock.Advance(time.Second)
		var processes sync.WaitGroup
		for range 4 {
			processes.Go(func() { w.PollAfter(0) })
		}
		processes.Wait()
		s.Expect(t, "token", "status Bearer")
	}
}

func TestEachStatusHasItsOwnExplanation(t *testing.T) {
	summaries := map[string]bool{}
	for name, c := range map[string]struct {
		reply  sapitest.Interceptor
		after  time.Duration
		status string
		alive  bool
	}{
		"pending":    {nil, time.Hour, "pending", true},
		"completed":  {nil, 10 * plain.Day, "completed", true},
		"rejected":   {sapitest.Answer(200, `{"status":"rejected"}`), time.Hour, "rejected", false},
		"unknown_id": {sapitest.Answer(200, `{"status":"unknown_id"}`), time.Hour, "unknown_id", false},
		"404":        {sapitest.Answer(404, "<html>"), time.Hour, "unknown_id", true},
		"unfamiliar": {sapitest.Answer(200, `{"status":"done"}`), time.Hour, "pending", true},
		"expired":    {nil, 15 * plain.Day, "expired", false},
	} {
		w, s, id := sapitest.InReset(t, "postal")
		s.On("out-of-band-status", c.reply)
		w.PollAfter(c.after)
		state := w.ResetState(id)
		if state.Status != c.status || state.Alive != c.alive || state.Next == "" || summaries[state.Summary] {
			t.Errorf("%s: got %+v", name, state)
		}
		summaries[state.Summary] = true
	}
}

func TestADeadSignInNeverEndsAResetAndExpiryIsAnnounced(t *testing.T) {
	w, s, id := sapitest.InReset(t, "postal")
	s.On("token", sapitest.Answer(400, `{"error":"invalid_grant"}`))
	w.PollAfter(2 * time.Hour)
	if state := w.ResetState(id); !state.Alive || !state.Attention || !strings.Contains(state.Next, "Sign in") {
		t.Errorf("got %+v", state)
	}
	s.On("token", nil)
	w.SignIn(id)
	w.PollAfter(13 * plain.Day)
	if state := w.ResetState(id); state.Stage != catalog.ResetVerified || state.Warning != "It expires in 22 hours." {
		t.Errorf("got %+v", state)
	}
}

func TestEachAttemptIsTheUsersAndIsCounted(t *testing.T) {
	w, s, id := sapitest.InReset(t, "postal")
	try := func(code string, want ledger.Outcome, left string) {
		t.Helper()
		sapitest.ExpectOutcome(t, w.Resets.Complete(t.Context(), id, reset.Completion{Code: code}, nil), want)
		sent := slices.DeleteFunc(s.Took(), func(call string) bool { return call != "complete Bearer" })
		if got := reset.DescribeAttempts(w.Item(id).Reset); got != left || !w.ResetState(id).Alive || (len(sent) == 1) != (want == ledger.Refused) {
			t.Errorf("%q left after %q", got, sent)
		}
	}
	try("too early", ledger.Refused, "3 of 3 for the code, 9 of 10 in all")
	w.Clock.Advance(10 * plain.Day)
	try("\n", ledger.Skipped, "3 of 3 for the code, 9 of 10 in all")
	try("wrong", ledger.Refused, "2 of 3 for the code, 8 of 10 in all")
	try("wrong", ledger.Refused, "1 of 3 for the code, 7 of 10 in all")
	try("wrong", ledger.Refused, "0 of 3 for the code, 6 of 10 in all")
	try("wrong", ledger.Skipped, "0 of 3 for the code, 6 of 10 in all")
}

func TestAdditionalConfirmationAndALostReply(t *testing.T) {
	w, s, id := sapitest.InReset(t, "email")
	given := reset.Completion{Code: s.Letters()[0].Code + "\r\n"}
	if r := w.Resets.Complete(t.Context(), id, given, nil); !errors.Is(r.Err, reset.ErrNeedsConfirmation) {
		t.Fatalf("got %+v", r)
	}
	given.Confirmation = s.Letters()[1].Code
	s.On("out-of-band-complete", sapitest.Applied(sapitest.HangUp))
	sapitest.ExpectOutcome(t, w.Resets.Complete(t.Context(), id, given, nil), ledger.Unconfirmed)
	w.Restart()
	sapitest.ExpectOutcome(t, w.Ledger.Resolve(t.Context(), id, w.Item(id).Pending.Password, true), ledger.Changed)
	if w.Item(id).Password != s.Password(user) || w.ResetState(id).Stage != catalog.ResetDone {
		t.Errorf("the reset ended as %+v", w.ResetState(id))
	}
}

func TestLanguageTag(t *testing.T) {
	for locale, want := range map[string]string{"de_DE.UTF-8": "de-DE", "sr_RS@latin": "sr-RS", "fr": "fr", "C.UTF-8": "", "POSIX": "", "": "", "a\r\nX: y": ""} {
		if got := reset.LanguageTag(locale); got != want {
			t.Errorf("LanguageTag(%q) = %q, want %q", locale, got, want)
		}
	}
}

func TestAResetOutlivesAWrongClockAndLostDiscovery(t *testing.T) {
	w, s, id := sapitest.InReset(t, "postal")
	check(t, skewed(w, 400*plain.Day).Resets.Poll(t.Context()))
	w.Clock.Advance(10 * plain.Day)
	s.On("sapi-password", sapitest.Answer(404, ""))
	s.On("compliance", sapitest.Answer(404, ""))
	check(t, w.Survey.Scan(t.Context(), true, nil))
	w.SignIn(id)
	sapitest.ExpectOutcome(t, w.Resets.Complete(t.Context(), id, reset.Completion{Code: s.Letters()[0].Code}, nil), ledger.Changed)
}

func TestAnExpiredChallengeIsErased(t *testing.T) {
	w, _, id := sapitest.InReset(t, "postal")
	check(t, w.StartReset(id, reset.Request{Propose: true, Replace: true}))
	if w.PollAfter(15 * plain.Day); w.Item(id).Reset.Challenge != "" || w.ResetState(id).Status != "expired" {
		t.Errorf("got %+v", w.Item(id).Reset)
	}
}

func TestARateLimitSpendsNoAttempt(t *testing.T) {
	w, s, id := sapitest.InReset(t, "email")
	s.On("compliance", sapitest.Answer(429, "", "Retry-After", "600"))
	for _, calls := range [][]string{{"compliance Bearer"}, nil} {
		sapitest.ExpectOutcome(t, w.Resets.Complete(t.Context(), id, reset.Completion{Code: "1"}, nil), ledger.Skipped)
		s.Expect(t, calls...)
	}
}

func TestPollsThatRaceAreAllSaved(t *testing.T) {
	const sites = 4
	w, meet := sapitest.New(t), sapitest.Meeting(sites, func() {})
	var ids []string
	for i := range sites {
		host := fmt.Sprintf("site%d.example", i)
		w.Serve(host, sapitest.Resetting).On("out-of-band-status", func(rw http.ResponseWriter, r *http.Request, site http.Handler) {
			meet()
			site.ServeHTTP(rw, r)
		})
		id := w.Add(host, user)
		w.SignIn(id)
		check(t, w.StartReset(id, reset.Request{Channel: "email"}))
		ids = append(ids, id)
	}
	w.PollAfter(time.Minute)
	for _, id := range ids {
		if state := w.ResetState(id); state.Stage != catalog.ResetVerified {
			t.Errorf("got %+v", state)
		}
	}
}
