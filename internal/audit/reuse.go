package audit

import (
	"fmt"
	"strings"
)

// reuseReason words the finding of e, given an entry for each of the logins
// that share its password. It returns "" if there is no other.
func (e *Entry) reuseReason(logins []*Entry) string {
	others := len(logins) - 1
	if others == 0 {
		return ""
	}
	var names []string
	for i := 0; len(names) < min(others, 3); i++ {
		if other := logins[i]; other.Login != e.Login {
			names = append(names, other.nameBeside(e))
		}
	}
	reason := "same password as " + strings.Join(names, ", ")
	if others > len(names) {
		reason += fmt.Sprintf(" and %d more", others-len(names))
	}
	return reason
}

// nameBeside adds the username only where the site alone would not tell the two apart.
func (e *Entry) nameBeside(other *Entry) string {
	if e.SiteName == other.SiteName {
		return e.Label()
	}
	return e.SiteName
}
