package format

import (
	"strconv"
	"strings"
	"time"
)

// parseTime reads Unix time in seconds, milliseconds or microseconds, or an
// ISO 8601 date, which is taken as UTC if it has no zone. Anything else, such as
// the ambiguous 01/02/2024, gives the zero time.
func parseTime(s string) time.Time {
	s = strings.TrimSpace(s)
	if s == "" {
		return time.Time{}
	}
	// As Unix time, 20200102030405 would lie centuries ahead.
	if t, err := time.Parse("20060102150405", strings.TrimSuffix(s, "Z")); err == nil && t.Year() >= 1990 {
		return t
	}
	if n, err := strconv.ParseFloat(s, 64); err == nil {
		// A spreadsheet's 1.6E+12 has lost the day.
		if mantissa, _, _ := strings.Cut(strings.ToUpper(s), "E"); len(mantissa) < 9 {
			return time.Time{}
		}
		for _, unit := range []float64{1, 1e3, 1e6} {
			if n >= 1e8*unit && n < 1e11*unit {
				return time.UnixMilli(int64(n * (1e3 / unit))).UTC()
			}
		}
		return time.Time{}
	}
	s = strings.Replace(strings.ToUpper(s), " ", "T", 1)
	for _, layout := range []string{time.RFC3339, "2006-01-02T15:04:05Z0700", "2006-01-02T15:04:05", "2006-01-02T15:04", time.DateOnly} {
		if t, err := time.Parse(layout, s); err == nil {
			return t.UTC()
		}
	}
	return time.Time{}
}

func later(a, b time.Time) time.Time {
	if b.After(a) {
		return b
	}
	return a
}
