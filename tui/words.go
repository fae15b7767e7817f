package tui

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"keyturn/internal/catalog"
	"keyturn/internal/plain"
	"keyturn/tui/internal/draw"
)

// label names a login in a sentence.
func label(it catalog.Item) string {
	if it.Username == "" {
		return it.SiteName
	}
	return plain.Text(it.Username) + " at " + it.SiteName
}

// countOrName names one login, or counts several.
func countOrName(items []catalog.Item) string {
	if len(items) == 1 {
		return items[0].SiteName
	}
	return plain.Count(len(items), "login")
}

// names lists the sites of the first few logins, each once, and counts the rest.
func names(items []catalog.Item, most int) string {
	var shown []string
	times, rest := map[string]int{}, ""
	for i, it := range items {
		if times[it.SiteName] == 0 && len(shown) == most {
			rest = " and " + plain.Count(len(items)-i, "other")
			break
		}
		times[it.SiteName]++
		if times[it.SiteName] == 1 {
			shown = append(shown, it.SiteName)
		}
	}
	for i, name := range shown {
		if times[name] > 1 {
			shown[i] += fmt.Sprintf(" ×%d", times[name])
		}
	}
	return strings.Join(shown, ", ") + rest
}

func day(t time.Time) string { return t.Local().Format(time.DateOnly) }

// either returns the first text if condition holds, and else the second.
func either(condition bool, ifTrue, ifFalse string) string {
	if condition {
		return ifTrue
	}
	return ifFalse
}

// placeFlags names the command that takes the flags which some advice mentions, as the app has none.
func placeFlags(d *draw.Page, command string, advice ...string) *draw.Page {
	if slices.ContainsFunc(advice, func(text string) bool { return strings.Contains(text, " --") }) {
		d.Gap().Note("The flags are for the command " + command + ".")
	}
	return d
}
