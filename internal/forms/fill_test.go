package forms_test

import (
	"math/rand/v2"
	"strings"
	"testing"

	"keyturn/internal/forms"
	"keyturn/internal/testkit/sketch"
)

const (
	credentials = "email Email; password Password; "
	newPair     = "password New password; password Confirm new password; submit Save"
	changeForm  = "password Current password; " + newPair
)

var (
	toPassword = forms.Way{Kind: forms.ToPassword, Label: "Change password"}
	toAccount  = forms.Way{Kind: forms.ToAccount, Label: "Security"}
	unknownWay = forms.Way{Label: "Gadgets"}
)

// onlyForm returns a sketched page, and its one form.
func onlyForm(t *testing.T, parts string) (forms.Page, forms.Form) {
	t.Helper()
	page := sketch.Page(parts)
	found := page.Forms()
	if len(found) != 1 {
		t.Fatalf("%s: %d forms", parts, len(found))
	}
	return page, found[0]
}

func TestSignInDoubt(t *testing.T) {
	for parts, want := range map[string]forms.Sign{
		credentials + "submit Log in":                                   forms.NoDoubt,
		"h Sign in; " + credentials + "submit Continue":                 forms.NoDoubt,
		"at /login; h Welcome back; " + credentials + "submit Go":       forms.NoDoubt,
		"text User; password Network password; submit Sign in":          forms.NoDoubt,
		"at /login; text Név; password Jelszó|password; submit Belépés": forms.NoDoubt,
		"h Sign in; email Email; submit Next":                           forms.NoDoubt,

		"text User; password PIN; password Password; submit Sign in":                                           forms.SecondSecret,
		"text User; password Your memorable word; submit Sign in":                                              forms.OddLabel,
		"h Become a patron; " + credentials + "submit Continue":                                                forms.OddHeading,
		"h Create account; " + credentials + "button Sign in":                                                  forms.OddHeading,
		"email Email; password Password|p|current-password; submit; link Sign in|in":                           forms.Unnamed,
		"at /login; h Take 10% off; email Email; submit Continue":                                              forms.OddHeading,
		"at /login; footer email Email; footer submit Submit":                                                  forms.Unnamed,
		"h Welcome; email Email; password Password|p|new-password; submit Continue; link Sign in|login":        forms.Unnamed,
		"at /login; h Welcome; text First name; " + credentials + "submit Continue; link Sign in|login?back=1": forms.Unnamed,
	} {
		page, form := onlyForm(t, parts)
		if got := page.SignInDoubt(form, ann, false); got.Sign != want {
			t.Errorf("%s: got %+v, want %d", parts, got, want)
		}
	}
}

func TestConfirmDoubt(t *testing.T) {
	for _, c := range []struct {
		parts string
		way   forms.Way
		want  forms.Sign
	}{
		{"h Confirm that it is you; password Password; submit Continue", toPassword, forms.NoDoubt},
		{"h Confirm access; password Password; submit Confirm", toAccount, forms.NoDoubt},
		{"h Change password; password Current password; submit Next", toPassword, forms.NoDoubt},
		{"h Confirm access; password Password; submit Confirm", unknownWay, forms.OddWay},
		{"h Pause your account; password Password; submit Confirm", toPassword, forms.OddHeading},
		{"h Confirm access; password Mailbox password; submit Unlock", toPassword, forms.OddLabel},
		{"h Confirm access; password Password; submit Freeze it", toPassword, forms.OddButton},
		{"h Your account; password Password; submit Confirm", toAccount, forms.Unnamed},
		{"h Confirm; email New email; password Password; submit Confirm", toPassword, forms.Unnamed},
	} {
		page, form := onlyForm(t, c.parts)
		if got := page.ConfirmDoubt(form, ann, c.way); got.Sign != c.want {
			t.Errorf("%s: got %+v, want %d", c.parts, got, c.want)
		}
	}
}

func TestChangeDoubt(t *testing.T) {
	const profile = "text Username=ann; text Name=Ann; text City; "
	for _, c := range []struct {
		parts string
		way   forms.Way
		want  forms.Sign
	}{
		{"h Change your Shop login password; " + changeForm, unknownWay, forms.NoDoubt},
		{"h Freshen up your password; " + changeForm, unknownWay, forms.NoDoubt},
		{"h Change password for Ann Lee; password Password Show; password New password; submit Save", unknownWay, forms.NoDoubt},
		{"h Password and devices; " + changeForm, toAccount, forms.NoDoubt},
		{"h1 Gadgets; h Passwort ändern; " + changeForm, unknownWay, forms.NoDoubt},
		{"h Let us get you sorted out; " + changeForm, toPassword, forms.NoDoubt},
		{"h Odds and ends; " + profile + newPair, unknownWay, forms.NoDoubt},
		{"password Password (leave empty to keep it); password Repeat it; submit Update", toAccount, forms.NoDoubt},

		{"h Trading password; " + changeForm, toPassword, forms.OddHeading},
		{"h Handelspasswort ändern; " + changeForm, toPassword, forms.OddHeading},
		{"h Password for mail programs; " + newPair, toAccount, forms.OddHeading},
		{"h Voicemail; " + changeForm, toPassword, forms.OddHeading},
		{"h Voicemail: change your password; " + changeForm, toPassword, forms.OddHeading},
		{"h Ann's voicemail; " + changeForm, toAccount, forms.OddHeading},
		{"h1 Gadgets; h Change password; " + newPair, unknownWay, forms.OddHeading},
		{"password Password; password New dealing password; submit Save", toPassword, forms.OddLabel},
		{"password 現在のパスワード; password 新しい取引パスワード; submit 保存", toPassword, forms.OddLabel},
		{"password Old password; password New password; submit Save and hibernate; submit Tarry", toPassword, forms.OddButton},
		{changeForm, forms.Way{Label: "Change telephone password"}, forms.OddWay},
		{"text Username=bob; " + newPair, toAccount, forms.AnotherUser},
		{newPair, unknownWay, forms.Unnamed},
		{"password Current password|new_pw; password New password|old_pw; submit Save", toPassword, forms.UnclearRoles},
	} {
		page, form := onlyForm(t, c.parts)
		if got := page.ChangeDoubt(form, ann, c.way); got.Sign != c.want {
			t.Errorf("%s: got %+v, want %d", c.parts, got, c.want)
		}
	}
}

func TestNoMadeUpWordIsTakenOnTrust(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	phrase := func(patterns ...string) string {
		return strings.ReplaceAll(patterns[random.IntN(len(patterns))], "%", sketch.MadeUpWord(random))
	}
	for range 500 {
		action := phrase("% account", "% my profile", "Konto %", "% le compte", "Account settings: %", "% and sign in", "アカウントを%", "%konto")
		page := sketch.Page("button " + action)
		if page.Permit(page.Controls[0], ann) != forms.Forbidden {
			t.Errorf("%q may be pressed", action)
		}

		page, form := onlyForm(t, "h "+action+"; password Password; submit Confirm")
		if form.Kind == forms.SignIn && page.ConfirmDoubt(form, ann, toPassword).None() {
			t.Errorf("the password may confirm %q", action)
		}

		answer := phrase("Close %", "Reject and %", "% later", "Skip %")
		cover, _ := sketch.Page("behind link Home|h; layer p Cookies; layer button " + answer).Cover()
		if _, declines := cover.Decline(); declines {
			t.Errorf("%q passes for declining", answer)
		}

		secret := phrase("% password", "Change your % password", "Password for %", "Password (%)", "%passwort", "Mot de passe de %", "%パスワード", "Пароль для %")
		for _, parts := range []string{"h " + secret + "; " + changeForm, "password Current password; password " + secret + "; password Confirm; submit Save"} {
			page, form = onlyForm(t, parts)
			if form.Kind == forms.Change && page.ChangeDoubt(form, ann, toPassword).None() {
				t.Errorf("%s: passes for the sign-in password", parts)
			}
		}
	}
}

func TestAFieldIsNamedByItsNearbyLabel(t *testing.T) {
	for _, c := range []struct {
		near, placeholder string
		want              forms.Sign
	}{
		{"Password", "A value is stored", forms.NoDoubt},
		{"By going on you agree to hear from us about our many offers", "", forms.NoDoubt},
		{"Dealing password", "A value is stored", forms.OddLabel},
		{"Password", "Dealing password", forms.OddLabel},
	} {
		page := sketch.Page("password Current password; password |new; submit Save")
		page.Fields[1].Near, page.Fields[1].Placeholder = c.near, c.placeholder
		if got := page.ChangeDoubt(page.Forms()[0], ann, toPassword); got.Sign != c.want {
			t.Errorf("%q, %q: got %+v, want %d", c.near, c.placeholder, got, c.want)
		}
	}
}
