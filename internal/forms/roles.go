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

// name returns what the page calls a password field, where Caption may be some other text.
func (f Field) name() string {
	near := fold(f.Near)
	const longestName = 7
	switch {
	case !near.short(longestName), near.has(usernameWords, emailWords) && !near.has(passwordWords):
		return cmp.Or(f.Label, f.Placeholder) // a sentence, or the name of another field
	case f.Label == "" && near.has(passwordWords) && !fold(f.Placeholder).has(passwordWords):
		return f.Near // the placeholder is an example, or says that a value is set
	}
	return f.Caption()
}

func (f Field) says() text { return fold(f.Caption(), f.Placeholder, f.Hints) }

// open reports a field that waits for something to be typed.
func (f Field) open() bool { return f.Visible && f.Empty && !f.Disabled && !f.ReadOnly }

func (f Field) completes(role Role) bool {
	return slices.Contains(strings.Fields(f.Autocomplete), string(role))
}

func (f Field) takesText() bool {
	switch f.Type {
	case "text", "email", "tel", "number":
		return true
	}
	return f.Type == "search" && f.completes(Username)
}

// secret reports a field for a password: a masked one, or a text field that
// is clearly marked as for the new password.
func (f Field) secret() bool {
	switch f.Type {
	case "password":
		return f.masksPassword()
	case "text":
		return f.showsNewPassword()
	}
	return false
}

// masksPassword tells a masked password from a masked code, answer or card number.
func (f Field) masksPassword() bool {
	caption := fold(f.Caption())
	if caption.has(notSecretWords) {
		return false
	}
	if caption.has(passwordWords) {
		return true
	}
	declaredOther := f.completes(OneTimeCode) || strings.HasPrefix(f.Autocomplete, "cc-")
	return !declaredOther && !caption.has(codeWords) && !fold(f.Hints).has(notSecretWords)
}

func (f Field) showsNewPassword() bool {
	own := fold(f.Label, f.Placeholder, f.Hints)
	aboutPassword := own.has(notSecretWords, foreignWords, currentWords, emailWords, searchWords, codeWords) || strings.Contains(string(own), "name ")
	if !own.has(passwordWords) || aboutPassword {
		return false
	}
	return own.has(newWords) || (f.completes(NewPassword) && fold(f.Caption()).has(passwordWords))
}

// code reports a field that may take a one-time code, or one character of it.
func (f Field) code() bool {
	if f.secret() || (!f.takesText() && f.Type != "password") {
		return false
	}
	if f.completes(OneTimeCode) || f.MaxLength == 1 {
		return true
	}
	says := f.says()
	identifies := f.completes(Username) || f.Type == "email"
	return says.has(codeWords) && !says.has(otherCodeWords, captchaWords, searchWords) && !identifies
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
	switch {
	case read == markRepeat && coded == markCurrent:
		return markCurrent, false // "confirm with your password"
	case read == markCurrent && coded == markNew, read == markNew && coded == markCurrent:
		return read, true
	}
	return cmp.Or(read, markOf(fold(f.Placeholder)), coded), false
}

func (f Field) marked() bool {
	m, _ := f.mark()
	return m != unmarked
}

// currentOf returns which of several password fields takes the current
// password, or noCurrent. sure is false when the signs disagree.
//
// It goes by words, then by autocomplete, which is rare and sometimes wrong, then by position.
func currentOf(secrets []Field) (current int, sure bool) {
	sure = len(secrets) <= 3
	marks := make([]mark, len(secrets))
	for i, f := range secrets {
		m, disputed := f.mark()
		marks[i] = m
		sure = sure && !disputed
	}
	if i := slices.Index(marks, markCurrent); i >= 0 {
		twice := slices.Contains(marks[i+1:], markCurrent)
		return i, sure && !twice
	}

	pair := len(secrets) == 2
	declared := declaredCurrent(secrets, marks)
	switch {
	case pair && marks[1] == markRepeat:
		return noCurrent, sure
	case declared != noCurrent && (marks[declared] == unmarked || declared == 2):
		return declared, sure
	case pair && marks[0] == unmarked && marks[1] == markNew:
		return 0, sure
	case pair:
		return noCurrent, sure
	}
	// Of three, the current one is first, unless the first two are the new one and its repeat.
	repeatedInMiddle := marks[1] == markRepeat && marks[2] != markRepeat
	if marks[0] == markNew || repeatedInMiddle {
		return 2, sure && marks[2] != markNew
	}
	return 0, sure
}

// declaredCurrent returns the one field whose autocomplete names the current password, or noCurrent.
func declaredCurrent(secrets []Field, marks []mark) int {
	declared := noCurrent
	for i, f := range secrets {
		if !f.completes(CurrentPassword) || marks[i] == markNew {
			continue
		}
		if declared != noCurrent {
			return noCurrent // written on every field, it tells none apart
		}
		declared = i
	}
	return declared
}

// usernameOf returns the best candidate among fields for the username that
// goes with a password at order, or -1. Unless loose, position alone is not enough.
func usernameOf(fields []Field, order int, loose bool) int {
	best, top := -1, 0
	for i, f := range fields {
		precedes := f.Order < order
		score := f.usernameScore(loose && precedes)
		if score == 0 {
			continue
		}
		if f.Visible {
			score += 6
		}
		if precedes {
			score += 2
		}
		// Of equals, the one nearest above the password wins.
		if score > top || (score == top && precedes) {
			best, top = i, score
		}
	}
	return best
}

// usernameScore says how clearly a field is for the username, from 0 to 6.
// byPosition is set if it stands where one is expected.
func (f Field) usernameScore(byPosition bool) int {
	says, hints := f.says(), fold(f.Hints)
	own := hints + fold(f.Label, f.Placeholder)
	standsInForPassword := own.has(passwordWords) && !own.has(usernameWords, emailWords)
	searches := says.has(searchWords) && !says.has(usernameWords, emailWords)
	switch {
	case !f.takesText(), f.secret(), standsInForPassword, searches, says.has(captchaWords, questionWords):
		return 0
	case f.code() && (!byPosition || f.completes(OneTimeCode)):
		return 0
	case f.completes(Username):
		return 6
	case f.code():
		return 1 // "customer code"
	case fold(f.Caption()).has(usernameWords, emailWords), f.Type == "email", f.Autocomplete == "email":
		return 5
	case says.has(usernameWords, emailWords):
		return 4
	case says.has(phoneWords):
		return 2
	case byPosition:
		return 1
	}
	return 0
}
