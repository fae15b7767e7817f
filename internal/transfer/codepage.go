package transfer

import (
	"cmp"
	"slices"
	"strings"
	"unicode/utf8"

	"keyturn/internal/ledger/intake"
	"keyturn/internal/site"
	"keyturn/internal/transfer/format"
	"keyturn/vault"
)

// fixCodePages finds the accounts that hold one of the file's logins as read in another
// code page, and gives them the file's reading. It returns the logins that it
// has dealt with wholly.
func (m *merger) fixCodePages() (settled map[*format.Login]bool) {
	settled = map[*format.Login]bool{}
	suspects := m.suspects()
	if len(suspects) == 0 {
		return settled
	}
	inFile := map[string]bool{}
	for _, l := range m.file.Logins {
		inFile[loginText(l.URL, l.Title, l.Username, l.Password)] = true
	}
	for i := range m.file.Logins {
		l := &m.file.Logins[i]
		if l.Backup == nil {
			settled[l] = m.fixCodePage(l, suspects, inFile)
		}
	}
	return settled
}

// fixCodePage corrects the account that holds another reading of l, if there is
// one. It reports whether the merge has nothing more to do with l.
func (m *merger) fixCodePage(l *format.Login, suspects map[string]suspect, inFile map[string]bool) (settled bool) {
	text := loginText(l.URL, l.Title, l.Username, l.Password)
	guessed := l.Guessed || strings.ContainsRune(text, utf8.RuneError)
	s, found := suspects[text]
	exact := found && s.text == text
	if !exact {
		s, found = misread(suspects, inFile, text, guessed)
	}
	if !found || (guessed && exact) {
		return false
	}
	isCurrent := s.password == s.account.Password
	switch {
	case guessed:
		// A guess never replaces what may have been read with certainty.
		m.claimed[s.account] = true
		m.tally(false)
		return true
	case s.account.Pending != nil && isCurrent && s.password != l.Password:
		m.warnings.Add(l.Where, `the entry was read in another code page, but has an unconfirmed change; settle it with "keyturn resolve LOGIN" and import again`)
		m.claimed[s.account] = true
		m.summary.unsure = true
		m.tally(false)
		return true
	}
	changed := m.respell(s, l)
	if changed {
		m.mended[l.Where] = true
		m.warnings.Add(l.Where, "an earlier import had read this login in another code page; its entry was mended")
	}
	return false
}

// misread finds the suspect that is another reading of text, and is not itself
// in the file.
func misread(suspects map[string]suspect, inFile map[string]bool, text string, guessed bool) (suspect, bool) {
	for _, spelling := range format.Spellings(text) {
		s, ok := suspects[spelling]
		// If the bytes are the account in UTF-8, it is the file that is garbled.
		garbledFile := spelling == s.text && !strings.ContainsRune(spelling, utf8.RuneError)
		if ok && !inFile[s.text] && (guessed || !garbledFile) {
			return s, true
		}
	}
	return suspect{}, false
}

// A suspect is an account with one of the passwords that it holds or held.
type suspect struct {
	account        *vault.Account
	password, text string
}

// suspects indexes, by each of their spellings, the imported accounts that a
// code page can have garbled.
func (m *merger) suspects() map[string]suspect {
	suspects := map[string]suspect{}
	for _, a := range m.contents.Accounts {
		linked := a.Link != nil || len(a.Links) > 0
		if a.Source == "" || linked {
			continue
		}
		for _, past := range append(slices.Clip(a.History), vault.Past{Password: a.Password, Accepted: true}) {
			if !past.Accepted || format.IsASCII(a.URL+a.Title+a.Username+past.Password) {
				continue
			}
			text := loginText(a.URL, a.Title, a.Username, past.Password)
			for _, spelling := range format.Spellings(text) {
				// An account that is spelled just so outranks one that only could be.
				other, taken := suspects[spelling]
				outranked := taken && other.text == spelling && text != spelling
				if !outranked {
					suspects[spelling] = suspect{a, past.Password, text}
				}
			}
		}
	}
	return suspects
}

// loginText joins what makes a login, so that all of it must agree in one page.
func loginText(url, title, username, password string) string {
	if origin, err := site.Parse(url); err == nil && format.IsASCII(url) {
		url = origin.String()
	}
	return cmp.Or(url, title) + "\n" + username + "\n" + password
}

// respell gives an account l's reading, and reports whether that is a change.
// The other reading of a password stays in the history, as never accepted.
func (m *merger) respell(s suspect, l *format.Login) (changed bool) {
	a := s.account
	for saved, read := range map[*string]string{&a.URL: l.URL, &a.Title: l.Title, &a.Username: l.Username} {
		if *saved != read && sameBytes(*saved, read) {
			*saved = read
			changed = true
		}
	}
	if a.Held(l.Password) {
		return changed
	}
	intake.Respell(a, s.password, l.Password, m.now)
	return true
}

// sameBytes reports whether two texts can be readings of the same bytes.
func sameBytes(a, b string) bool {
	spellings := format.Spellings(b)
	return slices.ContainsFunc(format.Spellings(a), func(raw string) bool { return slices.Contains(spellings, raw) })
}
