// Package password describes what a site demands of a password, checks one
// against that, and generates one that meets it.
package password

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"keyturn/internal/plain"
)

// Rules is a site's demands. The zero value allows any printable ASCII.
type Rules struct {
	// The numbers are 0 where there is no limit.
	MinLength, MaxLength int
	// MaxRepeating caps a run like aaa, and MaxSequential one like abc or 321.
	MaxRepeating, MaxSequential int
	// Required must all hold.
	Required []Requirement
	// Allowed includes every required character; empty means Printable.
	Allowed Set
	// Unicode allows characters beyond ASCII.
	Unicode bool
}

// Requirement asks for at least Count characters from Set.
type Requirement struct {
	Set   Set
	Count int
}

func (r Rules) allowed() Set {
	if r.Allowed.empty() {
		return Printable
	}
	return r.Allowed
}

// Check returns an error that names the first rule that password breaks. It
// never quotes the password.
func (r Rules) Check(password string) error {
	length := utf8.RuneCountInString(password)
	switch {
	case length == 0:
		return errors.New("it is empty")
	case length < r.MinLength:
		return fmt.Errorf("it needs at least %d characters", r.MinLength)
	case r.MaxLength > 0 && length > r.MaxLength:
		return fmt.Errorf("it may have at most %d characters", r.MaxLength)
	}
	var run run
	for _, c := range password {
		isAllowedUnicode := r.Unicode && c >= utf8.RuneSelf && !unicode.IsControl(c)
		if !r.allowed().has(c) && !isAllowedUnicode {
			return fmt.Errorf("it may only use %s", r.allowed().describe())
		}
		run = run.then(c)
		switch {
		case exceeds(run.alike, r.MaxRepeating):
			return fmt.Errorf("it may repeat a character at most %s in a row", plain.Count(r.MaxRepeating, "time"))
		case !r.permits(run):
			return fmt.Errorf("it may have at most %s in a sequence like abc or 321", plain.Count(r.MaxSequential, "character"))
		}
	}
	for _, req := range r.Required {
		found := 0
		for _, c := range password {
			if req.Set.has(c) {
				found++
			}
		}
		if found < req.Count {
			return fmt.Errorf("it needs at least %d of %s", req.Count, req.Set.describe())
		}
	}
	return nil
}

// String words the rules for a person.
func (r Rules) String() string {
	var parts []string
	switch {
	case r.MaxLength > 0 && r.MinLength == r.MaxLength:
		parts = append(parts, fmt.Sprintf("exactly %d characters", r.MaxLength))
	case r.MaxLength > 0 && r.MinLength > 0:
		parts = append(parts, fmt.Sprintf("%d to %d characters", r.MinLength, r.MaxLength))
	case r.MaxLength > 0:
		parts = append(parts, fmt.Sprintf("at most %d characters", r.MaxLength))
	case r.MinLength > 0:
		parts = append(parts, fmt.Sprintf("at least %d characters", r.MinLength))
	}
	var needs []string
	var needed Set
	for _, req := range r.Required {
		need := req.Set.describe()
		if req.Count > 1 {
			need = fmt.Sprintf("%d of %s", req.Count, need)
		}
		needs = append(needs, need)
		needed = needed.Union(req.Set)
	}
	if len(needs) > 0 {
		parts = append(parts, "needs "+strings.Join(needs, ", "))
	}
	if r.allowed() != Printable && r.allowed() != needed {
		parts = append(parts, "only "+r.allowed().describe())
	}
	if runs := r.describeRuns(); runs != "" {
		parts = append(parts, runs)
	}
	if len(parts) == 0 {
		return "no limits"
	}
	return strings.Join(parts, "; ")
}

// Yielding returns r without the limits that contradict style, for when the
// user knows better than the rules.
func (r Rules) Yielding(style Style) Rules {
	r.MinLength = min(r.MinLength, style.Length)
	if r.MaxLength > 0 {
		r.MaxLength = max(r.MaxLength, style.Length)
	}
	r.Required = slices.DeleteFunc(slices.Clone(r.Required), func(req Requirement) bool { return req.Set.within(style.Avoid) })
	return r
}
