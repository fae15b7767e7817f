package forms

import (
	"fmt"
	"strings"
	"testing"
)

// sketch makes a page of one form from lines such as "password New password".
// The first word is an input's type, or submit, button, toggle, link, h, p or alert.
// After a "|" come a field's name or a link's address.
func sketch(lines ...string) (p Page) {
	for i, line := range lines {
		kind, rest, _ := strings.Cut(line, " ")
		label, hints, _ := strings.Cut(rest, "|")
		e := Element{Ref: Ref(fmt.Sprint(i)), Order: i + 2, Form: 1, Label: label, Hints: hints, Visible: true}
		switch kind {
		case "h", "p", "alert":
			p.Lines = append(p.Lines, Line{e.Order, label, kind == "h", kind == "alert"})
		case "link":
			e.Hints = ""
			p.Controls = append(p.Controls, Control{Element: e, Href: "https://shop.example/" + hints})
		case "submit", "button", "toggle":
			p.Controls = append(p.Controls, Control{Element: e, Submits: kind == "submit", Toggle: kind == "toggle"})
		default:
			p.Fields = append(p.Fields, Field{Element: e, Type: kind, Empty: true, Within: []Span{{1, 99}}})
		}
	}
	return p
}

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
		for _, form := range sketch(strings.Split(c[0], "; ")...).Forms() {
			line := string(form.Kind) + strings.Repeat("?", count(form.Unsure)) + ":"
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
	page := sketch(
		"link Einstellungen|a", "link Mi cuenta|b", "link 修改密码|c", "link Sécurité|d", "link Home|",
		"link Delete account|e", "link Konto löschen|f", "link Account|account/delete", "link Sign out of your account|g", "link Profile|logout",
		"button Send password reset", "button Save settings", "button Update profile", "submit Change password", "toggle Security alerts",
		"link Forgot your password?|h", "link Upgrade account|i", "link bob|admin/user/2/change", "button Show password", "link SMTP password|j",
	)
	var got []string
	for _, lead := range page.ChangeLeads("ann") {
		got = append(got, lead.Label)
	}
	if want := "修改密码, Sécurité, Mi cuenta, Einstellungen"; strings.Join(got, ", ") != want {
		t.Errorf("got %q, want %s", got, want)
	}
	leads := sketch("link Register|a", "button Sign in with Google", "link My account|b", "link Zaloguj się|c").SignInLeads()
	if len(leads) != 2 || leads[0].Label != "Zaloguj się" {
		t.Errorf("got %+v", leads)
	}
}

func TestObstacles(t *testing.T) {
	for page, want := range map[string]Obstacle{
		"text Username; password Password; submit Sign in":            "",
		"text Enter the code that we sent; submit Verify":             SecondFactor,
		"p Check your phone to go on":                                 SecondFactor,
		"password Password; text Type the letters|captcha; submit Go": Captcha,
		"text Your mother's maiden name; submit Next":                 Question,
		"alert Zu viele Versuche.; password Passwort":                 Locked,
		"p This browser or app may not be secure":                     Shunned,
		"p Our notes on WebDriver; link Sign out|logout":              "",
	} {
		if got := sketch(strings.Split(page, "; ")...).Obstacle(); got != want {
			t.Errorf("%s: got %q, want %q", page, got, want)
		}
	}
}

func TestAnotherUsersFormIsNoticed(t *testing.T) {
	page := sketch("text Username", "password New password", "submit Save")
	for value, want := range map[string]bool{"bob": true, "Ann": false} {
		page.Fields[0].Value, page.Fields[0].Empty = value, false
		if got := page.Find(Change)[0].NamesAnother("ann@mail.example"); got != want {
			t.Errorf("%s: got %v", value, got)
		}
	}
}
