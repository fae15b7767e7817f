package web

import (
	"net/netip"
	"strings"

	"golang.org/x/net/idna"

	"keyturn/internal/site"
)

// zone is where a host lies, seen from the user's machine.
type zone int

const (
	unplaced zone = iota
	public
	private // link-local included
	loopback
	// disguised is a number such as 0x7f.1 or 2130706433, which resolvers,
	// proxies and browsers read as an IPv4 address, and not all alike.
	disguised
)

// canonical returns host as the transport will dial it.
func canonical(host string) string {
	if ascii, err := idna.Lookup.ToASCII(host); err == nil {
		host = ascii
	}
	return strings.TrimRight(strings.ToLower(host), ".")
}

// IsPrivate reports whether a lower-case ASCII host is, by its spelling, on the
// user's own machine or network.
func IsPrivate(host string) bool {
	z := zoneOfName(host)
	return z == private || z == loopback
}

// zoneOfName places a canonical host by its spelling.
func zoneOfName(host string) zone {
	if addr, ok := site.Addr(host); ok {
		return zoneOfAddr(addr)
	}
	last := host[strings.LastIndexByte(host, '.')+1:]
	hex, isHex := strings.CutPrefix(last, "0x")
	endsInDecimal := strings.Trim(last, "0123456789") == ""
	endsInHex := isHex && strings.Trim(hex, "0123456789abcdef") == ""
	if endsInDecimal || endsInHex {
		return disguised
	}
	switch last {
	case "localhost":
		return loopback
	case host, "local", "localdomain", "internal", "intranet", "lan", "home", "corp", "arpa":
		return private
	}
	return public
}

func zoneOfAddr(addr netip.Addr) zone {
	addr = addr.WithZone("").Unmap()
	within := func(prefix string) bool { return netip.MustParsePrefix(prefix).Contains(addr) }
	bytes := addr.As16()
	switch {
	case addr.IsLoopback(), addr.IsUnspecified(), within("0.0.0.0/8"):
		return loopback
	case within("::/96"), within("64:ff9b::/96"): // IPv4-compatible, NAT64
		return zoneOfAddr(netip.AddrFrom4([4]byte(bytes[12:])))
	case within("2002::/16"): // 6to4
		return zoneOfAddr(netip.AddrFrom4([4]byte(bytes[2:6])))
	case addr.IsPrivate(), !addr.IsGlobalUnicast(), within("100.64.0.0/10"), within("fec0::/10"):
		return private
	}
	return public
}
