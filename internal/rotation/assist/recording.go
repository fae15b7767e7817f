package assist

import (
	"context"
	"encoding/json"
	"errors"
	"reflect"
	"slices"
	"sync"

	"keyturn/internal/browser"
	"keyturn/internal/forms"
)

// recording is what keyturn saw and did in one change or test, for a bug report.
// A test replays it through the deciding code, without a browser.
type recording struct {
	// Version comes first, and marks the file as a recording.
	Version int `json:"keyturn_recording"`
	// Address, Username and ChangePages are the login's.
	Address     string   `json:"address"`
	Username    string   `json:"username"`
	ChangePages []string `json:"change_pages,omitempty"`
	// Hosts holds those that were approved beforehand.
	Hosts []string `json:"hosts,omitempty"`
	// Test is set for a sign-in that changes nothing.
	Test bool `json:"test,omitempty"`
	// Attended is set if a person was there, and Codes if a manager could be asked for one-time codes.
	Attended bool             `json:"attended,omitempty"`
	Codes    bool             `json:"codes,omitempty"`
	Answers  []recordedAnswer `json:"answers,omitempty"`
	// Failure is why it ended without proof.
	Failure string `json:"failure,omitempty"`
	// Acts is what was pressed and sent, in words.
	Acts  []string       `json:"acts"`
	Steps []recordedStep `json:"steps"`
	Pages []forms.Page   `json:"pages"`
}

// recordedAnswer is the person's answer to a question, without anything that they typed.
type recordedAnswer struct {
	Topic  Topic `json:"topic"`
	Yes    bool  `json:"yes,omitempty"`
	Lapsed bool  `json:"lapsed,omitempty"`
}

// recordedStep is one act in a window, and what the window showed after it.
type recordedStep struct {
	Window int    `json:"window"`
	Act    string `json:"act"`
	// Target is the address or the element that was acted on.
	Target string `json:"target,omitempty"`
	// Refusal is the browser's reason for not doing it.
	Refusal string `json:"refusal,omitempty"`
	// Cookies is how many lasting ones the window had.
	Cookies int `json:"cookies,omitempty"`
	// Checks holds the browser's verdict on each field that was checked after the act.
	Checks []browser.Refusal `json:"checks,omitempty"`
	// Pages holds an index into recording.Pages for each look.
	Pages []int `json:"pages,omitempty"`
}

// mostRecordedLooks bounds a recording, since a restless page may be watched for many minutes.
const mostRecordedLooks = 600

// recorder builds a recording. It never holds a filled value.
type recorder struct {
	mu      sync.Mutex
	steps   []recordedStep
	pages   []forms.Page
	windows int
	looks   int
	answers []recordedAnswer
	test    bool
}

// watch returns a window whose acts and pages are recorded.
func (r *recorder) watch(w Window) Window {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.windows++
	r.steps = append(r.steps, recordedStep{Window: r.windows, Act: "open"})
	return &recordedWindow{Window: w, recorder: r, number: r.windows, step: len(r.steps) - 1}
}

type recordedWindow struct {
	Window
	*recorder
	number int
	// step is the index of the window's latest.
	step int
}

func (w *recordedWindow) record(act, target string, err error) error {
	w.mu.Lock()
	defer w.mu.Unlock()
	step := recordedStep{Window: w.number, Act: act, Target: target}
	var refusal browser.Refusal
	switch {
	case errors.As(err, &refusal):
		step.Refusal = string(refusal)
	case unreachable(err):
		step.Refusal = "unreachable"
	case errors.Is(err, browser.ErrAltered):
		step.Refusal = "altered"
	}
	w.steps = append(w.steps, step)
	w.step = len(w.steps) - 1
	return err
}

func (w *recordedWindow) Look(ctx context.Context) (forms.Page, error) {
	page, err := w.Window.Look(ctx)
	w.mu.Lock()
	defer w.mu.Unlock()
	if err != nil || w.looks >= mostRecordedLooks {
		return page, err
	}
	w.looks++
	if len(w.pages) == 0 || !reflect.DeepEqual(page, w.pages[len(w.pages)-1]) {
		w.pages = append(w.pages, page)
	}
	w.steps[w.step].Pages = append(w.steps[w.step].Pages, len(w.pages)-1)
	return page, nil
}

func (w *recordedWindow) Check(ctx context.Context, e browser.Entry) error {
	err := w.Window.Check(ctx, e)
	var refusal browser.Refusal
	errors.As(err, &refusal)
	w.mu.Lock()
	defer w.mu.Unlock()
	w.steps[w.step].Checks = append(w.steps[w.step].Checks, refusal)
	return err
}

func (w *recordedWindow) Go(ctx context.Context, address string) error {
	return w.record("go", address, w.Window.Go(ctx, address))
}

func (w *recordedWindow) TryAddress(ctx context.Context, address string) error {
	return w.record("try address", address, w.Window.TryAddress(ctx, address))
}

func (w *recordedWindow) Press(ctx context.Context, control forms.Ref) error {
	return w.record("press", string(control), w.Window.Press(ctx, control))
}

func (w *recordedWindow) Try(ctx context.Context, control forms.Ref) error {
	return w.record("try", string(control), w.Window.Try(ctx, control))
}

func (w *recordedWindow) Choose(ctx context.Context, control forms.Ref) error {
	return w.record("choose", string(control), w.Window.Choose(ctx, control))
}

func (w *recordedWindow) AnswerDialog(ctx context.Context, accept bool) error {
	return w.record(dialogAct(accept), "", w.Window.AnswerDialog(ctx, accept))
}

func (w *recordedWindow) Cookies(ctx context.Context) ([]browser.Cookie, error) {
	cookies, err := w.Window.Cookies(ctx)
	err = w.record("count cookies", "", err)
	w.mu.Lock()
	defer w.mu.Unlock()
	w.steps[w.step].Cookies = len(cookies)
	return cookies, err
}

func dialogAct(accept bool) string {
	if accept {
		return "accept dialog"
	}
	return "cancel dialog"
}

func (w *recordedWindow) Fill(ctx context.Context, e browser.Entry) error {
	return w.record("fill "+string(e.Role), string(e.Field), w.Window.Fill(ctx, e))
}

func (w *recordedWindow) Submit(ctx context.Context, entries []browser.Entry, button forms.Ref) error {
	return w.record("submit", string(button), w.Window.Submit(ctx, entries, button))
}

// report returns what was pressed and sent, and the recording as JSON without secrets. failure is how the job ended.
func (j *job) report(failure error) (acts []string, recorded []byte) {
	j.recorder.mu.Lock()
	defer j.recorder.mu.Unlock()
	if len(j.recorder.steps) == 0 {
		return j.acts, nil
	}
	whole := recording{
		Version: 1, Address: j.Address, Username: j.Username, ChangePages: j.Pages,
		Hosts: slices.Concat(j.Approved, j.person.Trusted), Test: j.recorder.test,
		Attended: j.attended(), Codes: j.person.Codes != nil && j.noSeed == nil, Answers: j.recorder.answers,
		Acts: j.acts, Steps: j.recorder.steps, Pages: j.recorder.pages,
	}
	if failure != nil {
		whole.Failure = failure.Error()
	}
	redacted := newRedactor(j.Username, slices.Concat(j.secrets, j.codesSent)).recording(whole)
	recorded, _ = json.MarshalIndent(redacted, "", " ") // it holds only plain data
	return j.acts, recorded
}
