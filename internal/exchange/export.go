package exchange

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"time"

	"keyturn/internal/catalog"
	"keyturn/internal/disk"
	"keyturn/internal/hint"
	"keyturn/internal/manager"
	"keyturn/internal/plain"
	"keyturn/internal/transfer/format"
	"keyturn/vault"
)

// OwnFormat is keyturn's JSON, as against a password manager's CSV.
const OwnFormat format.Target = "json"

// Export is a file of passwords that is ready to be written.
type Export struct {
	Data []byte
	format.Written

	// delivered holds, by account, the passwords that the file gives to the user's manager.
	delivered map[string]string
	// since is the day of the earliest change among them.
	since  string
	target format.Target
}

// NewExport prepares a file of every account, or of those with a changed
// password that the user's manager lacks. since, unless zero, selects those
// changed from then on instead. Once the file is written, call Exported.
func NewExport(v *catalog.View, target format.Target, changedOnly bool, since time.Time) (*Export, error) {
	items := slices.DeleteFunc(slices.Clone(v.Items), func(it catalog.Item) bool {
		if !since.IsZero() {
			return it.Changed.Before(since)
		}
		return changedOnly && !belongsInFile(it)
	})
	e := &Export{delivered: map[string]string{}, target: target}
	var data bytes.Buffer
	var err error
	if target == OwnFormat {
		records := make([]format.Revealed, len(items))
		for i, it := range items {
			records[i] = Revealed(it)
			e.IDs = append(e.IDs, it.ID)
		}
		err = plain.WriteJSON(&data, records)
	} else {
		accounts := make([]*vault.Account, len(items))
		for i, it := range items {
			accounts[i] = it.Account
		}
		e.Written, err = format.Write(&data, target, accounts, v.Now)
		e.Warnings = append(e.Warnings, duplicateWarnings(v, target, e.IDs)...)
	}
	// A whole export in our own format is a backup, which no manager reads.
	isBackup := target == OwnFormat && !changedOnly
	for _, id := range e.IDs {
		it, _ := v.Item(id)
		if it.HandBack && !isBackup {
			e.noteDelivery(it)
		}
	}
	e.Data = data.Bytes()
	return e, err
}

// belongsInFile reports a changed password that only a file can bring to the
// user's manager. One that a sync will write to KeePass must not go to a browser.
func belongsInFile(it catalog.Item) bool {
	unlinked := len(it.Links) == 0
	return manager.NeedsFile(it.Account) || (it.HandBack && unlinked)
}

// noteDelivery records that the file gives the manager this entry's new password.
func (e *Export) noteDelivery(it catalog.Item) {
	e.delivered[it.ID] = it.Password
	if it.Changed.IsZero() {
		return
	}
	day := it.Changed.UTC().Format(time.DateOnly)
	if e.since == "" || day < e.since {
		e.since = day
	}
}

// Record returns the account's JSON form, which holds no secret.
func Record(it catalog.Item) format.Record {
	r := format.NewRecord(it.Account, findingsOf(it))
	r.Login = it.Login
	return r
}

// Revealed returns the account's JSON form with its passwords.
func Revealed(it catalog.Item) format.Revealed {
	r := format.Reveal(it.Account, findingsOf(it))
	r.Login = it.Login
	return r
}

func findingsOf(it catalog.Item) []format.Finding {
	findings := make([]format.Finding, len(it.Findings))
	for i, f := range it.Findings {
		findings[i] = format.Finding{Kind: string(f.Kind), Reason: f.Reason}
	}
	return findings
}

// Save writes the file with mode 0600. Without overwrite, an existing one
// gives an error that matches fs.ErrExist.
func (e *Export) Save(path string, overwrite bool) error {
	var f *os.File
	info, err := os.Lstat(path)
	exists := err == nil
	switch {
	case exists && !info.Mode().IsRegular():
		return hint.New(path+" is not an ordinary file", "name a new file")
	case exists && overwrite:
		// A new file, since others may be able to read the old one.
		f, err = os.CreateTemp(filepath.Dir(path), ".keyturn-*")
	default:
		f, err = os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	}
	if errors.Is(err, fs.ErrExist) {
		return hint.Also(errors.New(path+" already exists"), err)
	} else if err != nil {
		return hint.With(err, "name a file in a folder that you can write to")
	}
	_, err = f.Write(e.Data)
	err = errors.Join(err, disk.Flush(f), f.Close())
	if err == nil && f.Name() != path {
		err = os.Rename(f.Name(), path)
	}
	if err != nil {
		return errors.Join(fmt.Errorf("write the export: %w", err), os.Remove(f.Name()))
	}
	return nil
}

// Exported records that the user's manager now has the file's passwords.
func (s *Files) Exported(e *Export) error { return s.markDelivered(e.delivered) }

// RepeatNotice says how to get the file again if its import fails, or returns "".
func (e *Export) RepeatNotice() string {
	if e.since == "" {
		return ""
	}
	file := "again.csv"
	if e.target == OwnFormat {
		file = "again.json"
	}
	return `keyturn now takes your manager to have these. If the import fails, "keyturn export --since ` + e.since + " --format " + string(e.target) + " -o " + file + `" writes them again.`
}

// MarkHandedBack records that the user has updated their manager by hand.
func (s *Files) MarkHandedBack(items ...catalog.Item) error {
	passwords := map[string]string{}
	for _, it := range items {
		passwords[it.ID] = it.Password
	}
	return s.markDelivered(passwords)
}

// markDelivered skips an entry whose password has changed again meanwhile.
func (s *Files) markDelivered(passwords map[string]string) error {
	if len(passwords) == 0 {
		return nil
	}
	return s.Vault.Update(func(c *vault.Contents) error {
		for _, a := range c.Accounts {
			if delivered, ok := passwords[a.ID]; ok && delivered == a.Password {
				a.HandBack = false
			}
		}
		return nil
	})
}
