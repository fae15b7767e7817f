package tui

import (
	"fmt"
	"net/http"
	"slices"
	"testing"
	"time"

	tea "github.com/charmbracelet/bubbletea"
	"github.com/charmbracelet/lipgloss"
	"github.com/muesli/termenv"

	"keyturn/internal/testkit/testenv"
	"keyturn/vault"
)

func keyRunes(text string) tea.KeyMsg { return tea.KeyMsg{Type: tea.KeyRunes, Runes: []rune(text)} }

// BenchmarkKeyToFrame times Update and View together, in
// colour at 160x50, over a cycle of moves and a search, which ends in typos. During the scan its
// TLS servers share the process, and so compete for the same cores.
func BenchmarkKeyToFrame(b *testing.B) {
	lipgloss.SetColorProfile(termenv.TrueColor)
	defer lipgloss.SetColorProfile(termenv.Ascii)
	keys := []tea.KeyMsg{
		keyRunes("j"), {Type: tea.KeyPgDown}, {Type: tea.KeyEnd}, keyRunes("/"), keyRunes("s"), keyRunes("i"), keyRunes("t"),
		keyRunes("e"), keyRunes("9"), keyRunes("x"), keyRunes("s"), {Type: tea.KeyBackspace}, {Type: tea.KeyEsc},
	}
	for _, c := range []struct {
		mode     string
		accounts int
	}{{"idle", 10_000}, {"idle", 100_000}, {"scanning", 10_000}} {
		mode, accounts := c.mode, c.accounts
		b.Run(fmt.Sprint(mode, "-", accounts), func(b *testing.B) {
			clock, internet := &testenv.Clock{}, testenv.Internet(b)
			s := emptyService(b, clock)
			s.Net = internet.Network()
			s.Net.Offline = mode == "idle"
			check(b, s.Vault.Update(func(c *vault.Contents) error {
				for i := range accounts {
					host := fmt.Sprintf("site%d.example", i)
					c.Add(&vault.Account{URL: host, Username: fmt.Sprintf("User%d@mail.example", i), Password: testenv.Generated(i % (accounts * 7 / 10)), Checks: vault.Checks{Strength: 1 + i%5}})
					internet.Handle(host, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
						time.Sleep(100 * time.Millisecond)
						http.NotFound(w, r)
					}))
				}
				return nil
			}))
			d := drive(b, clock, Options{Service: s})
			d.resize(160, 50)
			var times []time.Duration
			for ticks := time.Tick(200 * time.Millisecond); b.Loop(); {
				// Between keys, the app gets its ticks and results as it would in use.
				for pause := time.After(30 * time.Millisecond); pause != nil; {
					select {
					case apply := <-d.tasks.Results():
						d.Update(apply)
					case <-ticks:
						d.Update(tickMsg{})
					case <-pause:
						pause = nil
					}
				}
				start := time.Now()
				d.Update(keys[len(times)%len(keys)])
				d.View()
				times = append(times, time.Since(start))
			}
			if mode == "scanning" && len(d.tasks.Jobs()) == 0 {
				b.Fatal("the scan ended first; use a shorter -benchtime")
			}
			slices.Sort(times)
			b.ReportMetric(0, "ns/op")
			for unit, at := range map[string]int{"median-ms": len(times) / 2, "p99-ms": len(times) * 99 / 100, "worst-ms": len(times) - 1} {
				b.ReportMetric(times[at].Seconds()*1000, unit)
			}
		})
	}
}
