package password

import (
	"errors"
	"flag"
	"log"
	"math/rand/v2"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

// The properties are seeded; -rapid.seed and -rapid.checks explore further.
func TestMain(m *testing.M) {
	if err := errors.Join(flag.Set("rapid.seed", "1"), flag.Set("rapid.checks", "2000")); err != nil {
		log.Fatal(err)
	}
	m.Run()
}

func TestRequirementsShareACharacterRatherThanRepeatIt(t *testing.T) {
	rules, _ := Parse("maxlength: 2; max-consecutive: 1; required: [!]; required: [!]; allowed: digit")
	if password, err := Generate(rules, Style{}); err != nil || !meets(rules, password) {
		t.Errorf("got %q, %v", password, err)
	}
}

func seeded(seed byte) generator { return generator{rand.NewChaCha8([32]byte{seed})} }

// meets judges a password without the help of Rules.Check.
func meets(r Rules, password string) bool {
	if len(password) < r.MinLength || r.MaxLength > 0 && len(password) > r.MaxLength || strings.Trim(password, r.allowed().chars()) != "" {
		return false
	}
	for _, c := range password {
		if r.MaxRepeating > 0 && strings.Contains(password, strings.Repeat(string(c), r.MaxRepeating+1)) {
			return false
		}
	}
	const sequences = "abcdefghijklmnopqrstuvwxyz\nzyxwvutsrqponmlkjihgfedcba\nABCDEFGHIJKLMNOPQRSTUVWXYZ\nZYXWVUTSRQPONMLKJIHGFEDCBA\n0123456789\n9876543210"
	for i := 0; r.MaxSequential > 0 && i+r.MaxSequential < len(password); i++ {
		if strings.Contains(sequences, password[i:i+r.MaxSequential+1]) {
			return false
		}
	}
	for _, req := range r.Required {
		n := 0
		for _, c := range req.Set.chars() {
			n += strings.Count(password, string(c))
		}
		if n < req.Count {
			return false
		}
	}
	return true
}

func TestEveryPublicRuleIsMet(t *testing.T) {
	for domain, ref := range publicRules(t) {
		rules, _ := Parse(ref.Input)
		g := seeded(1)
		for range 25 {
			password, err := g.generate(rules, Style{})
			if err != nil || !meets(rules, password) || rules.Check(password) != nil {
				t.Fatalf("%s: %q, %v", domain, password, err)
			}
			if strings.ContainsAny(password[:1], "=+-@ ") || strings.HasSuffix(password, " ") {
				t.Fatalf("%s: %q has an awkward edge", domain, password)
			}
		}
	}
}

// Rules are drawn around a witness that meets them, so they are never impossible.
func TestRandomRulesAreMet(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		witness := rapid.StringMatching(`[ -~]{1,30}`).Draw(t, "witness")
		r := Rules{
			MinLength: rapid.IntRange(0, len(witness)).Draw(t, "min"), MaxLength: rapid.IntRange(len(witness), 40).Draw(t, "max"),
			MaxRepeating: rapid.IntRange(0, 3).Draw(t, "alike"), MaxSequential: rapid.IntRange(0, 3).Draw(t, "sequence"),
			Allowed: NewSet(witness).Union(Digit),
		}
		for range rapid.IntRange(0, 6).Draw(t, "required") {
			member := witness[rapid.IntRange(0, len(witness)-1).Draw(t, "member")]
			set := NewSet(rapid.StringMatching(`[ -~]{0,8}`).Draw(t, "set")).with(rune(member))
			r.Required, r.Allowed = append(r.Required, Requirement{set, 1}), r.Allowed.Union(set)
		}
		if !meets(r, witness) {
			r.MaxRepeating, r.MaxSequential = 0, 0
		}
		password, err := seeded(rapid.Byte().Draw(t, "seed")).generate(r, Style{})
		if err != nil || !meets(r, password) {
			t.Fatalf("%v: %q, %v", r, password, err)
		}
	})
}

func TestRandomPoliciesAreMetOrNamed(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		count, length := rapid.IntRange(0, 9), rapid.IntRange(0, 70)
		p := Policy{
			MinLength: length.Draw(t, "min"), MaxLength: length.Draw(t, "max"), MinUpper: count.Draw(t, "upper"),
			MinLower: count.Draw(t, "lower"), MinDigits: count.Draw(t, "digits"), MinSpecial: count.Draw(t, "special"),
			Specials: rapid.Ptr(rapid.StringMatching(`[ -/:-@]{0,6}`), true).Draw(t, "specials"),
		}
		need := max(p.MinLength, p.MinUpper+p.MinLower+p.MinDigits+p.MinSpecial)
		impossible := p.MaxLength > 0 && need > p.MaxLength || p.MinSpecial > 0 && p.Specials != nil && *p.Specials == ""
		rules, style := FromPolicy(p)
		password, err := seeded(rapid.Byte().Draw(t, "seed")).generate(rules, style)
		if impossible != errors.Is(err, ErrImpossible) {
			t.Fatalf("impossible = %v, but got %v", impossible, err)
		}
		if want := lowerLimit(max(need, 24), p.MaxLength); err == nil && (!meets(rules, password) || len(password) != want) {
			t.Fatalf("%q does not meet %v at length %d", password, rules, want)
		}
	})
}

func TestCharactersAreEquallyLikely(t *testing.T) {
	const passwords = 4000
	counts, g := map[rune]float64{}, seeded(2)
	for range passwords {
		password, _ := g.generate(Rules{Allowed: Lower}, Style{})
		for _, c := range password {
			counts[c]++
		}
	}
	chi, expected := 0.0, float64(passwords*DefaultLength)/26
	for _, n := range counts {
		chi += (n - expected) * (n - expected) / expected
	}
	if len(counts) != 26 || chi > 52.6 { // 25 degrees of freedom, p = 0.001
		t.Errorf("chi-squared = %.1f over %d letters", chi, len(counts))
	}
}

func TestStyle(t *testing.T) {
	password, err := Generate(Rules{}, Style{Length: 12, Avoid: Special})
	if err != nil || len(password) != 12 || strings.Trim(password, Alnum.chars()) != "" {
		t.Errorf("got %q, %v; want 12 letters and digits", password, err)
	}
}

func TestCheckNamesTheRule(t *testing.T) {
	rules, _ := Parse("minlength: 4; maxlength: 6; max-consecutive: 2; required: digit; allowed: lower")
	for password, want := range map[string]string{
		"a1": "at least 4", "abcdef1": "at most 6", "ace1Z": "only use a-z/0-9", "ace1ä": "only use", "aaa1": "in a row",
		"acegi": "1 of 0-9", "x321": "in a sequence",
	} {
		if err := rules.Check(password); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("Check(%q) = %v, want %q", password, err, want)
		}
	}
}

func TestARefusalOutranksAPolicyThatContradictsIt(t *testing.T) {
	got := Tighten(Policy{MinLength: 8, MaxLength: 20, MinUpper: 2}, Policy{MinLength: 30, MinUpper: 1})
	if want := (Policy{MinLength: 30, MinUpper: 2}); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestPINsKeepToTheLimitsOnRuns(t *testing.T) {
	for _, limits := range []string{"max-consecutive: 2", "max-consecutive: 1", "max-repeating: 1; max-sequential: 2", "max-sequential: 1"} {
		rules, err := Parse("maxlength: 6; allowed: digit; " + limits)
		g := seeded(3)
		for range 1000 {
			if pin, _ := g.generate(rules, Style{}); err != nil || len(pin) != 6 || !meets(rules, pin) {
				t.Fatalf("%s: %q, %v", limits, pin, err)
			}
		}
	}
}

func TestWhatCountsAsASequence(t *testing.T) {
	for password, fine := range map[string]bool{
		"abc": false, "CBA": false, "x789": false, "babc": false,
		"aaa": true, "abab": true, "aBc": true, "abbc": true, "890": true, "yza": true, "89:": true, "@AB": true, "#$%": true, "абв": true,
	} {
		if err := (Rules{MaxSequential: 2, Unicode: true}).Check(password); (err == nil) != fine {
			t.Errorf("Check(%q) = %v", password, err)
		}
	}
}
