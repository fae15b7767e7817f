package password

import "strings"

// Policy is a SAPI policy, field for field as the vault keeps it.
type Policy struct {
	MinLength, MaxLength, MinUpper, MinLower, MinDigits, MinSpecial int
	Specials                                                        *string
}

// FromPolicy returns the rules of a SAPI policy, and the style that suits it.
func FromPolicy(p Policy) (Rules, Style) {
	r := Rules{MinLength: p.MinLength, MaxLength: p.MaxLength, Unicode: true}
	specials, style := Special, CommonSymbols()
	if p.Specials != nil {
		specials, style = NewSet(*p.Specials).Minus(Alnum), Style{}
		r.Allowed = Alnum.Union(specials)
		r.Unicode = strings.ContainsFunc(*p.Specials, func(c rune) bool { return c > '~' })
	}
	for _, req := range []Requirement{{Upper, p.MinUpper}, {Lower, p.MinLower}, {Digit, p.MinDigits}, {specials, p.MinSpecial}} {
		if req.Count > 0 {
			r.Required = append(r.Required, req)
		}
	}
	return r, style
}

// Tighten adds what a refusal said to what was known. Where the two cannot
// both hold, the refusal is the site's later word and wins.
func Tighten(known, said Policy) Policy {
	p := Policy{
		MinLength: max(known.MinLength, said.MinLength), MaxLength: lowerLimit(known.MaxLength, said.MaxLength),
		MinUpper: max(known.MinUpper, said.MinUpper), MinLower: max(known.MinLower, said.MinLower),
		MinDigits: max(known.MinDigits, said.MinDigits), MinSpecial: max(known.MinSpecial, said.MinSpecial),
		Specials: known.Specials,
	}
	if said.Specials != nil {
		p.Specials = said.Specials
	}
	lengthsContradict := p.MaxLength > 0 && p.MinLength > p.MaxLength
	refusalGivesLength := said.MinLength+said.MaxLength > 0
	if lengthsContradict && refusalGivesLength {
		p.MinLength, p.MaxLength = said.MinLength, said.MaxLength
	}
	return p
}
