package browser

import (
	"context"
	"errors"
	"unicode/utf16"

	"keyturn/internal/forms"
)

// minGuardedCode is the length from which a one-time code is guarded as a
// password is. A single box's digit is in almost every request.
const minGuardedCode = 6

// kept is the script's answer when the fields hold what was written.
const kept = "kept"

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

func (e Entry) isCode() bool { return e.Role == forms.OneTimeCode }

func (e Entry) isPassword() bool { return e.Role != forms.Username && !e.isCode() }

// length counts as maxlength does.
func (e Entry) length() int { return len(utf16.Encode([]rune(e.Value))) }

// args describes the entry to the script, without its value.
func (e Entry) args() object {
	return object{"ref": e.Field, "role": e.Role, "origins": e.Origins, "length": e.length(), "seen": e.Seen}
}

func (e Entry) argsWithValue() object {
	args := e.args()
	args["value"] = e.Value
	return args
}

// Check returns the Refusal that Fill would, and also a doubt that takes the
// browser a moment to form. The value does not leave this process.
func (w *Window) Check(ctx context.Context, e Entry) error {
	_, err := w.inspect(ctx, e, "check")
	return err
}

// inspect runs an action that writes nothing.
func (w *Window) inspect(ctx context.Context, e Entry, action string) (answer string, err error) {
	in, err := w.worldOf(ctx, e.Field)
	if err != nil {
		return "", err
	}
	answer, err = w.runAction(ctx, in, action, e.args())
	if errors.Is(err, errStale) {
		return "", Gone
	}
	return answer, err
}

// Fill writes an entry. The checks and the write are one call in the page, and
// no key carries the value, since keys go to whatever has the focus by then.
// After a Refusal nothing has been written; after any other error it may have been.
func (w *Window) Fill(ctx context.Context, e Entry) error {
	fieldName, err := w.inspect(ctx, e, "nameOf")
	if err != nil {
		return err
	}
	// The guard must be up first: a page may send a field as soon as it is filled.
	in, err := w.beginActOn(ctx, e.Field, func() { w.beginFill(e, fieldName) })
	if err != nil {
		return err
	}
	answer, err := w.runAction(ctx, in, "fill", e.argsWithValue())
	switch {
	case e.isCode() && interruptedByPage(err):
		return nil // many pages send a code as soon as it is complete
	case err != nil:
		return err
	case answer != kept:
		return ErrAltered
	}
	w.leaveField(ctx, in, e.Field)
	return nil
}

// beginFill runs under the lock.
func (w *Window) beginFill(e Entry, fieldName string) {
	filled := secret{field: fieldName, value: e.Value}
	if e.isPassword() {
		w.beginAct(plainAct)
		w.guard.protect(filled, e.Origins)
		w.activity.passwordFilled(filled)
		return
	}
	if !e.isCode() {
		w.beginAct(plainAct)
		return
	}
	w.beginAct(sendingAct)
	if e.length() >= minGuardedCode {
		w.guard.protect(filled, e.Origins)
	}
}

// leaveField presses End and takes the focus away, since some pages enable their
// button only after a real key, or a blur. The value is in, so errors do not matter.
func (w *Window) leaveField(ctx context.Context, in world, field forms.Ref) {
	ctx, done := w.callContext(ctx)
	defer done()
	endKey := func(event string) object {
		return object{"type": event, "key": "End", "code": "End", "windowsVirtualKeyCode": 35}
	}
	w.browser.conn.send(in.session, "Input.dispatchKeyEvent", endKey("rawKeyDown"))
	_, _ = call[struct{}](ctx, w.browser.conn, in.session, "Input.dispatchKeyEvent", endKey("keyUp"))
	_, _ = w.runAction(ctx, in, "blur", object{"ref": field})
}

// Submit checks the filled entries once more, and presses the form's button in
// the same call. With no button it does what Enter would.
func (w *Window) Submit(ctx context.Context, entries []Entry, button forms.Ref) error {
	in, err := w.beginActOn(ctx, entries[0].Field, w.beginSubmit)
	if err != nil {
		return err
	}
	var filled []object
	for _, e := range entries {
		filled = append(filled, e.argsWithValue())
	}
	answer, err := w.runAction(ctx, in, "submit", object{"entries": filled, "ref": button})
	switch {
	case interruptedByPage(err):
		return nil
	case err != nil:
		return err
	case answer != kept:
		return ErrAltered
	}
	return nil
}
