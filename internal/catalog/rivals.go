package catalog

import (
	"cmp"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"keyturn/internal/manager"
	"keyturn/internal/plain"
	"keyturn/vault"
)

// Rivals returns the logins that have the site and username of it, each with a
// password of its own. The likeliest to work comes first, and it is among them.
// Without such a conflict it returns nil.
func (v *View) Rivals(it Item) []Item {
	if !it.Conflict {
		return nil
	}
	rivals := v.LoginsWith(func(other Item) bool {
		return other.Login == it.Login || areRivals(it, other)
	})
	if len(rivals) < 2 {
		return nil
	}
	slices.SortStableFunc(rivals, byLikelihood)
	return rivals
}

func areRivals(a, b Item) bool {
	if !b.Conflict || a.Password == b.Password || a.ApartFrom(b.Entry) {
		return false
	}
	for _, e := range a.Entries {
		if e.Origin.Service().HostPort() == b.Origin.Service().HostPort() && strings.EqualFold(e.Username, b.Username) {
			return true
		}
	}
	return false
}

// byLikelihood orders rivals by the best evidence that tells them apart: a
// sign-in, then one having replaced the other, then the later date.
func byLikelihood(a, b Item) int {
	aWorked, _ := a.SignIns()
	bWorked, _ := b.SignIns()
	return cmp.Or(
		trueFirst(!a.FailedSignIn(), !b.FailedSignIn()),
		bWorked.Compare(aWorked),
		trueFirst(a.Held(b.Password), b.Held(a.Password)),
		b.dated().Compare(a.dated()),
	)
}

func trueFirst(a, b bool) int {
	switch {
	case a == b:
		return 0
	case a:
		return -1
	}
	return 1
}

// dated returns a time at which the entry had its password.
func (it Item) dated() time.Time { return cmp.Or(it.Changed, it.UnchangedSince) }

// Likeliest keeps of each set of rivals among logins only the likeliest, so that
// testing them all spends no second password on one account. left has the others.
func (v *View) Likeliest(logins []Item) (kept, left []Item) {
	given := map[string]bool{}
	for _, it := range logins {
		given[it.Login] = true
	}
	for _, it := range logins {
		rivals := v.Rivals(it)
		first := slices.IndexFunc(rivals, func(rival Item) bool { return given[rival.Login] })
		if first < 0 || rivals[first].Login == it.Login {
			kept = append(kept, it)
		} else {
			left = append(left, it)
		}
	}
	return kept, left
}

// Traits words what tells a password from its rivals without showing it: its
// source, date and length, and its last test.
func (it Item) Traits() string {
	source := "added here"
	if it.Source != "" {
		source = "from " + plain.Text(manager.Title(it.Source))
	}
	return traits(source, it.describeDate(), it.Password, it.DescribeSignIn())
}

func (it Item) describeDate() string {
	switch {
	case !it.Changed.IsZero():
		return "changed " + it.Changed.Format(time.DateOnly)
	case !it.UnchangedSince.IsZero():
		return "saved by " + it.UnchangedSince.Format(time.DateOnly)
	}
	return "no date"
}

func traits(source, date, password, tested string) string {
	parts := []string{source, date, plain.Count(utf8.RuneCountInString(password), "character"), tested}
	return strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), ", ")
}

// Dispute is a linked manager's password for an entry, where both sides have changed.
type Dispute struct {
	// Manager is its name as shown.
	Manager  string
	Password string
	// Ours and Theirs are the Traits of the two passwords.
	Ours, Theirs string
	// TheirsLikelier is set if the manager's password is the one to test first.
	TheirsLikelier bool
}

// Dispute returns the entry's conflict with a linked manager, if it has one.
func (it Item) Dispute() (Dispute, bool) {
	links := append([]*vault.Link{it.Link}, it.Links...)
	i := slices.IndexFunc(links, func(link *vault.Link) bool {
		return link != nil && link.Conflict && !link.Gone && link.Secret != it.Password
	})
	if i < 0 || manager.Conflict(it.Account) == "" {
		return Dispute{}, false
	}
	link, date := links[i], "no date"
	if !link.Modified.IsZero() {
		date = "edited " + link.Modified.Format(time.DateOnly)
	}
	worked, _ := it.SignIns()
	editedLater := link.Modified.After(it.dated()) && link.Modified.After(worked)
	return Dispute{
		Manager:        manager.Title(manager.Conflict(it.Account)),
		Password:       link.Secret,
		Ours:           traits("", it.describeDate(), it.Password, it.DescribeSignIn()),
		Theirs:         traits("", date, link.Secret, ""),
		TheirsLikelier: it.FailedSignIn() || (editedLater && !it.Held(link.Secret)),
	}, true
}
