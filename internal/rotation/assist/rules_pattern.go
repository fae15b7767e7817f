package assist

import (
	"regexp"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/dlclark/regexp2"

	"keyturn/internal/password"
)

// pattern is a field's pattern attribute.
type pattern string

// tester returns whether a text fits. A browser ignores a pattern that it
// cannot read, and so does this; likewise one that takes too long.
func (p pattern) tester() func(string) bool {
	re, err := regexp2.Compile("^(?:"+string(p)+")$", regexp2.ECMAScript)
	if err != nil {
		return func(string) bool { return true }
	}
	re.MatchTimeout = 3 * time.Second // by the wall clock, so well above a busy machine's pauses
	return func(text string) bool {
		matches, err := re.MatchString(text)
		return matches || err != nil
	}
}

// set returns the characters that fit alone.
func (p pattern) set() (s password.Set) {
	fits := p.tester()
	for c := ' '; c <= '~'; c++ {
		if fits(string(c)) {
			s = s.Union(password.NewSet(string(c)))
		}
	}
	return s
}

// A token is a class, an escape, a group's start, a count or one character.
var token = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`\[(?:\\.|[^\]\\])*\]|\\(?:[pP]\{\w*\}|x..|u....|.)|\((?:\?<?[=!:])?|\{\d+,?\d*\}|.`)
})

// outline is what a pattern seems to ask for. It steers the generator, and
// only the pattern itself judges a password.
type outline struct {
	rules password.Rules
	avoid password.Set
	// lengths holds the numbers in its counts.
	lengths []int
}

// outline takes the allowed characters from the pattern's body, the required
// ones from its (?=…) groups, and symbols to avoid from its (?!…) groups.
func (p pattern) outline() (o outline) {
	const mostTokens = 400
	tokens := token().FindAllString(string(p), mostTokens)
	within, counted := []byte{':'}, false
	for i, t := range tokens {
		kind := within[len(within)-1]
		switch {
		case t[0] == '(':
			if last := t[len(t)-1]; last == '=' || last == '!' {
				kind = last
			}
			within = append(within, kind)
		case t == ")":
			within = within[:max(1, len(within)-1)]
		case t[0] == '{' && len(t) > 1:
			for n, number := range strings.Split(strings.Trim(t, "{}"), ",") {
				count, _ := strconv.Atoi(number)
				o.lengths = append(o.lengths, count)
				if n == 0 && counted {
					o.rules.Required[len(o.rules.Required)-1].Count += max(min(count, password.MaxLength)-1, 0)
				}
			}
		case len(t) == 1 && strings.ContainsAny(t, "^$*+?|"):
		case kind == ':':
			o.rules.Allowed, counted = o.rules.Allowed.Union(pattern(t).set()), false
		case t == "." || (i+1 < len(tokens) && tokens[i+1] == "*"): // what lies before the character looked for
			counted = false
		case kind == '=':
			counted = o.require(pattern(t).set())
		default:
			o.avoid, counted = o.avoid.Union(pattern(t).set().Minus(password.Alnum)), false
		}
	}
	return o
}

// require asks for one more character of a set, unless that is empty.
func (o *outline) require(set password.Set) bool {
	last := len(o.rules.Required) - 1
	switch {
	case set == password.Set{}:
		return false
	case last >= 0 && o.rules.Required[last].Set == set:
		o.rules.Required[last].Count++
	default:
		o.rules.Required = append(o.rules.Required, password.Requirement{Set: set, Count: 1})
	}
	return true
}
