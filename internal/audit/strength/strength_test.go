package strength

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/trustelem/zxcvbn"
	"github.com/trustelem/zxcvbn/frequency"
	"github.com/trustelem/zxcvbn/match"
	"github.com/trustelem/zxcvbn/matching"
)

const strong = 3

var known = []string{"shop", "example", "annika", "mail", "shop.example", "annika@mail.example"}

// maker invents passwords the way that people and generators do.
type maker struct{ *rand.Rand }

func (m maker) oneOf(choices ...string) string { return choices[m.IntN(len(choices))] }

func (m maker) from(alphabet string, n int) string {
	letters, text := []rune(alphabet), make([]rune, n)
	for i := range text {
		text[i] = letters[m.IntN(len(letters))]
	}
	return string(text)
}

func (m maker) word() string {
	list := frequency.FrequencyLists[m.oneOf("passwords", "english_wikipedia", "female_names", "male_names", "surnames", "us_tv_and_film")]
	return list[m.IntN(1+m.IntN(len(list)))]
}

func (m maker) cased(word string) string {
	i := m.IntN(len(word))
	return m.oneOf(word, word, strings.ToUpper(word[:1])+word[1:], strings.ToUpper(word), word[:i]+strings.ToUpper(word[i:]))
}

func (m maker) disguised(word string) string {
	for range 3 {
		pair := m.oneOf("a4", "a@", "e3", "i1", "i!", "l1", "o0", "s$", "s5", "t7", "t+", "b8", "g9", "c(", "z2")
		word = strings.Replace(word, pair[:1], pair[1:], m.IntN(3)-1)
	}
	return word
}

func (m maker) part(line string) string {
	i := m.IntN(len(line) - 3)
	return line[i:min(len(line), i+3+m.IntN(10))]
}

func (m maker) date() string {
	day, month, year := 1+m.IntN(28), 1+m.IntN(12), 1940+m.IntN(90)
	format := m.oneOf("%02[1]d_%02[2]d_%[3]d", "%[2]d_%[1]d_%02[4]d", "%[3]d_%02[2]d_%02[1]d", "%02[2]d_%02[1]d_%02[4]d")
	return strings.ReplaceAll(fmt.Sprintf(format, day, month, year, year%100), "_", m.oneOf("", "", ".", "/", "-"))
}

func (m maker) tail() string {
	return m.oneOf("", "1", "123", fmt.Sprint(1950+m.IntN(80)), m.from("0123456789", 1+m.IntN(4))) + m.oneOf("", "", "!", m.from("!@#$%*?.", 2))
}

func reversed(s string) string {
	text := []rune(s)
	slices.Reverse(text)
	return string(text)
}

const mixed = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789!@#$%^&*"

var kinds = map[string]func(m maker) string{
	"word":      func(m maker) string { return m.cased(m.word()) + m.tail() },
	"disguised": func(m maker) string { return m.disguised(m.cased(m.word())) + m.tail() },
	"backwards": func(m maker) string { return reversed(m.cased(m.word())) + m.tail() },
	"two words": func(m maker) string {
		return m.cased(m.word()) + m.oneOf("", "", "_", ".") + m.cased(m.word()) + m.tail()
	},
	"phrase":    func(m maker) string { return m.word() + "-" + m.word() + "-" + m.word() },
	"personal":  func(m maker) string { return m.cased(m.oneOf(known...)) + m.oneOf("", m.word()) + m.tail() },
	"date":      func(m maker) string { return m.oneOf("", m.cased(m.word())) + m.date() },
	"digits":    func(m maker) string { return m.from("0123456789", 4+m.IntN(10)) },
	"generated": func(m maker) string { return m.from(mixed, 6+m.IntN(12)) },
	"repeat": func(m maker) string {
		return strings.Repeat(m.oneOf(m.word(), m.from(mixed, 1+m.IntN(4))), 2+m.IntN(2)) + m.tail()
	},
	"keys": func(m maker) string {
		return m.part(m.oneOf("qwertyuiop[]", "1qaz2wsx3edc4rfv", "ZXCVBNM<>?", "!QAZxsw2#EDC", "7894561230", "aoeuidhtns", "poiuytrewqasdf")) + m.tail()
	},
	"sequence": func(m maker) string {
		return m.oneOf("", m.word()) + m.part(m.oneOf("abcdefghijklmnopqrstuvwxyz", "ZYXWVUTSRQPON", "0123456789", "acegikmoq", "97531")) + m.tail()
	},
}

// The library is the oracle. Our search tries every reading that it does and
// a few more, so a score may be lower, but seldom, and never higher.
func TestASCIIAgreesWithTheLibrary(t *testing.T) {
	const each = 300
	for name, invent := range kinds {
		t.Run(name, func(t *testing.T) {
			m, lower, newlyWeak := maker{rand.New(rand.NewPCG(1, 2))}, 0, 0
			for range each {
				password := invent(m)
				password = password[:min(len(password), maxLength)]
				got, want := Score(password, known), zxcvbn.PasswordStrength(password, known).Score
				if got > want {
					t.Errorf("%q scores %d, and the library gives %d", password, got, want)
				} else if got < want {
					lower++
				}
				if got < strong && want >= strong {
					newlyWeak++
				}
			}
			t.Logf("of %d, %d score lower, and %d of those are weak here alone", each, lower, newlyWeak)
			if lower > each/25 || newlyWeak > each/100 {
				t.Error("that is too many")
			}
		})
	}
}

func TestBeyondASCII(t *testing.T) {
	for _, password := range []string{
		"ööööööööö", "ÖÄÖÄÖÄÖÄÖÄÖÄ", "o\u0308o\u0308o\u0308ööööööö", "парольпарольпароль", "🔑🔑🔑🔑🔑🔑🔑🔑🔑🔑🔑🔑", "❤️☀️✈️☎️✏️",
		"АБВГДЕЁЖЗИ", "абвгдеёжзийклмнопрст", "ωψχφυτσρποξνμ", "あいうえおかきくけこさしすせそ", "一二三四五六七八九十", "٠١٢٣٤٥٦٧٨٩",
		"йцукенгшщзхъ", "Зфыыцщкв123", "Pässwörd123", "ｐａｓｓｗｏｒｄ１２３", "Владимир1985", "римидалв1985", "JÜRGENSSON!",
	} {
		if got := Score(password, []string{"владимир", "Ju\u0308rgensson"}); got >= strong {
			t.Errorf("%q scores %d, but is weak", password, got)
		}
	}
	for _, password := range []string{"Tööpäev7#Kxm29Qz!", "Töpäev7#Kxm29Qz!", "жжФ7ю#Ыщ29Цэ!ъ", "鍵鍵雲7#虎x灯29米Q", "🔑🔑x7#Kqm29Zv🌵"} {
		if got := Score(password, nil); got != 4 {
			t.Errorf("%q scores %d, but is strong", password, got)
		}
	}
}

// The library takes a repeat of characters that have several bytes, and what
// comes before it, to cost nothing. Nothing else may make it harsher than we are.
func TestOnlyAMiscountedRepeatStopsBeingWeak(t *testing.T) {
	m := maker{rand.New(rand.NewPCG(3, 4))}
	for range 500 {
		foreign := m.from(m.oneOf("äöüßéñçå", "абвгдежзиклмнопрстуя", "春夏秋冬山川花鳥風月", "🔑🌵🐙€£"), 1+m.IntN(9))
		password := m.oneOf("", m.cased(m.word()), m.from(mixed, 3)) + foreign + m.oneOf(m.tail(), m.word())
		if Score(password, nil) < strong || zxcvbn.PasswordStrength(password, nil).Score >= strong {
			continue
		}
		if !slices.ContainsFunc(matching.Omnimatch(password, nil), func(m *match.Match) bool {
			return m.Pattern == "repeat" && len(m.Token) > utf8.RuneCountInString(m.Token)
		}) {
			t.Errorf("%q is weak for the library alone", password)
		}
	}
}

func FuzzScore(f *testing.F) {
	for _, seed := range []string{"", "a", "1.1.", "\xff\xfe", strings.Repeat("a", 99), strings.Repeat("1|7", 14), "abaababaabaababaababaabaababaabaab"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, password string) {
		got := Score(password, nil)
		if len(password) > 16 || strings.ContainsFunc(password, func(c rune) bool { return c > '~' }) {
			return
		}
		if want := zxcvbn.PasswordStrength(password, nil).Score; got > want {
			t.Errorf("%q scores %d, and the library gives %d", password, got, want)
		}
	})
}

func BenchmarkGenerated(b *testing.B) {
	m := maker{rand.New(rand.NewPCG(5, 6))}
	b.Run("keyturn", func(b *testing.B) {
		for b.Loop() {
			Score(m.from(mixed, 22), known)
		}
	})
	b.Run("library", func(b *testing.B) {
		for b.Loop() {
			zxcvbn.PasswordStrength(m.from(mixed, 22), known)
		}
	})
}
