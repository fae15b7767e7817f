package browser

import (
	"context"
	"encoding/json"
	"errors"
	"slices"
	"time"

	"keyturn/internal/forms"
)

const (
	// frameRoom is the range of Order that each frame gets.
	frameRoom = 10_000_000
	maxFrames = 20
)

// errStale reports an element or frame that has gone.
var errStale = errors.New("the page changed")

// view is the script's snapshot of one frame.
type view struct {
	forms.Page
	// Sealed is set when the frame may have closed shadow roots, which scripts cannot see.
	Sealed bool
}

// Look waits for the page to settle, and reads it.
func (w *Window) Look(ctx context.Context) (forms.Page, error) {
	for start := time.Now(); ; {
		var tab target
		var blocked string
		err := w.await(ctx, func(t *target) time.Duration {
			tab, blocked, w.looked = *t, w.guard.blocked, time.Now()
			tab.worlds = slices.Clone(t.worlds)
			return w.unsettled(t, start)
		})
		if err != nil || tab.dialog != "" {
			return forms.Page{Dialog: tab.dialog}, err
		}
		page, err := w.read(ctx, tab)
		page.Blocked = blocked
		if err != nil && !errors.Is(err, errStale) && !errors.Is(err, errDialog) {
			return page, err
		}
		// A busy page is silent, and looks settled until it has been asked something.
		changed, waitErr := w.Wait(ctx, 0)
		switch waited := time.Since(start); {
		case waitErr != nil:
			return page, waitErr
		case err == nil && (!changed || waited > restless && !w.isLoading(ctx)), waited > loadLimit:
			return page, nil
		case err != nil:
			if _, err := w.Wait(ctx, quiet); err != nil {
				return page, err
			}
		}
	}
}

func (w *Window) isLoading(ctx context.Context) (loading bool) {
	_ = w.with(ctx, func(tab *target) { loading = tab.loading }) // the next call reports a closed window
	return loading
}

// read joins the snapshots of a tab's frames.
func (w *Window) read(ctx context.Context, tab target) (forms.Page, error) {
	ctx, done := w.limit(ctx)
	defer done()
	top := slices.IndexFunc(tab.worlds, func(in world) bool { return in.frame == tab.id })
	if top < 0 {
		return forms.Page{}, errStale
	}
	page, err := w.snapshot(ctx, tab.worlds[top], 0)
	frames := slices.Delete(tab.worlds, top, top+1)
	for i, in := range frames[:min(len(frames), maxFrames)] {
		if part, err := w.snapshot(ctx, in, (i+1)*frameRoom); err == nil { // frames come and go
			page.Fields, page.Controls = append(page.Fields, part.Fields...), append(page.Controls, part.Controls...)
			page.Lines, page.Widgets = append(page.Lines, part.Lines...), append(page.Widgets, part.Widgets...)
		}
	}
	if ctx.Err() != nil {
		err = context.Cause(ctx)
	}
	return page, err
}

func (w *Window) snapshot(ctx context.Context, in world, base int) (forms.Page, error) {
	args := object{"world": in.unique, "base": base}
	v, err := run[view](ctx, w, in, "snapshot", args)
	if err == nil && v.Sealed && w.unseal(ctx, in) {
		v, err = run[view](ctx, w, in, "snapshot", args)
	}
	return v.Page, err
}

// node is an element, as far as finding closed shadow roots needs.
type node struct {
	BackendNodeID         int
	ShadowRootType        string
	Children, ShadowRoots []node
}

// unseal hands a frame's closed shadow roots to the script, and reports whether it has any.
func (w *Window) unseal(ctx context.Context, in world) (found bool) {
	conn := w.browser.conn
	document, err := call[struct{ Result struct{ ObjectID string } }](ctx, conn, in.session, "Runtime.evaluate", object{"expression": "document", "uniqueContextId": in.unique})
	if err != nil {
		return false
	}
	tree, _ := call[struct{ Node node }](ctx, conn, in.session, "DOM.describeNode", object{"objectId": document.Result.ObjectID, "depth": -1, "pierce": true})
	var walk func(node)
	walk = func(n node) {
		if n.ShadowRootType == "closed" {
			root, err := call[struct{ Object struct{ ObjectID string } }](ctx, conn, in.session, "DOM.resolveNode", object{"backendNodeId": n.BackendNodeID, "executionContextId": in.id})
			if err == nil {
				conn.send(in.session, "Runtime.callFunctionOn", object{"objectId": root.Object.ObjectID, "functionDeclaration": "function() { adopt(this) }"})
				found = true
			}
		}
		for _, child := range slices.Concat(n.ShadowRoots, n.Children) {
			walk(child)
		}
	}
	walk(tree.Node)
	return found
}

// run calls one of the script's functions.
func run[R any](ctx context.Context, w *Window, in world, function string, args object) (result R, err error) {
	reply, err := call[struct {
		Result           struct{ Value json.RawMessage }
		ExceptionDetails *struct{}
	}](ctx, w.browser.conn, in.session, "Runtime.callFunctionOn", object{
		"functionDeclaration": "args => " + function + "(args)", "arguments": []object{{"value": args}},
		"uniqueContextId": in.unique, "returnByValue": true, "awaitPromise": true, "userGesture": function != "snapshot",
	})
	switch {
	case errors.As(err, new(*protocolError)):
		return result, errStale
	case err != nil:
		return result, err
	case reply.ExceptionDetails != nil || json.Unmarshal(reply.Result.Value, &result) != nil:
		return result, errors.New("the page cannot be read")
	}
	return result, nil
}
