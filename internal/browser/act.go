package browser

import (
	"context"
	"errors"
	"slices"
	"strings"
	"time"
	"unicode/utf16"

	"keyturn/internal/forms"
)

// Refusal is the reason why nothing was written or pressed.
type Refusal string

// The refusals. The script returns them by these words.
const (
	Gone        Refusal = "gone"
	WrongOrigin Refusal = "origin"
	WrongField  Refusal = "field"
	TooLong     Refusal = "length"
	Hidden      Refusal = "hidden"
	// Covered is a doubt that the person may overrule.
	Covered     Refusal = "covered"
	WrongTarget Refusal = "target"
	InAddress   Refusal = "get"
	Disabled    Refusal = "disabled"
)

func (r Refusal) Error() string {
	return map[Refusal]string{
		Gone:        "the page changed",
		WrongOrigin: "the form is on, or framed by, a host that is not approved",
		WrongField:  "the field is not one for this password",
		TooLong:     "the password is longer than the field allows",
		Hidden:      "the form is hidden, or something lies over it",
		Covered:     "something seems to lie over the form",
		WrongTarget: "the form posts to a host that is not approved",
		InAddress:   "the form would put the password in a web address",
		Disabled:    "the form's button stays disabled",
	}[r]
}

// ErrAltered reports a field that was written, and then held something else.
var ErrAltered = errors.New("the page altered what was filled in")

// Entry is one value for one field.
type Entry struct {
	Field forms.Ref
	Role  forms.Role
	Value string
	// Origins lists where the value may go.
	Origins []string
	// Seen is set once the person has said that they can see the form.
	Seen bool
}

func (e Entry) args() object {
	length := len(utf16.Encode([]rune(e.Value))) // as maxlength counts
	return object{"ref": e.Field, "role": e.Role, "origins": e.Origins, "length": length}
}

// Check returns the Refusal that Fill would, and also a doubt that takes the
// browser a moment to form. The value does not leave this process.
func (w *Window) Check(ctx context.Context, e Entry) error {
	args := e.args()
	args["seen"] = e.Seen
	_, _, err := w.act(ctx, e.Field, "check", args)
	return err
}

// Fill writes an entry. The checks and the write are one call in the page, and
// no key carries the value, since keys go to whatever has the focus by then.
// After a Refusal nothing has been written; after any other error it may have been.
func (w *Window) Fill(ctx context.Context, e Entry) error {
	// The guard must be up first: a page may send a field as soon as it is filled.
	name, in, err := w.act(ctx, e.Field, "nameOf", e.args())
	if err == nil && e.Role != forms.Username {
		err = w.with(ctx, func(*target) {
			w.guard.secrets, w.guard.origins, w.guard.blocked = append(w.guard.secrets, secret{name, e.Value}), e.Origins, ""
		})
	}
	if err != nil {
		return err
	}
	args := e.args()
	args["value"] = e.Value
	if kept, _, err := w.act(ctx, e.Field, "fill", args); err != nil {
		return err
	} else if kept != "kept" {
		return ErrAltered
	}
	// Some buttons wait for a real key.
	ctx, done := w.limit(ctx)
	defer done()
	for _, kind := range []string{"rawKeyDown", "keyUp"} {
		_, _ = call[struct{}](ctx, w.browser.conn, in.session, "Input.dispatchKeyEvent", object{"type": kind, "key": "End", "code": "End", "windowsVirtualKeyCode": 35})
	}
	_, _ = run[struct{}](ctx, w, in, "leave", e.args()) // the value is in, whatever became of the page
	return nil
}

// Submit checks the filled entries once more, and presses the form's button in
// the same call. With no button it does what Enter would.
func (w *Window) Submit(ctx context.Context, entries []Entry, button forms.Ref) error {
	var filled []object
	for _, e := range entries {
		args := e.args()
		args["value"] = e.Value
		filled = append(filled, args)
	}
	if err := w.with(ctx, func(*target) { w.submitted = time.Now() }); err != nil {
		return err
	}
	kept, _, err := w.act(ctx, entries[0].Field, "submit", object{"entries": filled, "ref": button})
	switch {
	case errors.Is(err, errDialog), errors.Is(err, errStale):
		return nil // the press did that
	case err == nil && kept != "kept":
		return ErrAltered
	}
	return err
}

// Press follows a link or presses a button that submits no form.
func (w *Window) Press(ctx context.Context, control forms.Ref) error {
	_, _, err := w.act(ctx, control, "follow", object{"ref": control})
	if errors.Is(err, errDialog) || errors.Is(err, errStale) {
		return nil // the press did that
	}
	return err
}

// act runs a function in the frame that holds ref.
func (w *Window) act(ctx context.Context, ref forms.Ref, function string, args object) (answer string, in world, err error) {
	found := false
	err = w.with(ctx, func(tab *target) {
		unique, _, _ := strings.Cut(string(ref), "/")
		if i := slices.IndexFunc(tab.worlds, func(in world) bool { return in.unique == unique }); i >= 0 && tab.dialog == "" {
			in, found = tab.worlds[i], true
		}
	})
	if err != nil {
		return "", in, err
	} else if !found {
		return "", in, Gone
	}
	limited, done := w.limit(ctx)
	defer done()
	reply, err := run[struct {
		Refusal Refusal
		Answer  string
	}](limited, w, in, function, args)
	_ = w.with(ctx, func(*target) { w.stir() }) // the next call reports a closed window
	switch {
	case reply.Refusal != "":
		err = reply.Refusal
	case errors.Is(err, errStale) && (function == "check" || function == "nameOf"):
		err = Gone
	}
	return reply.Answer, in, err
}
