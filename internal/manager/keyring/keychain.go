package keyring

import (
	"context"
	"encoding/hex"
	"fmt"
	"net"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"keyturn/internal/hint"
	"keyturn/internal/manager"
)

const loginKeychain = "login.keychain"

var errKeychainItem = hint.New("the security tool cannot update this keychain item", "change its password in Keychain Access")

// keychain is the macOS login keychain, as the security tool shows it.
type keychain struct {
	run   func(ctx context.Context, input string, args ...string) (stdout, stderr string, err error)
	known *sync.Map
}

// keychainItem holds an item's attributes by their four-letter codes.
type keychainItem map[string]string

func (k keychain) list(ctx context.Context) (manager.Listing, error) {
	items, err := k.dump(ctx)
	if err != nil {
		return manager.Listing{}, err
	}
	var listing manager.Listing
	for _, item := range items {
		login, ok := item.login()
		if !ok {
			continue
		}
		last, _ := k.known.Load(login.Item)
		if known, ok := last.(manager.Login); ok && !known.Modified.IsZero() && known.Modified.Equal(login.Modified) {
			login.Password = known.Password
			listing.Logins = append(listing.Logins, login)
		} else if secret, err := k.read(ctx, item); err != nil {
			listing.Unreadable = append(listing.Unreadable, login.Item)
		} else if login.Password, ok = passwordIn(secret); ok {
			k.known.Store(login.Item, login)
			listing.Logins = append(listing.Logins, login)
		}
	}
	return listing, ctx.Err()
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
	return swap(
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
		return "", manager.ErrWithheld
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
	if strings.ContainsAny(command, lineEnds) || len(command) > 4000 || item["atyp"] == "" || item["labl"] == "" {
		return errKeychainItem
	}
	if _, _, err := k.run(ctx, command+"\n", "-i"); err != nil {
		return manager.ErrWithheld
	}
	return nil
}

func (item keychainItem) name() string {
	return digest(item["srvr"], item["port"], item["ptcl"], item["acct"], item["path"], item["sdmn"], item["atyp"], item["cdat"])
}

func (item keychainItem) login() (manager.Login, bool) {
	scheme := map[string]string{"htps": "https", "http": "http"}[item["ptcl"]]
	if scheme == "" {
		return manager.Login{}, false
	}
	host := item["srvr"]
	if item["port"] != "" {
		host = net.JoinHostPort(host, item["port"])
	}
	describe := gitLogin
	if item["atyp"] == "form" {
		describe = webLogin
	}
	login, ok := describe(scheme+"://"+host, item["acct"])
	login.Item, login.Collection = item.name(), loginKeychain
	login.Modified, _ = time.Parse("20060102150405Z\x00", item["mdat"])
	return login, ok
}

func (item keychainItem) selector() []string {
	args := []string{"-a", item["acct"], "-s", item["srvr"]}
	for _, option := range [][2]string{{"-r", "ptcl"}, {"-P", "port"}, {"-p", "path"}, {"-d", "sdmn"}, {"-t", "atyp"}, {"-l", "labl"}} {
		if value := item[option[1]]; value != "" {
			args = append(args, option[0], value)
		}
	}
	return args
}

// parseKeychain returns the internet passwords in the tool's output.
func parseKeychain(output string) []keychainItem {
	var items []keychainItem
	var item keychainItem
	for line := range strings.Lines(output) {
		line = strings.TrimSpace(line)
		if class, ok := strings.CutPrefix(line, "class: "); ok {
			if item = nil; class == `"inet"` {
				item = keychainItem{}
				items = append(items, item)
			}
		}
		head, value, ok := strings.Cut(line, ">=")
		if !ok || item == nil {
			continue
		}
		switch code, _, _ := strings.Cut(head, "<"); strings.Trim(code, `" `) {
		case "0x00000007":
			item["labl"] = keychainValue(value)
		case "port":
			number, _, _ := strings.Cut(value, " ")
			if port, err := strconv.ParseUint(number, 0, 16); err == nil && port != 0 {
				item["port"] = strconv.FormatUint(port, 10)
			}
		default:
			item[strings.Trim(code, `"`)] = keychainValue(value)
		}
	}
	return items
}

// keychainValue decodes <NULL>, "text" (in which nothing is escaped), or
// hexadecimal followed by a rendering for people.
func keychainValue(printed string) string {
	printed = strings.TrimSpace(printed)
	if digits, ok := strings.CutPrefix(printed, "0x"); ok {
		digits, _, _ = strings.Cut(digits, " ")
		value, _ := hex.DecodeString(digits)
		return string(value)
	}
	if text, ok := strings.CutPrefix(printed, `"`); ok {
		return strings.TrimSuffix(text, `"`)
	}
	return ""
}
