package survey

import (
	"context"
	"slices"
	"strings"

	"keyturn/discovery"
	"keyturn/internal/audit"
	"keyturn/internal/catalog"
	"keyturn/internal/site"
	"keyturn/vault"
)

// ApprovalError reports hosts that must not get a secret until the user has
// approved them by name.
type ApprovalError struct {
	// Hosts each have their port, unless that is 443.
	Hosts []string
	// Parent is set when the API was found on the parent domain alone, and
	// Redirected when the site's address led to another that has it.
	Parent, Redirected bool
}

// Names lists the hosts for a person.
func (e *ApprovalError) Names() string {
	names := make([]string, len(e.Hosts))
	for i, host := range e.Hosts {
		origin, _ := site.Parse(host) // it was made from an origin
		names[i] = origin.Display()
	}
	return strings.Join(names, " and ")
}

func (e *ApprovalError) Error() string {
	where := "the password API is on another site, "
	if e.Parent {
		where = "only the parent domain has a password API, at "
	} else if e.Redirected {
		where = "the site redirects to another host, whose password API is at "
	}
	return where + e.Names() + ", which you have not approved"
}

// foreignHosts returns the hosts of the API found for own that need the user's
// approval. Unless own itself is known to have named them, that is all of them.
func foreignHosts(own site.Origin, found *vault.Site) (hosts []string) {
	for _, address := range []string{found.APIBase, found.PolicyEndpoint} {
		if address == "" {
			continue
		}
		origin, _ := site.Parse(address) // the zero origin is foreign to every account
		vouched := found.SAPIOrigin == own.String() && site.Registrable(origin.Host) == site.Registrable(own.Host)
		if origin != own && !vouched && !slices.Contains(hosts, origin.HostPort()) {
			hosts = append(hosts, origin.HostPort())
		}
	}
	return hosts
}

// untraced reports a verdict from format 1 that may have come by a redirect.
func untraced(own site.Origin, found *vault.Site) bool {
	return found.SAPIOrigin == "" && len(foreignHosts(own, found)) > 0
}

// Approval returns the hosts that still need approval, or nil.
func Approval(it catalog.Item) *ApprovalError {
	hosts := slices.DeleteFunc(foreignHosts(it.Origin, it.Site), func(host string) bool { return slices.Contains(it.API.Approved, host) })
	if len(hosts) == 0 {
		return nil
	}
	parent := it.Site.SAPI.Source == string(discovery.SourceParent)
	return &ApprovalError{hosts, parent, !parent && it.Site.SAPIOrigin != "" && it.Site.SAPIOrigin != it.Origin.String()}
}

// Approve lets those of hosts that the account's API uses receive its secrets.
// A host named without a port is approved on the port that the API has now.
func (s *Survey) Approve(ctx context.Context, id string, hosts []string) error {
	if len(hosts) == 0 {
		return nil
	}
	it, err := s.Discover(ctx, id)
	if err != nil || Approval(it) == nil {
		return err
	}
	return s.Ledger.Amend(id, func(a *vault.Account) {
		a.API.Approved = slices.DeleteFunc(foreignHosts(it.Origin, it.Site), func(host string) bool {
			return !slices.Contains(a.API.Approved, host) && !slices.ContainsFunc(hosts, func(named string) bool { return names(named, host) })
		})
	})
}

// names reports whether what the user wrote means host.
func names(written, host string) bool {
	u, err := site.URL(written)
	if err != nil {
		return false
	}
	given, _ := site.Parse(written) // it has just parsed
	used, _ := site.Parse(host)     // the zero origin matches nothing
	return given.Host == used.Host && (u.Port() == "" || given.Port == used.Port)
}

// LapseApprovals drops the approvals of hosts that an account's API has left.
// Format 1 kept them, so it also runs before a new verdict. A site that could not be checked has left none.
func LapseApprovals(c *vault.Contents) {
	for _, a := range c.Accounts {
		if len(a.API.Approved) == 0 {
			continue
		}
		own := audit.Identify(a).Origin
		if found := c.Sites[own.String()]; found != nil && found.SAPI.Status != catalog.Unknown {
			used := foreignHosts(own, found)
			a.API.Approved = slices.DeleteFunc(a.API.Approved, func(host string) bool { return !slices.Contains(used, host) })
		}
	}
}
