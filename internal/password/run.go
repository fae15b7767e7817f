package password

import "fmt"

// run describes the end of a password so far: its last character, and the length
// of the run that ends there of equal (aaa), rising (abc) and falling (cba) characters.
type run struct {
	last            rune
	alike, up, down int
}

// then returns the run once c has been added. A sequence stays within a-z,
// A-Z or 0-9, no two of which are neighbours in ASCII.
func (r run) then(c rune) run {
	next := run{c, 1, 1, 1}
	ordered := Alnum.has(r.last) && Alnum.has(c)
	switch {
	case c == r.last:
		next.alike += r.alike
	case ordered && c == r.last+1:
		next.up += r.up
	case ordered && c == r.last-1:
		next.down += r.down
	}
	return next
}

func exceeds(n, limit int) bool { return limit > 0 && n > limit }

func (r Rules) permits(run run) bool {
	return !exceeds(run.alike, r.MaxRepeating) && !exceeds(max(run.up, run.down), r.MaxSequential)
}

// barredAfter returns the characters that would make run too long.
func (r Rules) barredAfter(run run) (barred Set) {
	for c := run.last - 1; c <= run.last+1; c++ {
		if !r.permits(run.then(c)) {
			barred = barred.with(c)
		}
	}
	return barred
}

// describeRuns words the limits on runs, or returns "".
func (r Rules) describeRuns() string {
	switch {
	case r.MaxRepeating > 0 && r.MaxSequential > 0:
		return fmt.Sprintf("at most %d alike in a row, and %d in sequence", r.MaxRepeating, r.MaxSequential)
	case r.MaxRepeating > 0:
		return fmt.Sprintf("at most %d alike in a row", r.MaxRepeating)
	case r.MaxSequential > 0:
		return fmt.Sprintf("at most %d in sequence", r.MaxSequential)
	}
	return ""
}
