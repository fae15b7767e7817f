package rotation_test

import (
	"bytes"
	"errors"
	"io"
	"net/http"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"keyturn/internal/catalog"
	"keyturn/internal/demo/sapiserver"
	"keyturn/internal/ledger"
	"keyturn/internal/plain"
	"keyturn/internal/rotation/api"
	"keyturn/internal/rotation/reset"
)

var resetting = sapiserver.Config{
	Policy: sapiserver.Policy{RateLimits: sapiserver.RateLimits{CodeAttempts: 3, ProcessAttempts: 10}},
	Channels: []sapiserver.Channel{
		{Name: "postal", Timeline: "ten days", Delay: 10 * plain.Day, Validity: 14 * plain.Day, Interval: time.Hour},
		{Name: "email", Confirm: true, Validity: time.Hour, Interval: time.Minute},
	},
}

func (w *world) startReset(id string, req reset.Request) error {
	offer, err := w.Resets.Offer(w.t.Context(), id)
	if err != nil {
		return err
	}
	return w.Resets.Start(w.t.Context(), id, offer, req, nil)
}

// inReset returns a world with a reset under way.
func inReset(t *testing.T, channel string) (*world, *site, string) {
	w := newWorld(t)
	s, id := w.account(resetting)
	w.signIn(id)
	check(t, w.startReset(id, reset.Request{Channel: channel}))
	s.took()
	return w, s, id
}

func (w *world) state(id string) catalog.ResetState {
	return catalog.DescribeReset(w.item(id).Reset, w.clock.Now())
}

func (w *world) pollAfter(d time.Duration) {
	w.clock.Advance(d)
	check(w.t, w.process().Resets.Poll(w.t.Context()))
}

func TestAResetNeedsASignInAndNeverSendsThePassword(t *testing.T) {
	w := newWorld(t)
	s, id := w.account(resetting)
	if err := w.startReset(id, reset.Request{}); !errors.Is(err, api.ErrNeedsLogin) || w.item(id).Reset != nil {
		t.Errorf("got %v", err)
	}
	s.expect(t, "compliance", "compliance", "initiate")
}

func TestAProposedChallengeIsRandomAndSavedBeforeItIsSent(t *testing.T) {
	w, s, id := inReset(t, "postal")
	if err := w.startReset(id, reset.Request{}); !errors.Is(err, ledger.ErrResetExists) {
		t.Errorf("a second reset gave %v", err)
	}
	seen := make(chan string, 2)
	s.on("out-of-band-initiate", func(rw http.ResponseWriter, r *http.Request, site http.Handler) {
		body, _ := io.ReadAll(r.Body)
		saved := w.item(id).API.Proposed
		if !strings.Contains(string(body), `"challenge":"`+saved+`"`) || !strings.Contains(string(body), `"locale":"de-DE"`) || r.Header.Get("Accept-Language") != "de-DE" {
			t.Errorf("sent %s with %q saved", body, saved)
		}
		seen <- saved
		r.Body = io.NopCloser(bytes.NewReader(body))
		site.ServeHTTP(rw, r)
	})
	for range 2 {
		check(t, w.startReset(id, reset.Request{Channel: "POSTAL", Propose: true, Replace: true}))
	}
	if a, b := <-seen, <-seen; a == b || len(a) < 26 {
		t.Errorf("the challenges are %q and %q", a, b)
	}
	w.clock.Advance(10 * plain.Day)
	expectOutcome(t, w.Resets.Complete(t.Context(), id, reset.Completion{}, nil), ledger.Changed)
	if it := w.item(id); it.Password != s.Password(user) || it.Reset.Challenge != "" || it.Reset.ID != "" || it.API.Proposed != "" {
		t.Errorf("the reset ended as %+v", it.Reset)
	}
}

func TestAFailedSecondStartKeepsTheFirstReset(t *testing.T) {
	w, s, id := inReset(t, "postal")
	before := w.item(id).Reset.ID
	s.on("out-of-band-initiate", answer(503, ""))
	if err := w.startReset(id, reset.Request{Replace: true}); err == nil || w.item(id).Reset.ID != before {
		t.Errorf("got %v and %+v", err, w.item(id).Reset)
	}
}

func TestTheServersChannelIsShown(t *testing.T) {
	w, s, id := inReset(t, "email")
	s.on("out-of-band-initiate", answer(200, `{"id":"1","update_interval_seconds":-5,"delivery":{"channel":"Postal"}}`))
	check(t, w.startReset(id, reset.Request{Channel: "email", Replace: true}))
	r := w.item(id).Reset
	if r.Channel != "postal" || r.Instructions != "https://site.example/help/postal" || !strings.Contains(reset.DescribeStart(r, "email"), "chose postal") {
		t.Errorf("got %+v", r)
	}
	if wait := r.NextCheck.Sub(r.Started); wait != 5*time.Minute {
		t.Errorf("a negative interval became %v", wait)
	}
}

func TestInstructionsMustBeHTTPSAndAreRequiredForSlowChannels(t *testing.T) {
	w := newWorld(t)
	s, id := w.account(sapiserver.Config{})
	s.on("sapi-password", answer(200, `{"api_base":"/sapi-password/v1","supported_channels":["sms","postal","admin","pigeon"],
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
	w, s, _ := inReset(t, "postal")
	for _, step := range []struct {
		reply interceptor
		wait  time.Duration // what the reply before this one asked for
	}{
		{answer(200, `{"status":"pending","next_check_seconds":7200}`), time.Hour},
		{answer(200, `{"status":"pending","next_check_seconds":0}`, "Retry-After", "10800"), 2 * time.Hour},
		{answer(503, ""), 3 * time.Hour},
		{hangUp, 4 * time.Hour},
		{answer(429, "", "Retry-After", "86400"), 6 * time.Hour},
		{nil, 24 * time.Hour},
		{nil, time.Hour},
	} {
		s.on("out-of-band-status", step.reply)
		w.pollAfter(step.wait - time.Second)
		s.expect(t)
		w.clock.Advance(time.Second)
		var processes sync.WaitGroup
		for range 4 {
			processes.Go(func() { w.pollAfter(0) })
		}
		processes.Wait()
		s.expect(t, "token", "status Bearer")
	}
}

func TestEachStatusHasItsOwnExplanation(t *testing.T) {
	summaries := map[string]bool{}
	for name, c := range map[string]struct {
		reply  interceptor
		after  time.Duration
		status string
		alive  bool
	}{
		"pending":    {nil, time.Hour, "pending", true},
		"completed":  {nil, 10 * plain.Day, "completed", true},
		"rejected":   {answer(200, `{"status":"rejected"}`), time.Hour, "rejected", false},
		"unknown_id": {answer(200, `{"status":"unknown_id"}`), time.Hour, "unknown_id", false},
		"404":        {answer(404, "<html>"), time.Hour, "unknown_id", true},
		"unfamiliar": {answer(200, `{"status":"done"}`), time.Hour, "pending", true},
		"expired":    {nil, 15 * plain.Day, "expired", false},
	} {
		w, s, id := inReset(t, "postal")
		s.on("out-of-band-status", c.reply)
		w.pollAfter(c.after)
		state := w.state(id)
		if state.Status != c.status || state.Alive != c.alive || state.Next == "" || summaries[state.Summary] {
			t.Errorf("%s: got %+v", name, state)
		}
		summaries[state.Summary] = true
	}
}

func TestADeadSignInNeverEndsAResetAndExpiryIsAnnounced(t *testing.T) {
	w, s, id := inReset(t, "postal")
	s.on("token", answer(400, `{"error":"invalid_grant"}`))
	w.pollAfter(2 * time.Hour)
	if state := w.state(id); !state.Alive || !state.Attention || !strings.Contains(state.Next, "Sign in") {
		t.Errorf("got %+v", state)
	}
	s.on("token", nil)
	w.signIn(id)
	w.pollAfter(13 * plain.Day)
	if state := w.state(id); state.Stage != catalog.ResetVerified || state.Warning != "It expires in 22 hours." {
		t.Errorf("got %+v", state)
	}
}

func TestEachAttemptIsTheUsersAndIsCounted(t *testing.T) {
	w, s, id := inReset(t, "postal")
	try := func(code string, want ledger.Outcome, left string) {
		t.Helper()
		expectOutcome(t, w.Resets.Complete(t.Context(), id, reset.Completion{Code: code}, nil), want)
		sent := slices.DeleteFunc(s.took(), func(call string) bool { return call != "complete Bearer" })
		if got := reset.DescribeAttempts(w.item(id).Reset); got != left || !w.state(id).Alive || (len(sent) == 1) != (want == ledger.Refused) {
			t.Errorf("%q left after %q", got, sent)
		}
	}
	try("too early", ledger.Refused, "3 of 3 for the code, 9 of 10 in all")
	w.clock.Advance(10 * plain.Day)
	try("\n", ledger.Skipped, "3 of 3 for the code, 9 of 10 in all")
	try("wrong", ledger.Refused, "2 of 3 for the code, 8 of 10 in all")
	try("wrong", ledger.Refused, "1 of 3 for the code, 7 of 10 in all")
	try("wrong", ledger.Refused, "0 of 3 for the code, 6 of 10 in all")
	try("wrong", ledger.Skipped, "0 of 3 for the code, 6 of 10 in all")
}

func TestAdditionalConfirmationAndALostReply(t *testing.T) {
	w, s, id := inReset(t, "email")
	given := reset.Completion{Code: s.Letters()[0].Code + "\r\n"}
	if r := w.Resets.Complete(t.Context(), id, given, nil); !errors.Is(r.Err, reset.ErrNeedsConfirmation) {
		t.Fatalf("got %+v", r)
	}
	given.Confirmation = s.Letters()[1].Code
	s.on("out-of-band-complete", applied(hangUp))
	expectOutcome(t, w.Resets.Complete(t.Context(), id, given, nil), ledger.Unconfirmed)
	w.restart()
	expectOutcome(t, w.Ledger.Resolve(t.Context(), id, w.item(id).Pending.Password, true), ledger.Changed)
	if w.item(id).Password != s.Password(user) || w.state(id).Stage != catalog.ResetDone {
		t.Errorf("the reset ended as %+v", w.state(id))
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
	w, s, id := inReset(t, "postal")
	check(t, w.skewed(400*plain.Day).Resets.Poll(t.Context()))
	w.clock.Advance(10 * plain.Day)
	s.on("sapi-password", answer(404, ""))
	s.on("compliance", answer(404, ""))
	check(t, w.Survey.Scan(t.Context(), true, nil))
	w.signIn(id)
	expectOutcome(t, w.Resets.Complete(t.Context(), id, reset.Completion{Code: s.Letters()[0].Code}, nil), ledger.Changed)
}

func TestAnExpiredChallengeIsErased(t *testing.T) {
	w, _, id := inReset(t, "postal")
	check(t, w.startReset(id, reset.Request{Propose: true, Replace: true}))
	if w.pollAfter(15 * plain.Day); w.item(id).Reset.Challenge != "" || w.state(id).Status != "expired" {
		t.Errorf("got %+v", w.item(id).Reset)
	}
}

func TestARateLimitSpendsNoAttempt(t *testing.T) {
	w, s, id := inReset(t, "email")
	s.on("compliance", answer(429, "", "Retry-After", "600"))
	for _, calls := range [][]string{{"compliance Bearer"}, nil} {
		expectOutcome(t, w.Resets.Complete(t.Context(), id, reset.Completion{Code: "1"}, nil), ledger.Skipped)
		s.expect(t, calls...)
	}
}
