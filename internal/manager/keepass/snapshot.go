package keepass

import (
	"bytes"
	"cmp"
	"encoding/base64"
	"encoding/hex"
	"encoding/xml"
	"fmt"
	"slices"
	"strings"

	"keyturn/internal/hint"
	"keyturn/internal/manager"
	"keyturn/internal/plain"
)

// snapshot is a database at one moment.
type snapshot struct {
	listing manager.Listing
	// entries are by UUID in hex, and paths counts those at each path.
	entries map[string]entry
	paths   map[string]int
	// live holds the UUIDs of the entries outside the recycle bin.
	live []string
}

// entry is an entry as stored, with no reference resolved.
type entry struct {
	// path is the name by which keepassxc-cli knows it.
	path           string
	password, seed string
}

type group struct {
	UUID, Name string
	Entry      []struct {
		UUID   string
		String []struct{ Key, Value string }
	}
	Group []group
}

func newSnapshot(export []byte) (*snapshot, error) {
	export = withoutAttachments(export)
	var file struct {
		Bin  string `xml:"Meta>RecycleBinUUID"`
		Root group  `xml:"Root>Group"`
	}
	// The decoder's own error is left out: it can quote the contents.
	if xml.Unmarshal(export, &file) != nil {
		return nil, hint.New("keepassxc-cli did not print the database as XML", "use KeePassXC 2.7 or later")
	}
	listing, err := manager.ReadExport(bytes.NewReader(export))
	if err != nil {
		return nil, err
	}
	s := &snapshot{listing: listing, entries: map[string]entry{}, paths: map[string]int{}}
	s.add(file.Root, "/", file.Bin, false)
	s.listing.SkipOthers(s.live)
	// The root group is made with the database, and never replaced.
	s.listing.Identity.ID = file.Root.UUID
	return s, nil
}

// withoutAttachments cuts out the attachments that a KDBX 3 export holds, which
// may be of any size. No text can pass for the tags, since XML escapes "<".
func withoutAttachments(export []byte) []byte {
	before, rest, opened := bytes.Cut(export, []byte("<Binaries>"))
	_, after, closed := bytes.Cut(rest, []byte("</Binaries>"))
	if !opened || !closed {
		return export
	}
	return slices.Concat(before, after)
}

// add records the entries of a group and of those within it. bin is the recycle bin's UUID.
func (s *snapshot) add(g group, prefix, bin string, binned bool) {
	binned = binned || g.UUID == bin
	for _, e := range g.Entry {
		fields := map[string]string{}
		for _, field := range e.String {
			fields[field.Key] = field.Value
		}
		raw, _ := base64.StdEncoding.DecodeString(e.UUID) // a bad one matches no login
		id, path := hex.EncodeToString(raw), prefix+fields["Title"]
		// The last two are older forms of a seed, which are reported as not understood.
		seed := cmp.Or(fields["otp"], fields["TOTP Seed"], fields["TimeOtp-Secret-Base32"])
		s.entries[id] = entry{path: path, password: fields["Password"], seed: seed}
		s.paths[path]++
		if !binned {
			s.live = append(s.live, id)
		}
	}
	for _, child := range g.Group {
		s.add(child, prefix+child.Name+"/", bin, binned)
	}
}

// login returns an entry as a login, or says why it is none.
func (s *snapshot) login(item string) (manager.Login, error) {
	for _, login := range s.listing.Logins {
		if login.Item == item {
			return login, nil
		}
	}
	if slices.Contains(s.live, item) {
		return manager.Login{}, manager.ErrNoLogin
	}
	return manager.Login{}, manager.ErrGone
}

// advice says which entries cannot be read or written, and what to do about them.
func (s *snapshot) advice() string {
	var sentences, ambiguous []string
	if unreadable := s.listing.Unreadable; len(unreadable) > 0 {
		sentences = append(sentences, fmt.Sprintf("Could not read %s, such as %q: if it has a {PLACEHOLDER} or a reference, put the real text in its place in KeePassXC",
			plain.Count(len(unreadable), "login"), s.entries[unreadable[0]].path))
	}
	for _, login := range s.listing.Logins {
		if path := s.entries[login.Item].path; s.paths[path] > 1 {
			ambiguous = append(ambiguous, path)
		}
	}
	if len(ambiguous) > 0 {
		sentences = append(sentences, fmt.Sprintf("A path that two entries share, such as %q, keeps %s from being written: give them different titles in KeePassXC",
			ambiguous[0], plain.Count(len(ambiguous), "login")))
	}
	return strings.Join(sentences, ". ")
}
