package sapiclient

import (
	"encoding/base64"
	"fmt"
	"io"
	"net/http"
	"strings"
	"testing"
	"time"
	"unicode/utf8"

	"keyturn/internal/plain/redact"
)

// outcome names the row of the table that a caller settles a change by.
func outcome(err error) string {
	switch {
	case err == nil:
		return "changed"
	case NotSent(err) && Refused(err):
		return "not sent"
	case Refused(err):
		return "refused"
	}
	return "unconfirmed"
}

func TestOutcomeOfAReply(t *testing.T) {
	for _, tt := range []struct {
		status     int
		body, want string
	}{
		{200, success, "changed"},
		{200, `{"success": false, "error": "SECURITY_REQUIREMENT.PASSWORD_REUSED"}`, "refused"},
		{422, `{"error": "INPUT.MALFORMED"}`, "refused"},
		{403, `{"error": "insufficient_scope"}`, "refused"},
		{400, `<html>`, "refused"},
		{401, ``, "refused"},
		{400, `{"error": 5`, "refused"},
		{409, `{"error": "OOB.PENDING"}`, "refused"},
		{429, `{}`, "refused"},
		{200, `{}`, "unconfirmed"},
		{200, `{"success": false}`, "unconfirmed"},
		{200, `{"success": false, "error": "SERVER.ERROR"}`, "unconfirmed"},
		{400, `{"error": "SERVER.ERROR"}`, "unconfirmed"},
		{401, `{"error": "server.error"}`, "unconfirmed"},
		{429, `{"error": "SERVER.ERROR"}`, "unconfirmed"},
		{400, success, "unconfirmed"},
		{403, `<html>`, "unconfirmed"},
		{408, `{"error": "INPUT.MALFORMED"}`, "unconfirmed"},
		{424, ``, "unconfirmed"},
		{460, ``, "unconfirmed"},
		{499, `{"error": "INPUT.MALFORMED"}`, "unconfirmed"},
		{200, `{"Success": true}`, "unconfirmed"},
		{200, `{"success": "true"}`, "unconfirmed"},
		{200, `{"success": 1}`, "unconfirmed"},
		{200, `{"success": null}`, "unconfirmed"},
		{200, `{"success": "false"}`, "unconfirmed"},
		{200, `{"success": false`, "unconfirmed"},
		{200, success + `<br>`, "unconfirmed"},
		{202, success, "unconfirmed"},
		{202, `{"success": false}`, "unconfirmed"},
		{204, ``, "unconfirmed"},
		{302, success, "unconfirmed"},
		{408, ``, "unconfirmed"},
		{500, `{"success": false}`, "unconfirmed"},
		{503, ``, "unconfirmed"},
	} {
		errs := everyCall(t, answering(t, tt.status, tt.body), Auth{})
		for _, call := range []string{"change", "complete"} {
			if got := outcome(errs[call]); got != tt.want {
				t.Errorf("%s, %d %s: %s, want %s", call, tt.status, tt.body, got, tt.want)
			}
		}
	}
	if Refused(nil) || NotSent(nil) || Refused(io.EOF) || !Refused(fmt.Errorf("wrapped: %w", &Error{StatusCode: 400})) {
		t.Error("wrong verdict on nil, a foreign error or a wrapped one")
	}
}

func TestErrorModel(t *testing.T) {
	c := answering(t, 400, `{"error": "security_requirement.not_strong_enough", "error_description": "Too short",
		"detail": {"min_length": 30, "complexity_requirements": {"numbers": true}}}`)
	e := replyError(t, errOf(c.Change(t.Context(), Auth{}, change)))
	if want := (Error{StatusCode: 400, Code: CodeNotStrongEnough, Description: "Too short", Detail: Requirements{MinLength: 30, MinNumbers: 1}}); *e != want {
		t.Errorf("got %#v, want %#v", *e, want)
	}
	if want := "the site answered 400 Bad Request: Too short (SECURITY_REQUIREMENT.NOT_STRONG_ENOUGH)"; e.Error() != want {
		t.Errorf("got %q, want %q", e, want)
	}
}

func TestOffersBasic(t *testing.T) {
	for header, want := range map[string]bool{`Bearer realm="a", basic realm="b"`: true, `Bearer error="no, Basic is off"`: false} {
		_, err := answering(t, 401, "", "WWW-Authenticate", header).Policy(t.Context(), Auth{})
		if got := replyError(t, err).OffersBasic; got != want {
			t.Errorf("%s: got %v", header, got)
		}
	}
}

func TestRetryAfter(t *testing.T) {
	now := time.Date(2031, 3, 4, 10, 0, 0, 0, time.UTC)
	for header, want := range map[string]time.Duration{
		"90": 90 * time.Second, "-4": 0, "soon": 0, "": 0,
		"99999999999999999999999":                   maxNumber * time.Second,
		"Fri, 31 Dec 9999 23:59:59 GMT":             maxNumber * time.Second,
		now.Add(time.Hour).Format(http.TimeFormat):  time.Hour,
		now.Add(-time.Hour).Format(http.TimeFormat): 0,
	} {
		c := answering(t, 429, "", "Retry-After", header)
		c.Now = func() time.Time { return now }
		if got := replyError(t, errOf(c.Change(t.Context(), Auth{}, change))).RetryAfter; got != want {
			t.Errorf("%q: got %v, want %v", header, got, want)
		}
	}
}

func TestEchoedSecretsAreRedacted(t *testing.T) {
	c := clientOf(startTLS(t, false, func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		_, password, _ := r.BasicAuth()
		echo := r.Header.Get("Authorization") + " " + password + " " + string(body)
		w.WriteHeader(http.StatusBadRequest)
		fmt.Fprintf(w, `{"error": %q, "error_description": %q}`, echo, echo)
	}))
	ctx := t.Context()
	for _, err := range []error{
		errOf(c.Change(ctx, Basic("ada", "Secret-0"), ChangeRequest{CurrentPassword: `Secret"1`, NewPassword: "<Secret&2>"})),
		errOf(c.Initiate(ctx, Bearer("Secret-3"), InitiateRequest{Username: "ada", Challenge: "Secret-4"})),
		errOf(c.Complete(ctx, Auth{}, CompleteRequest{"p1", "Secret-5", `Secret\6`, "Secret-7"})),
	} {
		text := fmt.Sprintf("%v %#v", err, err)
		basic := base64.StdEncoding.EncodeToString([]byte("ada:Secret-0"))
		if strings.Contains(text, "Secret") || strings.Contains(text, basic) || !strings.Contains(text, "[redacted]") {
			t.Errorf("got %s", text)
		}
	}
}

func TestAPasswordThatIsPartOfACodeLeavesTheCodeWhole(t *testing.T) {
	c := answering(t, 400, `{"error": "`+CodePasswordReused+`"}`)
	_, err := c.Change(t.Context(), Auth{}, ChangeRequest{NewPassword: "PASSWORD"})
	if got := replyError(t, err).Code; got != CodePasswordReused {
		t.Errorf("got %q", got)
	}
}

func FuzzError(f *testing.F) {
	for _, seed := range []string{
		`{"error": "OOB.PENDING", "error_description": "hunter2\u001b[0m", "detail": {"min_length": "9"}}`,
		`{"error": {"code": 1}, "message": "hun\u0000ter2", "detail": "text", "success": false}`,
		`{"error_description": "` + strings.Repeat("x", 600) + `"}`, `<html>`,
	} {
		f.Add(400, []byte(seed))
	}
	f.Add(200, []byte(success))
	f.Fuzz(func(t *testing.T, status int, body []byte) {
		_, err := (&reply{status: status, body: parseObject(body), secrets: redact.Secrets{}.With("hunter2")}).result()
		if err == nil {
			if status != http.StatusOK || !strings.Contains(string(body), "true") {
				t.Errorf("success for %d %s", status, body)
			}
			return
		}
		checkRequirements(t, replyError(t, err).Detail)
		checkHarmless(t, err.Error())
		if strings.Contains(err.Error(), "hunter2") || utf8.RuneCountInString(err.Error()) > 1200 {
			t.Errorf("got %q", err)
		}
	})
}
