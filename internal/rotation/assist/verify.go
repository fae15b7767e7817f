package assist

import (
	"context"
	"errors"
	"fmt"
	"time"

	"keyturn/internal/catalog"
	"keyturn/internal/hint"
	"keyturn/internal/ledger"
	"keyturn/internal/plain"
	"keyturn/vault"
)

// Finding is what a sign-in has shown of a password.
type Finding string

// The findings. Unknown is for a test that could not be made, or that proved nothing.
const (
	Works   Finding = "works"
	Fails   Finding = "fails"
	Unknown Finding = "unknown"
)

// Verdict is how the test of a password ended.
type Verdict struct {
	ID     string
	Result Finding
	// Reason is safe for a terminal, and holds no secret.
	Reason string
	// Err is set unless the password works.
	Err error
	// Acts and Recording are as in [Result].
	Acts      []string
	Recording []byte
}

// Stopped reports whether the person ended the test.
func (v Verdict) Stopped() bool { return errors.Is(v.Err, errStopped) }

func verdictOf(id string, err error) Verdict {
	switch {
	case err == nil:
		return Verdict{ID: id, Result: Works, Reason: "it signed in"}
	case denied(err):
		return Verdict{ID: id, Result: Fails, Reason: plain.Text(err.Error()), Err: err}
	}
	return Verdict{ID: id, Result: Unknown, Reason: plain.Text(err.Error()), Err: err}
}

// denied reports an error that says that the site turned a password away.
func denied(err error) bool { return errors.As(err, new(*deniedError)) }

// ManyTestsNotice is what the user must be told before several logins are tested.
func ManyTestsNotice(logins int) string {
	return "keyturn signs in to " + plain.Count(logins, "login") + ", one at a time, in a browser that the sites have not seen. " +
		"Each may send a new-device mail or ask for a code."
}

const lockWarning = "Each failure brings a lock nearer. "

// Verify signs in with a login's saved password, and changes nothing at the
// site. One that has failed is sent again only if the person agrees.
func (r *Route) Verify(ctx context.Context, id string, person Person) Verdict {
	return r.verify(ctx, id, person, func(it catalog.Item) string { return it.Password })
}

// VerifyOther is Verify for a password that is not the saved one, such as a
// linked manager's. The vault keeps no record of it, so call it only when asked to.
func (r *Route) VerifyOther(ctx context.Context, id, password string, person Person) Verdict {
	return r.verify(ctx, id, person, func(catalog.Item) string { return password })
}

func (r *Route) verify(ctx context.Context, id string, person Person, choose func(catalog.Item) string) Verdict {
	release, refusal := r.Ledger.ClaimSettled(id)
	if release == nil {
		return verdictOf(id, refusal.Err)
	}
	defer release()
	it, book, err := r.load(id)
	if err == nil {
		err = r.reoffer(ctx, it, person)
	}
	if err != nil {
		return verdictOf(id, err)
	}

	t := &trial{route: r, book: book, login: loginOf(it, book.entries), person: person}
	password := choose(it)
	if password == it.Password && t.login.Unproved {
		doubt := doubtOfSaved(book.entries)
		if !person.agrees(ctx, SignInAgain, sentence(doubt)+lockWarning+"Try it again?") {
			return verdictOf(id, notSentAgain(ctx, doubt))
		}
	}
	verdict := verdictOf(id, t.signIn(ctx, password))
	verdict.Acts, verdict.Recording = t.acts, t.recording
	return verdict
}

// doubtOfSaved says why a login's saved password is not sent unasked.
func doubtOfSaved(entries []*vault.Account) string {
	for _, a := range entries {
		if !a.Assist.Failed.IsZero() {
			return "the saved password did not sign in on " + a.Assist.Failed.Format(time.DateOnly)
		}
	}
	return "the last sign-in with the saved password was not seen to work"
}

func notSentAgain(ctx context.Context, doubt string) error {
	if ctx.Err() != nil {
		return errStopped
	}
	return hint.New(doubt+", and it is not sent again without your word", "to try it again, run the command in a terminal and say yes")
}

// Resolve settles an unconfirmed change by signing in with the new password.
// If that is turned away, the old one is tried only if the person agrees.
func (r *Route) Resolve(ctx context.Context, id string, person Person) Result {
	release, err := r.Ledger.Claim(id)
	if err != nil {
		return Result{Result: ledger.Failed(id, ledger.Unconfirmed, err)}
	}
	defer release()
	it, book, err := r.load(id)
	if err == nil && it.Pending == nil {
		err = ledger.ErrNothingPending
	}
	if err != nil {
		return Result{Result: ledger.Failed(id, ledger.Skipped, err)}
	}
	if err := r.reoffer(ctx, it, person); err != nil {
		return Result{Result: ledger.Failed(id, ledger.Unconfirmed, err), Staged: it.Pending.Password}
	}

	// The browser stays for the second sign-in, if there is one.
	defer r.Keep()()
	t := &trial{route: r, book: book, login: loginOf(it, book.entries), person: person}
	result := t.resolve(ctx, it.Pending)
	result.Acts, result.Recording = t.acts, t.recording
	return result
}

// trial is the sign-ins that test one login's passwords.
type trial struct {
	route  *Route
	book   record
	login  login
	person Person

	acts []string
	// recording is that of the last sign-in.
	recording []byte
}

// signIn returns nil if the password works. The caller has the person's word for it, where that is needed.
func (t *trial) signIn(ctx context.Context, password string) error {
	j := newJob(t.login, t.book, t.person)
	if password == j.Password {
		j.Unproved = false
	}
	err := j.verify(ctx, t.route.launcher(), password)
	acts, recording := j.report(err)
	t.acts, t.recording = append(t.acts, acts...), recording
	t.login.Approved, t.login.CodeExpires = j.Approved, j.CodeExpires
	return explain(ctx, j, t.book, err)
}

func (t *trial) resolve(ctx context.Context, pending *vault.Pending) Result {
	id, next, saving := t.book.id, pending.Password, context.WithoutCancel(ctx)
	unsettled := func(cause error) Result {
		return Result{Result: ledger.Failed(id, ledger.Unconfirmed, cause), Staged: next}
	}

	doubt := "the new password did not sign in on " + pending.Failed.Format(time.DateOnly)
	failure := notSentAgain(ctx, doubt)
	if pending.Failed.IsZero() || t.person.agrees(ctx, TryNew, sentence(doubt)+lockWarning+"Try it again?") {
		err := t.signIn(ctx, next)
		switch {
		case err == nil:
			return t.route.commit(saving, t.book, next)
		case !denied(err):
			return unsettled(fmt.Errorf("the new password could not be tested: %w", err))
		}
		failure = fmt.Errorf("with the new password, %w", err)
		t.route.leaveUnconfirmed(saving, id, next, failure)
	}

	const question = "The new password did not sign in. " + lockWarning + "Try the old one, once?"
	if t.login.Password == "" || ctx.Err() != nil || !t.person.agrees(ctx, TryOld, question) {
		return unsettled(failure)
	}
	err := t.signIn(ctx, t.login.Password)
	switch {
	case err == nil:
		result := t.route.Ledger.Settle(saving, id, next, ledger.Refused, nil, nil)
		if result.Outcome == ledger.Refused {
			result.Reason = errUnchanged.Error()
		}
		return Result{Result: result}
	case denied(err):
		neither := errors.New("neither password signs in; the site's own reset is the way back in")
		return t.route.leaveUnconfirmed(saving, id, next, neither)
	}
	return unsettled(fmt.Errorf("the new password did not sign in, and the old one could not be tested: %w", err))
}
