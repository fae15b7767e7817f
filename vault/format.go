package vault

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
	"unicode/utf8"

	"filippo.io/age"
	jsonv2 "github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"keyturn/internal/hint"
)

// formatVersion rises with any change to the JSON, even a new field: an older
// release would drop that field on its next write. Each version has a fixture
// in testdata.
const formatVersion = 3

type document struct {
	Version int `json:"version"`
	*Contents
}

func (d document) valid() bool {
	return d.Version >= 1 && d.Version <= formatVersion && !slices.Contains(d.Accounts, nil)
}

// upgraded returns the contents, with what an earlier format left unsaid.
func (d document) upgraded() *Contents {
	if d.Version >= 3 {
		return d.Contents
	}
	for _, a := range d.Accounts {
		// Only Commit gave both dates the same value.
		if !a.Changed.IsZero() && a.Changed.Equal(a.UnchangedSince) {
			a.Vouched = BySite
		}
	}
	return d.Contents
}

// seal encrypts c. sizeHint is the expected size of the result, or 0.
func seal(c *Contents, key *age.X25519Identity, sizeHint int) ([]byte, error) {
	for _, a := range c.Accounts {
		// JSON would replace the bad bytes, and save a password that does not work.
		pendingInvalid := a.Pending != nil && !utf8.ValidString(a.Pending.Password)
		if pendingInvalid || !utf8.ValidString(a.Password) {
			return nil, hint.New("the password is not valid UTF-8", "convert it to UTF-8 and try again; nothing was saved")
		}
	}
	sealed := bytes.NewBuffer(make([]byte, 0, sizeHint+sizeHint/8))
	w, err := age.Encrypt(sealed, key.Recipient())
	if err != nil {
		return nil, err
	}
	enc := json.NewEncoder(w)
	enc.SetEscapeHTML(false)
	if err := errors.Join(enc.Encode(document{formatVersion, c}), w.Close()); err != nil {
		return nil, fmt.Errorf("encode the vault: %w", err)
	}
	return sealed.Bytes(), nil
}

// read returns the contents of one of the vault's files, and the file itself.
func (v *Vault) read(name string) (*Contents, []byte, error) {
	sealed, err := os.ReadFile(v.cfg.path(name))
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil, v.damaged(name, "it is missing")
	}
	if err != nil {
		return nil, nil, hint.With(fmt.Errorf("read the vault: %w", err), "check the file's owner and permissions")
	}

	if c, ok := v.decodeFast(sealed); ok {
		return c, sealed, nil
	}

	r, err := age.Decrypt(bytes.NewReader(sealed), v.key)
	if _, mismatch := errors.AsType[*age.NoIdentityMatchError](err); mismatch && !v.opensPrevious(name) {
		return nil, nil, hint.With(ErrWrongKey, `run "keyturn restore" with this vault's recovery key`)
	}
	if err != nil {
		return nil, nil, v.damaged(name, "its header is unreadable")
	}
	text, err := io.ReadAll(r)
	if err != nil {
		return nil, nil, v.damaged(name, "it is cut short or altered")
	}

	// The decoder's own error is left out: it can quote the contents.
	doc := document{Contents: &Contents{}}
	err = json.Unmarshal(text, &doc)
	switch {
	case doc.Version > formatVersion:
		return nil, nil, hint.With(fmt.Errorf("%w (format %d; this one reads up to %d)", ErrNewerFormat, doc.Version, formatVersion),
			"upgrade keyturn; the vault has not been touched")
	case err != nil, !doc.valid():
		return nil, nil, v.damaged(name, "it does not hold a vault")
	}
	return doc.upgraded(), sealed, nil
}

// decodeFast is the quick way through a file with nothing wrong: it decodes as
// it decrypts, with the second version of encoding/json. What that one refuses
// is left to the first, which wrote the file.
func (v *Vault) decodeFast(sealed []byte) (*Contents, bool) {
	r, err := age.Decrypt(bytes.NewReader(sealed), v.key)
	if err != nil {
		return nil, false
	}
	doc := document{Contents: &Contents{}}
	// UnmarshalRead reads to the end, where age checks that nothing is cut off or added.
	err = jsonv2.UnmarshalRead(r, &doc, jsontext.AllowDuplicateNames(true), jsonv2.MatchCaseInsensitiveNames(true))
	if err != nil || !doc.valid() {
		return nil, false
	}
	return doc.upgraded(), true
}

// opensPrevious tells a damaged header from the wrong key.
func (v *Vault) opensPrevious(failed string) bool {
	if failed == previousFile {
		return false
	}
	_, _, err := v.read(previousFile)
	return err == nil
}

func (v *Vault) damaged(name, how string) error {
	next := "put back a copy from your backups; nothing has been overwritten"
	if v.opensPrevious(name) {
		next = `run "keyturn restore --previous" to go back to the last good copy`
	}
	return hint.With(fmt.Errorf("%w: %s: %s", ErrDamaged, v.cfg.path(name), how), next)
}

// stamp tells one version of a file from another. An age header starts with a
// fresh random share, so it differs even when size and time do not.
type stamp struct {
	header   [96]byte
	size     int64
	modified int64
}

func stampOf(path string) (s stamp) {
	f, err := os.Open(path)
	if err != nil {
		return s
	}
	defer func() { _ = f.Close() }()
	if info, err := f.Stat(); err == nil {
		s.size, s.modified = info.Size(), info.ModTime().UnixNano()
	}
	_, _ = io.ReadFull(f, s.header[:]) // a short file leaves zeros, which differ too
	return s
}
