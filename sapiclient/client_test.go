package sapiclient

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"log"
	"maps"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"
)

const success = `{"success": true}`

var change = ChangeRequest{CurrentPassword: "old-Secret-1", NewPassword: "new-Secret-2"}

func startTLS(t *testing.T, h2 bool, handler http.HandlerFunc) *httptest.Server {
	t.Helper()
	srv := httptest.NewUnstartedServer(handler)
	srv.EnableHTTP2 = h2
	srv.Config.ErrorLog = log.New(io.Discard, "", 0)
	srv.StartTLS()
	t.Cleanup(srv.Close)
	return srv
}

func clientOf(srv *httptest.Server) *Client {
	return &Client{HTTP: srv.Client(), Base: srv.URL + "/sapi-password/v1"}
}

// answering returns a client whose server gives one reply to everything.
// header is pairs of name and value.
func answering(t *testing.T, status int, body string, header ...string) *Client {
	t.Helper()
	return clientOf(startTLS(t, false, func(w http.ResponseWriter, _ *http.Request) {
		for i := 0; i < len(header); i += 2 {
			w.Header().Add(header[i], header[i+1])
		}
		w.WriteHeader(status)
		fmt.Fprint(w, body)
	}))
}

type received struct {
	line   string
	header http.Header
	body   map[string]string
}

// recording returns a client whose server accepts every call and reports it.
func recording(t *testing.T) (*Client, chan received) {
	t.Helper()
	requests := make(chan received, 32)
	return clientOf(startTLS(t, false, func(w http.ResponseWriter, r *http.Request) {
		got := received{line: r.Method + " " + r.RequestURI, header: r.Header}
		_ = json.NewDecoder(r.Body).Decode(&got.body)
		requests <- got
		fmt.Fprint(w, `{"success": true, "compliance": true, "id": "p1", "status": "pending"}`)
	})), requests
}

func errOf[T any](_ T, err error) error { return err }

func replyError(t *testing.T, err error) *Error {
	t.Helper()
	var e *Error
	if !errors.As(err, &e) {
		t.Fatalf("got %v, want an *Error", err)
	}
	return e
}

// everyCall makes the five calls and returns their errors by name.
func everyCall(t *testing.T, c *Client, auth Auth) map[string]error {
	ctx := t.Context()
	return map[string]error{
		"policy":   errOf(c.Policy(ctx, auth)),
		"change":   errOf(c.Change(ctx, auth, change)),
		"initiate": errOf(c.Initiate(ctx, auth, InitiateRequest{Username: "ada"})),
		"status":   errOf(c.Status(ctx, auth, "process-77")),
		"complete": errOf(c.Complete(ctx, auth, CompleteRequest{ID: "p1", Challenge: "428117", NewPassword: change.NewPassword})),
	}
}

func TestRequests(t *testing.T) {
	c, requests := recording(t)
	ctx, auth := t.Context(), Bearer("tok")
	type body = map[string]string
	for _, tt := range []struct {
		err  error
		line string
		body body
	}{
		{errOf(c.Policy(ctx, auth)), "GET /sapi-password/v1/compliance", nil},
		{errOf(c.Change(ctx, auth, ChangeRequest{"old", " <né\"w>\\\n", "u7"})), "POST /sapi-password/v1/change",
			body{"current_password": "old", "new_password": " <né\"w>\\\n", "user_id": "u7"}},
		{errOf(c.Initiate(ctx, auth, InitiateRequest{Username: "ada"})), "POST /sapi-password/v1/out-of-band-initiate",
			body{"username": "ada"}},
		{errOf(c.Initiate(ctx, auth, InitiateRequest{"ada", "postal", "de-DE", "mine"})), "POST /sapi-password/v1/out-of-band-initiate",
			body{"username": "ada", "channel": "postal", "locale": "de-DE", "challenge": "mine"}},
		{errOf(c.Status(ctx, auth, "a&b=/#+")), "GET /sapi-password/v1/out-of-band-status?id=a%26b%3D%2F%23%2B", nil},
		{errOf(c.Complete(ctx, auth, CompleteRequest{"p1", "code", "new", ""})), "POST /sapi-password/v1/out-of-band-complete",
			body{"id": "p1", "challenge": "code", "new_password": "new"}},
		{errOf(c.Complete(ctx, auth, CompleteRequest{"p1", "code", "new", "99"})), "POST /sapi-password/v1/out-of-band-complete",
			body{"id": "p1", "challenge": "code", "new_password": "new", "additional_confirmation": "99"}},
	} {
		if tt.err != nil {
			t.Fatalf("%s: %v", tt.line, tt.err)
		}
		got := <-requests
		if got.line != tt.line || !maps.Equal(got.body, tt.body) {
			t.Errorf("sent %s %v, want %s %v", got.line, got.body, tt.line, tt.body)
		}
		if got.header.Get("Authorization") != "Bearer tok" || (got.header.Get("Content-Type") == "application/json") != (tt.body != nil) {
			t.Errorf("%s: headers %v", tt.line, got.header)
		}
	}
}

func TestBasicIsUTF8AndTheBodyStillHasTheCurrentPassword(t *testing.T) {
	c, requests := recording(t)
	if _, err := c.Change(t.Context(), Basic("zoë", "a:£"), ChangeRequest{CurrentPassword: "a:£", NewPassword: "new"}); err != nil {
		t.Fatal(err)
	}
	got := <-requests
	user, password, _ := (&http.Request{Header: got.header}).BasicAuth()
	if user != "zoë" || password != "a:£" || got.body["current_password"] != "a:£" {
		t.Errorf("sent %q, %q and %v", user, password, got.body)
	}
}

func TestZeroAuthSendsNone(t *testing.T) {
	c, requests := recording(t)
	if _, err := c.Policy(t.Context(), Auth{}); err != nil {
		t.Fatal(err)
	}
	if got := (<-requests).header["Authorization"]; got != nil {
		t.Errorf("Authorization: %q", got)
	}
}

func TestAuthPrintsNoSecret(t *testing.T) {
	if got := fmt.Sprintf("%v %+v %#v", Bearer("t"), Basic("u", "p"), Basic("u", "p")); got != "Bearer Basic Basic" {
		t.Errorf("printed %q", got)
	}
}

func TestLocale(t *testing.T) {
	c, requests := recording(t)
	c.Locale = "fr-CH"
	for locale, want := range map[string]string{"": "fr-CH", "de-DE": "de-DE"} {
		if _, err := c.Initiate(t.Context(), Auth{}, InitiateRequest{Username: "ada", Locale: locale}); err != nil {
			t.Fatal(err)
		}
		if got := (<-requests).header.Get("Accept-Language"); got != want {
			t.Errorf("Accept-Language = %q, want %q", got, want)
		}
	}
}

func TestPolicyEndpoint(t *testing.T) {
	c, requests := recording(t)
	origin := strings.TrimSuffix(c.Base, "/sapi-password/v1")
	for _, tt := range [][3]string{
		{"", "", "/compliance"},
		{"/v1/", "", "/v1/compliance"},
		{"/a%2Fb/v1", "", "/a%2Fb/v1/compliance"},
		{"/v1", "rules", "/v1/rules"},
		{"/v1", "/rules?tenant=7", "/rules?tenant=7"},
		{"/v1", origin + "/other", "/other"},
	} {
		c.Base, c.PolicyEndpoint = origin+tt[0], tt[1]
		if _, err := c.Policy(t.Context(), Auth{}); err != nil {
			t.Fatal(err)
		}
		if got := (<-requests).line; got != "GET "+tt[2] {
			t.Errorf("%q: sent %s", tt, got)
		}
	}
}

func TestBadInputIsNotSent(t *testing.T) {
	c, requests := recording(t)
	ctx := t.Context()
	at := func(base string) *Client { return &Client{HTTP: c.HTTP, Base: base} }
	for _, tt := range []struct {
		want string
		err  error
	}{
		{"colon", errOf(c.Change(ctx, Basic("a:b", "Secret"), change))},
		{"control", errOf(c.Change(ctx, Basic("a", "Secret\n"), change))},
		{"token", errOf(c.Change(ctx, Bearer("Secret\r\nX: y"), change))},
		{"token", errOf(c.Change(ctx, Bearer("Bearer Secret"), change))},
		{"token", errOf(c.Change(ctx, Bearer(""), change))},
		{"new_password is required", errOf(c.Change(ctx, Auth{}, ChangeRequest{CurrentPassword: "Secret"}))},
		{"new_password is not valid UTF-8", errOf(c.Change(ctx, Auth{}, ChangeRequest{NewPassword: "Secret\xe9"}))},
		{"username is required", errOf(c.Initiate(ctx, Auth{}, InitiateRequest{}))},
		{"locale", errOf(c.Initiate(ctx, Auth{}, InitiateRequest{Username: "ada", Locale: "de\nX: y"}))},
		{"id is required", errOf(c.Status(ctx, Auth{}, ""))},
		{"challenge is required", errOf(c.Complete(ctx, Auth{}, CompleteRequest{ID: "p1", NewPassword: "Secret"}))},
		{"credentials", errOf(at(strings.Replace(c.Base, "//", "//u:Secret@", 1)).Change(ctx, Auth{}, change))},
		{"not a URL", errOf(at(c.Base+"/%zz?Secret").Change(ctx, Auth{}, change))},
		{"https", errOf(at("").Change(ctx, Auth{}, change))},
	} {
		if !NotSent(tt.err) || !Refused(tt.err) || !strings.Contains(tt.err.Error(), tt.want) || strings.Contains(tt.err.Error(), "Secret") {
			t.Errorf("got %v, want an unsent error about %q", tt.err, tt.want)
		}
	}
	if len(requests) > 0 {
		t.Errorf("sent %v", <-requests)
	}
}

func TestResult(t *testing.T) {
	c := answering(t, 200, "\ufeff"+`{"success" : true , "message": "Done\u001b[2J: new-Secret-2", "suggested_next_password_rotation_days": "45", "x": []}`)
	got, err := c.Change(t.Context(), Auth{}, change)
	if want := (Result{"Done: [redacted]", 45}); err != nil || *got != want {
		t.Errorf("got %v, %v; want %v", got, err, want)
	}
}

func TestProcess(t *testing.T) {
	until := time.Date(2031, 3, 4, 10, 0, 0, 0, time.UTC)
	for body, want := range map[string]Process{
		`{"id": "p 1", "valid_until": "2031-03-04T12:00:00+02:00", "update_interval_seconds": 600, "delivery": {"channel": "SMS"}}`: {"p 1", until, 10 * time.Minute, "sms"},
		`{"id": 12345678901234567890, "valid_until": "soon", "update_interval_seconds": -5, "delivery": "email"}`:                   {ID: "12345678901234567890"},
		`{"id": "p", "valid_until": "2031-03-04 10:00:00+0000", "update_interval_seconds": "0.2"}`:                                  {"p", until, time.Second, ""},
		`{"id": "p", "valid_until": "9999-12-31T23:00:00-05:00", "update_interval_seconds": 1e400}`:                                 {ID: "p", Interval: maxNumber * time.Second},
	} {
		got, err := answering(t, 200, body).Initiate(t.Context(), Auth{}, InitiateRequest{Username: "ada"})
		if err != nil || *got != want {
			t.Errorf("%s: got %v, %v; want %v", body, got, err, want)
		}
	}
}

func TestProgress(t *testing.T) {
	for body, want := range map[string]Progress{
		`{"status": "pending", "next_check_seconds": 30}`:    {StatusPending, 30 * time.Second, time.Minute},
		`{"status": "COMPLETED", "next_check_seconds": {}}`:  {StatusCompleted, 0, time.Minute},
		`{"status": "rejected", "error": "OOB.REJECTED"}`:    {StatusRejected, 0, time.Minute},
		`{"status": "unknown_id"}`:                           {StatusUnknownID, 0, time.Minute},
		`{"status": "In\u001b[1m Review for Token-Of-Mine"}`: {"in review for [redacted]", 0, time.Minute},
	} {
		got, err := answering(t, 200, body, "Retry-After", "60").Status(t.Context(), Bearer("Token-Of-Mine"), "p1")
		if err != nil || *got != want {
			t.Errorf("%s: got %v, %v; want %v", body, got, err, want)
		}
	}
}

func TestA200ThatIsNotSAPIFailsEveryCall(t *testing.T) {
	for _, body := range []string{"", "<html>Welcome</html>", "null", "[]", `{"error": "SERVER.ERROR"}`} {
		for name, err := range everyCall(t, answering(t, 200, body), Auth{}) {
			if replyError(t, err).StatusCode != http.StatusOK || Refused(err) {
				t.Errorf("%s with %q: %v, refused %v", name, body, err, Refused(err))
			}
		}
	}
}
