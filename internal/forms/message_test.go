package forms_test

import (
	"testing"
	"time"

	"keyturn/internal/forms"
	"keyturn/internal/testkit/sketch"
)

func TestRefuses(t *testing.T) {
	before := sketch.Page("p 10:41; " + changeForm)
	for said, want := range map[string]bool{
		"alert Your password must have 8 to 14 characters.": true,
		"alert The current password is wrong.":              true,
		"error That password is on a list":                  true,
		"alert Password changed. You must sign in again.":   false,
		"alert Internal error":                              false,
		"alert 10:42":                                       false,
	} {
		if got := sketch.Page(said + "; " + changeForm).Refuses(before); got != want {
			t.Errorf("%s: got %v", said, got)
		}
	}
}

func TestDelay(t *testing.T) {
	for said, want := range map[forms.Message]time.Duration{
		"Saved. It can take a few seconds to work everywhere.": 15 * time.Second,
		"Die Änderung kann bis zu 20 Sekunden dauern.":         22 * time.Second,
		"Please allow up to 10 seconds.":                       12 * time.Second,
		"It may take up to 10 minutes.":                        10*time.Minute + 2*time.Second,
		"It takes effect at your next sign-in.":                0,
		"You will be redirected in 5 seconds.":                 0,
	} {
		if got := said.Delay(); got != want {
			t.Errorf("%s: got %v, want %v", said, got, want)
		}
	}
}

func TestCodeSource(t *testing.T) {
	for parts, want := range map[string]forms.Source{
		"p Open your authenticator app; text Code; submit Verify": forms.App,
		"p We have sent you a text; text Code; submit Verify":     forms.Sent,
		"text Recovery code; submit Verify":                       forms.Sent,
		"h One more step; text Code; submit Verify":               forms.Unstated,
	} {
		page, form := onlyForm(t, parts)
		if got := page.CodeSource(form); got != want {
			t.Errorf("%s: got %q, want %q", parts, got, want)
		}
	}
}
