package sapiclient

import (
	"net/http"
	"testing"
	"time"
)

func TestABare404Or409RefusesAResetButNotAChange(t *testing.T) {
	for _, status := range []int{404, 409} {
		errs := everyCall(t, answering(t, status, "<html>"), Auth{})
		if Refused(errs["change"]) || !Refused(errs["complete"]) {
			t.Errorf("%d: a change is %s, a completion %s", status, outcome(errs["change"]), outcome(errs["complete"]))
		}
	}
}

func TestOnlyAPolicyIsAPolicy(t *testing.T) {
	for _, c := range []struct {
		status       int
		body         string
		policy, gone bool
	}{
		{200, `{"compliance": true}`, true, false},
		{200, `{"min_length": 9}`, true, false},
		{200, `{"status": "maintenance"}`, false, false},
		{200, `{}`, false, false},
		{503, `{"compliance": false}`, false, false},
		{200, `{"compliance": false, "min_length": 9}`, false, true},
		{404, `<html>`, false, true},
		{410, ``, false, true},
	} {
		if _, err := answering(t, c.status, c.body).Policy(t.Context(), Auth{}); (err == nil) != c.policy || Unsupported(err) != c.gone {
			t.Errorf("%d %s: got %v", c.status, c.body, err)
		}
	}
}

func TestARetryAfterDateIsByTheServersClock(t *testing.T) {
	served := time.Date(2001, 3, 4, 10, 0, 0, 0, time.UTC)
	c := answering(t, 429, "", "Date", served.Format(http.TimeFormat), "Retry-After", served.Add(time.Hour).Format(http.TimeFormat))
	var saw time.Time
	c.SawDate = func(date time.Time) { saw = date }
	if got := replyError(t, errOf(c.Change(t.Context(), Auth{}, change))).RetryAfter; got != time.Hour || !saw.Equal(served) {
		t.Errorf("got %v at %v", got, saw)
	}
}
