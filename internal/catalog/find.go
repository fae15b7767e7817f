package catalog

import (
	"slices"
	"strings"

	"keyturn/internal/plain"
	"keyturn/internal/site"
)

// Find returns the one account named by an id, a host, or username@host. An
// account with no web address goes by its title.
func (v *View) Find(name string) (Item, error) {
	if it, ok := v.Item(name); ok {
		return it, nil
	}
	found := v.named(name, func(Item) bool { return true })
	if at := strings.LastIndex(name, "@"); len(found) == 0 && at >= 0 {
		user, host := name[:at], name[at+1:]
		found = v.named(host, func(it Item) bool { return it.Username == user })
		if len(found) == 0 {
			found = v.named(host, func(it Item) bool { return strings.EqualFold(it.Username, user) })
		}
	}
	switch len(found) {
	case 0:
		return v.bySite(name)
	case 1:
		return found[0], nil
	}
	return Item{}, &NameError{Name: plain.Text(name), Matches: found}
}

// bySite finds a login by the name that lists give it, without its sign-in labels.
func (v *View) bySite(name string) (Item, error) {
	found := v.LoginsWith(func(it Item) bool {
		names := []string{it.SiteName}
		if it.OnWeb() {
			names = append(names, it.Origin.Service().Display())
		}
		return slices.ContainsFunc(names, func(listed string) bool {
			return strings.EqualFold(name, listed) || strings.EqualFold(name, it.Username+"@"+listed)
		})
	})
	switch len(found) {
	case 0:
		return Item{}, &NameError{Name: plain.Text(name), Near: v.Near(name)}
	case 1:
		return found[0], nil
	}
	return Item{}, &NameError{Name: plain.Text(name), Matches: found}
}

// named tries the exact host and port first, then any port, with or without www.
func (v *View) named(host string, keep func(Item) bool) []Item {
	origin, err := site.Parse(host)
	exact := func(it Item) bool {
		if !it.OnWeb() {
			return host != "" && (host == it.URL || strings.EqualFold(host, it.Name))
		}
		return err == nil && it.Origin.HostPort() == origin.HostPort()
	}
	loose := func(it Item) bool {
		return err == nil && origin.Port == "" && strings.TrimPrefix(it.Origin.Host, "www.") == origin.Host
	}
	for _, match := range []func(Item) bool{exact, loose} {
		if found := slices.DeleteFunc(slices.Clone(v.Items), func(it Item) bool { return !match(it) || !keep(it) }); len(found) > 0 {
			return found
		}
	}
	return nil
}

// Handles returns, for each of Items, the shortest name by which Find returns
// it. None needs quoting in a shell.
func (v *View) Handles() []string {
	names := func(it Item) []string {
		return []string{it.Origin.HostPort(), it.Username + "@" + it.Origin.HostPort()}
	}
	uses := map[string]int{}
	for _, it := range v.Items {
		for _, name := range names(it) {
			uses[name]++
		}
	}
	handles := make([]string, len(v.Items))
	for i, it := range v.Items {
		handles[i] = it.ID
		for _, name := range slices.Backward(names(it)) {
			if it.OnWeb() && uses[name] == 1 && shellSafe(name) {
				handles[i] = name
			}
		}
	}
	return handles
}

// Handle is Handles for one account of the view.
func (v *View) Handle(it Item) string { return v.Handles()[v.index[it.ID]] }

func shellSafe(name string) bool {
	return !strings.HasPrefix(name, "-") && strings.Trim(strings.ToLower(name), "abcdefghijklmnopqrstuvwxyz0123456789@.:_+-") == ""
}
