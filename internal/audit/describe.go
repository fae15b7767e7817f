package audit

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"keyturn/internal/plain"
)

// ShortAge fits the age in a table. A lower bound under a month says too little to show.
func (e *Entry) ShortAge() string {
	days, atLeast := int(e.Age/plain.Day), ""
	if e.Changed.IsZero() {
		atLeast = "≥"
	}
	switch {
	case e.Password == "", e.Changed.IsZero() && days < 30:
		return "unknown"
	case days == 0:
		return "today"
	case days < 730:
		return fmt.Sprintf("%s%dd", atLeast, days)
	}
	return fmt.Sprintf("%s%dy", atLeast, days/365)
}

// DescribeAge words when the password was changed, claiming no more than is known.
func (e *Entry) DescribeAge() string {
	switch {
	case !e.Changed.IsZero() && e.Age < plain.Day:
		return e.Changed.Format(time.DateOnly) + ", within the last day"
	case !e.Changed.IsZero():
		return e.Changed.Format(time.DateOnly) + ", " + plain.Span(e.Age) + " ago"
	case e.Age >= plain.Day:
		return "unknown, but at least " + plain.Span(e.Age) + " ago"
	}
	return "unknown"
}

// DescribeBreaches words the last breach check, and never says "safe".
func (e *Entry) DescribeBreaches() string {
	switch {
	case e.Checks.BreachChecked.IsZero():
		return "not checked"
	case e.Checks.BreachCount > 0:
		return "seen " + plain.Count(e.Checks.BreachCount, "time")
	}
	return "not found on " + e.Checks.BreachChecked.Format(time.DateOnly)
}

// Words names the kind for a person.
func (k Kind) Words() string {
	if k == SiteBreached {
		return "site breach"
	}
	return strings.ReplaceAll(string(k), "-", " ")
}

// Problems names all that is wrong, as in "reused ×28, weak". An unknown age is no problem.
func (e *Entry) Problems() string {
	var words []string
	for _, f := range e.Findings {
		switch {
		case f.Kind == AgeUnknown:
		case f.Kind == Reused && e.ReuseInDoubt:
			words = append(words, "one login?")
		case f.Kind == Reused:
			words = append(words, fmt.Sprintf("reused ×%d", e.Sharing))
		default:
			words = append(words, f.Kind.Words())
		}
	}
	if e.Conflict {
		words = append(words, "conflict")
	}
	return strings.Join(words, ", ")
}

// AgeBand is a range of ages.
type AgeBand int

// The bands, and their number.
const (
	Under90Days AgeBand = iota
	UnderAYear
	UnderTwoYears
	OverTwoYears
	UnknownAge
	AgeBands
)

func (b AgeBand) String() string {
	return [AgeBands]string{"under 90 days", "under a year", "1 to 2 years", "over 2 years", "unknown"}[b]
}

// AgeBand places the password. A lower bound places it only among the oldest.
func (e *Entry) AgeBand() AgeBand {
	switch days := e.Age / plain.Day; {
	case days >= 730:
		return OverTwoYears
	case e.Changed.IsZero():
		return UnknownAge
	case days >= 365:
		return UnderTwoYears
	case days >= 90:
		return UnderAYear
	}
	return Under90Days
}

// SortedEntries returns Entries by name, with apps last.
func (e *Entry) SortedEntries() []*Entry { return slices.SortedFunc(slices.Values(e.Entries), byName) }
