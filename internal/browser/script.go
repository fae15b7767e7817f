package browser

import (
	"context"
	_ "embed" // for the page scripts
	"encoding/json"
	"errors"
)

// The scripts run in every frame, in an isolated world that the page can neither see nor alter.
var (
	//go:embed snapshot.js
	snapshotScript string
	//go:embed act.js
	actScript string
	//go:embed input.js
	inputScript string
	//go:embed settle.js
	settleScript string

	// pageScript lets all use the names of snapshot.js. A block keeps the others' names apart.
	pageScript = snapshotScript + "\n{\n" + actScript + "}\n{\n" + inputScript + "}\n{\n" + settleScript + "}\n"
)

const (
	worldName = "keyturn"
	// By these functions the scripts say that the page has changed, and that the person has clicked or typed.
	changeBinding = "keyturnChanged"
	inputBinding  = "keyturnInput"
)

// world is where the scripts run in one frame.
type world struct {
	session, frame string
	// uniqueID begins every forms.Ref of the frame's document. Some commands take only id.
	uniqueID string
	id       int
}

// errStale reports an element or frame that has gone.
var errStale = errors.New("the page changed")

// scriptCall is a call of one of the scripts' functions.
type scriptCall struct {
	function string
	args     object
	// asUser lets the page do what only a person's click allows, such as opening a window.
	asUser bool
}

func runScript[R any](ctx context.Context, w *Window, in world, c scriptCall) (result R, err error) {
	type evaluation struct {
		Result           struct{ Value json.RawMessage }
		ExceptionDetails *struct{}
	}
	reply, err := call[evaluation](ctx, w.browser.conn, in.session, "Runtime.callFunctionOn", object{
		"functionDeclaration": "args => " + c.function + "(args)",
		"arguments":           []object{{"value": c.args}},
		"uniqueContextId":     in.uniqueID,
		"returnByValue":       true,
		"awaitPromise":        true,
		"userGesture":         c.asUser,
	})
	if isProtocolError(err) {
		return result, errStale
	}
	if err != nil {
		return result, err
	}
	err = json.Unmarshal(reply.Result.Value, &result)
	if err != nil || reply.ExceptionDetails != nil {
		return result, errors.New("the page cannot be read")
	}
	return result, nil
}
