// Package hint attaches the user's next step to an error.
package hint

import "errors"

type hinted struct {
	error
	next string
}

func (h hinted) Unwrap() error { return h.error }
func (h hinted) Hint() string  { return h.next }

// With returns err carrying next, a sentence that says what to do about it.
// A nil err stays nil.
func With(err error, next string) error {
	if err == nil {
		return nil
	}
	return hinted{err, next}
}

// New returns an error that states cause and carries next.
func New(cause, next string) error {
	return hinted{errors.New(cause), next}
}

// Of returns the outermost hint in err's chain, or "". Any error with a
// Hint() string method supplies one.
func Of(err error) string {
	var h interface{ Hint() string }
	if errors.As(err, &h) {
		return h.Hint()
	}
	return ""
}

// Also returns cause as an error that matches remedy too, without saying so.
func Also(cause, remedy error) error { return remedied{cause, remedy} }

type remedied struct{ cause, remedy error }

func (r remedied) Error() string   { return r.cause.Error() }
func (r remedied) Unwrap() []error { return []error{r.cause, r.remedy} }
