package survey

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"keyturn/internal/sitedata"
	"keyturn/internal/web"
	"keyturn/vault"
)

// ListsNotice tells the user what fetching the site lists does.
const ListsNotice = "Few sites publish their change page, so keyturn can use public lists of change pages, password rules, passkey sites " +
	"and breached sites. They are downloaded whole from " + sitedata.Hosts + ", which learn nothing about your logins."

// LoadLists starts using the cached site lists, if there are any.
func (s *Survey) LoadLists() error {
	lists, err := sitedata.Load(s.ListsDir)
	s.Ledger.UseLists(lists)
	return err
}

// CanFetchLists reports whether the lists could be downloaded and kept.
func (s *Survey) CanFetchLists() bool { return s.ListsDir != "" && !s.Net.Offline }

// UpdateLists fetches every site list, from a folder if one is given, and
// starts using them. There may be outcomes beside an error.
func (s *Survey) UpdateLists(ctx context.Context, from string) ([]sitedata.Outcome, error) {
	switch {
	case s.ListsDir == "":
		return nil, errors.New("the site lists cannot be fetched here")
	case from != "":
		return s.use(sitedata.Copy(from, s.ListsDir, s.Ledger.Clock.Now()))
	case s.Net.Offline:
		return nil, web.ErrOffline
	}
	return s.download(ctx, true)
}

// ListsDue reports whether the user has agreed to monthly updates, and it is time for one.
func (s *Survey) ListsDue(settings vault.Settings) bool {
	return settings.ListUpdates == vault.Granted && s.CanFetchLists() && s.Ledger.Lists().Due(s.Ledger.Clock.Now())
}

// RenewLists fetches the lists that are missing or a month old. Call it only
// with the user's consent. The error names the first that it could not get.
func (s *Survey) RenewLists(ctx context.Context) error {
	outcomes, err := s.download(ctx, false)
	for _, o := range outcomes {
		if o.Problem != nil && err == nil {
			return fmt.Errorf("%s; keyturn tries again in a day", o.Warning())
		}
	}
	return err
}

func (s *Survey) download(ctx context.Context, every bool) ([]sitedata.Outcome, error) {
	client := s.Net.Client()
	defer client.CloseIdleConnections()
	return s.use(sitedata.Download(ctx, client, s.ListsDir, s.Ledger.Clock.Now(), every))
}

func (s *Survey) use(outcomes []sitedata.Outcome, err error) ([]sitedata.Outcome, error) {
	return outcomes, cmp.Or(err, s.LoadLists()) // even a failure is on record
}
