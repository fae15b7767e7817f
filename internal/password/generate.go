package password

import (
	"cmp"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"math/big"
	"slices"
	"strings"
)

const (
	// DefaultLength is used wherever the rules allow it.
	DefaultLength = 24
	// MaxLength bounds what a site can make us generate.
	MaxLength = 1024
)

// ErrImpossible reports rules that no password meets.
var ErrImpossible = errors.New("no password can meet these rules")

var (
	// awkward characters break forms, shells or CSV files, and are used only
	// when a rule leaves no other choice.
	awkward = NewSet(" \"'`\\<>,;")
	// A spreadsheet reads the first four as the start of a formula, and forms trim spaces.
	badFirst = NewSet("=+-@ ")
	badLast  = NewSet(" ")
)

// Style is the user's wish within the rules. The zero value is the default.
type Style struct {
	Length int
	// Avoid is left out, except where a requirement needs it.
	Avoid Set
}

// CommonSymbols limits symbols to those of the SAPI draft's own example: the
// safest guess for a site that has not listed the ones it takes.
func CommonSymbols() Style { return Style{Avoid: Special.Minus(NewSet("!@#$%^&*"))} }

// Generate returns a random password that meets the rules, or an error that
// wraps ErrImpossible and names the conflict.
func Generate(r Rules, style Style) (string, error) {
	return generator{rand.Reader}.generate(r, style)
}

type generator struct{ random io.Reader }

func (g generator) generate(r Rules, style Style) (string, error) {
	for _, sharing := range []bool{false, true} {
		slots, err := plan(r, style, sharing)
		if err != nil {
			return "", fmt.Errorf("%w: %w", ErrImpossible, err)
		}
		if password, ok := g.arrange(slots, r); ok {
			return password, nil
		}
	}
	return "", fmt.Errorf("%w: too few characters are allowed to keep to %s", ErrImpossible, r.describeRuns())
}

// arrange shuffles and fills slots, whose sets make the length and the
// requirements hold. An order can still leave no character that keeps to the
// limits on runs, or to badFirst and badLast. It is then shuffled again, and the
// second half of the draws ignores badFirst and badLast.
func (g generator) arrange(slots []Set, r Rules) (string, bool) {
	const draws = 400
	for draw := range draws {
		for i := len(slots) - 1; i > 0; i-- {
			j := g.below(i + 1)
			slots[i], slots[j] = slots[j], slots[i]
		}
		tidyEdges := draw < draws/2
		if password, ok := g.fill(slots, r, tidyEdges); ok {
			return password, true
		}
	}
	return "", false
}

// plan returns, for each character of the password, the set to draw it from.
func plan(r Rules, style Style, sharing bool) ([]Set, error) {
	limit := lowerLimit(r.MaxLength, MaxLength)
	if r.MinLength > limit {
		return nil, fmt.Errorf("the minimum length %d is above the maximum %d", r.MinLength, limit)
	}
	slots, err := requiredSlots(r, limit, sharing)
	if err != nil {
		return nil, err
	}
	length := min(max(cmp.Or(style.Length, DefaultLength), r.MinLength, len(slots)), limit)
	// Sites often want one of each class without saying so.
	for _, class := range []Set{Upper, Lower, Digit, Special} {
		set := class.intersect(r.allowed()).Minus(style.Avoid).Minus(awkward)
		alreadyRequired := slices.ContainsFunc(slots, func(s Set) bool { return s.within(class) })
		if len(slots) < length && !set.empty() && !alreadyRequired {
			slots = append(slots, set)
		}
	}
	for len(slots) < length {
		slots = append(slots, r.allowed())
	}
	for i, set := range slots {
		for _, unwanted := range []Set{style.Avoid, awkward, badLast} {
			// Keep the unwanted characters if only one other would be left: that one would not be random.
			if narrower := set.Minus(unwanted); len(narrower.chars()) > 1 {
				set = narrower
			}
		}
		slots[i] = set
	}
	return slots, nil
}

// requiredSlots gives each requirement characters of its own, and lets
// requirements share one only if sharing is set or the length limit forces it.
func requiredSlots(r Rules, limit int, sharing bool) ([]Set, error) {
	var needs []Requirement
	total := 0
	for _, req := range r.Required {
		req.Set = req.Set.intersect(r.allowed())
		if req.Set.empty() {
			return nil, errors.New("a kind of character is required, but none of that kind is allowed")
		}
		req.Count = min(req.Count, limit+1)
		needs = append(needs, req)
		total += req.Count
	}
	if total <= limit && !sharing {
		var slots []Set
		for _, need := range needs {
			slots = append(slots, slices.Repeat([]Set{need.Set}, need.Count)...)
		}
		return slots, nil
	}
	budget := 100_000
	if slots, ok := share(nil, needs, limit, &budget); ok {
		return slots, nil
	}
	return nil, fmt.Errorf("the required characters do not fit in the maximum length %d", limit)
}

// share searches for at most limit slots that meet every need, by narrowing a
// slot to what two needs have in common. budget bounds the search.
func share(slots []Set, needs []Requirement, limit int, budget *int) ([]Set, bool) {
	if len(needs) == 0 {
		return slots, true
	}
	*budget--
	if *budget < 0 {
		return nil, false
	}
	need, met := needs[0], 0
	for _, slot := range slots {
		if slot.within(need.Set) {
			met++
		}
	}
	if met >= need.Count {
		return share(slots, needs[1:], limit, budget)
	}
	for i, slot := range slots {
		if both := slot.intersect(need.Set); !both.empty() && both != slot {
			narrowed := slices.Clone(slots)
			narrowed[i] = both
			if found, ok := share(narrowed, needs, limit, budget); ok {
				return found, true
			}
		}
	}
	if len(slots) == limit {
		return nil, false
	}
	return share(append(slices.Clip(slots), need.Set), needs, limit, budget)
}

func (g generator) fill(slots []Set, r Rules, tidyEdges bool) (string, bool) {
	var password strings.Builder
	var run run
	for i, set := range slots {
		if tidyEdges && i == 0 {
			set = set.Minus(badFirst)
		}
		if tidyEdges && i == len(slots)-1 {
			set = set.Minus(badLast)
		}
		chars := set.Minus(r.barredAfter(run)).chars()
		if chars == "" {
			return "", false
		}
		run = run.then(rune(chars[g.below(len(chars))]))
		password.WriteRune(run.last)
	}
	return password.String(), true
}

// below returns a uniform number in [0, n).
func (g generator) below(n int) int {
	v, err := rand.Int(g.random, big.NewInt(int64(n)))
	if err != nil {
		panic(err) // crypto/rand never fails
	}
	return int(v.Int64())
}
