package keyring

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"

	"keyturn/internal/hint"
	"keyturn/internal/manager"
	"keyturn/internal/plain"
)

const loginKeychain = "login.keychain"

var errKeychainItem = hint.New("the security tool cannot update this keychain item", "change its password in Keychain Access")

// keychain is the macOS login keychain, as the security tool shows it.
type keychain struct {
	run   func(ctx context.Context, input string, args ...string) (stdout, stderr string, err error)
	known *sync.Map
}

// list reads each secret at most once for each version of its item, because
// every read may show a prompt. Listing.Ignored carries to the next launch the
// items that were refused, and those that hold no password.
func (k keychain) list(ctx context.Context, r manager.Request) (manager.Listing, error) {
	items, err := k.dump(ctx)
	if err != nil {
		return manager.Listing{}, err
	}
	var listing manager.Listing
	reader := secretReader{keychain: k, request: r}
	refusals := 0
	for _, item := range items {
		if item["svce"] == ownService {
			continue
		}
		login, isWeb := item.login()
		if !isWeb {
			listing.Others++
			continue
		}
		password, result := reader.password(ctx, item, login)
		switch result {
		case passwordRead:
			login.Password = password
			k.known.Store(login.Item, login)
			listing.Logins = append(listing.Logins, login)
		case notAPassword:
			listing.Others++
			listing.Skipped = append(listing.Skipped, login.Item)
			listing.Ignored = append(listing.Ignored, item.marker(result))
		case accessRefused:
			refusals++
			listing.Unreadable = append(listing.Unreadable, login.Item)
			listing.Ignored = append(listing.Ignored, item.marker(result))
		case notAsked:
			listing.Unreadable = append(listing.Unreadable, login.Item)
		}
	}
	if refusals > 0 {
		listing.Advice = "macOS did not allow reading " + plain.Count(refusals, "password") + `: "keyturn link keyring" asks again`
	}
	return listing, ctx.Err()
}

// A readResult says what came of wanting an item's secret.
type readResult string

const (
	passwordRead readResult = "read"
	notAPassword readResult = "other"
	// accessRefused covers a prompt that was denied, cancelled or not answered.
	accessRefused readResult = "refused"
	// notAsked means that no prompt was shown, so trying again disturbs nobody.
	notAsked readResult = "not asked"
)

// marker records a result for this version of the item.
func (item keychainItem) marker(result readResult) string {
	return string(result) + ":" + digest(item.name(), item["mdat"])
}

// secretReader reads the secrets of one listing.
type secretReader struct {
	keychain
	request manager.Request
	// userAway is set once a prompt has gone unanswered. No more are shown.
	userAway bool
}

func (r *secretReader) password(ctx context.Context, item keychainItem, login manager.Login) (string, readResult) {
	last, _ := r.known.Load(login.Item)
	known, _ := last.(manager.Login)
	unchanged := !known.Modified.IsZero() && known.Modified.Equal(login.Modified)
	switch {
	case unchanged:
		return known.Password, passwordRead
	case slices.Contains(r.request.Ignored, item.marker(notAPassword)):
		return "", notAPassword
	case slices.Contains(r.request.Ignored, item.marker(accessRefused)), r.userAway:
		return "", accessRefused
	case r.request.NoPrompts:
		return "", notAsked
	}
	secret, err := r.read(ctx, item)
	if err != nil {
		r.userAway = errors.Is(err, context.DeadlineExceeded)
		if cannotPrompt(err) {
			return "", notAsked
		}
		return "", accessRefused
	}
	password, isPassword := passwordIn(secret)
	if !isPassword {
		return "", notAPassword
	}
	return password, passwordRead
}

// cannotPrompt recognises the failure of a session that has no screen, as over
// SSH. The tool exits with the low byte of errSecInteractionNotAllowed.
func cannotPrompt(err error) bool {
	const interactionNotAllowed = 36
	var exit interface{ ExitCode() int }
	return errors.As(err, &exit) && exit.ExitCode() == interactionNotAllowed
}

func (k keychain) replace(ctx context.Context, name, expected, next string) error {
	items, err := k.dump(ctx)
	if err != nil {
		return err
	}
	i := slices.IndexFunc(items, func(item keychainItem) bool { return item.name() == name })
	if i < 0 {
		return manager.ErrGone
	}
	k.known.Delete(name)
	return compareAndSwap(
		func() (string, error) { return k.read(ctx, items[i]) },
		func(secret string) error { return k.write(ctx, items[i], secret) },
		expected, next)
}

func (k keychain) dump(ctx context.Context) ([]keychainItem, error) {
	out, _, err := k.run(ctx, "", "dump-keychain", loginKeychain)
	if err != nil {
		return nil, hint.With(fmt.Errorf("read the login keychain: %w", err), "check that it opens in Keychain Access")
	}
	return parseKeychain(out), nil
}

// read uses -g rather than -w, whose hexadecimal cannot be told from a password.
func (k keychain) read(ctx context.Context, item keychainItem) (string, error) {
	out, log, err := k.run(ctx, "", slices.Concat([]string{"find-internet-password", "-g"}, item.selector(), []string{loginKeychain})...)
	if err != nil {
		return "", hint.Also(manager.ErrWithheld, err)
	}
	// The tool takes the first match, which may be another item.
	if found := parseKeychain(out); len(found) != 1 || found[0].name() != item.name() {
		return "", errKeychainItem
	}
	for line := range strings.Lines(log) {
		if value, ok := strings.CutPrefix(line, "password: "); ok {
			return keychainValue(value), nil
		}
	}
	return "", manager.ErrWithheld
}

// write gives the command on standard input, which keeps the secret out of argv.
func (k keychain) write(ctx context.Context, item keychainItem, secret string) error {
	escape := strings.NewReplacer(`\`, `\\`, `"`, `\"`)
	command := "add-internet-password -U"
	for _, arg := range append(item.selector(), "-w", secret, loginKeychain) {
		command += ` "` + escape.Replace(arg) + `"`
	}
	// The tool reads short lines. It supplies a label and a type of its own
	// where there is none, and would then add an item instead of updating.
	fitsOneLine := !strings.ContainsAny(command, lineEnds) && len(command) <= 4000
	hasLabelAndType := item["labl"] != "" && item["atyp"] != ""
	if !fitsOneLine || !hasLabelAndType {
		return errKeychainItem
	}
	if _, _, err := k.run(ctx, command+"\n", "-i"); err != nil {
		return manager.ErrWithheld
	}
	return nil
}
