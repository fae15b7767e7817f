package password

import (
	"encoding/json"
	"os"
	"reflect"
	"strings"
	"testing"
)

func TestParse(t *testing.T) {
	for text, want := range map[string]Rules{
		"": {},
		"minlength: 6; minlength: 8; maxlength: 30; maxlength: 20": {MinLength: 8, MaxLength: 20},
		"max-consecutive:3;max-consecutive:2;":                     {MaxRepeating: 2, MaxSequential: 2},
		"max-repeating: 2; max-sequential: 4; max-consecutive: 3":  {MaxRepeating: 2, MaxSequential: 3},
		"required: lower, UPPER; required: digit":                  {Required: []Requirement{{Upper.Union(Lower), 1}, {Digit, 1}}, Allowed: Alnum},
		"allowed: [-;§a]]": {Allowed: NewSet("-;a]")},
		"allowed: [a-c]":   {Allowed: NewSet("ac")},
		"allowed: unicode": {Allowed: Printable, Unicode: true},
	} {
		if got, err := Parse(text); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("Parse(%q) = %v, %v; want %v", text, got, err, want)
		}
	}
}

func TestParseNamesTheMistake(t *testing.T) {
	for text, want := range map[string]string{
		"minlength 8":                "colon",
		"minlength: eight":           "whole number",
		"length: 8":                  `unknown rule "length"`,
		"required: digits":           `unknown character class "digits"`,
		"allowed: [abc":              "closing ]",
		"minlength: 8 maxlength: 10": "semicolon",
	} {
		if _, err := Parse(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("Parse(%q): %v; want %q", text, err, want)
		}
	}
}

// referenceClass is a class name or {"chars": ...}.
type referenceClass Set

func (c *referenceClass) UnmarshalJSON(data []byte) error {
	var custom struct{ Chars string }
	if data[0] == '{' {
		err := json.Unmarshal(data, &custom)
		*c = referenceClass(NewSet(custom.Chars))
		return err
	}
	*c = referenceClass(map[string]Set{
		"upper": Upper, "lower": Lower, "digit": Digit, "special": Special, "ascii-printable": Printable, "unicode": Printable,
	}[strings.Trim(string(data), `"`)])
	return nil
}

type referenceRule struct {
	Input                string
	Required             [][]referenceClass
	Allowed              []referenceClass
	MinLength, MaxLength int
	MaxConsecutive       int `json:"max-consecutive"`
}

func publicRules(t *testing.T) map[string]referenceRule {
	data, err := os.ReadFile("../../../shared/sitedata/apple/password-rules.parsed-by-reference.json")
	if err != nil {
		t.Skip("the public rules are not beside the repository")
	}
	var rules map[string]referenceRule
	if err := json.Unmarshal(data, &rules); err != nil || len(rules) != 434 {
		t.Fatalf("read %d rules: %v", len(rules), err)
	}
	return rules
}

func TestPublicRulesParseAsTheReferenceDoes(t *testing.T) {
	union := func(classes []referenceClass) (s Set) {
		for _, c := range classes {
			s = s.Union(Set(c))
		}
		return s
	}
	for domain, ref := range publicRules(t) {
		want := Rules{MinLength: ref.MinLength, MaxLength: ref.MaxLength, MaxRepeating: ref.MaxConsecutive, MaxSequential: ref.MaxConsecutive, Allowed: union(ref.Allowed)}
		for _, classes := range ref.Required {
			want.Required = append(want.Required, Requirement{union(classes), 1})
		}
		got, err := Parse(ref.Input)
		got.Allowed, want.Unicode = got.allowed(), strings.Contains(ref.Input, "unicode")
		if err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s: %q\n got %v, %v\nwant %v", domain, ref.Input, got, err, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, seed := range []string{
		"minlength: 8; required: [-]]; allowed: upper", "required: [a]; max-consecutive: 1", "maxlength: 1; required: digit; required: upper",
		"allowed: [", "minlength: 99999999999", ";;required:;",
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		rules, err := Parse(text)
		if err != nil {
			return
		}
		if password, err := Generate(rules, Style{}); err == nil && rules.Check(password) != nil {
			t.Errorf("%q breaks %q", password, text)
		}
	})
}
