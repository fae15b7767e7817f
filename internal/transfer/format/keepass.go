package format

import (
	"encoding/base64"
	"encoding/binary"
	"encoding/hex"
	"encoding/xml"
	"slices"
	"strings"
	"time"

	"keyturn/internal/hint"
)

// keepassDatabase is the XML of KeePass 2 and KeePassXC, or of KeePass 1
// and KeePassX 0.4, which have lower-case names. Entries are held until the
// end, because one may refer to another further on.
type keepassDatabase struct {
	*collector
	xml     *xmlWalk
	bin     string
	groups  int
	entries []*keepassEntry
	byID    map[string]*keepassEntry
}

type keepassGroup struct {
	id     string
	parent *keepassGroup
	// depth counts the elements around it.
	depth int
	place place
}

type keepassEntry struct {
	keepassVersion
	id, title, username, url string

	group    *keepassGroup
	moreURLs []string
	passkey  bool
	// passkeyUser and passkeySite stand in for an entry's own.
	passkeyUser, passkeySite string
	history                  []keepassVersion
}

type keepassVersion struct {
	password string
	modified time.Time
}

func (db *keepassDatabase) readGroup(name string, parent *keepassGroup) error {
	if db.groups++; db.groups > maxRows {
		return errTooComplex
	}
	group := &keepassGroup{parent: parent}
	if parent != nil {
		group.depth = parent.depth + 1
	}
	return db.xml.children(name, func(e xml.StartElement) error {
		switch e.Name.Local {
		case "Meta", "Root", "Group", "group":
			return db.readGroup(e.Name.Local, group)
		case "RecycleBinUUID":
			return db.readID(e, &db.bin)
		case "UUID":
			return db.readID(e, &group.id)
		case "Name", "title":
			var title string
			err := db.xml.text(e, &title)
			switch {
			case !isBackupGroup(title):
			case name == "Group" && group.depth <= 3: // within KeePassFile, Root and the root group
				group.place = backups
			case name == "group" && group.depth == 1:
				group.place = backupsOrTrash
			}
			return err
		case "card":
			return db.readCard(db.xml, e)
		case "Entry", "entry", "pwentry":
			if err := db.count(); err != nil {
				return err
			}
			entry := &keepassEntry{group: group}
			db.entries, db.xml.idle = append(db.entries, entry), 0
			return db.readEntry(e, entry)
		}
		return db.xml.skip(e)
	})
}

// readID stores a UUID in hex, as references spell it; the nil UUID is empty.
func (db *keepassDatabase) readID(e xml.StartElement, id *string) error {
	err := db.xml.text(e, id)
	raw, _ := base64.StdEncoding.DecodeString(strings.TrimSpace(*id)) // a bad one matches nothing
	if *id = hex.EncodeToString(raw[:min(len(raw), 16)]); strings.Trim(*id, "0") == "" {
		*id = ""
	}
	return err
}

func (db *keepassDatabase) readEntry(start xml.StartElement, entry *keepassEntry) error {
	return db.xml.children(start.Name.Local, func(e xml.StartElement) error {
		if db.kept > maxKept {
			return errTooMuchKept
		}
		var value string
		switch e.Name.Local {
		case "UUID":
			return db.readID(e, &entry.id)
		case "Times":
			return db.readEntry(e, entry)
		case "LastModificationTime", "lastmod", "lastmodtime":
			err := db.xml.text(e, &value)
			entry.modified = keepassTime(value)
			return err
		case "String":
			return db.readString(e, entry)
		case "group":
			err := db.xml.text(e, &value)
			if isBackupGroup(value) && attribute(e, "tree") == "" {
				entry.group = &keepassGroup{place: backups}
			}
			return err
		case "password":
			db.identify("KeePass XML", "keepass")
			fallthrough
		case "title", "username", "url":
			err := db.xml.text(e, &value)
			db.set(entry, e.Name.Local, value)
			return err
		case "History":
			return db.xml.children("History", func(e xml.StartElement) error {
				var old keepassEntry
				kept := db.kept
				err := db.readEntry(e, &old)
				entry.history = append(entry.history, old.keepassVersion)
				if db.kept = kept + len(old.password) + 64; db.kept > maxKept {
					return errTooMuchKept
				}
				return err
			})
		}
		return db.xml.skip(e)
	})
}

func (db *keepassDatabase) readString(start xml.StartElement, entry *keepassEntry) error {
	var key, value string
	err := db.xml.children(start.Name.Local, func(e xml.StartElement) error {
		switch {
		case e.Name.Local == "Key":
			return db.xml.text(e, &key)
		case e.Name.Local != "Value":
			return db.xml.skip(e)
		case strings.EqualFold(attribute(e, "Protected"), "true"):
			return hint.New("the passwords in this XML are still encrypted, as they are inside a KDBX database", "make the file with KeePass's or KeePassXC's own XML export")
		}
		return db.xml.text(e, &value)
	})
	// Keys are case-sensitive: "password" would be a field that the user added.
	if slices.Contains([]string{"Title", "UserName", "Password", "URL"}, key) || strings.HasPrefix(key, "KP") {
		db.set(entry, strings.ToLower(key), value)
	}
	return err
}

func (db *keepassDatabase) set(entry *keepassEntry, key, value string) {
	switch {
	case key == "title":
		entry.title = value
	case key == "username":
		entry.username = value
	case key == "password":
		entry.password = value
	case key == "url":
		entry.url = value
	case strings.HasPrefix(key, "kp2a_url") && len(entry.moreURLs) < MaxOtherURLs:
		entry.moreURLs = append(entry.moreURLs, value)
	case key == "kpex_passkey_username":
		entry.passkey, entry.passkeyUser = true, value
	case key == "kpex_passkey_relying_party":
		entry.passkey, entry.passkeySite = true, value
	default:
		entry.passkey = entry.passkey || strings.HasPrefix(key, "kpex_passkey_")
		return
	}
	db.kept += len(value) + 16
}

// keepassTime reads ISO 8601, or KDBX 4's base64 of seconds since the year 1.
func keepassTime(s string) time.Time {
	raw, err := base64.StdEncoding.DecodeString(strings.TrimSpace(s))
	if err != nil || len(raw) != 8 {
		return parseTime(s)
	}
	if seconds := binary.LittleEndian.Uint64(raw); seconds < 1<<38 {
		return time.Unix(int64(seconds)+time.Time{}.Unix(), 0).UTC()
	}
	return time.Time{}
}

func (db *keepassDatabase) addEntries() error {
	db.byID = make(map[string]*keepassEntry, len(db.entries))
	for _, entry := range db.entries {
		db.byID[entry.id] = entry
	}
	db.kept = 0 // add counts them afresh
	for i, entry := range db.entries {
		if db.kept > maxKept {
			return errTooMuchKept
		}
		l := Login{Where: db.place("entry", i+1), ID: entry.id, HasPasskey: entry.passkey}
		for g := entry.group; g != nil; g = g.parent {
			l.place = max(l.place, g.place)
		}
		if db.trashed(entry.group) {
			db.skip(l.Where, inTrash)
			continue
		}
		var userOK, passwordOK bool
		l.Username, userOK = db.resolve(entry.username)
		l.Password, passwordOK = db.resolve(entry.password)
		url, urlOK := db.resolve(entry.url)
		if !userOK || !passwordOK || !urlOK {
			db.skip(l.Where, "it refers to an entry that the file does not identify")
			continue
		}
		title, _ := db.resolve(entry.title)
		l.Title = firstOf(title, entry.title)
		if !hasReference(entry.password) { // otherwise the dates are not the password's
			l.Changed, l.UnchangedSince = entry.dates()
		}
		if l.Password == "" {
			l.Username, url = firstOf(l.Username, entry.passkeyUser), firstOf(url, entry.passkeySite)
		}
		db.add(l, append([]string{url}, entry.moreURLs...)...)
	}
	return nil
}

func (db *keepassDatabase) trashed(g *keepassGroup) bool {
	return g != nil && (g.id != "" && g.id == db.bin || db.trashed(g.parent))
}

// dates finds the oldest version in the unbroken run that has today's password.
// Its date is a real change only if a version with another password precedes it.
func (e *keepassEntry) dates() (changed, unchangedSince time.Time) {
	slices.SortStableFunc(e.history, func(a, b keepassVersion) int { return a.modified.Compare(b.modified) })
	since := e.modified
	for _, old := range slices.Backward(e.history) {
		if old.password != e.password {
			return since, since
		}
		since = old.modified
	}
	return time.Time{}, since
}

func hasReference(s string) bool { return indexReference(s) >= 0 }

// indexReference finds the start of "{REF:P@I:", whatever the two letters.
func indexReference(s string) int {
	for i := 0; i+9 <= len(s); i++ {
		if s[i] == '{' && s[i+6] == '@' && s[i+8] == ':' && strings.EqualFold(s[i+1:i+5], "REF:") {
			return i
		}
	}
	return -1
}

// resolve replaces references by UUID. It fails on any other kind, which is a
// search that may match several entries, and on a loop.
func (db *keepassDatabase) resolve(s string) (string, bool) {
	for range 20 {
		start := indexReference(s)
		if start < 0 {
			return s, true
		}
		id, rest, closed := strings.Cut(s[start+9:], "}")
		target := db.byID[strings.ToLower(id)]
		field := strings.Index("TUPA", strings.ToUpper(s[start+5:start+6]))
		if !closed || id == "" || target == nil || field < 0 || !strings.EqualFold(s[start+7:start+8], "I") {
			break
		}
		value := [...]string{target.title, target.username, target.password, target.url}[field]
		if len(s)+len(value) > maxField {
			break
		}
		s = s[:start] + value + rest
	}
	return "", false
}
