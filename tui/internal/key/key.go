// Package key names keys and binds them to actions. One list of actions drives
// both matching and help.
package key

// Key is a key with its one meaning. Every screen that takes it uses it for that.
type Key struct {
	Group Group
	// Names are Bubble Tea's; the first is shown.
	Names []string
	// Meaning is a line on what the key does, for a menu.
	Meaning string
}

// Group is a heading in help.
type Group string

// The groups of the keys in this package.
const (
	Answering Group = "Answer"
	Copying   Group = "Copy"
	Moving    Group = "Move"
	General   Group = "App"
)

var bound []*Key

// Bind declares a key. Call it only to initialise a package variable.
func Bind(group Group, names ...string) *Key {
	k := &Key{Group: group, Names: names}
	bound = append(bound, k)
	return k
}

// Means gives the key its Meaning.
func (k *Key) Means(meaning string) *Key {
	k.Meaning = meaning
	return k
}

// All returns every key that has been declared.
func All() []*Key { return bound }

// The keys that dialogs, forms, lists and the frame use.
var (
	Enter  = Bind(Answering, "enter").Means("The next step")
	Yes    = Bind(Answering, "y")      // say yes
	No     = Bind(Answering, "n")      // say no
	Submit = Bind(Answering, "ctrl+s") // save the form

	Reveal = Bind(Copying, "r", "ctrl+r") // reveal or hide a secret

	Down     = Bind(Moving, "down", "j")
	Up       = Bind(Moving, "up", "k")
	Left     = Bind(Moving, "left")
	Right    = Bind(Moving, "right")
	PageDown = Bind(Moving, "pgdown")
	PageUp   = Bind(Moving, "pgup")
	First    = Bind(Moving, "home")
	Last     = Bind(Moving, "end")
	Next     = Bind(Moving, "tab") // the next tab, field or alternative
	Previous = Bind(Moving, "shift+tab")
	Tabs     = []*Key{
		Bind(Moving, "1"), Bind(Moving, "2"), Bind(Moving, "3"), Bind(Moving, "4"),
		Bind(Moving, "5"), Bind(Moving, "6"), Bind(Moving, "7"),
	}

	Back     = Bind(General, "esc").Means("Go back one step")
	Leave    = Bind(General, "q") // leave this screen, or from a tab the app
	Settings = Bind(General, ",").Means("Interval, checks, recovery key and mouse")
	Help     = Bind(General, "?")
	Suspend  = Bind(General, "ctrl+z")
)

// String is the key as the user sees it.
func (k *Key) String() string { return display(k.Names[0]) }

var symbols = map[string]string{" ": "space", "up": "↑", "down": "↓", "left": "←", "right": "→"}

func display(name string) string {
	if symbol, ok := symbols[name]; ok {
		return symbol
	}
	return name
}
