package audit

import (
	"bufio"
	"cmp"
	"context"
	"crypto/sha1"
	"errors"
	"fmt"
	"io"
	"net/http"
	"strconv"
	"strings"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"keyturn/internal/plain"
	"keyturn/internal/web"
	"keyturn/vault"
)

// PwnedPasswords is the public breach service.
const PwnedPasswords = "https://api.pwnedpasswords.com"

// BreachNotice tells the user what a breach check discloses.
const BreachNotice = "The breach check sends the first 5 of the 40 hex digits of each password's SHA-1 hash to the " +
	"Pwned Passwords service, which answers with every hash that starts so, padded with decoys. The match is made here. " +
	"No password, username or site leaves this machine; the service sees your IP address."

const (
	breachRecheck = 7 * plain.Day
	maxRange      = 1 << 20
	// giveUpAfter failures in a row spares a service that is down thousands more requests.
	giveUpAfter = 24
)

// Unchecked returns the passwords that are due for a breach check. One that
// was found stays found.
func Unchecked(c *vault.Contents, now time.Time) (passwords []string) {
	for _, a := range c.Accounts {
		if a.Password != "" && a.Checks.BreachCount == 0 && now.Sub(a.Checks.BreachChecked) > breachRecheck {
			passwords = append(passwords, a.Password)
		}
	}
	return passwords
}

// BreachService is a Pwned Passwords range API.
type BreachService struct {
	HTTP *http.Client
	URL  string
	// PauseFile, if set, keeps a wait that the service asks for between runs.
	PauseFile string
}

// Check returns how often each password has been seen. One that is missing
// from the result was not checked, and err says why.
func (s BreachService) Check(ctx context.Context, passwords []string, progress func(done, total int)) (seen map[string]int, err error) {
	ranges := map[string]map[string]string{} // prefix, then suffix, then password
	for _, password := range passwords {
		hash := fmt.Sprintf("%X", sha1.Sum([]byte(password)))
		if ranges[hash[:5]] == nil {
			ranges[hash[:5]] = map[string]string{}
		}
		ranges[hash[:5]][hash[5:]] = password
	}

	seen = map[string]int{}
	var mu sync.Mutex
	pause := keptPause(s.PauseFile)
	failures, count := 0, counter(len(ranges), progress)
	workers, ctx := errgroup.WithContext(ctx)
	workers.SetLimit(8)
	for prefix, wanted := range ranges {
		workers.Go(func() error {
			defer count()
			if ctx.Err() != nil {
				return ctx.Err()
			}
			counts, rangeErr := s.fetchAfterPause(ctx, prefix, pause)
			mu.Lock()
			defer mu.Unlock()
			if rangeErr == nil {
				failures = 0
				for suffix, password := range wanted {
					seen[password] = counts[suffix]
				}
			} else {
				failures++
				err = cmp.Or(err, rangeErr)
			}
			if _, putOff := errors.AsType[retryAfter](rangeErr); putOff {
				err = rangeErr
				return err
			}
			if failures >= giveUpAfter {
				return err
			}
			return nil
		})
	}
	if stopped := workers.Wait(); err == nil {
		err = stopped
	}
	return seen, err
}

func (s BreachService) fetch(ctx context.Context, prefix string) (map[string]int, error) {
	req, err := http.NewRequestWithContext(ctx, http.MethodGet, s.URL+"/range/"+prefix, nil)
	if err != nil {
		return nil, err
	}
	req.Header.Set("Add-Padding", "true")
	resp, err := s.HTTP.Do(req)
	if err != nil {
		return nil, errors.New(web.Explain(err))
	}
	defer func() { _ = resp.Body.Close() }()
	if resp.StatusCode != http.StatusOK {
		if wait, asked := retryAfterOf(resp); asked {
			return nil, wait
		}
		return nil, fmt.Errorf("the breach service answered %d", resp.StatusCode)
	}

	// Anything odd fails the whole range: a captive portal's page must not read as "not found".
	errOdd := errors.New("the breach service's reply is not a list of hashes")
	counts, body := map[string]int{}, &io.LimitedReader{R: resp.Body, N: maxRange}
	rows := bufio.NewScanner(body)
	for rows.Scan() {
		row := strings.TrimSpace(rows.Text())
		if row == "" {
			continue
		}
		suffix, number, _ := strings.Cut(row, ":")
		n, err := strconv.Atoi(number)
		if err != nil || n < 0 || len(suffix) != 35 {
			return nil, errOdd
		}
		suffix = strings.ToUpper(suffix)
		counts[suffix] = max(counts[suffix], n)
	}
	if err := rows.Err(); err != nil {
		return nil, errors.New(web.Explain(err))
	}
	if body.N == 0 || len(counts) == 0 {
		return nil, errOdd
	}
	return counts, nil
}
