package assist

import (
	"errors"
	"slices"
	"testing"

	"keyturn/internal/forms"
	"keyturn/internal/testkit/sketch"
)

const (
	signInSketch = "at /login; h Sign in; email Email; password Password; submit Sign in"
	changeSketch = "at /password; h Change password; password Current password; password New password; submit Save"
	ownMenu      = "header link My account|my; header link Sign out|logout; "
)

func sceneOf(parts string) scene { return newScene(sketch.Page(parts)) }

// signInAt returns a sign-in that has reached a state from the usual sign-in page.
func signInAt(state signInState) *signIn {
	page := sceneOf(signInSketch)
	si := &signIn{state: state, names: forms.Names{Username: "ann"}, public: sightings{}, sent: page.shown[0], before: page.Page}
	si.public.add(page.Page)
	return si
}

func TestNextMoveOfASignIn(t *testing.T) {
	for _, c := range []struct {
		state signInState
		page  string
		want  action
	}{
		{signedOut, signInSketch, enter},
		{signedOut, "h Offers; link Sign in|login", seek},
		{signedOut, "h Become a patron; email Email; password Password; submit Continue", doubtForm},
		{signedOut, "h Sign in; behind email Email; behind password Password; behind submit Sign in; layer p Cookies; layer button Reject all", choose},
		{signedOut, "h Sign in; email Email; submit Next", enter},
		{signedOut, "alert Too many attempts; " + signInSketch, handOver},
		{usernameSent, "h Sign in; email Email; submit Next", seek},
		{usernameSent, "h Look in your inbox; text Code; submit Continue; link Use a password instead|p", choose},
		{usernameSent, "h Look in your inbox; text Code; submit Continue", handOver},

		{passwordSent, ownMenu + "h Offers", accept},
		{passwordSent, ownMenu + "h Gifts; text Code; submit Redeem", accept},
		{passwordSent, signInSketch, deny},
		{passwordSent, ownMenu + "h Welcome back; password Password; submit Sign in", deny},
		{passwordSent, "alert Wrong password. We have mailed you a code; text Code; submit Verify", deny},
		{passwordSent, "h Nope; link Not Ann? Sign out|logout", proceed},
		{passwordSent, "h One more step; text Code; submit Verify; link Sign out|logout", giveCode},
		{passwordSent, "at /login; h Sign in; email Email; password Password; text Code||one-time-code; submit Sign in", enter},
		{passwordSent, "h One more step; password Your memorable word; submit Continue", handOver},
		{passwordSent, "h Add your phone; tel Mobile; submit Continue; link Not now|n", choose},
		{challenged, signInSketch, deny},
	} {
		if got := signInAt(c.state).next(sceneOf(c.page)).action; got != c.want {
			t.Errorf("in state %d, %s: got %d, want %d", c.state, c.page, got, c.want)
		}
	}
}

func TestMovesOnTheWay(t *testing.T) {
	const confirm = "h Confirm that it is you; password Password; submit Continue"
	for _, c := range []struct {
		state signInState
		way   forms.WayKind
		page  string
		want  action
	}{
		{admitted, forms.ToPassword, confirm, enter},
		{admitted, forms.UnknownWay, confirm, doubtForm},
		{admitted, forms.ToPassword, "h Take a break; password Password; submit Confirm", doubtForm},
		{admitted, forms.ToAccount, "link Change password|p; " + confirm, proceed},
		{admitted, forms.ToAccount, "h Two-factor authentication; text Code||one-time-code; submit Verify", proceed},
		{admitted, forms.ToPassword, "h Two-factor authentication; text Code||one-time-code; submit Verify", giveCode},
		{admitted, forms.ToAccount, "behind link Home|h; layer tab General; layer tab Gadgets; layer button Close", proceed},
		{admitted, forms.ToAccount, "behind link Home|h; layer h A survey; layer button Close", choose},
		{passwordSent, forms.ToPassword, signInSketch, deny},
	} {
		if got := signInAt(c.state).onTheWay(sceneOf(c.page), forms.Way{Kind: c.way}).action; got != c.want {
			t.Errorf("by way %d, %s: got %d, want %d", c.way, c.page, got, c.want)
		}
	}
}

func TestAWayInIsProofOnlyByTheFirstThreeRules(t *testing.T) {
	const byApp, byMail = challenge(appCode + "|a"), challenge("code from sent|b")
	for name, c := range map[string]struct {
		si   signIn
		r    reference
		want error
	}{
		"sent and let in":              {signIn{state: admitted}, reference{}, nil},
		"the field only went away":     {signIn{state: passwordFilled}, reference{}, errNotSent},
		"the person signed in":         {signIn{state: byPerson}, reference{}, errNotSent},
		"the same code as before":      {signIn{state: admitted, challenges: []challenge{byMail}}, reference{challenges: []challenge{byMail}}, nil},
		"a code that is new":           {signIn{state: admitted, challenges: []challenge{byMail}}, reference{challenges: []challenge{byApp}}, errNewChallenge},
		"the old one never signed in":  {signIn{state: admitted, challenges: []challenge{byApp}}, reference{}, errNewChallenge},
		"a test, with an app's code":   {signIn{state: admitted, challenges: []challenge{byApp}}, reference{anyAppCode: true}, nil},
		"a test, with a mailed code":   {signIn{state: admitted, challenges: []challenge{byMail}}, reference{anyAppCode: true}, errNewChallenge},
		"the person pressed something": {signIn{state: admitted, meddled: true}, reference{}, errMeddled},
	} {
		if got := c.r.judgeWayIn(&c.si); !errors.Is(got, c.want) {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}

func TestAPageIsProofOnlyByTheFourthRule(t *testing.T) {
	const prompt = "at /check; h Confirm that it is you; password Password; submit Continue"
	signedIn := reference{shown: sightings{}, prompt: sceneOf(prompt).shown[0].Key()}
	signedIn.shown.add(sketch.Page(ownMenu + changeSketch))
	for name, c := range map[string]struct {
		r              reference
		stranger, page string
		want           bool
	}{
		"the form that was withheld":         {signedIn, signInSketch, ownMenu + changeSketch, true},
		"the prompt that was withheld":       {signedIn, signInSketch, prompt, true},
		"the sign-in again":                  {signedIn, signInSketch, ownMenu + signInSketch, false},
		"a greeting without the form":        {signedIn, signInSketch, ownMenu + "at /password; h Please identify yourself", false},
		"where the stranger was sent":        {signedIn, "at /; h Offers", ownMenu + "at /; h Offers", false},
		"the form has gone with the change":  {signedIn, signInSketch, ownMenu + "at /; h Offers", true},
		"a public form":                      {signedIn, changeSketch, changeSketch, false},
		"a public form, and a way out":       {signedIn, changeSketch, "link Sign out|logout; " + changeSketch, false},
		"a public form, and the user's menu": {signedIn, changeSketch, ownMenu + changeSketch, true},
		"a test: the shut address is open":   {reference{}, signInSketch, ownMenu + "at /password; h Yours", true},
		"a test: only a way out":             {reference{}, signInSketch, "at /password; link Sign out|logout", false},
		"a test: the address was never shut": {reference{}, "at /password; h Help", ownMenu + "at /password; h Help", false},
	} {
		si, stranger := signInAt(admitted), sceneOf(c.stranger)
		si.public.add(stranger.Page)
		g := gateOf(sketch.Origin+"/password", stranger, si.names, 1)
		if got := c.r.proves(si, g, sceneOf(c.page)); got != c.want {
			t.Errorf("%s: got %v", name, got)
		}
	}
}

func TestSiftKeepsAllButWhatSignsIn(t *testing.T) {
	trials := 0
	kept, err := sift([]string{"a", "b", "device", "session", "c"}, func(cookies []string) (bool, error) {
		trials++
		return !slices.Contains(cookies, "session"), nil
	})
	slices.Sort(kept)
	if err != nil || !slices.Equal(kept, []string{"a", "b", "c", "device"}) || trials > 7 {
		t.Errorf("kept %q after %d trials: %v", kept, trials, err)
	}
}
