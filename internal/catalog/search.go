package catalog

import (
	"math/bits"
	"runtime"
	"strings"
	"sync"

	"keyturn/internal/audit"
	"keyturn/internal/site"
)

// searchText is what a login can be found by, in lower case.
type searchText struct {
	site, user string
	// all has the site, and each entry's username@host and title.
	all string
	// These rule most logins out without reading them.
	allPairs             pairSet
	siteBytes, userBytes byteSet
}

// byteSet tells digits and lower-case letters apart, and other bytes only roughly.
type byteSet uint64

func bytesOf(text string) (set byteSet) {
	for _, b := range []byte(text) {
		if b >= 'a' && b <= 'z' {
			set |= 1 << (b - 'a')
		} else {
			set |= 1 << (26 + b%32)
		}
	}
	return set
}

// pairSet has one of its bits set for each two bytes that stand side by side.
type pairSet uint64

func pairsOf(text string) (set pairSet) {
	for i := 1; i < len(text); i++ {
		set |= 1 << ((uint32(text[i-1])<<8 | uint32(text[i])) * 0x9e3779b1 >> 26)
	}
	return set
}

// searchTextOf returns the text of it, with that of entries, which are all or some of its login's.
func searchTextOf(it Item, entries ...*audit.Entry) searchText {
	t := searchText{site: strings.ToLower(it.SiteName), user: strings.ToLower(it.Username)}
	parts := []string{t.site}
	for _, e := range entries {
		parts = append(parts, e.Username+"@"+e.Name)
		if e.Title != e.Name {
			parts = append(parts, e.Title)
		}
	}
	t.all = strings.ToLower(strings.Join(parts, "\n"))
	t.siteBytes, t.userBytes = bytesOf(t.site), bytesOf(t.user)
	t.allPairs = pairsOf(t.all)
	return t
}

type searchWord struct {
	text  string
	bytes byteSet
	pairs pairSet
}

// searchWords takes a pasted address for its host.
func searchWords(query string) (words []searchWord) {
	for word := range strings.FieldsSeq(strings.ToLower(query)) {
		if _, rest, ok := strings.Cut(word, "://"); ok && strings.HasPrefix(word, "http") {
			word = rest
			if origin, err := site.Parse(rest); err == nil {
				word = origin.Service().HostPort()
			}
		}
		words = append(words, searchWord{word, bytesOf(word), pairsOf(word)})
	}
	return words
}

// grade is how well a login matches; lower is better.
type grade uint8

const (
	startsSite grade = iota
	inSite
	inText
	// spreadOut has the word's letters in order, and oneTypo all but one of them.
	spreadOut
	oneTypo
	noMatch
)

// Search returns the search as a test for one entry, with no near matches.
// A word may also be the entry's id.
func Search(query string) func(Item) bool {
	words := searchWords(query)
	return func(it Item) bool {
		if len(words) == 0 {
			return true
		}
		text := searchTextOf(it, it.Entry)
		for _, word := range words {
			if word.text != it.ID && text.grade(word, false) == noMatch {
				return false
			}
		}
		return true
	}
}

// search returns the rows that hold every word or, if none does, those that
// come nearest. Rows of one grade keep their order.
func search(texts []searchText, rows []int32, words []searchWord) (found []int32, near bool) {
	var counts [noMatch + 1]int
	grades, best := make([]grade, len(rows)), noMatch
	var workers sync.WaitGroup
	share := max(4096, len(rows)/runtime.GOMAXPROCS(0)+1)
	for from := 0; from < len(rows); from += share {
		to := min(from+share, len(rows))
		workers.Go(func() { gradeRows(texts, rows[from:to], words, grades[from:to]) })
	}
	workers.Wait()
	for _, g := range grades {
		best = min(best, g)
		counts[g]++
	}
	// All exact grades are kept, or else the best of the near ones. A counting sort puts them in order.
	last := min(max(best, inText), oneTypo)
	total := 0
	var next [noMatch]int
	for g := range last + 1 {
		next[g] = total
		total += counts[g]
	}
	found = make([]int32, total)
	for n, g := range grades {
		if g <= last {
			found[next[g]] = rows[n]
			next[g]++
		}
	}
	return found, best > inText
}

// gradeRows stops looking for near matches once it has met an exact one.
func gradeRows(texts []searchText, rows []int32, words []searchWord, grades []grade) {
	best := noMatch
	for n, i := range rows {
		worst := startsSite
		for _, w := range words {
			worst = max(worst, texts[i].grade(w, best > inText))
			if worst == noMatch {
				break
			}
		}
		grades[n] = worst
		best = min(best, worst)
	}
}

func (t *searchText) grade(w searchWord, fuzzy bool) grade {
	at := -1
	if w.pairs&^t.allPairs == 0 {
		at = strings.Index(t.all, w.text)
	}
	switch {
	case at == 0:
		return startsSite
	case at > 0 && at < len(t.site):
		return inSite
	case at > 0:
		return inText
	case !fuzzy:
		return noMatch
	}
	return min(w.near(t.site, t.siteBytes), w.near(t.user, t.userBytes))
}

// shortestTypo is the length below which a word with a typo would match anything.
const shortestTypo = 5

func (w searchWord) near(text string, has byteSet) grade {
	if missing := bits.OnesCount64(uint64(w.bytes &^ has)); missing > 1 {
		return noMatch
	}
	// whole is how much of the word has been found, and lenient the same with one letter let off.
	whole, lenient := 0, 1
	for i := range len(text) {
		if lenient < len(w.text) && text[i] == w.text[lenient] {
			lenient++
		}
		if text[i] == w.text[whole] {
			whole++
			if whole == len(w.text) {
				return spreadOut
			}
			lenient = max(lenient, whole+1)
		}
	}
	if lenient >= len(w.text) && len(w.text) >= shortestTypo {
		return oneTypo
	}
	return noMatch
}
