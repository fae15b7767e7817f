package tui

import "keyturn/tui/internal/key"

// The headings in help, beside those of package key.
const (
	finding    key.Group = "Find"
	changing   key.Group = "Change"
	organising key.Group = "Organise"
	allLogins  key.Group = "All logins"
)

var helpGroups = []key.Group{key.Answering, changing, key.Copying, organising, finding, allLogins, key.Moving, key.General}

// The app's own keys. Package key has Enter, yes, no and those that move.
var (
	keyLater = key.Bind(key.Answering, "l") // leave it for later
	keyFill  = key.Bind(key.Answering, "F") // have the demo play the user's part in the browser

	keyChange  = key.Bind(changing, "C") // change the password, whatever else is due
	keyAssist  = key.Bind(changing, "A") // change it in a browser that keyturn drives
	keyGuided  = key.Bind(changing, "g") // change it by hand, with a guide
	keyReset   = key.Bind(changing, "t") // start a reset
	keySignIn  = key.Bind(changing, "T") // get a token for the password API
	keyPasskey = key.Bind(changing, "p") // add or manage a passkey
	keyRules   = key.Bind(changing, "P") // write down the site's password rules
	keyOpen    = key.Bind(changing, "o") // open the page in the browser

	keyCopy        = key.Bind(key.Copying, "c") // copy the current password, or the secret on show
	keyCopyNew     = key.Bind(key.Copying, "w") // copy the password that is not yet confirmed
	keyCopyUser    = key.Bind(key.Copying, "u") // copy the username
	keyCopyAddress = key.Bind(key.Copying, "U") // copy the address

	keySelect    = key.Bind(organising, " ")      // select the row
	keySelectAll = key.Bind(organising, "ctrl+a") // select every row
	keyStar      = key.Bind(organising, "*")      // star
	keySnooze    = key.Bind(organising, "s")      // snooze
	keyIgnore    = key.Bind(organising, "I")      // stop being reminded, for good
	keyEdit      = key.Bind(organising, "e")      // type a value
	keyDelete    = key.Bind(organising, "d")      // delete, or give up
	keySplit     = key.Bind(organising, "-")      // split an entry off its login
	keyUndo      = key.Bind(organising, "z")      // undo

	keySearch  = key.Bind(finding, "/") // search
	keyFilter  = key.Bind(finding, "f") // filter
	keySort    = key.Bind(finding, "S") // sort
	keyDetails = key.Bind(finding, "v") // view the details
	keyHistory = key.Bind(finding, "h") // view the earlier passwords
	keyReport  = key.Bind(finding, "W") // view what the site answered

	keyRun      = key.Bind(allLogins, "R") // start or resume a run
	keyEndRun   = key.Bind(allLogins, "E") // end the run
	keyHandBack = key.Bind(allLogins, "x") // hand changed passwords back
	keyBreaches = key.Bind(allLogins, "b") // check for breaches
	keyAskSite  = key.Bind(allLogins, "K") // ask the site, or all of them
	keyAdd      = key.Bind(allLogins, "a") // add
	keyImport   = key.Bind(allLogins, "i") // import a file
	keyLink     = key.Bind(allLogins, "L") // link a password manager
	keySync     = key.Bind(allLogins, "M") // sync the linked managers
	keyUnlink   = key.Bind(allLogins, "X") // end a link
	keyLists    = key.Bind(allLogins, "D") // download the site lists
)
