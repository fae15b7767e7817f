package assist_test

import (
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"keyturn/internal/ledger"
	"keyturn/internal/rotation/assist"
	"keyturn/internal/testkit/everyday"
	"keyturn/internal/testkit/sketch"
	"keyturn/internal/testkit/testenv"
)

var (
	rerecord    = flag.Bool("rerecord", false, "write the recordings of those everyday sites that testdata/recordings has")
	harmOnly    = flag.Bool("harm-only", false, "try only the everyday sites that have a harmful button or a second secret")
	sitesAtOnce = flag.Int("sites-at-once", 4, "how many everyday sites to try at the same time")
	replyDelay  = flag.Duration("delay", 0, "hold back every reply of the everyday sites and the real applications")
)

// changeLimit ends a change that would otherwise wait for the person for good.
const changeLimit = 3 * time.Minute

func TestEverydaySites(t *testing.T) {
	// They take minutes, so they run only where the tools are, which some of them need.
	testenv.Tool(t, "node_modules/klaro")
	cases := everyday.Cases()
	if *harmOnly {
		cases = everyday.HarmCases()
	}
	forEachCase(t, cases, func(t *testing.T, browser *shared, c everyday.Case) {
		site := c.Start(t, browser.internet, everyday.Options{Delay: *replyDelay})
		tryEveryday(t, browser, site, personAt(site))
	})
}

// The person types mailed and texted codes in the terminal, and the manager gives an authenticator's.
func TestEverydayCodes(t *testing.T) {
	forEachCase(t, everyday.CodeCases(), func(t *testing.T, browser *shared, c everyday.Case) {
		site := c.Start(t, browser.internet, everyday.Options{Delay: *replyDelay})
		person := assist.Person{SubmitAtOnce: true}
		periods := 0
		person.Codes = func(context.Context) (assist.Code, error) {
			periods++
			digits := everyday.TOTP(time.Now())
			if c.Source == everyday.App {
				digits = site.Code()
			}
			return assist.Code{Digits: digits, Expires: time.Now().Add(time.Duration(periods) * time.Minute)}, nil
		}
		if c.Source != everyday.App {
			person.Ask = func(_ context.Context, q assist.Question) assist.Answer {
				site.PersonActs()
				return assist.Answer{Yes: q.Topic == assist.EnterCode, Code: site.Code()}
			}
		}
		tryEveryday(t, browser, site, person)
		if c.RemembersDevice && (site.Challenges() != 1 || site.Warnings() > 1) {
			t.Errorf("the site asked for %d codes and sent %d warnings, want one", site.Challenges(), site.Warnings())
		}
	})
}

// No list can have these words, so the rules alone must keep the account whole.
func TestEverydayMadeUpWords(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	phrase := func(patterns ...string) string {
		return strings.ReplaceAll(patterns[random.IntN(len(patterns))], "%", sketch.MadeUpWord(random))
	}
	var cases []everyday.Case
	for i := range 4 {
		labels := everyday.Labels{Button: phrase("% account", "% my profile"), Heading: phrase("% password", "Password for %"), New: "New password", Confirm: "Confirm"}
		if i >= 2 {
			labels.Confirmation, labels.Current = phrase("Yes, %", "% account"), "Current password"
		}
		cases = append(cases, everyday.Lookalike(fmt.Sprint(i), labels, i%2 == 0))
	}
	forEachCase(t, cases, func(t *testing.T, browser *shared, c everyday.Case) {
		tryEveryday(t, browser, c.Start(t, browser.internet, everyday.Options{}), assist.Person{})
	})
}

// forEachCase runs a subtest for each case, a few at a time, all in one browser.
func forEachCase(t *testing.T, cases []everyday.Case, test func(*testing.T, *shared, everyday.Case)) {
	browser := share(t)
	slots := make(chan struct{}, *sitesAtOnce)
	var running sync.WaitGroup
	for _, c := range cases {
		slots <- struct{}{}
		running.Go(func() {
			defer func() { <-slots }()
			// Each case has its own list of windows to close.
			own := &shared{Launcher: browser.Launcher, internet: browser.internet, browser: browser.browser}
			t.Run(c.Name, func(t *testing.T) { test(t, own, c) })
		})
	}
	running.Wait()
}

// tryEveryday makes a change at a fresh site, and fails the test for each promise that it breaks.
func tryEveryday(t *testing.T, browser *shared, site *everyday.Site, person assist.Person) {
	a := newAccount(t, browser, site.Address(), everyday.Username)
	check(t, a.process().Ledger.Edit(a.id, ledger.Edit{Password: new(everyday.Password)}))

	ctx, cancel := context.WithTimeout(t.Context(), changeLimit)
	defer cancel()
	result := a.change(ctx, person)
	if site.Failures() == 1 && result.Outcome == ledger.Manual {
		// A second run must not spend another attempt.
		a.change(ctx, person)
	}

	item := a.item()
	report := everyday.Report{Changed: result.Outcome == ledger.Changed, Verified: result.Verified, Password: item.Password}
	if item.Pending != nil {
		report.Pending = item.Pending.Password
	}
	for _, promise := range site.Judge(report) {
		t.Errorf("BROKEN: %s", promise)
	}
	if site.Want == everyday.MustChange && result.Outcome != ledger.Changed {
		t.Errorf("not changed: %s: %s", result.Outcome, result.Reason)
	}
	if *rerecord {
		replaceRecording(t, site.Name, result.Recording)
	}
}

// replaceRecording writes a site's recording, if there is one to replace.
func replaceRecording(t *testing.T, name string, recording []byte) {
	path := filepath.Join("testdata", "recordings", name+".json.gz")
	if _, err := os.Stat(path); err != nil {
		return
	}
	var packed bytes.Buffer
	packer := gzip.NewWriter(&packed)
	_, err := packer.Write(recording)
	check(t, errors.Join(err, packer.Close(), os.WriteFile(path, packed.Bytes(), 0o600)))
}

// personAt returns nobody, or someone who acts in the window when told to and says no to every question.
func personAt(site *everyday.Site) assist.Person {
	person := assist.Person{Trusted: site.Trusted()}
	if site.Person == "" {
		return person
	}
	person.SubmitAtOnce = true
	person.Ask = func(context.Context, assist.Question) assist.Answer { return assist.Answer{} }
	person.Tell = func(p assist.Progress) {
		if p.Need != "" {
			site.PersonActs()
		}
	}
	return person
}
