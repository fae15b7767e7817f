package browser

import (
	"encoding/json"
	"slices"

	"keyturn/internal/forms"
)

// activity keeps the counts of a window. Posted and DialogKind belong to a tab, and are added by Look.
type activity struct {
	forms.Activity
	// passwords are those of the form that was filled last, and formClosed is
	// set once something other than a Fill has followed them.
	passwords  []secret
	formClosed bool
}

func (a *activity) passwordFilled(password secret) {
	if a.formClosed {
		a.passwords, a.formClosed = nil, false
		a.Carried = false
	}
	a.passwords = append(a.passwords, password)
	a.Writes = 0
	a.Touched = nil
}

// count notes a request or a WebSocket frame that has left.
func (a *activity) count(isWrite bool) {
	a.Requests++
	if isWrite {
		a.Writes++
	}
}

// noteInput takes a report from input.js.
func (w *Window) noteInput(payload string) {
	var input struct {
		Ref   forms.Ref
		Click bool
	}
	err := json.Unmarshal([]byte(payload), &input)
	if err != nil {
		return
	}
	if input.Ref != "" && !slices.Contains(w.activity.Touched, input.Ref) {
		w.activity.Touched = append(w.activity.Touched, input.Ref)
	}
	// The person has taken over, and what they send is theirs to send.
	if input.Click {
		w.beginSubmit()
	} else {
		w.beginAct(plainAct)
	}
}

// describeActivity runs under the lock, and adds to a page what its snapshot cannot hold.
func (w *Window) describeActivity(page *forms.Page, t *tab) {
	page.Blocked = w.guard.blocked
	page.Activity = w.activity.Activity
	page.Activity.Touched = slices.Clone(w.activity.Touched)
	page.Activity.Posted = t.posted
}
