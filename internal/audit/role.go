package audit

import (
	"slices"
	"strings"

	"keyturn/internal/site"
	"keyturn/internal/web"
)

// Role is what a login means for the user's other logins, judged by its
// address alone. Among logins with the same worst finding, the lowest goes first.
type Role int

// The roles.
const (
	Mail Role = iota - 3
	Identity
	Payment
	Ordinary
	Local
)

// String says why the login has its place, or returns "" for an ordinary one.
func (r Role) String() string {
	return map[Role]string{
		Mail:     "runs a mail address that your other logins use",
		Identity: "looks like a sign-in for other sites",
		Payment:  "looks like a bank or payment site",
		Local:    "is a device on your own network",
	}[r]
}

// Sites go by their brand, the first label of their domain, as they have one in many countries.
var (
	// mailProviders names the sites at which a mail brand's users sign in, where it is not that brand.
	mailProviders = map[string][]string{
		"gmail": {"google"}, "googlemail": {"google"}, "ymail": {"yahoo"},
		"outlook": microsoft, "hotmail": microsoft, "live": microsoft, "msn": microsoft,
		"icloud": apple, "me": apple, "mac": apple, "protonmail": {"proton"}, "pm": {"proton"}, "tutanota": {"tuta"},
	}
	microsoft = []string{"microsoft", "microsoftonline", "live", "outlook"}
	apple     = []string{"apple", "icloud"}

	identityBrands = slices.Concat(microsoft, apple, []string{
		"google", "facebook", "github", "okta", "auth0", "onelogin", "pingone", "1password", "bitwarden", "dashlane", "lastpass", "proton",
	})
	paymentBrands = []string{
		"americanexpress", "barclays", "binance", "capitalone", "chase", "citi", "coinbase", "fidelity", "hsbc", "klarna", "kraken",
		"monzo", "n26", "paypal", "revolut", "santander", "schwab", "stripe", "vanguard", "venmo", "wellsfargo", "wise",
	}
	paymentWords = []string{"bank", "banco", "banca", "banque", "sparkasse", "creditunion"}
)

func brandOf(domain string) string {
	brand, _, _ := strings.Cut(domain, ".")
	return brand
}

// serves reports whether the site at domain runs the mail of mailDomain.
func serves(domain, mailDomain string) bool {
	return domain == mailDomain || slices.Contains(mailProviders[brandOf(mailDomain)], brandOf(domain))
}

// assignRoles sets each entry's domain and Role.
func assignRoles(entries []*Entry) {
	// inUse holds the addresses, and their domains, that sign in somewhere other than their provider.
	inUse := map[string]bool{}
	for _, e := range entries {
		e.domain = site.Registrable(e.Origin.Host)
		address, mailDomain := e.mailAddress()
		if mailDomain != "" && !inUse[address] && !serves(e.domain, mailDomain) {
			inUse[address], inUse[mailDomain] = true, true
		}
	}
	for _, e := range entries {
		domain, brand := e.domain, brandOf(e.domain)
		address, mailDomain := e.mailAddress()
		runsOwnAddress := inUse[address] && serves(domain, mailDomain)
		isMailDomain := mailDomain == "" && inUse[domain]
		switch {
		case !e.OnWeb():
		case runsOwnAddress, isMailDomain:
			e.Role = Mail
		case web.IsPrivate(e.Origin.Host):
			e.Role = Local
		case slices.Contains(identityBrands, brand):
			e.Role = Identity
		case looksLikePayment(domain):
			e.Role = Payment
		}
	}
}

func looksLikePayment(domain string) bool {
	brand := brandOf(domain)
	hasWord := slices.ContainsFunc(paymentWords, func(word string) bool { return strings.Contains(domain, word) })
	return hasWord || slices.Contains(paymentBrands, brand) || strings.HasSuffix(brand, "pay")
}

// mailAddress returns the username in lower case, and its domain if it is a mail address.
func (e *Entry) mailAddress() (address, domain string) {
	address = strings.ToLower(e.Username)
	_, domain, _ = strings.Cut(address, "@")
	return address, domain
}
