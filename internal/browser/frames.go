package browser

import (
	"context"
	"slices"

	"keyturn/internal/forms"
)

const (
	// ordersPerFrame is the range of Order that each frame gets.
	ordersPerFrame = 10_000_000
	maxFrames      = 20
)

// frameSnapshot is what snapshot.js says of one frame.
type frameSnapshot struct {
	forms.Page
	// Sealed is set when the frame may have closed shadow roots, which scripts cannot see.
	Sealed bool
}

// readFrames joins the snapshots of a tab's frames.
func (w *Window) readFrames(ctx context.Context, top world, frames []world) (forms.Page, error) {
	page, err := w.snapshot(ctx, top, 0)
	if err != nil {
		return page, err
	}
	for i, in := range frames[:min(len(frames), maxFrames)] {
		part, err := w.snapshot(ctx, in, (i+1)*ordersPerFrame)
		if err != nil {
			continue // frames come and go
		}
		page.Fields = append(page.Fields, part.Fields...)
		page.Controls = append(page.Controls, part.Controls...)
		page.Lines = append(page.Lines, part.Lines...)
		page.Widgets = append(page.Widgets, part.Widgets...)
	}
	return page, context.Cause(ctx)
}

func (w *Window) snapshot(ctx context.Context, in world, firstOrder int) (forms.Page, error) {
	read := scriptCall{function: "snapshot", args: object{"world": in.uniqueID, "base": firstOrder}}
	frame, err := runScript[frameSnapshot](ctx, w, in, read)
	if err != nil || !frame.Sealed {
		return frame.Page, err
	}
	exposed := w.exposeClosedRoots(ctx, in)
	if exposed {
		frame, err = runScript[frameSnapshot](ctx, w, in, read)
	}
	return frame.Page, err
}

// node is an element, as far as finding closed shadow roots needs.
type node struct {
	BackendNodeID         int
	ShadowRootType        string
	Children, ShadowRoots []node
}

func (n node) closedRoots() (ids []int) {
	if n.ShadowRootType == "closed" {
		ids = append(ids, n.BackendNodeID)
	}
	for _, child := range slices.Concat(n.ShadowRoots, n.Children) {
		ids = append(ids, child.closedRoots()...)
	}
	return ids
}

// exposeClosedRoots hands a frame's closed shadow roots to the script, and reports whether it has any.
func (w *Window) exposeClosedRoots(ctx context.Context, in world) (found bool) {
	type handle struct{ ObjectID string }
	conn := w.browser.conn
	document, err := call[struct{ Result handle }](ctx, conn, in.session, "Runtime.evaluate", object{"expression": "document", "uniqueContextId": in.uniqueID})
	if err != nil {
		return false
	}
	tree, err := call[struct{ Node node }](ctx, conn, in.session, "DOM.describeNode", object{"objectId": document.Result.ObjectID, "depth": -1, "pierce": true})
	if err != nil {
		return false
	}
	for _, id := range tree.Node.closedRoots() {
		root, err := call[struct{ Object handle }](ctx, conn, in.session, "DOM.resolveNode", object{"backendNodeId": id, "executionContextId": in.id})
		if err != nil {
			continue // it has gone
		}
		conn.send(in.session, "Runtime.callFunctionOn", object{"objectId": root.Object.ObjectID, "functionDeclaration": "function() { adopt(this) }"})
		found = true
	}
	return found
}
