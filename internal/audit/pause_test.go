package audit

import (
	"fmt"
	"net/http"
	"net/http/httptest"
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
			if early.Load() > tt.most || time.Since(start) > patience {
				t.Errorf("%s: %d requests while it was busy, in %s", tt.name, early.Load(), time.Since(start))
			}
			if tt.problem == "" && (err != nil || len(seen) != len(passwords)) || tt.problem != "" && !strings.Contains(fmt.Sprint(err), tt.problem) {
				t.Errorf("%s: %d checked, %v", tt.name, len(seen), err)
			}
		})
	}
}
