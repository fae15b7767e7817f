package ledger

import (
	"fmt"
	"slices"
	"strings"

	"keyturn/internal/hint"
	"keyturn/internal/plain"
	"keyturn/internal/site"
	"keyturn/vault"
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
		if found = v.named(host, func(it Item) bool { return it.Username == user }); len(found) == 0 {
			found = v.named(host, func(it Item) bool { return strings.EqualFold(it.Username, user) })
		}
	}
	switch len(found) {
	case 0:
		return Item{}, hint.With(fmt.Errorf("%w: %s", vault.ErrNoAccount, plain.Text(name)), `"keyturn list" shows the accounts; name one by id, host or username@host`)
	case 1:
		return found[0], nil
	}
	return Item{}, &AmbiguousError{plain.Text(name), found}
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

// AmbiguousError reports a name that fits several accounts.
type AmbiguousError struct {
	Name    string
	Matches []Item
}

func (e *AmbiguousError) Error() string {
	return fmt.Sprintf("%s matches %d accounts", e.Name, len(e.Matches))
}

// Hint implements the convention of package hint.
func (e *AmbiguousError) Hint() string { return "name one by its id, or as username@host" }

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

// Search returns a test for the accounts whose site, title or username
// contains every word of query, in any letter case.
func Search(query string) func(Item) bool {
	words := strings.Fields(strings.ToLower(query))
	return func(it Item) bool {
		for _, word := range words {
			has := func(field string) bool { return strings.Contains(strings.ToLower(field), word) }
			if !has(it.Name) && !has(it.Username) && !has(it.Title) && word != it.ID &&
				(!strings.Contains(word, "@") || !has(it.Username+"@"+it.Name)) {
				return false
			}
		}
		return true
	}
}
