package audit

import "strings"

// markConflicts finds the usernames that one service has with several
// passwords, as an import leaves them when it cannot tell which is the newer.
// Where it is the user who has parted two such entries, their hosts name them.
func markConflicts(entries []*Entry) {
	type login struct{ site, user string }
	first := make(map[login]*Entry, len(entries))
	var rivals [][2]*Entry
	for _, e := range entries {
		if e.Password == "" || !e.OnWeb() {
			continue
		}
		l := login{e.Origin.Service().HostPort(), strings.ToLower(e.Username)}
		if other := first[l]; other == nil {
			first[l] = e
		} else if other.Password != e.Password && !e.ApartFrom(other) {
			rivals = append(rivals, [2]*Entry{e, other})
		} else if other.Login != e.Login {
			e.nameByHost()
			other.nameByHost()
		}
	}
	for _, pair := range rivals {
		for _, e := range pair {
			for _, mate := range e.Entries {
				mate.Conflict = true
			}
		}
	}
}

func (e *Entry) nameByHost() {
	if len(e.Entries) == 1 {
		e.SiteName = e.titled(e.Name)
	}
}
