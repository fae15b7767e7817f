// Package exchange brings export files into the vault, and writes the files
// that update a manager. The app and the commands reach files only through it.
package exchange

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"keyturn/internal/audit"
	"keyturn/internal/catalog"
	"keyturn/internal/clock"
	"keyturn/internal/ledger"
	"keyturn/internal/plain"
	"keyturn/internal/transfer"
	"keyturn/internal/transfer/format"
	"keyturn/vault"
)

// Files moves one vault's accounts in and out.
type Files struct {
	// Vault may be nil for PreviewImport.
	Vault *vault.Vault
	Clock clock.Clock
}

// The types that callers need, whatever the file's format.
type (
	// File is what an export holds.
	File = format.File
	// Options says how to read one.
	Options = format.Options
	// Note is a row that was skipped.
	Note = format.Note
	// Target is a manager for which a file can be written.
	Target = format.Target
	// Summary is what an import does.
	Summary = transfer.Summary
)

// These are format's, so that callers need not import it.
var (
	Read               = format.Read
	Targets            = format.Targets
	ErrNeedsPassphrase = format.ErrNeedsPassphrase
	ErrWrongPassphrase = format.ErrWrongPassphrase
)

// maxScoredDuringImport is the most passwords that an import scores while it holds
// the lock, at about a millisecond each. More are left to Score.
const maxScoredDuringImport = 20_000

// PreviewImport returns what Import would do.
func (s *Files) PreviewImport(f *format.File) (summary transfer.Summary, err error) {
	if s.Vault == nil {
		return transfer.Merge(&vault.Contents{}, f, s.Clock.Now()), nil
	}
	err = s.Vault.Update(func(c *vault.Contents) error {
		summary = transfer.Merge(c, f, s.Clock.Now())
		return vault.ErrNoChange
	})
	return summary, err
}

// Import merges a file into the vault in one write, or not at all.
func (s *Files) Import(ctx context.Context, f *format.File, progress ledger.Progress) (summary transfer.Summary, err error) {
	err = s.Vault.Update(func(c *vault.Contents) error {
		summary = transfer.Merge(c, f, s.Clock.Now())
		if unscored := audit.Unscored(c); len(unscored) <= maxScoredDuringImport {
			for i, strength := range audit.Strengths(ctx, unscored, progress) {
				audit.SetStrength(unscored[i], strength)
			}
		}
		return ctx.Err()
	})
	return summary, err
}

// DescribeImport words the counts of an import.
func DescribeImport(s transfer.Summary) string {
	return fmt.Sprintf("%d added, %d updated, %d unchanged, %d skipped", s.Added, s.Updated, s.Unchanged, len(s.Skipped))
}

// DescribeVault explains, after an import, why the list has fewer rows than the
// file had entries. It returns "" if it does not.
func DescribeVault(v *catalog.View) string {
	logins, entries := len(v.Logins()), len(v.Items)
	if logins == entries {
		return ""
	}
	return fmt.Sprintf("The vault's %d entries are %s, because some logins are saved more than once.", entries, plain.Count(logins, "login"))
}

// WarningsForApp returns a summary's warnings, pointing to the app's filter
// instead of listing the places of the conflicts in the file.
func WarningsForApp(s Summary) []string {
	warnings := slices.Clone(s.Warnings)
	for i, warning := range warnings {
		if strings.HasSuffix(warning, transfer.ConflictWarning) {
			warnings[i] = fmt.Sprintf("%s saved with two passwords, and both are kept: the list's filter %q finds them", plain.Count(s.Conflicts, "login"), catalog.Conflicts)
		}
	}
	return warnings
}
