package cli

import (
	"fmt"
	"io"
	"strings"

	"keyturn/internal/audit"
	"keyturn/internal/catalog"
	"keyturn/internal/plain"
)

// printAudit gives the counts, then each reused password once, then each login
// that has another problem.
func printAudit(w io.Writer, v *catalog.View) {
	all := v.Catalog(catalog.Order{}, nil)
	printSummary(w, v, all)
	for _, group := range all.Groups {
		fmt.Fprintln(w)
		if group.InDoubt() {
			say(w, "", fmt.Sprintf("Are these %d one login? They have the same username and password", len(group)))
			field(w, "one login?", strings.Join(namesOf(group), ", "))
		} else {
			say(w, "", plain.Count(len(group), "login")+" with the same password")
			field(w, string(audit.Reused), strings.Join(namesOf(group), ", "))
		}
	}
	first := true
	for _, it := range v.Logins() {
		named := false
		for _, f := range it.Findings {
			if f.Kind == audit.Reused || f.Kind == audit.AgeUnknown {
				continue
			}
			if first {
				fmt.Fprintln(w)
			}
			if !named {
				say(w, "", it.LoginLabel())
			}
			first, named = false, true
			field(w, f.Kind.Words(), f.Reason)
		}
	}
}

func printSummary(w io.Writer, v *catalog.View, all *catalog.Catalog) {
	say(w, "", fmt.Sprintf("%s, %d due", plain.Count(len(v.Logins()), "login"), v.Tally.Due))
	count := func(name string, n int, more string) {
		if n > 0 {
			field(w, name, plain.Count(n, "login")+more)
		}
	}
	count("unconfirmed", v.Tally.Unconfirmed, "")
	for _, kind := range audit.Kinds {
		switch n := v.Tally.Findings[kind]; kind {
		case audit.Reused:
			count(kind.Words(), n, ", on "+plain.Count(len(all.Groups), "password"))
		case audit.AgeUnknown:
			count(kind.Words(), n, "; that alone makes none due")
		default:
			count(kind.Words(), n, "")
		}
	}
	count("failed", all.Counts[catalog.FailedSignIn], " whose password did not sign in")
	count("conflict", all.Counts[catalog.Conflicts], ", saved with different passwords for one site and username")
	if advice := all.Start().Advice; advice != "" {
		field(w, "first", advice)
	}
}

// namesOf names the logins' sites, each once.
func namesOf(logins []catalog.Item) (names []string) {
	uses := map[string]int{}
	for _, it := range logins {
		uses[it.SiteName]++
		if uses[it.SiteName] == 1 {
			names = append(names, it.SiteName)
		}
	}
	for i, name := range names {
		if uses[name] > 1 {
			names[i] = fmt.Sprintf("%s ×%d", name, uses[name])
		}
	}
	return names
}
