package audit

import (
	"context"
	"runtime"
	"strings"
	"sync"
	"sync/atomic"
	"unicode"
	"unicode/utf8"

	"keyturn/internal/audit/strength"
	"keyturn/vault"
)

// strongScore is the lowest zxcvbn score that is not a finding.
const strongScore = 3

// Unscored returns the accounts whose password has no strength yet, or a miscounted one.
func Unscored(c *vault.Contents) (accounts []*vault.Account) {
	for _, a := range c.Accounts {
		if a.Password != "" && (a.Checks.Strength == 0 || miscounted(a)) {
			accounts = append(accounts, a)
		}
	}
	return accounts
}

func miscounted(a *vault.Account) bool { return !a.Checks.ByCharacter && beyondASCII(a.Password) }

func beyondASCII(text string) bool { return utf8.RuneCountInString(text) < len(text) }

// SetStrength records a result of Strengths.
func SetStrength(a *vault.Account, strength int) {
	a.Checks.Strength, a.Checks.ByCharacter = strength, strength > 0 && beyondASCII(a.Password)
}

// Strengths returns the value of Checks.Strength for each account, using
// every core. Those that ctx cut off are 0. progress is called serially.
func Strengths(ctx context.Context, accounts []*vault.Account, progress func(done, total int)) []int {
	strengths := make([]int, len(accounts))
	var next atomic.Int64
	var workers sync.WaitGroup
	count := counter(len(accounts), progress)
	for range min(len(accounts), runtime.GOMAXPROCS(0)) {
		workers.Go(func() {
			for ctx.Err() == nil {
				i := int(next.Add(1) - 1)
				if i >= len(accounts) {
					return
				}
				strengths[i] = score(accounts[i]) + 1
				count()
			}
		})
	}
	workers.Wait()
	return strengths
}

// counter returns a function that workers call as each piece is done.
func counter(total int, progress func(done, total int)) func() {
	var mu sync.Mutex
	done := 0
	return func() {
		mu.Lock()
		defer mu.Unlock()
		done++
		if progress != nil {
			progress(done, total)
		}
	}
}

func score(a *vault.Account) int {
	words := func(text string) []string {
		return strings.FieldsFunc(text, func(r rune) bool { return !unicode.In(r, unicode.Letter, unicode.Digit, unicode.Mark) })
	}
	origin := Identify(a).Origin
	known := append(words(origin.Host+" "+a.Username), origin.Host, a.Username)
	if strings.Contains(origin.Host, "xn--") {
		known = append(known, words(origin.Display())...)
	}
	return strength.Score(a.Password, known)
}

// savedScore returns a's score, or -1 if it has none yet. A miscounted one is
// never shown, even before it has been replaced.
func savedScore(a *vault.Account) int {
	if miscounted(a) {
		return score(a)
	}
	return a.Checks.Strength - 1
}
