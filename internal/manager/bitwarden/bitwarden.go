// Package bitwarden reads and changes a Bitwarden vault through bw. What bw
// prints includes TOTP seeds and passkeys: none of it is kept or quoted.
package bitwarden

import (
	"context"
	"encoding/base64"
	"encoding/json"
	"errors"
	"strings"
	"time"

	"keyturn/internal/hint"
	"keyturn/internal/manager"
	"keyturn/internal/manager/program"
	"keyturn/vault"
)

var (
	errSignedOut   = hint.New("bw is not signed in", `run "bw login", and try again`)
	errReply       = hint.New("bw did not print what was asked for", `check that "bw list items" works, and update bw`)
	errHidden      = hint.New("the organisation hides this entry's password, so a write could not be checked", "ask its owner to change it, or to let you see it")
	errUndecrypted = hint.New("bw cannot decrypt the whole entry, so a write would erase part of it", "mend the entry in Bitwarden, and sync again")
	errReadOnly    = hint.New("you may not edit this entry", "ask the organisation's owner to change it, or to let you edit it")
	errNotKept     = hint.New("the server did not keep the new password", "sync again, or change it in Bitwarden yourself")
)

// Vault is the vault that bw is signed in to.
type Vault struct {
	// Session is the key of an unlocked session, at first the inherited
	// BW_SESSION: unlocking again would end the one in the user's shell.
	Session string

	// account is the one that bw was signed in to when Session was accountOf.
	account   *vault.StoreIdentity
	accountOf string
}

// item is the part of an item that says whether it can be linked.
type item struct {
	ID, OrganizationID string
	Name               string
	CreationDate       time.Time
	PasswordHistory    []struct{}
	Login              *struct{ Password *string }

	whole json.RawMessage
}

func (it item) hidden() bool {
	return it.OrganizationID != "" && it.Login != nil && it.Login.Password == nil
}

// undecrypted reports a login that bw could not open wholly. It leaves out each
// text that does not decrypt, and Bitwarden saves no item without a name.
func (it item) undecrypted() bool { return it.Login != nil && it.Name == "" }

func (it item) holds(password string) bool {
	return it.Login != nil && it.Login.Password != nil && *it.Login.Password == password
}

// identity returns the account that bw is signed in to. A session opens only
// one account, so bw is asked once for each.
func (v *Vault) identity(ctx context.Context) (vault.StoreIdentity, error) {
	if v.account != nil && v.Session != "" && v.Session == v.accountOf {
		return *v.account, nil
	}
	out, err := v.run(ctx, program.Call{Args: []string{"status"}})
	if err != nil {
		return vault.StoreIdentity{}, err
	}
	var reply struct{ Status, UserID, UserEmail string }
	if json.Unmarshal(out, &reply) != nil {
		return vault.StoreIdentity{}, errReply
	}
	if reply.Status == "unauthenticated" {
		return vault.StoreIdentity{}, errSignedOut
	}
	v.account, v.accountOf = &vault.StoreIdentity{ID: reply.UserID, Owner: reply.UserEmail}, v.Session
	return *v.account, nil
}

// Unlock implements manager.Unlocker.
func (v *Vault) Unlock(ctx context.Context, secret string) error {
	const variable = "KEYTURN_BW_PASSWORD"
	if secret == "" {
		return manager.ErrWrongSecret
	}
	out, err := v.run(ctx, program.Call{
		Args:    []string{"unlock", "--raw", "--passwordenv", variable},
		Env:     []string{variable + "=" + secret},
		Secrets: []string{secret},
	})
	switch {
	case program.StderrHas(err, "master password"), program.StderrHas(err, "decrypt"), program.StderrHas(err, "Decrypt"):
		return manager.ErrWrongSecret
	case err != nil:
		return err
	}
	v.Session = strings.TrimSpace(string(out))
	return nil
}

// Replace implements manager.Manager. It starts from the copy that List has
// fetched: the server refuses the edit if that is out of date.
func (v *Vault) Replace(ctx context.Context, id, expected, next string) error {
	err := v.replace(ctx, id, expected, next)
	if !program.StderrHas(err, "out of date") {
		return err
	}
	if err := v.sync(ctx); err != nil {
		return err
	}
	return v.replace(ctx, id, expected, next)
}

func (v *Vault) replace(ctx context.Context, id, expected, next string) error {
	if v.Session == "" {
		return manager.ErrLocked
	}
	whole, err := v.run(ctx, program.Call{Args: []string{"get", "item", "--", id}})
	var before, after item
	switch {
	case program.StderrHas(err, "Not found"):
		return manager.ErrGone
	case err != nil:
		return err
	case json.Unmarshal(whole, &before) != nil:
		return errReply
	case before.hidden():
		return errHidden
	case before.undecrypted():
		return errUndecrypted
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
	reply, err := v.run(ctx, program.Call{
		Args:    []string{"edit", "item", "--", id},
		Stdin:   encoded,
		Secrets: []string{encoded, next, expected},
		Writes:  true,
	})
	switch {
	case program.StderrHas(err, "permission"):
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
	if err := json.Unmarshal(whole, &fields); err != nil {
		return nil, err
	}
	if err := json.Unmarshal(fields["login"], &login); err != nil {
		return nil, err
	}
	var err error
	login["password"], err = json.Marshal(password)
	if err != nil {
		return nil, err
	}
	fields["login"], err = json.Marshal(login)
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
	case program.StderrHas(err, "not logged in"):
		v.account = nil
		return nil, errSignedOut
	case program.StderrHas(err, "Vault is locked"):
		v.Session = ""
		return nil, manager.ErrLocked
	}
	return out, err
}
