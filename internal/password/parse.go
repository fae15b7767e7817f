package password

import (
	"fmt"
	"strconv"
	"strings"

	"keyturn/internal/hint"
)

// Parse reads the password rules language, as in
// "minlength: 8; required: lower, upper; allowed: [-_]". Where a browser would
// skip what it cannot read, Parse fails: a rule that is silently dropped makes
// passwords that the site refuses.
func Parse(text string) (Rules, error) {
	p := parser{rest: text}
	for p.skip(spaces + ";"); p.rest != ""; p.skip(spaces + ";") {
		if err := p.rule(); err != nil {
			return Rules{}, hint.With(fmt.Errorf("password rules: %w", err),
				`write them like "minlength: 8; maxlength: 20; required: upper; required: digit; allowed: lower, [-_]"`)
		}
	}
	return p.rules, nil
}

type parser struct {
	rest  string
	rules Rules
}

const spaces = " \t\r\n\f"

func (p *parser) skip(chars string) { p.rest = strings.TrimLeft(p.rest, chars) }

func (p *parser) take(prefix string) (found bool) {
	p.skip(spaces)
	p.rest, found = strings.CutPrefix(p.rest, prefix)
	return found
}

func (p *parser) word() string {
	p.skip(spaces)
	end := strings.IndexAny(p.rest, spaces+":;,[")
	if end < 0 {
		end = len(p.rest)
	}
	word := p.rest[:end]
	p.rest = p.rest[end:]
	return strings.ToLower(word)
}

func (p *parser) rule() error {
	name := p.word()
	if !p.take(":") {
		return fmt.Errorf("expected a colon after %q", name)
	}
	switch name {
	case "required", "allowed":
		set, err := p.classes()
		if err != nil {
			return err
		}
		p.rules.Allowed = p.rules.Allowed.Union(set)
		if name == "required" && !set.empty() {
			p.rules.Required = append(p.rules.Required, Requirement{set, 1})
		}
	case "minlength", "maxlength", "max-repeating", "max-sequential", "max-consecutive":
		value := p.word()
		n, err := strconv.ParseUint(value, 10, 31)
		if err != nil {
			return fmt.Errorf("%s needs a whole number, not %q", name, value)
		}
		p.limit(name, int(n))
	default:
		return fmt.Errorf("unknown rule %q", name)
	}
	if !p.take(";") && p.rest != "" {
		return fmt.Errorf("expected a semicolon after the %s rule", name)
	}
	return nil
}

// limit keeps the strictest number.
func (p *parser) limit(name string, n int) {
	r := &p.rules
	switch name {
	case "minlength":
		r.MinLength = max(r.MinLength, n)
	case "maxlength":
		r.MaxLength = lowerLimit(r.MaxLength, n)
	case "max-repeating":
		r.MaxRepeating = lowerLimit(r.MaxRepeating, n)
	case "max-sequential":
		r.MaxSequential = lowerLimit(r.MaxSequential, n)
	case "max-consecutive":
		p.limit("max-repeating", n)
		p.limit("max-sequential", n)
	}
}

// lowerLimit returns the stricter of two upper limits, where 0 means none.
func lowerLimit(a, b int) int {
	if a == 0 || b == 0 {
		return max(a, b)
	}
	return min(a, b)
}

func (p *parser) classes() (all Set, err error) {
	p.skip(spaces)
	if p.rest == "" || p.rest[0] == ';' {
		return all, nil
	}
	for more := true; more; more = p.take(",") {
		set, err := p.class()
		if err != nil {
			return all, err
		}
		all = all.Union(set)
	}
	return all, nil
}

func (p *parser) class() (Set, error) {
	if p.take("[") {
		return p.customClass()
	}
	switch name := p.word(); name {
	case "upper":
		return Upper, nil
	case "lower":
		return Lower, nil
	case "digit":
		return Digit, nil
	case "special":
		return Special, nil
	case "ascii-printable":
		return Printable, nil
	case "unicode":
		p.rules.Unicode = true
		return Printable, nil
	default:
		return Set{}, fmt.Errorf("unknown character class %q", name)
	}
}

// customClass reads up to the closing bracket. A hyphen counts only in first
// place, and a literal bracket is written "]]" at the end.
func (p *parser) customClass() (Set, error) {
	chars, rest, closed := strings.Cut(p.rest, "]")
	if !closed {
		return Set{}, fmt.Errorf("no closing ] after %q", "["+chars)
	}
	set := NewSet(chars)
	if !strings.HasPrefix(chars, "-") {
		set = set.Minus(NewSet("-"))
	}
	p.rest = rest
	if strings.HasPrefix(rest, "]") {
		p.rest = rest[1:]
		set = set.with(']')
	}
	return set, nil
}
