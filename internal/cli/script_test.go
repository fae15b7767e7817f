package cli_test

import (
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"
	"golang.org/x/text/encoding/charmap"

	"keyturn/internal/demo/loopback"
	"keyturn/internal/demo/sapiserver"
	"keyturn/internal/plain"
	"keyturn/internal/testkit/testenv"
)

// TestScripts runs the journeys in testdata. Each "keyturn" in them is a process of its own.
func TestScripts(t *testing.T) {
	shared, err := filepath.Abs("../../../shared")
	testenv.Check(t, err)
	testscript.Run(t, testscript.Params{
		Dir: "testdata",
		Setup: func(env *testscript.Env) error {
			s := &sites{internet: testenv.Internet(t), clock: fileClock(filepath.Join(env.WorkDir, "clock")), apis: map[string]*api{}}
			s.start()
			env.Values[sitesKey{}] = s
			env.Vars = append(env.Vars, testenv.Route(t, s.internet)...)
			env.Vars = append(env.Vars, "KEYTURN_HOME="+filepath.Join(env.WorkDir, "home"), "SHARED="+shared, "TZ=UTC", "GORACE=atexit_sleep_ms=0")
			return nil
		},
		Condition: func(string) (bool, error) { // [shared]
			_, err := os.Stat(shared)
			return err == nil, nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"exits": exits, "recode": recode, "site": withSites((*sites).command), "cron": withSites((*sites).cron),
		},
	})
}

// exits CODE ARGS... runs keyturn and checks its exit code.
func exits(ts *testscript.TestScript, _ bool, args []string) {
	got := "exit status 0"
	if err := ts.Exec("keyturn", args[1:]...); err != nil {
		got = err.Error()
	}
	if got != "exit status "+args[0] {
		ts.Fatalf("%s, want %s", got, args[0])
	}
}

// recode FILE saves a file again in Windows-1251.
func recode(ts *testscript.TestScript, _ bool, args []string) {
	raw, err := charmap.Windows1251.NewEncoder().String(ts.ReadFile(args[0]))
	ts.Check(err)
	ts.Check(os.WriteFile(ts.MkAbs(args[0]), []byte(raw), 0o600))
}

type sitesKey struct{}

type sites struct {
	internet *loopback.Internet
	clock    fileClock
	apis     map[string]*api
}

// api is a SAPI site whose fault a script can switch.
type api struct {
	*sapiserver.Server
	mu    sync.Mutex
	fault string
	calls map[string]int
}

func (a *api) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	a.mu.Lock()
	a.calls[filepath.Base(r.URL.Path)]++
	fault := a.fault
	a.mu.Unlock()
	switch {
	case fault == "outage":
		w.WriteHeader(http.StatusServiceUnavailable)
	case strings.HasPrefix(fault, "busy"): // busy SECONDS
		w.Header().Set("Retry-After", strings.TrimPrefix(fault, "busy"))
		w.WriteHeader(http.StatusTooManyRequests)
	case fault == "lose-reply" && r.Method == http.MethodPost:
		a.Server.ServeHTTP(httptest.NewRecorder(), r)
		panic(http.ErrAbortHandler)
	default:
		a.Server.ServeHTTP(w, r)
	}
}

func withSites(f func(*sites, *testscript.TestScript, []string)) func(*testscript.TestScript, bool, []string) {
	return func(ts *testscript.TestScript, _ bool, args []string) { f(ts.Value(sitesKey{}).(*sites), ts, args) }
}

func (s *sites) start() {
	for _, host := range []string{"bank.example", "tax.example", "idp.example"} {
		s.apis[host] = &api{calls: map[string]int{}, Server: sapiserver.New(sapiserver.Config{
			Host: host, Now: s.clock.Now, BasicPolicy: true, TokenLife: 3 * plain.Day,
			Policy: sapiserver.Policy{MinLength: 26, RotationDays: 90, RateLimits: sapiserver.RateLimits{CodeAttempts: 3}},
			Channels: []sapiserver.Channel{
				{Name: "postal", Timeline: "Ten days", Delay: 10 * plain.Day, Validity: 14 * plain.Day, Interval: 16 * time.Hour},
				{Name: "email", Confirm: true, Delay: 10 * time.Minute, Validity: plain.Day, Interval: 5 * time.Minute},
			},
		})}
		s.apis[host].SetPassword("me", "hunter2")
		s.internet.Handle(host, s.apis[host])
	}
	document := func(body string) http.HandlerFunc {
		return func(w http.ResponseWriter, _ *http.Request) {
			w.Header().Set("Content-Type", "application/json")
			fmt.Fprint(w, body)
		}
	}
	shop, outsourced := http.NewServeMux(), http.NewServeMux()
	shop.Handle("/.well-known/change-password", http.RedirectHandler("/settings", http.StatusFound))
	shop.Handle("/settings", document(""))
	shop.Handle("/.well-known/passkey-endpoints", document(`{"manage":"https://shop.example/keys","prfUsageDetails":"https://shop.example/prf"}`))
	outsourced.Handle("/.well-known/sapi-password", document(`{"api_base":"https://idp.example/sapi-password/v1"}`))
	s.internet.Handle("shop.example", shop)
	s.internet.Handle("outsourced.example", outsourced)
	s.internet.Handle("www.bank.example", http.NotFoundHandler())
	s.internet.Handle("163.com", http.NotFoundHandler())
	s.internet.Handle("api.pwnedpasswords.com", http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path != "/range/F3BBB" { // hunter2
			w.WriteHeader(http.StatusServiceUnavailable)
		}
		fmt.Fprint(w, "D66A63D4BF1747940578EC3D0103530E21D:17")
	}))
}

// command is "site HOST VERB ...".
func (s *sites) command(ts *testscript.TestScript, args []string) {
	site := s.apis[args[0]]
	site.mu.Lock()
	defer site.mu.Unlock()
	switch args[1] {
	case "fault":
		site.fault = strings.Join(args[2:], "")
	case "got": // got PATH COUNT
		if got := fmt.Sprint(site.calls[args[2]]); got != args[3] {
			ts.Fatalf("%s was asked for %s times, want %s", args[2], got, args[3])
		}
	case "letters": // letters FILE
		var codes string
		for _, letter := range site.Letters() {
			codes += letter.Code + "\r\n"
		}
		ts.Check(os.WriteFile(ts.MkAbs(args[2]), []byte(codes), 0o600))
	case "holds": // holds FIELD, of the JSON account just printed
		var shown map[string]json.RawMessage
		var password string
		ts.Check(json.Unmarshal([]byte(ts.ReadFile("stdout")), &shown))
		if ts.Check(json.Unmarshal(shown[args[2]], &password)); password != site.Password("me") {
			ts.Fatalf("the site holds another password")
		}
	default:
		ts.Fatalf("unknown verb %s", args[1])
	}
	if early := site.Violations(); len(early) > 0 {
		ts.Fatalf("%q", early)
	}
}

// cron SPAN runs "reset status" every twelve hours of that span.
func (s *sites) cron(ts *testscript.TestScript, args []string) {
	span, err := time.ParseDuration(args[0])
	ts.Check(err)
	for range span / (12 * time.Hour) {
		ts.Check(s.clock.Sleep(context.Background(), 12*time.Hour))
		ts.Check(ts.Exec("keyturn", "reset", "status", "--quiet"))
	}
}
