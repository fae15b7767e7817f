package keyring

import (
	"encoding/hex"
	"net"
	"strconv"
	"strings"
	"time"

	"keyturn/internal/manager"
)

// keychainItem holds an item's attributes by their four-letter codes: srvr is the
// server, ptcl the protocol, acct the username, atyp the kind of authentication,
// sdmn its realm, labl the label, svce the service, and cdat and mdat the times
// of creation and modification.
type keychainItem map[string]string

// name identifies the item across launches and changes of password.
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

// selector returns the tool's options that match this item.
func (item keychainItem) selector() []string {
	args := []string{"-a", item["acct"], "-s", item["srvr"]}
	for _, option := range [][2]string{{"-r", "ptcl"}, {"-P", "port"}, {"-p", "path"}, {"-d", "sdmn"}, {"-t", "atyp"}, {"-l", "labl"}} {
		if value := item[option[1]]; value != "" {
			args = append(args, option[0], value)
		}
	}
	return args
}

// parseKeychain returns the passwords, internet and generic, in the tool's output.
func parseKeychain(output string) []keychainItem {
	var items []keychainItem
	var item keychainItem
	for line := range strings.Lines(output) {
		line = strings.TrimSpace(line)
		if class, ok := strings.CutPrefix(line, "class: "); ok {
			item = nil
			if class == `"inet"` || class == `"genp"` {
				item = keychainItem{}
				items = append(items, item)
			}
		}
		head, value, ok := strings.Cut(line, ">=")
		if !ok || item == nil {
			continue
		}
		code, _, _ := strings.Cut(head, "<")
		switch strings.Trim(code, `" `) {
		case "0x00000007": // the label, which the tool prints by number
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
