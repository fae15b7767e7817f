package plain

import (
	"strconv"
	"strings"
	"time"
)

// Day is 24 hours.
const Day = 24 * time.Hour

// Count returns "1 login" or "3 entries" for a noun whose plural is regular.
func Count(n int, noun string) string {
	if n != 1 {
		stem, endsInY := strings.CutSuffix(noun, "y")
		if endsInY && strings.TrimRight(stem, "aeiou") == stem {
			noun = stem + "ie"
		}
		noun += "s"
	}
	return strconv.Itoa(n) + " " + noun
}

// Span words d in its largest useful unit, rounded down: "40 seconds", "9 days".
func Span(d time.Duration) string {
	switch {
	case d < 2*time.Minute:
		return Count(max(0, int(d/time.Second)), "second")
	case d < 2*time.Hour:
		return Count(int(d/time.Minute), "minute")
	case d < 2*Day:
		return Count(int(d/time.Hour), "hour")
	case d < 730*Day:
		return Count(int(d/Day), "day")
	}
	return Count(int(d/(365*Day)), "year")
}
