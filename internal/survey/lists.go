package survey

import (
	"context"
	"errors"

	"keyturn/internal/sitedata"
	"keyturn/internal/web"
)

// ListsNotice tells the user what fetching the site lists does.
const ListsNotice = "Few sites publish their change page, so keyturn can use public lists of change pages, password rules and " +
	"passkey sites. They are downloaded whole from " + sitedata.Host + ", which learns nothing about your accounts."

// LoadLists starts using the cached site lists, if there are any.
func (s *Survey) LoadLists() error {
	lists, err := sitedata.Load(s.ListsDir)
	s.Ledger.UseLists(lists)
	return err
}

// UpdateLists fetches the site lists, from a folder if one is given, and starts using them.
func (s *Survey) UpdateLists(ctx context.Context, from string) (err error) {
	switch {
	case s.ListsDir == "":
		err = errors.New("the site lists cannot be fetched here")
	case from != "":
		err = sitedata.Copy(from, s.ListsDir)
	case s.Net.Offline:
		err = web.ErrOffline
	default:
		err = sitedata.Download(ctx, s.Net.Client(), s.ListsDir)
	}
	if err != nil {
		return err
	}
	return s.LoadLists()
}
