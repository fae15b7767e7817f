package sitedata

import (
	"cmp"
	"slices"
	"strings"
)

// sharing is an entry of a shared-credentials list: a login works at all of
// Shared, and one made at From works at To.
type sharing struct {
	Shared []string `json:"shared,omitempty"`
	From   []string `json:"from,omitempty"`
	To     []string `json:"to,omitempty"`
}

func (s sharing) members() []string { return slices.Concat(s.Shared, s.From, s.To) }

// group merges entries that have a domain in common, and names each group after a member.
func group(entries []sharing) map[string]string {
	// This is a union-find: following leader from any domain ends at its group's name.
	leader := map[string]string{}
	top := func(domain string) string {
		leader[domain] = cmp.Or(leader[domain], domain)
		for leader[domain] != domain {
			domain, leader[domain] = leader[domain], leader[leader[domain]]
		}
		return domain
	}
	for _, e := range entries {
		members := e.members()
		for _, domain := range members {
			leader[top(domain)] = top(members[0])
		}
	}
	for domain := range leader {
		leader[domain] = top(domain)
	}
	return leader
}

// relatedDomains returns the domains at which each domain's login works. A .com comes
// first, being the likeliest to serve every country.
func relatedDomains(entries []sharing) map[string][]string {
	rank := func(domain string) int {
		if strings.HasSuffix(domain, ".com") {
			return 0
		}
		return 1
	}
	all := map[string][]string{}
	for _, e := range entries {
		others := slices.Concat(e.To, e.Shared)
		slices.SortStableFunc(others, func(a, b string) int { return rank(a) - rank(b) })
		for _, domain := range slices.Concat(e.From, e.Shared) {
			all[domain] = others
		}
	}
	return all
}
