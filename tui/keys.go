package tui

import (
	"slices"

	tea "github.com/charmbracelet/bubbletea"
)

// key is a key with its one meaning. Every screen that takes it uses it for that.
type key struct {
	group group
	// names are Bubble Tea's; the first is shown.
	names []string
}

// group is a heading in help.
type group string

const (
	moving    group = "Move"
	answering group = "Answer"
	finding   group = "Find"
	copying   group = "Copy"
	changing  group = "Change"
	keeping   group = "Organise"
	everyone  group = "All logins"
	general   group = "App"
)

var groups = []group{answering, changing, copying, keeping, finding, everyone, moving, general}

// keymap holds every key. A screen cannot bind one that is not in it.
var keymap []*key

func bind(g group, names ...string) *key {
	keymap = append(keymap, &key{g, names})
	return keymap[len(keymap)-1]
}

var (
	keyGo     = bind(answering, "enter")  // take the next step
	keyYes    = bind(answering, "y")      // say yes
	keyNo     = bind(answering, "n")      // say no
	keyLater  = bind(answering, "l")      // leave it for later
	keySubmit = bind(answering, "ctrl+s") // save the form
	keyFill   = bind(answering, "F")      // have the demo play the user's part in the browser

	keyChange  = bind(changing, "C") // change the password, whatever else is due
	keyAssist  = bind(changing, "A") // change it in a browser that keyturn drives
	keyGuided  = bind(changing, "g") // change it by hand, with a guide
	keyReset   = bind(changing, "t") // start a reset
	keySignIn  = bind(changing, "T") // get a token for the password API
	keyPasskey = bind(changing, "p") // add or manage a passkey
	keyRules   = bind(changing, "P") // write down the site's password rules
	keyOpen    = bind(changing, "o") // open the page in the browser

	keyCopy        = bind(copying, "c")           // copy the current password, or the secret on show
	keyCopyNew     = bind(copying, "w")           // copy the password that is not yet confirmed
	keyCopyUser    = bind(copying, "u")           // copy the username
	keyCopyAddress = bind(copying, "U")           // copy the address
	keyReveal      = bind(copying, "r", "ctrl+r") // reveal or hide

	keySelect    = bind(keeping, " ")      // select the row
	keySelectAll = bind(keeping, "ctrl+a") // select every row
	keyStar      = bind(keeping, "*")      // star
	keySnooze    = bind(keeping, "s")      // snooze
	keyIgnore    = bind(keeping, "I")      // stop being reminded, for good
	keyEdit      = bind(keeping, "e")      // type a value
	keyDelete    = bind(keeping, "d")      // delete, or give up
	keySplit     = bind(keeping, "-")      // split an entry off its login
	keyUndo      = bind(keeping, "z")      // undo

	keySearch  = bind(finding, "/") // search
	keyFilter  = bind(finding, "f") // filter
	keySort    = bind(finding, "S") // sort
	keyDetails = bind(finding, "v") // view the details
	keyHistory = bind(finding, "h") // view the earlier passwords
	keyReport  = bind(finding, "W") // view what the site answered

	keyRun      = bind(everyone, "R") // start or resume a run
	keyEndRun   = bind(everyone, "E") // end the run
	keyHandBack = bind(everyone, "x") // hand changed passwords back
	keyBreaches = bind(everyone, "b") // check for breaches
	keyAskSite  = bind(everyone, "K") // ask the site, or all of them
	keyAdd      = bind(everyone, "a") // add
	keyImport   = bind(everyone, "i") // import a file
	keyLink     = bind(everyone, "L") // link a password manager
	keySync     = bind(everyone, "M") // sync the linked managers
	keyUnlink   = bind(everyone, "X") // end a link
	keyLists    = bind(everyone, "D") // download the site lists

	keyDown     = bind(moving, "down", "j")
	keyUp       = bind(moving, "up", "k")
	keyLeft     = bind(moving, "left")
	keyRight    = bind(moving, "right")
	keyPageDown = bind(moving, "pgdown")
	keyPageUp   = bind(moving, "pgup")
	keyFirst    = bind(moving, "home")
	keyLast     = bind(moving, "end")
	keyNext     = bind(moving, "tab") // the next tab, field or alternative
	keyPrevious = bind(moving, "shift+tab")
	keyTabs     = []*key{bind(moving, "1"), bind(moving, "2"), bind(moving, "3"), bind(moving, "4"), bind(moving, "5"), bind(moving, "6"), bind(moving, "7")}

	keyBack     = bind(general, "esc") // go back one step
	keyLeave    = bind(general, "q")   // leave this screen, or from a tab the app
	keySettings = bind(general, ",")   // settings
	keyHelp     = bind(general, "?")
	keySuspend  = bind(general, "ctrl+z")
)

func (k *key) String() string { return keyName(k.names[0]) }

var keySymbols = map[string]string{" ": "space", "up": "↑", "down": "↓", "left": "←", "right": "→"}

func keyName(name string) string {
	if symbol, ok := keySymbols[name]; ok {
		return symbol
	}
	return name
}

// action is what some keys do on one screen. The first key is the one shown.
type action struct {
	keys []*key
	// label is empty for an action that help leaves out.
	label string
	do    func()
	// minor actions are listed in help alone.
	minor, disabled bool
}

func on(label string, do func(), keys ...*key) action {
	return action{keys: keys, label: label, do: do, minor: label == ""}
}

func (a action) quiet() action {
	a.minor = true
	return a
}

func (a action) when(enabled bool) action {
	a.disabled = a.disabled || !enabled
	return a
}

func (a action) takes(pressed tea.KeyMsg) bool {
	name := pressed.String()
	return slices.ContainsFunc(a.keys, func(k *key) bool { return slices.Contains(k.names, name) })
}

// shown names the action's key. While typing, a letter would be taken for text.
func (a action) shown(typing bool) string {
	if names := a.keys[0].names; typing && len(names[0]) == 1 {
		return keyName(names[len(names)-1])
	}
	return a.keys[0].String()
}

func revealKey(revealed *bool) action {
	verb := "reveal"
	if *revealed {
		verb = "hide"
	}
	return on(verb, func() { *revealed = !*revealed }, keyReveal)
}

func quietly(actions ...action) []action {
	for i := range actions {
		actions[i].minor = true
	}
	return actions
}

// quietBut leaves on show only the actions of those keys.
func quietBut(actions []action, shown ...*key) []action {
	for i, act := range actions {
		actions[i].minor = !slices.Contains(shown, act.keys[0])
	}
	return actions
}
