package format

import (
	"errors"
	"fmt"
	"io"

	"keyturn/internal/hint"
)

// Every format is read as a stream, so these limits also bound memory.
const (
	maxBytes = 256 << 20 // a file, or all that is unpacked from it
	maxRows  = 200_000
	maxKept  = 64 << 20 // the logins that are kept from it
	maxRow   = 4 << 20  // one row of a table
	maxValue = 32 << 20 // one JSON or XML value, which may hold an attachment
	maxDepth = 100

	maxField = 4096 // a password, username or title
	maxURL   = 64 << 10
)

// MaxOtherURLs bounds the further addresses of one login.
const MaxOtherURLs = 100

const smallerExport = "export fewer items at a time, without attachments"

var (
	errTooBig      = hint.New("the export is over the limit of 256 MiB unpacked", smallerExport)
	errTooManyRows = hint.New("the export is over the limit of 200,000 rows", smallerExport)
	errTooMuchKept = hint.New("the logins in the export are over the limit of 64 MiB", smallerExport)
	errValueTooBig = hint.New("one value in the export is over the limit of 32 MiB", smallerExport)
	errTooComplex  = hint.New("the export is over the limit on nesting or on parts that are not logins", "check that this is the right file, or export as CSV")
)

// A limitedReader fails with over once more than limit bytes have passed through it.
// It fills each buffer, so that parsers which scan again after every read do
// not take quadratic time on a pipe.
type limitedReader struct {
	r     io.Reader
	used  *int
	limit int
	over  error
	err   error
}

func (m *limitedReader) Read(p []byte) (int, error) {
	n := 0
	for n < len(p) && m.err == nil && *m.used <= m.limit {
		var more int
		more, m.err = m.r.Read(p[n:min(len(p), n+m.limit-*m.used+1)])
		n += more
		*m.used += more
	}
	switch {
	case *m.used > m.limit:
		m.err = m.over
		return 0, m.err
	case n > 0:
		return n, nil
	}
	return 0, m.err
}

// failure returns the error that cut the input short, if one did.
func (m *limitedReader) failure() error {
	if errors.Is(m.err, io.EOF) {
		return nil
	}
	return m.err
}

// newValueLimiter returns a limitedReader for one value at a time; call reset after each.
func newValueLimiter(r io.Reader) *limitedReader {
	return &limitedReader{r: r, used: new(int), limit: maxValue, over: errValueTooBig}
}

func (m *limitedReader) reset() { *m.used = 0 }

func errRowTooLong(line int) error {
	return hint.New(fmt.Sprintf("line %d is over the limit of 4 MiB for one row", line), "check that this is the right file, or shorten that row")
}
