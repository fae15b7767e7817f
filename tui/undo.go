package tui

import (
	"context"
	"errors"

	"keyturn/internal/catalog"
	"keyturn/internal/ledger"
	"keyturn/tui/internal/frame"
	"keyturn/tui/internal/task"
)

// undoer keeps what can be undone, until the app ends.
type undoer struct {
	ui    *frame.Frame
	tasks *task.Runner

	stack []undoEntry
}

// undoEntry is one thing that can be undone.
type undoEntry struct {
	undo ledger.Undo
	// what says what was done, to follow "Undone: ".
	what string
	// login is the first login that it touched.
	login catalog.Item
	// answer is set for the user's word on which password works, or on which logins are one.
	answer bool
}

// undoHint follows the news of something that can be undone.
var undoHint = " " + keyUndo.String() + " undoes it."

// save is Runner.Save for work that can be undone. It fills in entry.undo.
func (u *undoer) save(entry undoEntry, work func(context.Context) (ledger.Undo, error), then func()) {
	u.tasks.Save(func(ctx context.Context) (err error) {
		entry.undo, err = work(ctx)
		return err
	}, func() {
		u.stack = append(u.stack, entry)
		then()
	})
}

// saveAnswer is save for an answer about which password of a login works.
func (u *undoer) saveAnswer(l *ledger.Ledger, it catalog.Item, answer func(context.Context) error, then func()) {
	entry := undoEntry{what: "your answer about " + label(it), login: it, answer: true}
	u.save(entry, func(ctx context.Context) (ledger.Undo, error) {
		return l.Undoable(ctx, []string{it.ID}, func() error { return answer(ctx) })
	}, then)
}

// lastAnswer returns the login of the last thing done, if that was an answer.
func (u *undoer) lastAnswer() (it catalog.Item, ok bool) {
	if len(u.stack) == 0 {
		return catalog.Item{}, false
	}
	last := u.stack[len(u.stack)-1]
	return last.login, last.answer
}

// undo takes back the last thing done, and gives then its login.
func (u *undoer) undo(then func(catalog.Item)) {
	if len(u.stack) == 0 {
		u.ui.Say("There is nothing to undo.")
		return
	}
	last := u.stack[len(u.stack)-1]
	u.tasks.Attempt(func(context.Context) error { return last.undo() }, func(err error) {
		// One that can never succeed must not stand in the way of those before it.
		if err == nil || errors.Is(err, ledger.ErrMovedOn) {
			u.stack = u.stack[:len(u.stack)-1]
		}
		if err != nil {
			u.ui.DropKeys()
			u.ui.Fail(err)
			return
		}
		then(last.login)
		u.ui.Say("Undone: " + last.what + ".")
	})
}
