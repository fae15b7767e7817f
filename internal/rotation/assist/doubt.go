package assist

import (
	"context"

	"keyturn/internal/forms"
)

// describeDoubt says what keyturn saw.
func (j *job) describeDoubt(d forms.Doubt) string {
	words := `"` + j.quote(d.Words, 60) + `"`
	switch d.Sign {
	case forms.OddHeading:
		return "the form is headed " + words
	case forms.OddLabel:
		return "the form asks for " + words
	case forms.OddButton:
		return "the form is sent by " + words
	case forms.OddWay:
		return "the form was reached by " + words
	case forms.SecondSecret:
		return "the form asks for more than one secret, one of them " + words
	case forms.Unmasked:
		return "the form's field for the password is a plain text field"
	case forms.AnotherUser:
		return "the form names another user, " + words
	case forms.UnclearRoles:
		return "it is not clear which field takes which password"
	}
	if d.Words == "" {
		return "nothing on the form says what it is for"
	}
	return "nothing on the form says what it is for but " + words
}

// questionFor returns what to ask about a doubtful form, while signed in.
func questionFor(m move) string {
	switch {
	case m.doubt.Sign == forms.UnclearRoles:
		return "Fill them in, to check before submitting?"
	case m.doubt.Sign == forms.AnotherUser:
		return "Is it your own?"
	case m.form.Kind == forms.Change:
		return "Does it change your sign-in password?"
	}
	return "Does it only confirm who you are, on the way to changing the password?"
}

// askAbout puts a doubt to the person, and reports whether they approve the form. Nobody is a no.
func (v *visit) askAbout(ctx context.Context, form forms.Form, d forms.Doubt, question string) (approved bool, err error) {
	// keyturn has only one secret to give, and gives it only to a masked field.
	if d.Sign == forms.SecondSecret || d.Sign == forms.Unmasked {
		return false, nil
	}
	answer, err := v.ask(ctx, Question{Topic: Doubt, Text: sentence(v.describeDoubt(d)) + question}, nil)
	if err != nil || !answer.Yes {
		return false, err
	}
	v.approvedForms[form.Key()] = true
	if form.Unsure {
		v.person.SubmitAtOnce = false
	}
	return true, nil
}

// describeObstacle says why keyturn stops, and what the person may do.
func (j *job) describeObstacle(m move) (why, what string) {
	switch m.obstacle {
	case forms.SecondFactor:
		return "the site asks for a second factor", "Give it in the browser window."
	case forms.Captcha:
		return "the site shows a CAPTCHA", "Solve it in the browser window."
	case forms.Question:
		return "the site asks a security question", "Answer it in the browser window."
	case forms.Locked:
		return "the site speaks of a lock or of too many attempts", "Read it in the browser window; it may be best to come back later."
	case otherSecret:
		return `the site asks for another secret, "` + j.quote(m.doubt.Words, 60) + `"`, "Give it in the browser window."
	case severalForms:
		return "the page has more than one sign-in form", "Click in the right one in the browser window."
	}
	return "the site shows a dialog", "Answer it in the browser window."
}
