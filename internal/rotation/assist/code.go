package assist

import (
	"context"
	"errors"
	"slices"
	"strings"
	"time"

	"keyturn/internal/browser"
	"keyturn/internal/forms"
)

const (
	// mostCodes bounds the codes sent to one request, since wrong ones lock an account too.
	mostCodes = 3
	// codeMargin is how long a code must still be good for to be worth sending.
	codeMargin = 3 * time.Second
	// longestPeriod bounds the wait for the next code.
	longestPeriod = 2 * time.Minute

	needsCode = "the site asks for a second factor"
)

// likelySource says where a code comes from. A seed in the manager settles what the page leaves open.
func (v *visit) likelySource(source forms.Source) forms.Source {
	if source == forms.Unstated && v.person.Codes != nil && v.noSeed == nil {
		return forms.App
	}
	return source
}

// obtainCode gets a code for a form: from the manager if it may be an
// authenticator's, or else from the person. With none, it says why.
func (v *visit) obtainCode(ctx context.Context, form forms.Form, refused bool) (digits, why string, err error) {
	why = needsCode
	if v.likelySource(v.scene.CodeSource(form)) == forms.App && v.person.Codes != nil && !refused {
		digits, err := v.codeFromManager(ctx)
		if err == nil || ctx.Err() != nil || errors.Is(err, browser.ErrClosed) {
			return digits, "", err
		}
		v.noSeed = err
		why += ", and " + err.Error()
	}
	text := `The site asks for "` + v.quote(form.CodeName(), 60) + `". Type the code here, or in the browser window.`
	if refused {
		why = "the site did not take the code" + v.hear(v.scene.Since(v.signIn.before))
		text = sentence(why) + "Type another here, or in the browser window."
	}
	field := form.CodeFields()[0].Ref
	gone := func() bool { _, there := v.scene.Field(field); return !there }
	check := func(typed string) error { return v.checkCode(form, typed) }
	for range mostCodes {
		answer, err := v.ask(ctx, Question{Topic: EnterCode, Text: text, Check: check}, gone)
		if errors.Is(err, errLapsed) || (err == nil && !answer.Yes) {
			return "", why, nil
		}
		if err != nil {
			return "", "", err
		}
		problem := check(answer.Code)
		if problem == nil {
			return tidyCode(answer.Code), "", nil
		}
		text = sentence(problem.Error()) + "Type the code here, or in the browser window."
	}
	return "", why, nil
}

// tidyCode drops the spaces with which codes are shown.
func tidyCode(typed string) string { return strings.Join(strings.Fields(typed), "") }

// checkCode says why a typed code is not worth sending.
func (v *visit) checkCode(form forms.Form, typed string) error {
	typed = tidyCode(typed)
	fields := form.CodeFields()
	length := len([]rune(typed))
	switch {
	case typed == "":
		return errors.New("no code was typed")
	case typed == v.Password || typed == v.password:
		return errors.New("that is the password, not a code")
	case slices.Contains(v.codesSent, typed):
		return errors.New("that code has been sent already")
	case len(fields) > 1 && length != len(fields), len(fields) == 1 && fields[0].MaxLength > 0 && length > fields[0].MaxLength:
		return errors.New("that code does not fit the site's field")
	}
	return nil
}

// codeFromManager returns a code that has not been used, and is not about to
// expire. It waits for the next period if need be.
func (v *visit) codeFromManager(ctx context.Context) (string, error) {
	for range mostCodes {
		current, err := v.person.Codes(ctx)
		if err != nil {
			return "", err
		}
		left := time.Until(current.Expires)
		used := slices.Contains(v.codesSent, current.Digits) || current.Expires.Equal(v.CodeExpires)
		if !used && left > codeMargin {
			v.CodeExpires = current.Expires
			return current.Digits, v.book.CodeSent(current.Expires)
		}
		if err := v.pause(ctx, min(max(left, 0), longestPeriod)+time.Second/2, "waiting for the next code"); err != nil {
			return "", err
		}
	}
	return "", errors.New("the manager gives no fresh code")
}

// codeEntries returns a code's entries: one, or a character for each box.
func (v *visit) codeEntries(form forms.Form, digits string) (entries []browser.Entry, fits bool) {
	fields := form.CodeFields()
	v.codesSent = append(v.codesSent, digits)
	if len(fields) == 1 {
		return []browser.Entry{v.entry(fields[0], forms.OneTimeCode, digits)}, true
	}
	characters := strings.Split(digits, "")
	if len(characters) != len(fields) {
		return nil, false
	}
	for i, field := range fields {
		entries = append(entries, v.entry(field, forms.OneTimeCode, characters[i]))
	}
	return entries, true
}

// addCode adds a code to the entries of a form that wants one beside its passwords.
// With none, it says why the person must finish the form.
func (v *visit) addCode(ctx context.Context, form forms.Form, entries []browser.Entry) (all []browser.Entry, lacks string, err error) {
	if form.Kind == forms.SignIn && v.signIn.state.awaitsAnswer() {
		if err := v.noteChallenge(codeChallenge(v.likelySource(v.scene.CodeSource(form)), form)); err != nil {
			return nil, "", err
		}
	}
	digits, why, err := v.obtainCode(ctx, form, false)
	if err != nil {
		return nil, "", err
	}
	// A sign-in that shows everyone a field for a code, and does not insist on it, may not need one.
	forEveryone := form.Kind == forms.SignIn && v.signIn.state == signedOut && !form.CodeFields()[0].Required
	if digits == "" && forEveryone && !v.attended() {
		return entries, "", nil
	}
	if digits == "" {
		return entries, why, nil
	}
	more, fits := v.codeEntries(form, digits)
	if !fits {
		return entries, "the code does not fit the site's boxes", nil
	}
	return append(entries, more...), "", nil
}

// judgeCodeBeside follows a sign-in form that was sent with a code in it. If it comes back, either may have been wrong.
func (v *visit) judgeCodeBeside(sent forms.Form) error {
	if !sent.NeedsCode() || v.signIn.next(v.scene).action != deny {
		return nil
	}
	said := v.scene.Since(v.signIn.before)
	if said.BlamesPassword() {
		return nil
	}
	return &needError{"the site did not take the sign-in, and may want a valid code" + v.hear(said)}
}

// answerCodeChallenge answers a request for a code that follows the password.
func (v *visit) answerCodeChallenge(ctx context.Context, form forms.Form) error {
	stated := v.scene.CodeSource(form)
	if err := v.noteChallenge(codeChallenge(v.likelySource(stated), form)); err != nil {
		return err
	}
	err := v.answerCode(ctx, form)
	// The manager may have turned out to have no seed.
	v.signIn.challenges[len(v.signIn.challenges)-1] = codeChallenge(v.likelySource(stated), form)
	return err
}

// answerCode gets a page past its request for a code. A code that was refused is not sent again.
func (v *visit) answerCode(ctx context.Context, form forms.Form) error {
	defer v.excuseAll()
	key := form.Key()
	still := func() (forms.Form, bool) {
		return find(v.scene.ofKind(forms.Code), func(f forms.Form) bool { return f.Key() == key })
	}
	why, err := v.admit(ctx, originsOf(form)...)
	if err != nil {
		return err
	}
	if why == "" && !form.SendsOnly() {
		why = needsCode
	}
	for sent := 0; why == ""; sent++ {
		if why, err = v.sendCode(ctx, form, sent); err != nil {
			return err
		}
		again, asks := still()
		if !asks {
			return v.setUnproved(false)
		}
		form = again
		// A refused code counts towards a lock, so the next run does not start unasked.
		if why == "" {
			if err := v.setUnproved(true); err != nil {
				return err
			}
		}
	}
	return v.handOver(ctx, why, "Give it in the browser window.", func() bool { _, asks := still(); return !asks })
}

// sendCode sends one more code after sent refusals, or says why it does not.
func (v *visit) sendCode(ctx context.Context, form forms.Form, sent int) (why string, err error) {
	// A refused code may have been left in its field.
	form = form.Emptied()
	if sent == mostCodes || len(form.CodeFields()) == 0 {
		return "the site did not take the code", nil
	}
	digits, why, err := v.obtainCode(ctx, form, sent > 0)
	if err != nil || digits == "" {
		return why, err
	}
	entries, fits := v.codeEntries(form, digits)
	if !fits {
		return "the code does not fit the site's boxes", nil
	}
	if err := v.check(ctx, entries); err != nil {
		return "", err
	}
	before := v.scene
	for _, e := range entries {
		if err := v.write(ctx, e); err != nil {
			return "", err
		}
	}
	v.signIn.before = before.Page
	if err := v.look(ctx); err != nil {
		return "", err
	}
	answered := func() bool {
		field, there := v.scene.Field(entries[0].Field)
		return !there || field.Empty || v.scene.Complains(before.Page)
	}
	// Some pages send the form as its last digit is typed.
	if answered() {
		v.note("sent a code")
	} else if _, err := v.send(ctx, entries, "", answered); err != nil {
		return "", err
	}
	return "", v.awaitAnswer(ctx, answered)
}
