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

	t := &passwordTest{route: r, book: book, login: loginOf(it, book.entries), person: person}
	password := choose(it)
	if password == "" {
		return verdictOf(id, errors.New("there is no password to test"))
	}
	if password == it.Password && t.login.Unproved {
		doubt := doubtOfSaved(book.entries)
		if !person.agrees(ctx, SignInAgain, sentence(doubt)+lockWarning+"Try it again?") {
			return verdictOf(id, notTried(ctx, doubt+", and it is not sent again without your word"))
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

// notTried is the error for a password that the person has not agreed to send.
func notTried(ctx context.Context, why string) error {
	if ctx.Err() != nil {
		return errStopped
	}
	return hint.New(why, "to try it, run the command in a terminal and say yes")
}

// Resolve settles an unconfirmed change by signing in with the new password.
// The old one is tried only if the person agrees.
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
	t := &passwordTest{route: r, book: book, login: loginOf(it, book.entries), person: person}
	result := t.resolve(ctx, it.Pending)
	result.Acts, result.Recording = t.acts, t.recording
	return result
}

// passwordTest is the sign-ins that test one login's passwords.
type passwordTest struct {
	route  *Route
	book   record
	login  login
	person Person

	acts []string
	// recording is that of the last sign-in.
	recording []byte
}

// signIn returns nil if the password works. The caller has the person's word for it, where that is needed.
func (t *passwordTest) signIn(ctx context.Context, password string) error {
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

// resolution is the state of one Resolve.
type resolution struct {
	*passwordTest
	pending *vault.Pending
	// oldFailed is set once the old password has been turned away.
	oldFailed bool
}

func (t *passwordTest) resolve(ctx context.Context, pending *vault.Pending) Result {
	r := &resolution{passwordTest: t, pending: pending}
	// After an objection the old password is the likelier, and the new one would most likely cost a failure.
	const oldFirst = "The site objected to the new password, so it most likely kept the old one. Try the old one first?"
	objected := pending.Reached == vault.ReachedRefused && pending.Failed.IsZero()
	if objected && r.mayTryOld(ctx, oldFirst) {
		result, final := r.tryOld(ctx)
		if final {
			return result
		}
	}

	result, final := r.tryNew(ctx)
	if final || !r.mayTryOld(ctx, "The new password did not sign in. "+lockWarning+"Try the old one, once?") {
		return result
	}
	result, final = r.tryOld(ctx)
	if final {
		return result
	}
	return r.route.leaveUnconfirmed(context.WithoutCancel(ctx), r.book.id, pending.Password, errNeitherWorks)
}

var errNeitherWorks = errors.New("neither password signs in; the site's own reset is the way back in")

func (r *resolution) unsettled(cause error) Result {
	return Result{Result: ledger.Failed(r.book.id, ledger.Unconfirmed, cause), Staged: r.pending.Password}
}

func (r *resolution) mayTryOld(ctx context.Context, question string) bool {
	if r.login.Password == "" || r.oldFailed || ctx.Err() != nil {
		return false
	}
	return r.person.agrees(ctx, TryOld, question)
}

// tryNew signs in with the new password. The result is final unless that is turned away, now or earlier.
func (r *resolution) tryNew(ctx context.Context) (result Result, final bool) {
	doubt := ""
	if r.oldFailed {
		doubt = "the old password did not sign in"
	}
	if !r.pending.Failed.IsZero() {
		doubt = "the new password did not sign in on " + r.pending.Failed.Format(time.DateOnly)
	}
	if doubt != "" && !r.person.agrees(ctx, TryNew, sentence(doubt)+lockWarning+"Try the new one?") {
		return r.unsettled(notTried(ctx, doubt+", and nothing more is tried without your word")), false
	}

	err := r.signIn(ctx, r.pending.Password)
	saving := context.WithoutCancel(ctx)
	switch {
	case err == nil:
		return r.route.commit(saving, r.book, r.pending.Password), true
	case denied(err) && r.oldFailed:
		return r.route.leaveUnconfirmed(saving, r.book.id, r.pending.Password, hint.Also(errNeitherWorks, err)), true
	case denied(err):
		return r.route.leaveUnconfirmed(saving, r.book.id, r.pending.Password, fmt.Errorf("with the new password, %w", err)), false
	}
	return r.unsettled(fmt.Errorf("the new password could not be tested: %w", err)), true
}

// tryOld signs in with the old password. The result is final unless that is turned away.
func (r *resolution) tryOld(ctx context.Context) (result Result, final bool) {
	err := r.signIn(ctx, r.login.Password)
	switch {
	case denied(err):
		r.oldFailed = true
		return Result{}, false
	case err != nil:
		return r.unsettled(fmt.Errorf("the old password could not be tested: %w", err)), true
	}
	result.Result = r.route.Ledger.Settle(context.WithoutCancel(ctx), r.book.id, r.pending.Password, ledger.Refused, nil, nil)
	if result.Outcome == ledger.Refused {
		result.Reason = errUnchanged.Error()
	}
	return result, true
}
