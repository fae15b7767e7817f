package bitwarden

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"maps"
	"slices"
	"strings"

	"keyturn/internal/manager"
	"keyturn/internal/manager/program"
	"keyturn/internal/plain"
)

// mostLookups bounds the items that one listing asks bw about, at seconds each.
const mostLookups = 5

// List implements manager.Manager.
func (v *Vault) List(ctx context.Context, r manager.Request) (manager.Listing, error) {
	identity, err := v.identity(ctx)
	if err != nil {
		return manager.Listing{}, err
	}
	listing, err := v.list(ctx, r.Known)
	listing.Identity = identity
	return listing, err
}

func (v *Vault) list(ctx context.Context, known map[string]manager.Login) (manager.Listing, error) {
	if v.Session == "" {
		return manager.Listing{}, manager.ErrLocked
	}
	if err := v.sync(ctx); err != nil {
		return manager.Listing{}, err
	}
	items, err := v.items(ctx)
	if err != nil {
		return manager.Listing{}, err
	}
	archived, unaccounted, err := v.trace(ctx, missing(slices.Sorted(maps.Keys(known)), items))
	if err != nil {
		return manager.Listing{}, err
	}
	return listingOf(append(items, archived...), unaccounted, known)
}

// items runs "bw list items".
func (v *Vault) items(ctx context.Context, flags ...string) ([]item, error) {
	out, err := v.run(ctx, program.Call{Args: append([]string{"list", "items"}, flags...)})
	if err != nil {
		return nil, err
	}
	var wholes []json.RawMessage
	if json.Unmarshal(out, &wholes) != nil {
		return nil, errReply
	}
	items := make([]item, len(wholes))
	for i, whole := range wholes {
		if json.Unmarshal(whole, &items[i]) != nil {
			return nil, errReply
		}
		items[i].whole = whole
	}
	return items, nil
}

// missing returns those of ids that items lack.
func missing(ids []string, items []item) []string {
	listed := make(map[string]bool, len(items))
	for _, it := range items {
		listed[it.ID] = true
	}
	return slices.DeleteFunc(slices.Clone(ids), func(id string) bool { return listed[id] })
}

// trace finds out what became of linked items that bw did not list. It leaves out
// archived ones, and those that do not decrypt, as silently as deleted ones. An
// item is unaccounted for unless it is in the trash, or bw says that there is none.
func (v *Vault) trace(ctx context.Context, ids []string) (archived []item, unaccounted []string, err error) {
	if len(ids) == 0 {
		return nil, nil, nil
	}
	trashed, err := v.items(ctx, "--trash")
	if err != nil {
		return nil, nil, err
	}
	ids = missing(ids, trashed)
	if len(ids) == 0 {
		return nil, nil, nil
	}
	archived, err = v.items(ctx, "--archived")
	if err != nil && !program.StderrHas(err, "unknown option") { // an older bw has no archive
		return nil, nil, err
	}
	archived = slices.DeleteFunc(archived, func(it item) bool { return !slices.Contains(ids, it.ID) })

	for i, id := range missing(ids, archived) {
		if i >= mostLookups {
			unaccounted = append(unaccounted, id)
			continue
		}
		_, err := v.run(ctx, program.Call{Args: []string{"get", "item", "--", id}})
		_, refused := errors.AsType[*program.Failure](err)
		switch {
		case program.StderrHas(err, "Not found"):
		case err == nil, refused:
			unaccounted = append(unaccounted, id)
		default:
			return nil, nil, err
		}
	}
	return archived, unaccounted, nil
}

func listingOf(items []item, unaccounted []string, known map[string]manager.Login) (manager.Listing, error) {
	var hidden, undecrypted, ids []string
	var readable []item
	byID := make(map[string]item, len(items))
	for _, it := range items {
		ids = append(ids, it.ID)
		byID[it.ID] = it
		switch {
		case it.hidden():
			hidden = append(hidden, it.ID)
		case it.undecrypted():
			undecrypted = append(undecrypted, it.ID)
		default:
			readable = append(readable, it)
		}
	}
	listing, err := readAsExport(readable)
	if err != nil {
		return manager.Listing{}, err
	}
	for i := range listing.Logins {
		login := &listing.Logins[i]
		it := byID[login.Item]
		// A password that has never been replaced is as old as its item.
		if !login.Dated && len(it.PasswordHistory) == 0 && !it.CreationDate.IsZero() {
			login.Modified = it.CreationDate
		}
		// A text that does not decrypt looks like one that was removed.
		login.URL = cmp.Or(login.URL, known[it.ID].URL)
		login.Username = cmp.Or(login.Username, known[it.ID].Username)
	}
	unreadable := slices.Concat(listing.Unreadable, undecrypted, unaccounted)
	listing.Unreadable = slices.Concat(hidden, unreadable)
	listing.Advice = advice(len(hidden), len(unreadable))
	listing.SkipOthers(ids)
	return listing, nil
}

func readAsExport(items []item) (manager.Listing, error) {
	if len(items) == 0 {
		return manager.Listing{}, nil
	}
	export := bytes.NewBufferString(`{"encrypted":false,"items":[`)
	for i, it := range items {
		if i > 0 {
			export.WriteByte(',')
		}
		export.Write(it.whole)
	}
	export.WriteString("]}")
	return manager.ReadExport(export)
}

func advice(hidden, unreadable int) string {
	var sentences []string
	if hidden > 0 {
		sentences = append(sentences, "Left out "+plain.Count(hidden, "shared entry")+" whose password is empty or hidden from you: the organisation's owner can show it")
	}
	if unreadable > 0 {
		sentences = append(sentences, "Could not read "+plain.Count(unreadable, "entry")+": check in Bitwarden that each opens, and sync again")
	}
	return strings.Join(sentences, ". ")
}
