package audit

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"
)

type inMemory http.HandlerFunc

func (serve inMemory) RoundTrip(r *http.Request) (*http.Response, error) {
	w := httptest.NewRecorder()
	serve(w, r)
	return w.Result(), nil
}

func TestBreachCheckHonoursRetryAfter(t *testing.T) {
	var passwords []string
	for i := range 50 {
		passwords = append(passwords, fmt.Sprint("password", i))
	}
	for _, tt := range []struct {
		name, header string
		busyFor      time.Duration
		most         int32 // requests while the service is busy, from eight workers
		problem      string
	}{
		{"seconds", "30", 30 * time.Second, 8, ""},
		{"a date by its own clock", "Mon, 01 Jun 2026 12:00:30 GMT", 30 * time.Second, 8, ""},
		{"again and again", "50", time.Hour, 24, "asks for a wait"},
		{"too long", "7200", 2 * time.Hour, 8, "a wait of 2 hours"},
		{"beyond counting", "99999999999999999999", time.Hour, 8, "asks for a wait"},
	} {
		synctest.Test(t, func(t *testing.T) {
			start, early := time.Now(), atomic.Int32{}
			client := &http.Client{Transport: inMemory(func(w http.ResponseWriter, _ *http.Request) {
				if time.Since(start) >= tt.busyFor {
					fmt.Fprint(w, strings.Repeat("F", 35)+":1")
					return
				}
				early.Add(1)
				w.Header().Set("Date", "Mon, 01 Jun 2026 12:00:00 GMT")
				w.Header().Set("Retry-After", tt.header)
				w.WriteHeader(http.StatusTooManyRequests)
			})}
			seen, err := BreachService{HTTP: client, URL: "https://breaches.example"}.Check(t.Context(), passwords, nil)
			if early.Load() > tt.most || time.Since(start) > maxWait {
				t.Errorf("%s: %d requests while it was busy, in %s", tt.name, early.Load(), time.Since(start))
			}
			if tt.problem == "" && (err != nil || len(seen) != len(passwords)) || tt.problem != "" && !strings.Contains(fmt.Sprint(err), tt.problem) {
				t.Errorf("%s: %d checked, %v", tt.name, len(seen), err)
			}
		})
	}
}

func TestRetryAfterIsKeptBetweenChecks(t *testing.T) {
	for _, tt := range []struct {
		name, header, file string
		// The second check starts later, and should send its request at sent, or never if that is 0.
		later, sent time.Duration
	}{
		{name: "too early", header: "7200", later: time.Hour},
		{name: "nearly time", header: "7200", later: 119 * time.Minute, sent: 2 * time.Hour},
		{name: "over", header: "7200", later: 3 * time.Hour, sent: 3 * time.Hour},
		{name: "years, within a day", header: "999999999", later: 23 * time.Hour},
		{name: "years, after a day", header: "999999999", later: 25 * time.Hour, sent: 25 * time.Hour},
		{name: "by a clock that was ahead", header: "7200", file: "2999-01-01T00:00:00Z", later: time.Hour, sent: time.Hour},
		{name: "damaged", header: "7200", file: "2000-", later: time.Hour, sent: time.Hour},
	} {
		file := filepath.Join(t.TempDir(), "new", "pause")
		synctest.Test(t, func(t *testing.T) {
			start := time.Now()
			var sent time.Duration
			service := BreachService{URL: "https://breaches.example", PauseFile: file, HTTP: &http.Client{Transport: inMemory(func(w http.ResponseWriter, _ *http.Request) {
				if sent = time.Since(start); sent == 0 {
					w.Header().Set("Retry-After", tt.header)
					w.WriteHeader(http.StatusTooManyRequests)
				}
				fmt.Fprint(w, strings.Repeat("F", 35)+":1")
			})}}
			if _, err := service.Check(t.Context(), []string{"one"}, nil); err == nil {
				t.Fatalf("%s: the first check was not put off", tt.name)
			}
			if tt.file != "" {
				if err := os.WriteFile(file, []byte(tt.file), 0o600); err != nil {
					t.Fatal(err)
				}
			}
			time.Sleep(tt.later)
			_, err := service.Check(t.Context(), []string{"one"}, nil)
			if sent != tt.sent || (err == nil) != (sent > 0) || err != nil && !strings.Contains(err.Error(), "a wait of 60 minutes") {
				t.Errorf("%s: sent after %v, want %v; %v", tt.name, sent, tt.sent, err)
			}
		})
	}
}
