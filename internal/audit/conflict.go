package audit

import "strings"

// markConflicts finds the usernames that one service has with several
// passwords, as an import leaves them when it cannot tell which is the newer.
// Where it is the user who has parted two such entries, their hosts name them.
func markConflicts(entries []*Entry) {
	type login struct{ site, user string }
	first := make(map[login]*Entry, len(entries))
	var conflicting []*Entry
	for _, e := range entries {
		if e.Password == "" || !e.OnWeb() {
			continue
		}
		l := login{e.Origin.Service().HostPort(), strings.ToLower(e.Username)}
		other := first[l]
		switch {
		case other == nil:
			first[l] = e
		case other.Password != e.Password && !e.ApartFrom(other):
			conflicting = append(conflicting, e, other)
		case other.Login != e.Login:
			e.nameByHost()
			other.nameByHost()
		}
	}
	for _, e := range conflicting {
		for _, entry := range e.Entries {
			entry.Conflict = true
		}
	}
}

// nameByHost keeps the sign-in labels in the name of a login that has one entry.
func (e *Entry) nameByHost() {
	if len(e.Entries) == 1 {
		e.SiteName = e.titled(e.Name)
	}
}
