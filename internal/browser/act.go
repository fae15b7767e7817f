package browser

import (
	"context"
	"errors"
	"slices"
	"strings"

	"keyturn/internal/forms"
)

// actKind says what an act of ours may make the page send.
type actKind int

const (
	plainAct actKind = iota
	// readOnlyAct has every request that may change something failed, until an act of another kind.
	readOnlyAct
	// sendingAct may send a form, whose answer is waited for longer.
	sendingAct
)

// beginAct runs under the lock, before the page is touched.
func (w *Window) beginAct(kind actKind) {
	w.readOnly = kind == readOnlyAct
	if w.readOnly {
		w.activity.Withheld = 0
	}
	w.traffic.noteAct(kind == sendingAct)
	w.notifyChange()
}

// beginSubmit runs under the lock.
func (w *Window) beginSubmit() {
	w.beginAct(sendingAct)
	w.activity.Writes = 0
	w.activity.formClosed = true
}

// Press follows a link or presses a button that submits no form.
func (w *Window) Press(ctx context.Context, control forms.Ref) error {
	return w.click(ctx, control, "press", func() { w.beginAct(plainAct) })
}

// Try is Press for a control whose effect is unknown. From now on, requests
// that may change something are failed, and counted in Activity.Withheld. That
// lasts across navigations, until the next Press, Choose, Go, Fill or Submit,
// or until the person clicks or types. WebSocket frames cannot be withheld.
func (w *Window) Try(ctx context.Context, control forms.Ref) error {
	return w.click(ctx, control, "press", func() { w.beginAct(readOnlyAct) })
}

// Choose presses a control that answers the page's question, and may send a form.
func (w *Window) Choose(ctx context.Context, control forms.Ref) error {
	return w.click(ctx, control, "choose", w.beginSubmit)
}

func (w *Window) click(ctx context.Context, control forms.Ref, action string, begin func()) error {
	in, err := w.beginActOn(ctx, control, func() {
		begin()
		w.activity.formClosed = true
	})
	if err != nil {
		return err
	}
	_, err = w.runAction(ctx, in, action, object{"ref": control})
	if interruptedByPage(err) {
		return nil
	}
	return err
}

// interruptedByPage reports a call that got no answer because the page reacted
// to it, by leaving or by opening a dialog.
func interruptedByPage(err error) bool {
	return errors.Is(err, errDialog) || errors.Is(err, errStale)
}

// beginActOn finds the frame that holds ref and, if it is still there, runs begin under the lock.
func (w *Window) beginActOn(ctx context.Context, ref forms.Ref, begin func()) (world, error) {
	in, err := w.worldOf(ctx, ref)
	if err != nil {
		return in, err
	}
	return in, w.withTab(ctx, func(*tab) { begin() })
}

// worldOf finds the frame that holds ref. Behind a dialog, nothing can be reached.
func (w *Window) worldOf(ctx context.Context, ref forms.Ref) (world, error) {
	uniqueID, _, _ := strings.Cut(string(ref), "/")
	var worlds []world
	err := w.withTab(ctx, func(t *tab) {
		if w.openDialog() == nil {
			worlds = slices.Clone(t.worlds)
		}
	})
	if err != nil {
		return world{}, err
	}
	for _, in := range worlds {
		if in.uniqueID == uniqueID {
			return in, nil
		}
	}
	return world{}, Gone
}

// runAction runs one of the actions of act.js.
func (w *Window) runAction(ctx context.Context, in world, action string, args object) (answer string, err error) {
	type outcome struct {
		Refusal Refusal
		Answer  string
	}
	limited, done := w.callContext(ctx)
	defer done()
	reply, err := runScript[outcome](limited, w, in, scriptCall{function: "actions." + action, args: args, asUser: true})
	w.locked(w.notifyChange)
	if reply.Refusal != "" {
		return "", reply.Refusal
	}
	return reply.Answer, err
}
