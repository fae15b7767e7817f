package rotation

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"time"

	"keyturn/discovery"
	"keyturn/internal/audit"
	"keyturn/internal/plain"
	"keyturn/internal/site"
	"keyturn/internal/web"
	"keyturn/vault"
)

const (
	supported = string(discovery.Supported)
	absent    = string(discovery.Absent)
	unknown   = string(discovery.Unknown)

	cacheLife = 7 * plain.Day
	// retryUnknown keeps a dead site from delaying every step of one process that touches it.
	retryUnknown = 5 * time.Minute
	// saveEvery bounds both a scan's writes and what a crash can cost it.
	saveEvery = 20 * time.Second
)

// ScanNotice tells the user what a scan discloses.
const ScanNotice = "keyturn asks each of your sites for a few public addresses, to learn what it supports. " +
	"Each site sees your IP address; no username or password is sent."

func (s *Service) checker() *discovery.Checker {
	n := s.Net
	return &discovery.Checker{Dial: n.Dial, Roots: n.Authorities(), Proxy: n.Proxy, Timeout: n.Timeout, UserAgent: n.UserAgent, Offline: n.Offline}
}

// Check asks about any addresses, without the cache, and returns the verdicts
// in the same order.
func (s *Service) Check(ctx context.Context, addresses []string, progress Progress) ([]*vault.Site, error) {
	sites, done, lists := make([]*vault.Site, len(addresses)), 0, s.siteLists()
	err := s.checker().Scan(ctx, addresses, func(i int, r discovery.Report) {
		origin, _ := site.Parse(addresses[i]) // the report explains an address that is none
		sites[i] = withLists(toSite(r, s.Clock.Now()), origin.Host, lists)
		if done++; progress != nil {
			progress(done, len(addresses))
		}
	})
	return sites, err
}

// Scan asks every site whose verdicts are missing, unknown or over a week old,
// or with refresh every site. View shows each verdict as soon as it is in.
func (s *Service) Scan(ctx context.Context, refresh bool, progress Progress) error {
	if s.Net.Offline {
		return web.ErrOffline
	}
	v, err := s.View()
	if err != nil {
		return err
	}
	return s.scan(ctx, v.Items, refresh, progress)
}

// Discover makes sure that one account's site has been asked, and returns the
// account. Offline, the cache has to do.
func (s *Service) Discover(ctx context.Context, id string) (Item, error) {
	it, err := s.item(id)
	if err != nil {
		return it, err
	}
	if err := s.scan(ctx, []Item{it}, false, nil); err != nil {
		return it, err
	}
	return s.item(id)
}

func (s *Service) scan(ctx context.Context, items []Item, refresh bool, progress Progress) error {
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
				_ = s.saveVerdicts() // the last save tries again, and reports
			case <-finished:
				saved <- s.saveVerdicts()
				return
			}
		}
	}()
	done := 0
	err = s.checker().Scan(ctx, origins, func(i int, r discovery.Report) {
		s.mu.Lock()
		if s.unsaved == nil {
			s.unsaved, s.asked = map[string]*vault.Site{}, map[string]bool{}
		}
		s.unsaved[origins[i]], s.asked[origins[i]] = toSite(r, s.Clock.Now()), true
		s.mu.Unlock()
		done++
		progress(done, len(origins))
	})
	close(finished)
	return errors.Join(err, <-saved)
}

func (s *Service) toAsk(items []Item, refresh bool) (origins []string, err error) {
	c, err := s.load()
	if err != nil {
		return nil, err
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	now, seen := s.Clock.Now(), map[string]bool{}
	for _, it := range items {
		origin := it.Origin.String()
		if !it.OnWeb() || seen[origin] {
			continue
		}
		seen[origin] = true
		cached := cmp.Or(s.unsaved[origin], c.Sites[origin])
		if refresh || cached == nil || now.Sub(cached.Checked).Abs() > cacheLife || untraced(it.Origin, cached) ||
			hasUnknown(cached) && (!s.asked[origin] || now.Sub(cached.Checked) > retryUnknown) {
			origins = append(origins, origin)
		}
	}
	return origins, nil
}

func hasUnknown(s *vault.Site) bool {
	return s.Change.Status == unknown || s.Passkeys.Status == unknown || s.SAPI.Status == unknown
}

func (s *Service) saveVerdicts() error {
	s.mu.Lock()
	batch := maps.Clone(s.unsaved)
	s.mu.Unlock()
	if len(batch) == 0 {
		return nil
	}
	err := s.Vault.Update(func(c *vault.Contents) error {
		if c.Sites == nil {
			c.Sites = map[string]*vault.Site{}
		}
		lapseApprovals(c) // format 1 kept them while the API was elsewhere
		maps.Copy(c.Sites, batch)
		lapseApprovals(c)
		forgetUnusedSites(c)
		return nil
	})
	if err == nil {
		s.mu.Lock()
		defer s.mu.Unlock()
		maps.DeleteFunc(s.unsaved, func(origin string, found *vault.Site) bool { return batch[origin] == found })
	}
	return err
}

func forgetUnusedSites(c *vault.Contents) {
	used := make(map[string]bool, len(c.Accounts))
	for _, a := range c.Accounts {
		used[audit.Identify(a).Origin.String()] = true
	}
	maps.DeleteFunc(c.Sites, func(origin string, _ *vault.Site) bool { return !used[origin] })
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
