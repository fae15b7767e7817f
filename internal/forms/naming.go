package forms

import (
	"regexp"
	"slices"
	"strings"
	"unicode"
)

// Names is what a page may call the user and the site.
type Names struct {
	Username string
	// Site holds the site's host, and the title under which it signs people in.
	Site string
}

// user returns the words of the username, without a mail domain.
func (n Names) user() vocabulary {
	local, _, _ := strings.Cut(n.Username, "@")
	return wholeWords(local)
}

// IsUser reports a field's value that is the username.
func (n Names) IsUser(value string) bool {
	local, _, _ := strings.Cut(n.Username, "@")
	return value != "" && (strings.EqualFold(value, n.Username) || strings.EqualFold(value, local))
}

// mentionsUser reports a text that has the username in it. One or two letters would be found anywhere.
func (n Names) mentionsUser(t text) bool {
	local, _, _ := strings.Cut(n.Username, "@")
	return len(local) > 2 && strings.Contains(string(t), string(fold(local)))
}

// foldApart folds a page's words, leaving out a mail address that is the username.
func (n Names) foldApart(s string) text {
	if !strings.Contains(n.Username, "@") {
		return fold(s)
	}
	local, _, _ := strings.Cut(n.Username, "@")
	return fold(strings.ReplaceAll(s, n.Username, local))
}

// plainWords lists all that may be said of the sign-in password without naming another.
func (n Names) plainWords() []vocabulary {
	return []vocabulary{
		passwordWords, currentWords, newWords, repeatWords, changeWords, saveWords, nextWords, enterWords, optionalWords,
		accountWords, personWords, signInWords, securityWords, settingsWords, sectionWords, greetingWords, ownWords,
		n.user(), wholeWords(n.Site),
	}
}

var (
	// clauseBreak parts a label from its remarks, and a heading from its breadcrumbs.
	clauseBreak = regexp.MustCompile(`[()\[\]（）:：,.;!?|/›»>·—–]| - `)
	conjunction = regexp.MustCompile(`(?i)[&+と和与與및]| (and|und|et|y|e|en|och|og|ja|i|ve|и|та) `)
)

// namesOther reports whether a label or heading may call a password something
// other than the sign-in password. It does if it has an unknown word, but in a remark.
func (n Names) namesOther(label string) bool {
	if strings.Contains(n.Username, "@") {
		label = strings.ReplaceAll(label, n.Username, "")
	}
	known := append(n.plainWords(), aidWords)
	for i, clause := range clauseBreak.Split(label, -1) {
		if isRemark(fold(clause), i > 0) {
			continue
		}
		// "Password and devices" is about two things, and only one concerns us.
		subjects := prefer(conjunction.Split(clause, -1), func(s string) bool { return fold(s).has(passwordWords) })
		for _, subject := range subjects {
			if !nounPhrase(fold(n.withoutSurname(subject))).allKnown(known...) {
				return true
			}
		}
	}
	return false
}

// withoutSurname drops the last word of "Change password for Ann Lee".
func (n Names) withoutSurname(s string) string {
	all := strings.Fields(s)
	if len(all) < 2 || !n.IsUser(all[len(all)-2]) {
		return s
	}
	last := []rune(all[len(all)-1])
	if !unicode.IsUpper(last[0]) || fold(string(last)).has(passwordWords) {
		return s
	}
	return strings.Join(all[:len(all)-1], " ")
}

// isRemark reports a clause such as "8 to 16 characters" or "leave empty to keep it".
// follows is set if it comes after another.
func isRemark(t text, follows bool) bool {
	if !follows {
		return t.has(noteWords) && !t.has(passwordWords)
	}
	// A whole sentence after the name is advice, as some labels have it.
	const longestName = 7
	advice := !t.short(longestName) && !t.has(foreignWords)
	return advice || t.has(noteWords, optionalWords) || strings.ContainsAny(string(t), "0123456789")
}

// nounPhrase drops the words before "your" in "Freshen up your password". They cannot qualify the password.
func nounPhrase(t text) text {
	all := t.words()
	for i, word := range slices.Backward(all) {
		rest := fold(strings.Join(all[i:], " "))
		if fold(word).has(ownerWords) && rest.has(passwordWords) {
			return rest
		}
	}
	return t
}
