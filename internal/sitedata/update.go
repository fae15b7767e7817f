package sitedata

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"

	"keyturn/internal/hint"
	"keyturn/internal/plain"
	"keyturn/internal/web"
)

const (
	maxSize = 8 << 20
	// A list is fetched again after keepFor, and after a failure not before retryAfter.
	keepFor    = 30 * plain.Day
	retryAfter = plain.Day
)

// Outcome is what an update did about one list.
type Outcome struct {
	Title, Credit string
	// Entries counts those of the copy in use, and Dropped the faulty ones left out of a new copy.
	Entries, Dropped int
	From             Origin
	// Problem says why the newest version, or the file on disk, was not taken.
	Problem error
}

// Warning words the Problem, which must be set, and what is used instead.
func (o Outcome) Warning() string {
	instead := "the " + string(o.From) + " is used"
	if o.From == Missing {
		instead = "keyturn does without"
	}
	return fmt.Sprintf("the list of %s was not fetched (%s), so %s", o.Title, o.Problem, instead)
}

// Origin says where the copy in use came from.
type Origin string

// The origins.
const (
	Newest  Origin = "newest"
	Pinned  Origin = "pinned copy"
	Disk    Origin = "from disk"
	Kept    Origin = "last copy"
	Missing Origin = "missing"
)

// Due reports whether it is time to download the lists again.
func (l Lists) Due(now time.Time) bool {
	return now.Sub(l.tried).Abs() > retryAfter && l.Outdated(now)
}

// Outdated reports whether any list is missing or over a month old.
func (l Lists) Outdated(now time.Time) bool {
	for _, s := range sources {
		if l.copies[s.file].outdated(now) {
			return true
		}
	}
	return false
}

func (r record) outdated(now time.Time) bool { return now.Sub(r.Taken).Abs() > keepFor }

// Download fetches the newest lists whole, so that their hosts learn nothing
// about the user's sites, and caches them in dir: every list, or only those
// that are outdated. It fails if it gets none.
func Download(ctx context.Context, client *http.Client, dir string, now time.Time, every bool) ([]Outcome, error) {
	c, _ := readCache(dir) // a damaged one is replaced
	type reply struct {
		data []byte
		err  error
	}
	replies := make([]*reply, len(sources))
	var requests sync.WaitGroup
	for i, s := range sources {
		if every || c.Copies[s.file].outdated(now) {
			requests.Go(func() {
				data, err := fetch(ctx, client, s.newest)
				replies[i] = &reply{data, err}
			})
		}
	}
	requests.Wait()

	outcomes := make([]Outcome, len(sources))
	for i, s := range sources {
		o := Outcome{}
		if r := replies[i]; r != nil {
			o.Problem = r.err
			if r.err == nil {
				// A list that has lost over half its entries is taken to be damaged.
				o.Dropped, o.Problem = c.take(s, r.data, now, max(1, c.Copies[s.file].Entries/2))
			}
			if o.Problem == nil {
				o.From = Newest
			} else if c.Copies[s.file].Entries == 0 && c.takePinned(ctx, client, s, now) {
				o.From = Pinned
			}
		}
		outcomes[i] = c.conclude(s, o, now)
	}
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	c.Tried = now
	if err := c.save(dir); err != nil {
		return nil, fmt.Errorf("save the site lists: %w", err)
	}
	if problem := firstProblem(outcomes); problem != nil && !anyNew(outcomes) {
		return nil, hint.With(fmt.Errorf("no site list was downloaded: %w", problem),
			`try again later, or take the files from disk with "keyturn sitedata update --from DIR"`)
	}
	return outcomes, nil
}

func (c *cache) takePinned(ctx context.Context, client *http.Client, s source, now time.Time) bool {
	if s.pinned == "" {
		return false
	}
	data, err := fetch(ctx, client, s.pinned)
	if err != nil || fmt.Sprintf("%x", sha256.Sum256(data)) != s.sha256 {
		return false
	}
	_, err = c.take(s, data, now, 1)
	return err == nil
}

// conclude dates a fresh copy, and fills in the rest of o.
func (c *cache) conclude(s source, o Outcome, now time.Time) Outcome {
	r, held := c.Copies[s.file]
	switch {
	case o.From == Newest, o.From == Disk:
		c.Copies[s.file] = record{r.Entries, now}
	case !held:
		o.From = Missing
	case o.From == "":
		o.From = Kept
	}
	o.Title, o.Credit, o.Entries = s.title, s.credit, r.Entries
	return o
}

func anyNew(outcomes []Outcome) bool {
	return slices.ContainsFunc(outcomes, func(o Outcome) bool { return o.From != Kept && o.From != Missing })
}

func firstProblem(outcomes []Outcome) error {
	for _, o := range outcomes {
		if o.Problem != nil {
			return fmt.Errorf("%s: %w", o.Title, o.Problem)
		}
	}
	return nil
}

func fetch(ctx context.Context, client *http.Client, address string) ([]byte, error) {
	req, err := http.NewRequestWithContext(ctx, http.MethodGet, address, nil)
	if err != nil {
		return nil, err
	}
	resp, err := client.Do(req)
	if err != nil {
		return nil, fmt.Errorf("%s: %s", req.URL.Host, web.Explain(err))
	}
	defer func() { _ = resp.Body.Close() }()
	for hop := resp; hop != nil; hop = hop.Request.Response {
		if hop.Request.URL.Scheme != "https" {
			return nil, fmt.Errorf("%s led to an address that is not encrypted", req.URL.Host)
		}
	}
	if resp.StatusCode != http.StatusOK {
		return nil, fmt.Errorf("%s answered %d", req.URL.Host, resp.StatusCode)
	}
	data, err := readAll(resp.Body)
	if err != nil && !errors.Is(err, errTooLarge) {
		err = fmt.Errorf("%s: %s", req.URL.Host, web.Explain(err))
	}
	return data, err
}

var errTooLarge = fmt.Errorf("it is larger than %d MiB", maxSize>>20)

func readAll(r io.Reader) ([]byte, error) {
	data, err := io.ReadAll(io.LimitReader(r, maxSize+1))
	if len(data) > maxSize {
		return nil, errTooLarge
	}
	return data, err
}

func readFile(name string) ([]byte, error) {
	f, err := os.Open(name)
	if err != nil {
		return nil, err
	}
	defer func() { _ = f.Close() }()
	return readAll(f)
}

// Copy caches in dir the lists found in from, or up to two folders below it.
// It fails if there is none, or if one is unusable; the others are still taken.
func Copy(from, dir string, now time.Time) ([]Outcome, error) {
	c, _ := readCache(dir) // a damaged one is replaced
	var outcomes []Outcome
	var names []string
	for _, s := range sources {
		outcome := c.takeFromDisk(s, from, now)
		outcomes = append(outcomes, c.conclude(s, outcome, now))
		names = append(names, s.file)
	}
	problem := hint.With(firstProblem(outcomes), "get that file again, or take it out of the folder")
	if !anyNew(outcomes) {
		return nil, cmp.Or(problem, hint.New("there is no site list in "+from, "name a folder that holds any of "+strings.Join(names, ", ")))
	}
	if err := c.save(dir); err != nil {
		return nil, fmt.Errorf("save the site lists: %w", err)
	}
	return outcomes, problem
}

func (c *cache) takeFromDisk(s source, from string, now time.Time) (o Outcome) {
	for _, pattern := range []string{"", "*/", "*/*/"} {
		matches, _ := fs.Glob(os.DirFS(from), pattern+s.file) // the pattern is well-formed
		for _, match := range matches {
			name := filepath.Join(from, match)
			data, err := readFile(name)
			if err == nil {
				o.Dropped, err = c.take(s, data, now, min(1, c.Copies[s.file].Entries))
			}
			if err == nil {
				return Outcome{From: Disk, Dropped: o.Dropped}
			}
			o.Problem = fmt.Errorf("%s is not used: %w", name, err)
		}
	}
	return o
}
