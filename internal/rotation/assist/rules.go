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

	"github.com/dlclark/regexp2"

	"keyturn/internal/forms"
	"keyturn/internal/password"
)

// demands is all that is known of what the site takes.
type demands struct {
	rules password.Rules
	style password.Style
	// patterns holds the fields' pattern attributes.
	patterns []string
}

// withField adds a field's attributes.
func (d demands) withField(f forms.Field) demands {
	if stated, err := password.Parse(f.Rules); err == nil && f.Rules != "" {
		d = d.with(stated)
		d.style = password.Style{}
	}
	if f.Pattern != "" {
		d.patterns = append(slices.Clip(d.patterns), f.Pattern)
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
		if need.Set = need.Set.Minus(password.Printable.Minus(cmp.Or(both.Allowed, password.Printable))); need.Set != none && !slices.Contains(both.Required, need) {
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
	for _, pattern := range d.patterns {
		// A browser ignores a pattern that it cannot read, and so does this.
		if re, err := regexp2.Compile("^(?:"+pattern+")$", regexp2.ECMAScript); err == nil {
			re.MatchTimeout = 100 * time.Millisecond
			if matches, err := re.MatchString(candidate); err == nil && !matches {
				return errors.New("it does not fit the pattern of the site's field")
			}
		}
	}
	return nil
}

// generate makes a password. A pattern can only be tested, so it tries
// narrower alphabets and other lengths until one fits, the stronger first.
func (d demands) generate() (string, error) {
	first, err := password.Generate(d.rules, d.style)
	if err != nil || d.check(first) == nil {
		return first, err
	}
	named := password.NewSet(strings.Join(d.patterns, ""))
	styles := []password.Set{
		d.style.Avoid, d.style.Avoid.Union(password.Special.Minus(named)), password.Special.Minus(named), password.Special,
		password.Special.Union(password.Upper), password.Special.Union(password.Lower), password.Printable.Minus(password.Digit),
	}
	end := time.Now().Add(5 * time.Second)
	for _, length := range []int{0, 32, 20, 16, 15, 14, 12, 10, 8, 40, 64, 6, 5, 4} {
		for _, avoid := range styles {
			for i := 0; i < 16 && time.Now().Before(end); i++ {
				if candidate, err := password.Generate(d.rules, password.Style{Length: length, Avoid: avoid}); err == nil && d.check(candidate) == nil {
					return candidate, nil
				}
			}
		}
	}
	return "", fmt.Errorf("%w: none fits the pattern of the site's field", password.ErrImpossible)
}
