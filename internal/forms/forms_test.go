package forms_test

import (
	"strings"
	"testing"

	"keyturn/internal/forms"
	"keyturn/internal/testkit/sketch"
)

var ann = forms.Names{Username: "ann@mail.example", Site: "shop"}

func TestForms(t *testing.T) {
	for _, c := range [][2]string{
		{"text Search|q; email E-mail; password Password; button Change password; submit Sign in with Google; submit Log in", "sign-in: username current-password > Log in"},
		{"h Anmelden; text Benutzername; submit Weiter", "username step: username > Weiter"},
		{"h Newsletter; email E-mail; submit Submit", ""},
		{"password; password; password; submit", "change: current-password new-password new-password > "},
		{"password Password; password New password; submit Save", "change: current-password new-password > Save"},
		{"password Password; password Confirm password; submit Save", "change: new-password new-password > Save"},
		{"password Nouveau mot de passe; password Répéter; password Confirmez le mot de passe actuel; submit Enregistrer", "change: new-password new-password current-password > Enregistrer"},
		{"password 현재 비밀번호; password 새 비밀번호; submit 탈퇴; submit 변경", "change: current-password new-password > 변경"},
		{"password Current password|new_pw; password New password|old_pw; submit Save", "change?: current-password new-password > Save"},
		{"button Set new password; text New password; text New application password name; button Add application password; submit Update profile", "change: new-password > Update profile"},
		{"password Old password; password New password; submit Save and sign out; submit Sign out", "change: current-password new-password > Save and sign out"},
		{"password Old password; password New password; submit Delete account", "change: current-password new-password > "},
		{"email E-mail; password Password; password Repeat password; submit Create account", "sign-up: username new-password new-password > Create account"},
		{"password Password; submit Delete account", "other: current-password > "},
		{"password New SMTP password; submit Save", "other: new-password > Save"},
		{"email New e-mail; password Password; submit Save", "other: username current-password > Save"},
		{"password Verification code; submit Verify", "code: one-time-code > Verify"},
		{"text Postal code; password CVC; submit Pay", ""},
		{"text User; password Password; submit Log in; email E-mail; password Password; password Confirm; submit Register",
			"sign-in: username current-password > Log in; sign-up: username new-password new-password > Register"},
	} {
		var got []string
		for _, form := range sketch.Page(c[0]).Forms() {
			line := string(form.Kind) + ":"
			if form.Unsure {
				line = string(form.Kind) + "?:"
			}
			for _, f := range form.Fields {
				line += " " + string(f.Role)
			}
			got = append(got, line+" > "+form.Button.Label)
		}
		if strings.Join(got, "; ") != c[1] {
			t.Errorf("%s\n got %s\nwant %s", c[0], strings.Join(got, "; "), c[1])
		}
	}
}

func TestLeadsAreRankedAndHarmless(t *testing.T) {
	page := sketch.Page(strings.Join([]string{
		"link Einstellungen|a", "link Mi cuenta|b", "link 修改密码|c", "link Sécurité|d", "link Home|",
		"link Delete account|e", "link Konto löschen|f", "link Account|account/delete", "link Sign out of your account|g", "link Profile|logout",
		"button Send password reset", "button Save settings", "button Update profile", "submit Change password", "toggle Security alerts",
		"link Forgot your password?|h", "link Upgrade account|i", "link bob|admin/user/2/change", "button Show password", "link SMTP password|j",
	}, "; "))
	var got []string
	for _, lead := range page.ChangeLeads(ann) {
		got = append(got, lead.Label)
	}
	if want := "修改密码, Sécurité, Mi cuenta, Einstellungen, bob"; strings.Join(got, ", ") != want {
		t.Errorf("got %q, want %s", got, want)
	}
	leads := sketch.Page("link Register|a; button Sign in with Google; link My account|b; link Zaloguj się|c").SignInLeads()
	if len(leads) != 2 || leads[0].Label != "Zaloguj się" {
		t.Errorf("got %+v", leads)
	}
}

func TestObstacles(t *testing.T) {
	for page, want := range map[string]forms.Obstacle{
		"text Username; password Password; submit Sign in":            "",
		"text Enter the code that we sent; submit Verify":             forms.SecondFactor,
		"p Check your phone to go on":                                 forms.SecondFactor,
		"password Password; text Type the letters|captcha; submit Go": forms.Captcha,
		"text Your mother's maiden name; submit Next":                 forms.Question,
		"alert Zu viele Versuche.; password Passwort":                 forms.Locked,
		"p This browser or app may not be secure":                     forms.Shunned,
		"text Zone|timezone; text Name; submit Save":                  "",
		"text Name; text API token; submit Save":                      "",
		"p Our notes on WebDriver; link Sign out|logout":              "",
	} {
		if got := sketch.Page(page).Obstacle(); got != want {
			t.Errorf("%s: got %q, want %q", page, got, want)
		}
	}
}

func TestLettersToCopyAreAnObstacleOnlyWithAFieldForThem(t *testing.T) {
	for parts, want := range map[string]forms.Obstacle{
		"text User; password Password; submit Login":               "",
		"text User; password Password; text Letters; submit Login": forms.Captcha,
	} {
		page := sketch.Page(parts)
		page.Widgets = []forms.Widget{{Hints: "captcha", Still: true}}
		if got := page.Obstacle(); got != want {
			t.Errorf("%s: got %q, want %q", parts, got, want)
		}
	}
}
