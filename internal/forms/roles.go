package forms

import (
	"cmp"
	"slices"
	"strings"
)

// Role is what a field is for, in the words of the autocomplete attribute.
type Role string

// The roles. A field that repeats the new password is also NewPassword.
const (
	Username        Role = "username"
	CurrentPassword Role = "current-password"
	NewPassword     Role = "new-password"
	OneTimeCode     Role = "one-time-code"
)

// Named is a field with its role.
type Named struct {
	Field
	Role Role
}

// Caption returns what a person reads as the field's name.
func (f Field) Caption() string { return cmp.Or(f.Label, f.Placeholder, f.Near) }

func (f Field) says() text { return fold(f.Caption(), f.Placeholder, f.Hints) }

func (f Field) completes(role Role) bool {
	return slices.Contains(strings.Fields(f.Autocomplete), string(role))
}

func (f Field) takesText() bool {
	return f.Type == "text" || f.Type == "email" || f.Type == "tel" || f.Type == "number" || f.Type == "search" && f.completes(Username)
}

// secret reports a field for a password: a masked one, or a text field that
// is clearly marked as for the new password.
func (f Field) secret() bool {
	caption, hints := fold(f.Caption()), fold(f.Hints)
	if f.Type == "password" {
		other := caption.has(notSecretWords, codeWords) || hints.has(notSecretWords) || f.completes(OneTimeCode) || strings.HasPrefix(f.Autocomplete, "cc-")
		return !other || caption.has(passwordWords) && !caption.has(notSecretWords)
	}
	own := fold(f.Label, f.Placeholder, f.Hints)
	return f.Type == "text" && own.has(passwordWords) && !own.has(notSecretWords, foreignWords, currentWords, emailWords, searchWords, codeWords) &&
		!strings.Contains(string(own), "name ") && (own.has(newWords) || f.completes(NewPassword) && caption.has(passwordWords))
}

func (f Field) code() bool {
	says := f.says()
	return (f.takesText() || f.Type == "password") && !f.secret() &&
		(f.completes(OneTimeCode) || f.MaxLength == 1 || says.has(codeWords) && !says.has(otherCodeWords, captchaWords, searchWords) && !f.completes(Username) && f.Type != "email")
}

// mark is what a password field's words say of it.
type mark int

const (
	unmarked mark = iota
	markCurrent
	markNew
	markRepeat
)

func markOf(t text) mark {
	current, next := t.has(currentWords), t.has(newWords)
	switch {
	case current && !next:
		return markCurrent
	case t.has(repeatWords):
		return markRepeat
	case next && !current:
		return markNew
	}
	return unmarked
}

// mark trusts what people read over what programs do, and reports whether the two disagree.
func (f Field) mark() (m mark, disputed bool) {
	read, coded := markOf(fold(f.Caption())), markOf(fold(f.Hints))
	if read == markRepeat && coded == markCurrent {
		return markCurrent, false // "confirm with your password"
	}
	return cmp.Or(read, markOf(fold(f.Placeholder)), coded), read == markCurrent && coded == markNew || read == markNew && coded == markCurrent
}

// currentOf returns which of several password fields takes the current
// password, or -1. sure is false when the signs disagree.
func currentOf(secrets []Field) (current int, sure bool) {
	sure = len(secrets) <= 3
	marks := make([]mark, len(secrets))
	for i, f := range secrets {
		var disputed bool
		if marks[i], disputed = f.mark(); disputed {
			sure = false
		}
	}
	if i := slices.Index(marks, markCurrent); i >= 0 {
		return i, sure && !slices.Contains(marks[i+1:], markCurrent)
	}
	declared := -1
	for i, f := range secrets {
		if f.completes(CurrentPassword) && marks[i] != markNew {
			if declared >= 0 {
				declared = -1 // written on every field, it tells none apart
				break
			}
			declared = i
		}
	}
	switch {
	case len(secrets) == 2 && marks[1] == markRepeat:
		return -1, sure
	case declared >= 0 && (marks[declared] == unmarked || declared == 2):
		return declared, sure
	case len(secrets) == 2 && marks[0] == unmarked && marks[1] == markNew:
		return 0, sure
	case len(secrets) == 2:
		return -1, sure
	case marks[0] == markNew || marks[1] == markRepeat && marks[2] != markRepeat:
		return 2, sure && marks[2] != markNew
	}
	return 0, sure
}

// usernameOf returns the best candidate among fields for the username that
// goes with a password at order, or -1. Unless loose, position alone is not enough.
func usernameOf(fields []Field, order int, loose bool) int {
	best, top := -1, 0
	for i, f := range fields {
		says := f.says()
		if hints := fold(f.Hints); hints.has(passwordWords) && !hints.has(usernameWords, emailWords) {
			continue // it stands in for a password field
		}
		if !f.takesText() || f.secret() || f.code() && (!loose || f.Order > order || f.completes(OneTimeCode)) || says.has(captchaWords, questionWords) || says.has(searchWords) && !says.has(usernameWords, emailWords) {
			continue
		}
		var score int
		switch {
		case f.completes(Username):
			score = 6
		case f.code():
			score = 1
		case fold(f.Caption()).has(usernameWords, emailWords), f.Type == "email", f.Autocomplete == "email":
			score = 5
		case says.has(usernameWords, emailWords):
			score = 4
		case says.has(phoneWords):
			score = 2
		case loose && f.Order < order:
			score = 1
		default:
			continue
		}
		if f.Visible {
			score += 6
		}
		if f.Order < order {
			score += 2
		}
		if score > top || score == top && f.Order < order {
			best, top = i, score
		}
	}
	return best
}
