package keepass

import (
	"encoding/base64"
	"encoding/hex"
	"encoding/xml"
	"slices"

	"keyturn/internal/hint"
	"keyturn/internal/manager"
	"keyturn/internal/transfer/format"
)

// snapshot is a database at one moment.
type snapshot struct {
	logins []manager.Login
	// entries are by UUID in hex. paths counts those at each path, and live
	// those outside the recycle bin.
	entries map[string]entry
	paths   map[string]int
	live    int
}

// entry is an entry as stored, with no reference resolved.
type entry struct {
	path, password string
	binned         bool
}

type group struct {
	UUID, Name string
	Entry      []struct {
		UUID   string
		String []struct{ Key, Value string }
	}
	Group []group
}

// index finds the path by which keepassxc-cli knows each entry.
func index(export []byte) (*snapshot, error) {
	var file struct {
		Bin  string `xml:"Meta>RecycleBinUUID"`
		Root group  `xml:"Root>Group"`
	}
	// The decoder's own error is left out: it can quote the contents.
	if xml.Unmarshal(export, &file) != nil {
		return nil, hint.New("keepassxc-cli did not print the database as XML", "use KeePassXC 2.7 or later")
	}
	s := &snapshot{entries: map[string]entry{}, paths: map[string]int{}}
	var walk func(g group, prefix string, binned bool)
	walk = func(g group, prefix string, binned bool) {
		binned = binned || g.UUID == file.Bin
		for _, e := range g.Entry {
			fields := map[string]string{}
			for _, field := range e.String {
				fields[field.Key] = field.Value
			}
			id, _ := base64.StdEncoding.DecodeString(e.UUID) // a bad one matches no login
			path := prefix + fields["Title"]
			s.entries[hex.EncodeToString(id)] = entry{path, fields["Password"], binned}
			if s.paths[path]++; !binned {
				s.live++
			}
		}
		for _, child := range g.Group {
			walk(child, prefix+child.Name+"/", binned)
		}
	}
	walk(file.Root, "/", false)
	return s, nil
}

// unresolved returns the live entries whose password has a placeholder that could not be resolved.
func (s *snapshot) unresolved() []string {
	listed := map[string]bool{}
	for _, login := range s.logins {
		listed[login.Item] = true
	}
	var ids []string
	for id, e := range s.entries {
		if !e.binned && !listed[id] && format.HasPlaceholder(e.password) {
			ids = append(ids, id)
		}
	}
	slices.Sort(ids)
	return ids
}
