package assist

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"keyturn/internal/forms"
	"keyturn/internal/password"
)

// demands is all that is known of what the site takes.
type demands struct {
	rules    password.Rules
	style    password.Style
	patterns []pattern
}

// withField adds a field's attributes.
func (d demands) withField(f forms.Field) demands {
	if stated, err := password.Parse(f.Rules); err == nil && f.Rules != "" {
		d = d.with(stated)
		d.style = password.Style{}
	}
	if f.Pattern != "" {
		d.patterns = append(slices.Clip(d.patterns), pattern(f.Pattern))
	}
	return d.with(password.Rules{MinLength: f.MinLength, MaxLength: f.MaxLength})
}

// with adds the page's rules. Where they and the known ones cannot both hold, the page's win.
func (d demands) with(page password.Rules) demands {
	lower := func(a, b int) int { return cmp.Or(min(a, b), a, b) }
	both, none := d.rules, password.Set{}
	both.MinLength, both.MaxLength = max(both.MinLength, page.MinLength), lower(both.MaxLength, page.MaxLength)
	both.MaxRepeating, both.MaxSequential = lower(both.MaxRepeating, page.MaxRepeating), lower(both.MaxSequential, page.MaxSequential)
	if page.Allowed != none {
		both.Allowed = page.Allowed.Minus(password.Printable.Minus(cmp.Or(both.Allowed, password.Printable)))
		both.Unicode = both.Unicode && page.Unicode
	}
	both.Required = nil
	for _, need := range slices.Concat(d.rules.Required, page.Required) {
		need.Set = need.Set.Minus(password.Printable.Minus(cmp.Or(both.Allowed, password.Printable)))
		if need.Set != none && !slices.Contains(both.Required, need) {
			both.Required = append(both.Required, need)
		}
	}
	if _, err := password.Generate(both, d.style); err != nil {
		both = page
	}
	d.rules = both
	return d
}

// A number counts only before a word for characters.
const unit = `\s*(?:char|letter|zeichen|caract|caratt|teken|tegn|tecken|znak|символ|文字|个字|個字|位|자)`

var phrases = sync.OnceValue(func() (p struct{ between, most, least, plain *regexp.Regexp }) {
	p.between = regexp.MustCompile(`(?i)(\d+)\s*(?:-|–|~|〜|to|and|bis|und|et|à|y|a|e|en|до)\s*(\d+)` + unit)
	p.most = regexp.MustCompile(`(?i)(?:at most|max|máx|up to|exceed|(?:no|not|n't|cannot)\b[a-z ]{0,16}(?:more|longer|greater) than|höchstens|au plus|massimo|не более|最多|最大)\D{0,20}(\d+)(?:` + unit + `|\s*(?:[.,;)]|$))` +
		`|(\d+)` + unit + `\S*\s*(?:or fewer|or less|max|以下|以内|이하|이내)`)
	p.least = regexp.MustCompile(`(?i)(?:at least|minim|mínim|mindestens|au moins|al menos|almeno|minstens|не менее|至少)\D{0,20}(\d+)` + unit + `|(\d+)` + unit + `\S*\s*(?:or more|以上|이상)`)
	p.plain = regexp.MustCompile(`(?i)only[a-z ]{0,20}(?:letters (?:and|or) (?:numbers|digits)[.;]?$|alphanumeric)|letters and (?:numbers|digits) only|\b(?:not|cannot|no) (?:contain |include |use |have )?(?:any )?(?:special|symbols)|(?:special characters|symbols) are not|keine sonderzeichen`)
	return p
})

// withWords adds the rules that a page states in prose, as far as they can be made out.
func (d demands) withWords(m forms.Message) demands {
	var said password.Rules
	number := func(match []string) int { n, _ := strconv.Atoi(strings.Join(match, "")); return n }
	if match := phrases().between.FindStringSubmatch(string(m)); match != nil {
		said.MinLength, said.MaxLength = number(match[1:2]), number(match[2:])
	}
	if match := phrases().most.FindStringSubmatch(string(m)); match != nil {
		said.MaxLength = number(match[1:])
	}
	if match := phrases().least.FindStringSubmatch(string(m)); match != nil {
		said.MinLength = number(match[1:])
	}
	// "At most 2 alike" is no length, and prose never makes a password weak.
	if said.MaxLength < max(8, said.MinLength) {
		said.MaxLength = 0
	}
	if said.MinLength > 128 {
		said.MinLength = 0
	}
	if phrases().plain.MatchString(string(m)) {
		said.Allowed = password.Alnum
	}
	return d.with(said)
}

// check names the first demand that a password fails.
func (d demands) check(candidate string) error {
	if err := d.rules.Check(candidate); err != nil {
		return err
	}
	for _, p := range d.patterns {
		if !p.tester()(candidate) {
			return errors.New("it does not fit the pattern of the site's field")
		}
	}
	return nil
}

// generate makes a password. It draws from the patterns' outlines until one
// fits, at the usual length and then at those that they name, the longest first.
func (d demands) generate() (string, error) {
	first, err := password.Generate(d.rules, d.style)
	if err != nil || d.check(first) == nil {
		return first, err
	}
	steered, lengths := d, []int{16, 12, 8, 6, 4}
	for _, p := range d.patterns {
		o := p.outline()
		steered = steered.with(o.rules)
		steered.style.Avoid = steered.style.Avoid.Union(o.avoid)
		for _, n := range o.lengths {
			if n >= 4 && n <= 128 {
				lengths = append(lengths, n, n+1) // a first character often has a class of its own
			}
		}
	}
	slices.SortFunc(lengths, func(a, b int) int { return b - a })
	const draws, judgingTimeout = 40, 5 * time.Second
	var judging time.Duration
	for _, length := range slices.Insert(slices.Compact(lengths), 0, d.style.Length) {
		for i := 0; i < draws && judging < judgingTimeout; i++ {
			candidate, err := password.Generate(steered.rules, password.Style{Length: length, Avoid: steered.style.Avoid})
			if err != nil {
				break
			}
			start := time.Now()
			if d.check(candidate) == nil {
				return candidate, nil
			}
			judging += time.Since(start)
		}
	}
	return "", fmt.Errorf("%w: none fits the pattern of the site's field", password.ErrImpossible)
}
