package assist

import (
	"errors"
	"regexp"
	"testing"

	"keyturn/internal/forms"
	"keyturn/internal/password"
	"keyturn/internal/site"
)

func TestAPasswordMeetsThePage(t *testing.T) {
	for _, c := range []struct {
		known string
		field forms.Field
		words forms.Message
		want  string
	}{
		{"required: digit; maxlength: 20", forms.Field{MinLength: 8, MaxLength: 64}, "", `^.{20}$`},
		{"maxlength: 10", forms.Field{MinLength: 30}, "", `^.{30}$`},
		{"", forms.Field{Rules: "maxlength: 18; required: [~]; allowed: lower"}, "", `^[a-z~]{18}$`},
		{"", forms.Field{Rules: "nonsense", Pattern: "("}, "", `^.{24}$`},
		{"", forms.Field{}, "Use 8–16 characters. Special characters are not allowed.", `^[A-Za-z\d]{16}$`},
		{"", forms.Field{}, "Das Passwort muss mindestens 30 Zeichen haben", `^.{30}$`},
		{"", forms.Field{}, "パスワードは20文字以内にしてください", `^.{20}$`},
		{"", forms.Field{}, "It must be longer than 8 characters, with at most 2 alike. Links expire in at most 15 minutes.", `^.{24}$`},
	} {
		known, _ := password.Parse(c.known)
		got, err := demands{rules: known, style: password.CommonSymbols()}.withWords(c.words).withField(c.field).generate()
		if err != nil || !regexp.MustCompile(c.want).MatchString(got) {
			t.Errorf("%s, %s%s%s: got %q, %v; want %s", c.known, c.field.Rules, c.field.Pattern, c.words, got, err, c.want)
		}
	}
}

// Each is drawn many times, since a pattern that is met by luck fails now and then.
func TestAPatternIsAlwaysMetAtItsFullLength(t *testing.T) {
	for p, length := range map[pattern]int{
		`(?=.*[A-Z])(?=.*[?])[A-Za-z\d?]{8,12}`: 12,
		`(?=.*\p{Lu})[\p{L}\p{N}]{8,14}`:        14,
		`\d{6}`:                                 6,
		`[0-9]{7}`:                              7,
		`\d\d\d\d`:                              4,
		`.{9,11}`:                               11,
		`[a-z]{40,}`:                            41,
		`[A-Za-z]\w{8}`:                         9,
		`^(?=.*[a-z])(?=.*[A-Z])(?=.*\d)(?=.*[@$!%*?&])[A-Za-z\d@$!%*?&]{8,}$`: 24,
		`(?=.*?[~])(?=.*?[_])(?=\S+$).{8,18}`:                                  18,
		`(?=(?:.*\d){4})(?=(?:[^+]*\+){2})(?=.*=.*=).{10}`:                     10,
		`(?=.{8,13}$)(?=\D*\d)(?=.*[\x5B-\x5E]).*`:                             13,
		`(?![0-9]+$)(?![a-zA-Z]+$)[0-9A-Za-z]{8,17}`:                           17,
		`(?!.*[!@#$%^&*])(?!.*(.)\1\1)(?=.*\W).{8,20}`:                         20,
	} {
		for range 10 {
			got, err := demands{style: password.CommonSymbols()}.withField(forms.Field{Pattern: string(p)}).generate()
			if err != nil || len(got) != length || !p.tester()(got) {
				t.Fatalf("%s: got %q, %v; want %d characters that fit", p, got, err, length)
			}
		}
	}
	for _, p := range []string{`(?=.*\d)[a-z]+`, `[é]{8}`, `(?=.*a{9999}).*`} {
		if got, err := (demands{}).withField(forms.Field{Pattern: p}).generate(); !errors.Is(err, password.ErrImpossible) {
			t.Errorf("%s: got %q, %v", p, got, err)
		}
	}
}

func TestACountBeyondAnyNumberIsNoCrash(t *testing.T) {
	d := demands{}.withField(forms.Field{Pattern: `\d{6}`}).withField(forms.Field{Pattern: `(?=.*1.*1{99999999999999999999}).*`})
	if got, err := d.generate(); err == nil && d.check(got) != nil {
		t.Errorf("got %q", got)
	}
}

func TestOriginsThatNeedNoQuestion(t *testing.T) {
	j := job{login: login{Approved: []string{"partner.example", "http://router.example"}}}
	for _, address := range []string{"http://www.shop.example/", "http://127.0.0.1:8000"} {
		home, _ := site.Parse(address)
		j.Homes = append(j.Homes, home)
	}
	for origin, want := range map[string]bool{
		"https://shop.example": true, "https://login.shop.example": true, "http://127.0.0.1:8000": true, "https://partner.example": true, "http://router.example": true,
		"http://www.shop.example": false, "https://blog.shop.example": false, "https://shop.example:8443": false, "http://127.0.0.1:8001": false,
		"http://partner.example": false, "https://www.partner.example": false, "https://shop.example.evil.example": false, "null": false, "file://": false,
	} {
		if j.allows(origin) != want {
			t.Errorf("%s: want %v", origin, want)
		}
	}
}
