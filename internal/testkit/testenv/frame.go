package testenv

import "strings"

// Shows reports whether a frame of the app holds text, wherever its lines
// break. A popup is also read on its own, without the list on either side.
func Shows(frame, text string) bool {
	var popup []string
	for line := range strings.Lines(frame) {
		if parts := strings.Split(line, "┃"); len(parts) == 3 {
			popup = append(popup, parts[1])
		}
	}
	words := strings.Fields(strings.ReplaceAll(frame, "│", " ") + " " + strings.Join(popup, " "))
	return strings.Contains(strings.Join(words, " "), text)
}
