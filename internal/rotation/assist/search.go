package assist

import (
	"slices"

	"keyturn/internal/forms"
)

// This file ranks the ways to the change form, over all the pages seen so far. It does no I/O.
// What may be pressed at all is for forms.Page.Permit to say.

// A lead's worth is its score, but for these.
const (
	// worthGiven is for the address that the login names.
	worthGiven = 1000
	// worthListed is for one from a list. A "change password" button on the page at hand goes first.
	worthListed = 87
	// worthStrong is the least for words that name the password.
	worthStrong = 80
	// worthHome is for the site's front page, and worthGuess for a conventional address.
	worthHome, worthGuess = 3, 2

	// A lead that the last press brought up, or that needs no other page loaded, is worth this much more.
	bonusNew, bonusHere = 16, 3
)

// The worth of a lead with no known word, by its place.
const (
	// worthOverHiddenForm is for a tab on a page that hides a change form.
	worthOverHiddenForm = 70
	// worthInSettings is for a tab or item that the way to the account brought up.
	worthInSettings = 38
	// worthOnAccountPage is for a link in the content there.
	worthOnAccountPage = 24
	// worthInFrame is for what joined the page's header or navigation at the sign-in.
	worthInFrame = 14
	// worthOnLanding is for a link of a first page that has no such parts.
	worthOnLanding = 10
	// bonusBySignOut is for what stands beside the way to sign out, as the user's own menu does.
	bonusBySignOut = 9
)

const (
	// After wanderSteps only strong leads and guesses are followed, and after maxSteps none.
	wanderSteps, maxSteps = 34, 48
	// stepsAfterDoubt is how much further to wander once a doubtful form has been seen.
	stepsAfterDoubt = 10
	// fewLinks is the most that a page's content may have for each of them to be worth a try.
	fewLinks = 14
)

// place is how to get a page back as it was: an address, and what was pressed there.
type place struct {
	address string
	trail   []forms.Lead
}

// path is a way onward: an address, or a lead that was seen at some place.
type path struct {
	forms.Lead
	from  place
	worth int
}

func addressPath(address string, way forms.WayKind, worth int) path {
	lead := forms.Lead{Control: forms.Control{Href: address}, Permit: forms.Understood, Way: forms.Way{Kind: way}}
	return path{Lead: lead, worth: worth}
}

// search is the state of a look for the change form.
type search struct {
	paths []path
	tried map[string]bool
	// here is the page at hand, and last the path that led to it.
	here place
	last path
	// previous holds the controls of the page before that.
	previous sightings
	// posted is set if the page is the answer to a form that was sent on the way.
	posted bool
	// trials counts the controls with unknown words that were pressed since the page loaded.
	trials int
	// routed is set if the last press changed the address without loading a page.
	routed bool
	// raisedCover is set if the last press brought up what covers the page.
	raisedCover bool
	// steps counts the paths followed, and wander is how many may be weak ones.
	steps, wander int
}

func newSearch(landing string, known, guessed []string) *search {
	s := &search{tried: map[string]bool{}, here: place{address: landing}, wander: wanderSteps}
	for i, address := range known {
		worth := worthListed
		if i == 0 {
			worth = worthGiven
		}
		s.paths = append(s.paths, addressPath(address, forms.ToPassword, worth))
	}
	for _, address := range guessed {
		s.paths = append(s.paths, addressPath(address, forms.ToAccount, worthGuess))
	}
	return s
}

// observe adds a page's leads to the search. within reports the addresses that are the site's own.
func (s *search) observe(page scene, si *signIn, within func(address string) bool) {
	if !within(page.URL) {
		return
	}
	leads := page.ChangeLeads(si.names)
	for _, lead := range leads {
		leaves := lead.Href != "" && !within(lead.Href)
		if leaves && (lead.Way.Kind != forms.ToPassword || !isWeb(lead.Href)) {
			continue
		}
		found := path{Lead: lead, from: s.here, worth: s.worthOf(lead, page, leads, si)}
		i := slices.IndexFunc(s.paths, func(p path) bool { return p.Key() == lead.Key() && p.from.address == s.here.address })
		switch {
		case found.worth == 0:
		case i < 0:
			s.paths = append(s.paths, found)
		case found.worth > s.paths[i].worth:
			s.paths[i] = found
		}
	}
}

// worthOf ranks a lead by its words and by its place. 0 rules it out.
func (s *search) worthOf(lead forms.Lead, page scene, all []forms.Lead, si *signIn) int {
	revealed := s.previous != nil && s.last.worth > worthHome && !s.previous.has(lead.Control)
	inContent := lead.Region == "" && !lead.Tab && !lead.Opens

	// After unknown words, a page's content may be that action's own confirmation.
	// A section of the site has lists of links, and none that repeats the way there.
	unknownTwice := s.last.Permit == forms.Trial && lead.Permit == forms.Trial && inContent && lead.Score < forms.ScoreSecurity
	inSection := (s.last.Region != "" || s.last.Tab) && lead.Href != "" && !lead.Echoes(s.last.Control)
	if unknownTwice && !inSection {
		return 0
	}
	worth := s.worthByPlace(lead, page, all, si, revealed)
	if lead.Score <= forms.ScoreUnknown {
		return worth
	}
	byWords := lead.Score
	if lead.Permit == forms.Trial && byWords < worthStrong && lead.Href != "" {
		byWords = byWords * 4 / 5
	}
	if revealed && lead.Visible && lead.Score > 20 {
		byWords += bonusNew
	}
	return max(worth, byWords)
}

func (s *search) worthByPlace(lead forms.Lead, page scene, all []forms.Lead, si *signIn, revealed bool) int {
	// What strangers are shown too is not the user's own.
	if lead.Region == forms.Footer || (si.public.has(lead.Control) && !revealed) {
		return 0
	}
	switches := lead.Href == "" && (lead.Tab || lead.Opens || lead.Region == forms.Navigation)
	navigates := switches || lead.Tab || lead.Region != ""
	cameByAccount := s.last.Score >= forms.ScoreSettings || s.last.Way.Kind != forms.UnknownWay
	contentLinks := len(slices.DeleteFunc(slices.Clone(all), func(l forms.Lead) bool { return l.Region != "" || si.public.has(l.Control) }))

	var worth int
	switch {
	case switches && page.hidesChange && lead.Visible && lead.Region != forms.Header:
		worth = worthOverHiddenForm
	case navigates && revealed && cameByAccount:
		worth = worthInSettings
	case navigates && revealed:
		worth = min(s.last.worth, worthInSettings) - 1
	case navigates:
		worth = worthInFrame
	case revealed && cameByAccount && contentLinks <= 2*fewLinks:
		worth = worthOnAccountPage
	case revealed && contentLinks <= fewLinks:
		worth = min(s.last.worth, worthInFrame) - 1
	case s.steps == 0 && (contentLinks <= fewLinks || besideSignOut(lead.Control, page)):
		worth = worthOnLanding
	default:
		return 0
	}
	if besideSignOut(lead.Control, page) {
		worth += bonusBySignOut
	}
	// Words that are known to be about something else count against a lead.
	if lead.Score < forms.ScoreUnknown && lead.Visible && !lead.Behind {
		worth /= 2
	}
	return max(worth, worthHome+1)
}

// besideSignOut reports a control that is at most three controls from one that signs out.
func besideSignOut(c forms.Control, page scene) bool {
	const reach = 3
	i := slices.IndexFunc(page.Controls, func(other forms.Control) bool { return other.Ref == c.Ref })
	around := page.Controls[max(0, i-reach):min(len(page.Controls), i+reach+1)]
	return slices.ContainsFunc(around, forms.Control.SignsOut)
}

// best returns the path to follow next.
func (s *search) best(page scene) (best path, found bool) {
	if s.steps >= maxSteps {
		return path{}, false
	}
	here := sightings{}
	here.add(page.Page)
	top := 0
	for _, p := range s.paths {
		weak := p.worth < worthStrong && p.worth > worthHome
		if s.tried[triedKey(p)] || (weak && s.steps >= s.wander) {
			continue
		}
		worth := p.worth
		if _, onPage := here[p.Key()]; onPage && worth > worthHome {
			worth += bonusHere
		}
		if worth > top {
			best, top = p, worth
		}
	}
	return best, top > 0
}

// triedKey is the same for all sightings of one way onward. A bare "Edit" is another on each page.
func triedKey(p path) string {
	if p.Href == "" && p.Region == "" && p.Way.Kind == forms.ToPassword {
		return p.from.address + " " + p.Key()
	}
	return stripSessionParams(p.Key())
}

// leave notes that a path is about to be followed from a page.
func (s *search) leave(page scene, p path) {
	s.tried[triedKey(p)] = true
	s.steps++
	s.last = p
	s.previous = sightings{}
	s.previous.add(page.Page)
}

// arrive notes the page that a press has led to, from before.
func (s *search) arrive(page, before scene, followed path) {
	switch {
	case page.Document != before.Document:
		s.loaded(page)
	default:
		// The trail leaves out the presses that brought the lead no nearer.
		trail := s.here.trail
		if followed.from.address == before.URL {
			trail = followed.from.trail
		}
		s.here = place{page.URL, append(slices.Clip(trail), followed.Lead)}
		if followed.Permit == forms.Trial && followed.Href == "" {
			s.trials++
		}
	}
	if page.URL != before.URL {
		s.tried[stripSessionParams(page.URL)] = true
	}
	s.routed = page.URL != before.URL && page.Document == before.Document
	cover, covered := page.Cover()
	appeared := page.Document == before.Document && page.Covered() && !before.Covered()
	s.raisedCover = covered && appeared && !cover.AboutCookies()
}

// loaded notes a new document. The answer to a form has no address of its own, and is reached as the form was.
func (s *search) loaded(page scene) {
	s.posted, s.trials, s.raisedCover = page.Activity.Posted, 0, false
	if !s.posted {
		s.here = place{address: page.URL}
	}
}

// raisedQuestion reports a dialog with a few buttons that our own press has brought up.
func (s *search) raisedQuestion(page scene) bool {
	cover, _ := page.Cover()
	return s.raisedCover && cover.IsQuestion()
}
