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
// Those of the list say what they mean, for its menu: at most 43 characters fit in 80 columns.
var (
	keyLater   = key.Bind(key.Answering, "l")      // leave it for later
	keyOwn     = key.Bind(key.Answering, "O")      // type a password of your own
	keyProtect = key.Bind(key.Answering, "ctrl+p") // give the vault a passphrase
	keyFill    = key.Bind(key.Answering, "F")      // have the demo play the user's part in the browser
	keyMenu    = key.Bind(key.Answering, "m")      // list every action

	keyChange  = key.Bind(changing, "C").Means("Change it the best way that the site allows")
	keyAssist  = key.Bind(changing, "A").Means("keyturn fills in the forms in a browser")
	keyGuided  = key.Bind(changing, "g").Means("keyturn opens the page, and you paste")
	keyVerify  = key.Bind(changing, "V").Means("Find out whether the saved password works")
	keyReset   = key.Bind(changing, "t").Means("Replace a lost password, by email or post")
	keySignIn  = key.Bind(changing, "T").Means("Get a token for the site's password API")
	keyPasskey = key.Bind(changing, "p").Means("Open the site's page to add or manage one")
	keyRules   = key.Bind(changing, "P").Means("Note the length and characters it allows")
	keyOpen    = key.Bind(changing, "o") // open the page in the browser

	keyCopy        = key.Bind(key.Copying, "c").Means("To the clipboard, which is cleared later")
	keyCopyUser    = key.Bind(key.Copying, "u").Means("To the clipboard")
	keyCopyNew     = key.Bind(key.Copying, "w") // copy the password that is not yet confirmed
	keyCopyAddress = key.Bind(key.Copying, "U") // copy the address

	keySelect    = key.Bind(organising, " ").Means("Gather logins to run, snooze or delete")
	keySelectAll = key.Bind(organising, "ctrl+a").Means("Select every login shown")
	keyStar      = key.Bind(organising, "*").Means("Put it first among equals")
	keySnooze    = key.Bind(organising, "s").Means("Hide its problems for a while")
	keyIgnore    = key.Bind(organising, "I").Means("Stop reporting its problems for good")
	keyEdit      = key.Bind(organising, "e").Means("Correct what is saved; the site is not told")
	keyDelete    = key.Bind(organising, "d").Means("Remove it from the vault, not from the site")
	keySplit     = key.Bind(organising, "-").Means("Make one of its entries a separate login")
	keyPairs     = key.Bind(organising, "=").Means("Say which look-alike logins are one")
	keyUndo      = key.Bind(organising, "z").Means("Take back an answer, snooze, star or delete")

	keySearch  = key.Bind(finding, "/").Means("Find logins by site, username or title")
	keyFilter  = key.Bind(finding, "f").Means("Show only the weak, reused, starred…")
	keySort    = key.Bind(finding, "S").Means("By problem, site, username or age")
	keyDetails = key.Bind(finding, "v").Means("All that is saved and known about it")
	keyHistory = key.Bind(finding, "h").Means("Its earlier passwords, to copy or restore")
	keyReport  = key.Bind(finding, "W").Means("What the site supports, and the evidence")

	keyRun      = key.Bind(allLogins, "R").Means("Change the passwords one after another")
	keyEndRun   = key.Bind(allLogins, "E") // end the run
	keyHandBack = key.Bind(allLogins, "x").Means("Write new passwords to a file to import")
	keyBreaches = key.Bind(allLogins, "b").Means("Look each password up in Pwned Passwords")
	keyRescan   = key.Bind(allLogins, "K").Means("Ask every site afresh what it supports")
	keyAdd      = key.Bind(allLogins, "a").Means("Type in a site, username and password")
	keyImport   = key.Bind(allLogins, "i").Means("Read a browser's or a manager's export")
	keyLink     = key.Bind(allLogins, "L").Means("Link KeePass, pass, Bitwarden, the keyring")
	keySync     = key.Bind(allLogins, "M").Means("Read linked managers, and update them")
	keyUnlink   = key.Bind(allLogins, "X") // end a link
	keyLists    = key.Bind(allLogins, "D").Means("Public lists of change pages and rules")
)

// dailyKeys are the list's keys that help shows. The menu has the rest.
var dailyKeys = []*key.Key{
	key.Enter, keyMenu, keyDetails, keyCopy, keyCopyUser, keySearch, keyFilter, keySelect, keySnooze, keyUndo, keyRun, keyHandBack, key.Back,
}
