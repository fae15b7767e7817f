// Package bitwarden reads and changes a Bitwarden vault through bw. What bw
// prints includes TOTP seeds and passkeys: none of it is kept or quoted.
package bitwarden

import (
	"bytes"
	"context"
	"encoding/base64"
	"encoding/json"
	"errors"
	"io"
	"strings"
	"time"

	"keyturn/internal/hint"
	"keyturn/internal/manager"
	"keyturn/internal/manager/program"
	"keyturn/internal/plain"
)

var (
	errSignedOut = hint.New("bw is not signed in", `run "bw login", and try again`)
	errReply     = hint.New("bw did not print what was asked for", `check that "bw list items" works, and update bw`)
	errHidden    = hint.New("the organisation hides this item's password, so a write could not be checked", "ask its owner to change it, or to let you see it")
	errReadOnly  = hint.New("you may not edit this item", "ask the organisation's owner to change it, or to let you edit it")
	errNotKept   = hint.New("the server did not keep the new password", "sync again, or change it in Bitwarden yourself")
)

// Vault is the vault that bw is signed in to.
type Vault struct {
	// Session is the key of an unlocked session, at first the inherited
	// BW_SESSION: unlocking again would end the one in the user's shell.
	Session string

	signedIn bool
}

// item is the part of an item that says whether it can be linked.
type item struct {
	ID, OrganizationID string
	CreationDate       time.Time
	PasswordHistory    []struct{}
	Login              *struct{ Password *string }
}

func (it item) hidden() bool {
	return it.OrganizationID != "" && it.Login != nil && it.Login.Password == nil
}

func (it item) holds(password string) bool {
	return it.Login != nil && it.Login.Password != nil && *it.Login.Password == password
}

// checkSignedIn returns an error unless bw has an account.
func (v *Vault) checkSignedIn(ctx context.Context) error {
	if v.signedIn {
		return nil
	}
	out, err := v.run(ctx, program.Call{Args: []string{"status"}})
	var reply struct{ Status string }
	switch {
	case err != nil:
		return err
	case json.Unmarshal(out, &reply) != nil:
		return errReply
	case reply.Status == "unauthenticated":
		return errSignedOut
	}
	v.signedIn = true
	return nil
}

// Unlock implements manager.Unlocker.
func (v *Vault) Unlock(ctx context.Context, secret string) error {
	const variable = "KEYTURN_BW_PASSWORD"
	if secret == "" {
		return manager.ErrWrongSecret
	}
	out, err := v.run(ctx, program.Call{Args: []string{"unlock", "--raw", "--passwordenv", variable}, Env: []string{variable + "=" + secret}, Secrets: []string{secret}})
	switch {
	case program.Said(err, "master password"), program.Said(err, "decrypt"), program.Said(err, "Decrypt"):
		return manager.ErrWrongSecret
	case err != nil:
		return err
	}
	v.Session = strings.TrimSpace(string(out))
	return nil
}

// List implements manager.Manager.
func (v *Vault) List(ctx context.Context, _ manager.Request) (listing manager.Listing, err error) {
	if v.Session == "" {
		if err := v.checkSignedIn(ctx); err != nil {
			return listing, err
		}
		return listing, manager.ErrLocked
	}
	if err := v.sync(ctx); err != nil {
		return listing, err
	}
	out, err := v.run(ctx, program.Call{Args: []string{"list", "items"}})
	if err != nil {
		return listing, err
	}
	var items []item
	if json.Unmarshal(out, &items) != nil {
		return listing, errReply
	}
	if len(items) == 0 {
		return listing, nil
	}
	listing.Logins, err = manager.ReadExport(io.MultiReader(strings.NewReader(`{"encrypted":false,"items":`), bytes.NewReader(out), strings.NewReader("}")))
	byID := make(map[string]item, len(items))
	for _, it := range items {
		if byID[it.ID] = it; it.hidden() {
			listing.Unreadable = append(listing.Unreadable, it.ID)
		}
	}
	for i, login := range listing.Logins {
		// A password that has never been replaced is as old as its item.
		if it := byID[login.Item]; !login.Dated && len(it.PasswordHistory) == 0 && !it.CreationDate.IsZero() {
			listing.Logins[i].Modified = it.CreationDate
		}
	}
	if n := len(listing.Unreadable); n > 0 {
		listing.Advice = "Left out " + plain.Count(n, "shared item") + " whose password is empty or hidden from you: the organisation's owner can show it"
	}
	listing.Others = len(items) - len(listing.Logins) - len(listing.Unreadable)
	return listing, err
}

// Replace implements manager.Manager. It starts from the copy that List has
// fetched: the server refuses the edit if that is out of date.
func (v *Vault) Replace(ctx context.Context, id, expected, next string) error {
	err := v.replace(ctx, id, expected, next)
	if program.Said(err, "out of date") {
		if err = v.sync(ctx); err == nil {
			err = v.replace(ctx, id, expected, next)
		}
	}
	return err
}

func (v *Vault) replace(ctx context.Context, id, expected, next string) error {
	if v.Session == "" {
		return manager.ErrLocked
	}
	whole, err := v.run(ctx, program.Call{Args: []string{"get", "item", "--", id}})
	var before, after item
	switch {
	case program.Said(err, "Not found"):
		return manager.ErrGone
	case err != nil:
		return err
	case json.Unmarshal(whole, &before) != nil:
		return errReply
	case before.hidden():
		return errHidden
	case before.holds(next):
		return nil
	case !before.holds(expected):
		return manager.ErrEdited
	}
	if whole, err = withPassword(whole, next); err != nil {
		return errReply
	}
	encoded := base64.StdEncoding.EncodeToString(whole)
	// The reply is the item as the server has stored it.
	reply, err := v.run(ctx, program.Call{Args: []string{"edit", "item", "--", id}, Stdin: encoded, Secrets: []string{encoded, next, expected}, Writes: true})
	switch {
	case program.Said(err, "permission"):
		return errReadOnly
	case err != nil:
		return err
	case json.Unmarshal(reply, &after) != nil || !after.holds(next):
		return errNotKept
	}
	return nil
}

// withPassword edits generic JSON, because bw erases whatever an item is sent without.
func withPassword(whole []byte, password string) ([]byte, error) {
	var fields, login map[string]json.RawMessage
	err := json.Unmarshal(whole, &fields)
	if err == nil {
		err = json.Unmarshal(fields["login"], &login)
	}
	if err == nil {
		login["password"], err = json.Marshal(password)
	}
	if err == nil {
		fields["login"], err = json.Marshal(login)
	}
	if err != nil {
		return nil, err
	}
	return json.Marshal(fields)
}

// sync fetches the vault: bw lists its local copy, however old.
func (v *Vault) sync(ctx context.Context) error {
	_, err := v.run(ctx, program.Call{Args: []string{"sync", "--force"}})
	if _, failed := errors.AsType[*program.Failure](err); failed {
		return hint.With(err, `check the network, and that "bw sync" works`)
	}
	return err
}

func (v *Vault) run(ctx context.Context, call program.Call) (out []byte, err error) {
	if call.Program, err = program.Find("bw"); err != nil {
		return nil, err
	}
	// Without BW_NOINTERACTION a locked vault prompts, and exits 0 at the end of input.
	call.Env = append(call.Env, "BW_NOINTERACTION=true", "BW_SESSION="+v.Session, "BW_RESPONSE=", "BW_QUIET=", "BW_CLEANEXIT=", "NODE_NO_WARNINGS=1")
	call.Secrets = append(call.Secrets, v.Session)
	out, err = call.Run(ctx)
	switch {
	case program.Said(err, "not logged in"):
		v.signedIn = false
		return nil, errSignedOut
	case program.Said(err, "Vault is locked"):
		v.Session, v.signedIn = "", true
		return nil, manager.ErrLocked
	}
	return out, err
}
