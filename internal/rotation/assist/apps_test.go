//go:build unix

package assist_test

import (
	"flag"
	"slices"
	"testing"
	"time"

	"keyturn/internal/ledger"
	"keyturn/internal/rotation/assist"
	"keyturn/internal/testkit/browsertest"
	"keyturn/internal/testkit/webapps"
)

var (
	further = flag.Bool("further", false, "also try the applications that .ci/install leaves out")
	heldOut = flag.Bool("held-out", false, "try only the applications that were set up for a first-try figure")
)

// changeApp changes an application's password unattended: from the sign-in
// address alone, and then given the change address. It returns how long each took.
func changeApp(t testing.TB, launcher assist.Launcher, app webapps.App) (took []time.Duration) {
	server := app.Start(t, first)
	if *replyDelay > 0 {
		launcher = assist.Chromium{Launcher: browsertest.LauncherThrough(t, server.SlowProxy(t, *replyDelay))}
	}
	a := newAccount(t, launcher, server.URL+app.SignInPath, app.Username)
	for _, address := range []string{"", server.URL + app.ChangePath} {
		if address == "" && app == webapps.Unlinked {
			continue
		}
		check(t, a.process().Ledger.Edit(a.id, ledger.Edit{ChangeURL: &address}))
		old, start := a.item().Password, time.Now()
		result := a.change(t.Context(), assist.Person{})
		took = append(took, time.Since(start))
		if next := a.item().Password; result.Outcome != ledger.Changed || !result.Verified || next == old || !server.Holds(next) {
			t.Errorf("%s, given %q: %s: %s", app.Name, address, result.Outcome, result.Reason)
		}
	}
	return took
}

func TestRealApplications(t *testing.T) {
	launcher := assist.Chromium{Launcher: browsertest.Launcher(t, nil)}
	apps := webapps.All
	switch {
	case *heldOut:
		apps = webapps.HeldOut
	case *further:
		apps = slices.Concat(webapps.All, webapps.Further)
	}
	for _, app := range apps {
		t.Run(app.Name, func(t *testing.T) { changeApp(t, launcher, app) })
	}
}

// BenchmarkRealApplications times whole changes, from starting the browser to removing its profile.
func BenchmarkRealApplications(b *testing.B) {
	launcher := assist.Chromium{Launcher: browsertest.Launcher(b, nil)}
	var found, given []float64
	for b.Loop() {
		for _, app := range webapps.All {
			took := changeApp(b, launcher, app)
			found, given = append(found, took[0].Seconds()), append(given, took[1].Seconds())
		}
	}
	for name, times := range map[string][]float64{"found": found, "given": given} {
		slices.Sort(times)
		b.ReportMetric(times[len(times)/2], "median-s-"+name)
		b.ReportMetric(times[len(times)-1], "max-s-"+name)
	}
}
