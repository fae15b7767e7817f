package keepass

import (
	"encoding/base64"
	"encoding/hex"
	"encoding/xml"

	"keyturn/internal/hint"
	"keyturn/internal/manager"
)

// snapshot is a database at one moment.
type snapshot struct {
	listing manager.Listing
	// root is the UUID of the root group, which is made with the database.
	root string
	// entries are by UUID in hex, and paths counts those at each path.
	entries map[string]entry
	paths   map[string]int
	// live holds the UUIDs of the entries outside the recycle bin.
	live []string
}

// entry is an entry as stored, with no reference resolved.
type entry struct{ path, password string }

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
	s := &snapshot{root: file.Root.UUID, entries: map[string]entry{}, paths: map[string]int{}}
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
			s.entries[hex.EncodeToString(id)] = entry{path, fields["Password"]}
			s.paths[path]++
			if !binned {
				s.live = append(s.live, hex.EncodeToString(id))
			}
		}
		for _, child := range g.Group {
			walk(child, prefix+child.Name+"/", binned)
		}
	}
	walk(file.Root, "/", false)
	return s, nil
}
