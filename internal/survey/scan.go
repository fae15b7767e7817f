package survey

import (
	"context"
	"errors"
	"maps"
	"time"

	"keyturn/discovery"
	"keyturn/internal/catalog"
	"keyturn/internal/details"
	"keyturn/internal/ledger"
	"keyturn/internal/plain"
	"keyturn/internal/site"
	"keyturn/internal/web"
	"keyturn/vault"
)

const (
	cacheLife = 7 * plain.Day
	// retryUnknown keeps a dead site from delaying every step of one process that touches it.
	retryUnknown = 5 * time.Minute
	// saveEvery bounds both a scan's writes and what a crash can cost it.
	saveEvery = 20 * time.Second
)

// ScanNotice tells the user what a scan discloses.
const ScanNotice = "keyturn asks each of your sites for a few public addresses, to learn what it supports. " +
	"Each site sees your IP address; no username or password is sent."

func (s *Survey) checker() *discovery.Checker {
	n := s.Net
	return &discovery.Checker{Dial: n.Dial, Roots: n.Authorities(), Proxy: n.Proxy, Timeout: n.Timeout, UserAgent: n.UserAgent, Offline: n.Offline, Pause: s.Pause}
}

// Checked is what a site answered, with what the site lists add.
type Checked struct {
	*vault.Site
	Listing catalog.Listing
}

// Check asks about any addresses, without the cache, and returns the verdicts
// in the same order.
func (s *Survey) Check(ctx context.Context, addresses []string, progress ledger.Progress) ([]Checked, error) {
	sites, done, lists := make([]Checked, len(addresses)), 0, s.Ledger.Lists()
	err := s.checker().Scan(ctx, addresses, func(i int, r discovery.Report) {
		origin, _ := site.Parse(addresses[i]) // the report explains an address that is none
		found := catalog.WithLists(toSite(r, s.Ledger.Clock.Now()), origin.Host, lists)
		sites[i] = Checked{found, catalog.ListingOf(found, origin.Host, lists)}
		done++
		if progress != nil {
			progress(done, len(addresses))
		}
	})
	return sites, err
}

// Scan asks every site whose verdicts are missing, unknown or over a week old,
// or with refresh every site. View shows each verdict as soon as it is in.
func (s *Survey) Scan(ctx context.Context, refresh bool, progress ledger.Progress) error {
	if s.Net.Offline {
		return web.ErrOffline
	}
	v, err := s.Ledger.View()
	if err != nil {
		return err
	}
	return s.ScanAccounts(ctx, v.Items, refresh, progress)
}

// Discover makes sure that one account's site has been asked, and returns the
// account. Offline, the cache has to do.
func (s *Survey) Discover(ctx context.Context, id string) (catalog.Item, error) {
	it, err := s.Ledger.Item(id)
	if err != nil {
		return it, err
	}
	if err := s.ScanAccounts(ctx, []catalog.Item{it}, false, nil); err != nil {
		return it, err
	}
	return s.Ledger.Item(id)
}

// ScanAccounts is Scan for some accounts. Offline, it does nothing.
func (s *Survey) ScanAccounts(ctx context.Context, items []catalog.Item, refresh bool, progress ledger.Progress) error {
	origins, err := s.toAsk(items, refresh)
	if err != nil || len(origins) == 0 || s.Net.Offline {
		return err
	}
	if progress == nil {
		progress = func(int, int) {}
	}
	progress(0, len(origins))

	// Saving runs beside the scan, which a slow disk then cannot hold up.
	finished, saved := make(chan struct{}), make(chan error)
	go func() {
		for {
			select {
			case <-time.After(saveEvery):
				_ = s.saveSites() // the last save tries again, and reports
			case <-finished:
				saved <- s.saveSites()
				return
			}
		}
	}()
	done := 0
	err = s.checker().Scan(ctx, origins, func(i int, r discovery.Report) {
		s.Ledger.NoteSite(origins[i], toSite(r, s.Ledger.Clock.Now()))
		s.asked.Store(origins[i], true)
		done++
		progress(done, len(origins))
	})
	close(finished)
	return errors.Join(err, <-saved)
}

// saveSites writes the verdicts that a scan has noted.
func (s *Survey) saveSites() error {
	batch := s.Ledger.UnsavedSites()
	if len(batch) == 0 {
		return nil
	}
	err := s.Ledger.Update(func(c *vault.Contents) error {
		if c.Sites == nil {
			c.Sites = map[string]*vault.Site{}
		}
		// Approvals are checked against the old verdicts as well as the new.
		LapseApprovals(c)
		maps.Copy(c.Sites, batch)
		LapseApprovals(c)
		details.ForgetUnusedSites(c)
		return nil
	})
	if err == nil {
		s.Ledger.SitesSaved(batch)
	}
	return err
}

func (s *Survey) toAsk(items []catalog.Item, refresh bool) (origins []string, err error) {
	known, err := s.Ledger.Sites()
	if err != nil {
		return nil, err
	}
	now, seen := s.Ledger.Clock.Now(), map[string]bool{}
	for _, it := range items {
		origin := it.Origin.String()
		if !it.OnWeb() || seen[origin] {
			continue
		}
		seen[origin] = true
		cached := known(origin)
		_, asked := s.asked.Load(origin)
		if refresh || cached == nil {
			origins = append(origins, origin)
			continue
		}
		age := now.Sub(cached.Checked)
		worthRetrying := hasUnknown(cached) && (!asked || age > retryUnknown)
		if age.Abs() > cacheLife || untraced(it.Origin, cached) || worthRetrying {
			origins = append(origins, origin)
		}
	}
	return origins, nil
}

func hasUnknown(s *vault.Site) bool {
	return s.Change.Status == catalog.Unknown || s.Passkeys.Status == catalog.Unknown || s.SAPI.Status == catalog.Unknown
}

func toSite(r discovery.Report, now time.Time) *vault.Site {
	verdict := func(status discovery.Status, source discovery.Source, reason string) vault.Verdict {
		return vault.Verdict{Status: string(status), Source: string(source), Reason: reason}
	}
	c, p, a := r.ChangePassword, r.Passkeys, r.SAPI
	return &vault.Site{
		Checked: now,
		Change:  verdict(c.Status, c.Source, c.Reason), ChangeURL: c.URL, ChangeTarget: c.Target,
		Passkeys: verdict(p.Status, p.Source, p.Reason), Enroll: p.Enroll, Manage: p.Manage, PRFUsageDetails: p.PRFUsageDetails,
		SAPI: verdict(a.Status, a.Source, a.Reason), SAPIOrigin: a.Origin, APIBase: a.APIBase, PolicyEndpoint: a.PolicyEndpoint, Channels: a.Channels,
		ChannelInstructions: a.ChannelInstructions, ChannelTimelines: a.ChannelTimelines, ChannelNotes: a.ChannelNotes,
	}
}
