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
}

type keepassGroup struct {
	id     string
	parent *keepassGroup
	// depth counts the elements around it.
	depth int
	place place
}

// keepassFields are an entry's standard fields.
type keepassFields struct{ title, username, password, url string }

// A keepassString is a custom field, or the notes.
type keepassString struct {
	key, value string
	protected  bool
}

type keepassEntry struct {
	keepassFields
	id       string
	modified time.Time
	// fields are kept only for an entry that has placeholders, or no password.
	fields []keepassString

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
	db.groups++
	if db.groups > maxRows {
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
			db.entries = append(db.entries, entry)
			db.xml.idle = 0
			err := db.readEntry(e, entry)
			db.dropUnusedFields(entry)
			return err
		}
		return db.xml.skip(e)
	})
}

func (db *keepassDatabase) dropUnusedFields(e *keepassEntry) {
	if e.password == "" || HasPlaceholder(e.title+e.username+e.password+e.url) {
		return
	}
	for _, f := range e.fields {
		db.kept -= f.size()
	}
	e.fields = nil
}

func (f keepassString) size() int { return len(f.key) + len(f.value) + 48 }

// readID stores a UUID in hex, as references spell it; the nil UUID is empty.
func (db *keepassDatabase) readID(e xml.StartElement, id *string) error {
	err := db.xml.text(e, id)
	raw, _ := base64.StdEncoding.DecodeString(strings.TrimSpace(*id)) // a bad one matches nothing
	*id = hex.EncodeToString(raw[:min(len(raw), 16)])
	if strings.Trim(*id, "0") == "" {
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
		case "title", "username", "url", "notes", "comment":
			err := db.xml.text(e, &value)
			db.set(entry, e.Name.Local, value)
			return err
		case "History":
			return db.xml.children("History", func(e xml.StartElement) error {
				var old keepassEntry
				kept := db.kept
				err := db.readEntry(e, &old)
				entry.history = append(entry.history, keepassVersion{old.password, old.modified})
				db.kept = kept + len(old.password) + 64
				if db.kept > maxKept {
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
	protected := false
	err := db.xml.children(start.Name.Local, func(e xml.StartElement) error {
		switch {
		case e.Name.Local == "Key":
			return db.xml.text(e, &key)
		case e.Name.Local != "Value":
			return db.xml.skip(e)
		case strings.EqualFold(attribute(e, "Protected"), "true"):
			return hint.New("the passwords in this XML are still encrypted, as they are inside a KDBX database", "make the file with KeePass's or KeePassXC's own XML export")
		}
		protected = strings.EqualFold(attribute(e, "ProtectInMemory"), "true")
		return db.xml.text(e, &value)
	})
	// Keys are case-sensitive: "password" would be a field that the user added.
	if slices.Contains([]string{"Title", "UserName", "Password", "URL"}, key) || strings.HasPrefix(key, "KP") {
		db.set(entry, strings.ToLower(key), value)
	} else {
		db.addField(entry, keepassString{key, value, protected})
	}
	return err
}

func (db *keepassDatabase) addField(entry *keepassEntry, f keepassString) {
	entry.fields = append(entry.fields, f)
	db.kept += f.size()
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
	case key == "notes", key == "comment":
		db.addField(entry, keepassString{key: "Notes", value: value})
		return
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
	index := &keepassIndex{entries: db.entries}
	db.kept = 0 // add counts them afresh
	for i, entry := range db.entries {
		if db.kept > maxKept {
			return errTooMuchKept
		}
		db.addEntry(entry, db.where("entry", i+1), index)
	}
	return nil
}

func (db *keepassDatabase) addEntry(entry *keepassEntry, where string, index *keepassIndex) {
	db.record = record{id: entry.id, search: func(l *leftovers) {
		for _, f := range entry.fields {
			l.field(f.value, f.key)
		}
	}}
	if db.trashed(entry.group) {
		db.skip(where, inTrash)
		return
	}
	fields, unresolved := index.resolve(entry)
	if unresolved != "" {
		db.skip(where, unresolvedReason(entry, unresolved))
		return
	}
	l := Login{
		Where: where, ID: entry.id, Title: fields.title, Username: fields.username, Password: fields.password,
		HasPasskey: entry.passkey, Borrowed: HasPlaceholder(entry.password),
	}
	for g := entry.group; g != nil; g = g.parent {
		l.place = max(l.place, g.place)
	}
	if !l.Borrowed { // otherwise the dates are not the password's
		l.Changed, l.UnchangedSince = entry.dates()
	}
	if l.Password == "" {
		l.Username = firstOf(l.Username, entry.passkeyUser)
		fields.url = firstOf(fields.url, entry.passkeySite)
	}
	db.add(l, append([]string{fields.url}, entry.moreURLs...)...)
}

func (db *keepassDatabase) trashed(g *keepassGroup) bool {
	for ; g != nil; g = g.parent {
		if g.id != "" && g.id == db.bin {
			return true
		}
	}
	return false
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
