package forms_test

import (
	"testing"

	"keyturn/internal/forms"
	"keyturn/internal/testkit/sketch"
)

// The last control of each page is judged.
func TestPermit(t *testing.T) {
	for parts, want := range map[string]forms.Permit{
		"button Account settings":           forms.Understood,
		"button Kontoeinstellungen":         forms.Understood,
		"button アカウント設定":                    forms.Understood,
		"button Изменить пароль":            forms.Understood,
		"button Hi, Ann":                    forms.Understood,
		"button Set new password":           forms.Understood,
		"p Password; p ******; button Edit": forms.Understood,
		"header icon |user-avatar":          forms.Understood,
		"toggle Change password":            forms.Understood,

		"link Freeze account|f": forms.Trial,
		"link Tools|t":          forms.Trial,
		"tab Interface":         forms.Trial,
		"opens Stuff":           forms.Trial,
		"nav button Gadgets":    forms.Trial,
		"header icon":           forms.Trial,

		"header icon Pause":                             forms.Forbidden,
		"button Freeze account":                         forms.Forbidden,
		"button Konto stilllegen":                       forms.Forbidden,
		"button Kontosperre":                            forms.Forbidden,
		"button アカウントをやめる":                              forms.Forbidden,
		"nav button Freeze account":                     forms.Forbidden,
		"button Gadgets":                                forms.Forbidden,
		"icon":                                          forms.Forbidden,
		"button Update profile":                         forms.Forbidden,
		"button New account":                            forms.Forbidden,
		"submit Change password":                        forms.Forbidden,
		"toggle Security":                               forms.Forbidden,
		"link Yes, go ahead|y":                          forms.Forbidden,
		"link Continue|y":                               forms.Forbidden,
		"link Retire|x?csrf=1":                          forms.Forbidden,
		"p Plan; p Gold; button Change":                 forms.Forbidden,
		"p Trading password; p ******; button Edit":     forms.Forbidden,
		"p Password; button Edit; p Phone; button Edit": forms.Forbidden,
	} {
		page := sketch.Page(parts)
		if got := page.Permit(page.Controls[len(page.Controls)-1], ann); got != want {
			t.Errorf("%s: got %d, want %d", parts, got, want)
		}
	}
}

func TestACoverIsDeclinedAndNeverAccepted(t *testing.T) {
	const cookies = "layer p We use cookies; "
	for parts, want := range map[string]string{
		cookies + "layer button Accept all; layer button Reject all":                       "Reject all",
		cookies + "layer button Close; layer button I decline":                             "I decline",
		cookies + "layer button Alle akzeptieren; layer submit Nur notwendige Cookies":     "Nur notwendige Cookies",
		cookies + "layer button Tout accepter; layer button Continuer sans accepter":       "Continuer sans accepter",
		cookies + "layer button Accept all; layer button Reject and subscribe":             "",
		cookies + "layer button Accept and close":                                          "",
		cookies + "layer button OK":                                                        "",
		"layer h Take 10% off; layer submit Continue; layer button No thanks":              "No thanks",
		"layer h Take 10% off; layer button No thanks, I like paying more":                 "No thanks, I like paying more",
		"layer h A survey; layer button ×":                                                 "×",
		"layer h New terms; layer button Accept; layer button Decline":                     "",
		"layer h Leaving?; layer button Close account; layer button Skip my next delivery": "",
	} {
		cover, _ := sketch.Page("behind link Home|h; " + parts).Cover()
		if got, _ := cover.Decline(); got.Label != want {
			t.Errorf("%s: got %q, want %q", parts, got.Label, want)
		}
	}
}

func TestAnOfferIsPutOff(t *testing.T) {
	for parts, want := range map[string]string{
		"header link Shop|s; h Add your phone; submit Continue; link Not now|n": "Not now",
		"h Noch ein Schritt; button Später erinnern":                            "Später erinnern",
		"header link Shop|s; h Your next box; button Skip":                      "",
		"h Add your phone; button Skip and agree":                               "",
	} {
		if got, _ := sketch.Page(parts).Postponement(); got.Label != want {
			t.Errorf("%s: got %q, want %q", parts, got.Label, want)
		}
	}
}

func TestThePasswordAsAnotherWay(t *testing.T) {
	for parts, want := range map[string]string{
		"button Continue with a passkey; link Use a password instead|p": "Use a password instead",
		"button Stattdessen Passwort verwenden":                         "Stattdessen Passwort verwenden",
		"button Try another way":                                        "Try another way",
		"link Forgot password?|f; link Reset password|r":                "",
		"button Email me my password":                                   "",
	} {
		if got, _ := sketch.Page(parts).PasswordInstead(); got.Label != want {
			t.Errorf("%s: got %q, want %q", parts, got.Label, want)
		}
	}
}
