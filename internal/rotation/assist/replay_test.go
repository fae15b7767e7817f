package assist

import (
	"bytes"
	"compress/gzip"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"keyturn/internal/browser"
	"keyturn/internal/forms"
	"keyturn/internal/site"
	"keyturn/internal/testkit/testenv"
	"keyturn/vault"
)

// TestRecordingsReplay feeds each recording's pages to the deciding code, which must make the same acts.
// A file of --record goes into the folder as it is, or gzipped.
func TestRecordingsReplay(t *testing.T) {
	paths, err := filepath.Glob("testdata/recordings/*.json*")
	if err != nil || len(paths) == 0 {
		t.Fatalf("no recordings: %v", err)
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			t.Parallel()
			replay(t, readRecording(t, path))
		})
	}
}

func readRecording(t *testing.T, path string) (r recording) {
	data, err := os.ReadFile(path)
	testenv.Check(t, err)
	var in io.Reader = bytes.NewReader(data)
	if strings.HasSuffix(path, ".gz") {
		in, err = gzip.NewReader(in)
		testenv.Check(t, err)
	}
	testenv.Check(t, json.NewDecoder(in).Decode(&r))
	return r
}

func replay(t *testing.T, r recording) {
	home, err := site.Parse(r.Address)
	testenv.Check(t, err)
	p := &player{t: t, recording: r}
	l := login{Address: r.Address, Username: r.Username, Password: "the saved one", Homes: []site.Origin{home}, Pages: r.ChangePages, Approved: r.Hosts}
	l.Unproved = slices.ContainsFunc(r.Answers, func(a recordedAnswer) bool { return a.Topic == SignInAgain })
	j := newJob(l, noBook{}, p.person())
	if r.Test {
		err = j.verify(t.Context(), p, l.Password)
	} else {
		err = j.change(t.Context(), p)
	}
	if p.next < len(r.Steps) {
		t.Errorf("it stopped before step %d, %+v: %v", p.next, r.Steps[p.next], err)
	}
	if (err == nil) != (r.Failure == "") {
		t.Errorf("it ended with %v, and the recording with %q", err, r.Failure)
	}
}

// player is a browser that shows a recording's pages, for as long as the acts are the recording's.
type player struct {
	t *testing.T
	recording
	mu            sync.Mutex
	next, windows int
}

func (p *player) Available() error                       { return nil }
func (p *player) Start(context.Context) (Browser, error) { return p, nil }
func (p *player) Close()                                 {}

func (p *player) Open(context.Context) (Window, error) {
	p.windows++
	w := &playedWindow{player: p, number: p.windows}
	return w, w.play("open", "")
}

func (p *player) person() (person Person) {
	codes := 0
	freshCode := func() string {
		codes++
		return fmt.Sprintf("%06d", 987000+codes)
	}
	if p.Codes {
		person.Codes = func(context.Context) (Code, error) { return Code{freshCode(), time.Now().Add(time.Hour)}, nil }
	}
	if !p.Attended {
		return person
	}
	person.SubmitAtOnce = !slices.ContainsFunc(p.Answers, func(a recordedAnswer) bool { return a.Topic == Submit })
	person.Ask = func(ctx context.Context, q Question) Answer {
		i := slices.IndexFunc(p.Answers, func(a recordedAnswer) bool { return a.Topic == q.Topic })
		if i < 0 {
			p.t.Errorf("a question that was not asked then: %s", q.Text)
			return Answer{}
		}
		answer := p.Answers[i]
		p.Answers = slices.Delete(p.Answers, i, i+1)
		if answer.Lapsed {
			<-ctx.Done()
		}
		return Answer{Yes: answer.Yes, Code: freshCode()}
	}
	return person
}

type playedWindow struct {
	*player
	number int
	// step has what is left to show of the window's latest.
	step recordedStep
	page forms.Page
}

func (w *playedWindow) play(act, target string) error {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.next == len(w.Steps) {
		w.t.Errorf("%s %s comes after the recording's end", act, target)
		return browser.ErrClosed
	}
	step := w.Steps[w.next]
	if step.Window != w.number || step.Act != act || step.Target != target {
		w.t.Errorf("step %d is %s %s in window %d, and was %+v", w.next, act, target, w.number, step)
		return browser.ErrClosed
	}
	w.next++
	w.step = step
	switch step.Refusal {
	case "":
		return nil
	case "unreachable":
		return &browser.LoadError{}
	case "altered":
		return browser.ErrAltered
	}
	return browser.Refusal(step.Refusal)
}

func (w *playedWindow) Look(context.Context) (forms.Page, error) {
	if len(w.step.Pages) > 0 {
		w.page = w.Pages[w.step.Pages[0]]
		w.step.Pages = w.step.Pages[1:]
	}
	return w.page, nil
}

func (w *playedWindow) Wait(context.Context, time.Duration) (bool, error) {
	return len(w.step.Pages) > 0, nil
}

func (w *playedWindow) Check(context.Context, browser.Entry) error {
	var refusal browser.Refusal
	if len(w.step.Checks) > 0 {
		refusal = w.step.Checks[0]
	}
	if len(w.step.Checks) > 1 {
		w.step.Checks = w.step.Checks[1:]
	}
	if refusal == "" {
		return nil
	}
	return refusal
}

func (w *playedWindow) Go(_ context.Context, address string) error { return w.play("go", address) }

func (w *playedWindow) TryAddress(_ context.Context, address string) error {
	return w.play("try address", address)
}

func (w *playedWindow) Press(_ context.Context, c forms.Ref) error { return w.play("press", string(c)) }
func (w *playedWindow) Try(_ context.Context, c forms.Ref) error   { return w.play("try", string(c)) }
func (w *playedWindow) Choose(_ context.Context, c forms.Ref) error {
	return w.play("choose", string(c))
}

func (w *playedWindow) AnswerDialog(_ context.Context, accept bool) error {
	return w.play(dialogAct(accept), "")
}

func (w *playedWindow) Fill(_ context.Context, e browser.Entry) error {
	return w.play("fill "+string(e.Role), string(e.Field))
}

func (w *playedWindow) Submit(_ context.Context, _ []browser.Entry, button forms.Ref) error {
	return w.play("submit", string(button))
}

func (w *playedWindow) Cookies(context.Context) ([]browser.Cookie, error) {
	err := w.play("count cookies", "")
	return make([]browser.Cookie, w.step.Cookies), err
}

func (w *playedWindow) SetCookies(context.Context, []browser.Cookie) error { return nil }

// noBook saves nothing.
type noBook struct{}

func (noBook) Attempt(bool) error                  { return nil }
func (noBook) Approve(string) error                { return nil }
func (noBook) Found(string) error                  { return nil }
func (noBook) Stage(_, _ string) error             { return nil }
func (noBook) Reached(vault.Reached, string) error { return nil }
func (noBook) SignedIn([]string) error             { return nil }
func (noBook) TurnedAway() error                   { return nil }
func (noBook) CodeSent(time.Time) error            { return nil }

func TestARecordingHoldsNoSecret(t *testing.T) {
	const user, password, code = "ann.lee@mail.example", "pa ss&word", "481516"
	private := []string{"ann.lee", "Ann.Lee", password, "pa+ss%26word", code, "s3cret", "Elm Street", "JBSWY3DPEHPK3PXP", "bob@work.example"}
	address := "https://shop.example/u/ann.lee?sid=s3cret&who=ann.lee%40mail.example#/x?p=pa+ss%26word"
	said := strings.Join([]string{"Hi Ann.Lee", user, password, code, "JBSWY3DPEHPK3PXP", "bob@work.example", address}, ", ")
	element := forms.Element{Label: said, Hints: said}

	j := newJob(login{Address: address, Username: user, Password: password, Pages: []string{address}}, noBook{}, Person{})
	j.codesSent, j.acts = []string{code}, []string{said}
	j.recorder.steps = []recordedStep{{Act: "go", Target: address}}
	j.recorder.pages = []forms.Page{{
		URL: address, ServedURL: address, Title: said, Dialog: said,
		Fields:   []forms.Field{{Element: element, Near: said, Placeholder: said, Value: "Elm Street", Action: address, FormHints: said}},
		Controls: []forms.Control{{Element: element, Href: address, LayerHints: said}, {Href: "mailto:" + user}},
		Lines:    []forms.Line{{Text: said}},
		Widgets:  []forms.Widget{{Hints: said}},
	}}
	_, recorded := j.report(&needError{said})
	for _, secret := range private {
		quoted, _ := json.Marshal(secret)
		if strings.Contains(string(recorded), strings.Trim(string(quoted), `"`)) {
			t.Errorf("%q is in the recording", secret)
		}
	}
	if !strings.Contains(string(recorded), "https://shop.example/u/someone?sid=") {
		t.Errorf("the address has lost its shape:\n%s", recorded)
	}
}
