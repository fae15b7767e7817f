package pass

import (
	"context"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"keyturn/internal/manager/program"
)

// git returns the fields that a command prints with -z, or none if the store
// has no repository that git can read.
func (s *Store) git(ctx context.Context, args ...string) []string {
	if _, err := os.Stat(filepath.Join(s.Dir, ".git")); err != nil {
		return nil
	}
	args = append([]string{"-C", s.Dir, "--git-dir=.git", "--work-tree=.", "--no-optional-locks"}, args...)
	out, _ := program.Call{Program: "git", Args: append(args, "-z", "--no-renames")}.Run(ctx)
	return strings.FieldsFunc(string(out), func(r rune) bool { return r == 0 })
}

// uncommitted returns the entries that differ from the last commit.
func (s *Store) uncommitted(ctx context.Context) (files []string) {
	for _, line := range s.git(ctx, "status", "--porcelain", "--untracked-files=all") {
		if strings.HasSuffix(line, ".gpg") {
			files = append(files, line[len("XY "):])
		}
	}
	return files
}

// history has the time of the commit that holds each file as it is.
type history map[string]time.Time

func (s *Store) history(ctx context.Context) history {
	h := history{}
	var at time.Time
	for _, field := range s.git(ctx, "log", "--no-show-signature", "--format=/%at", "--name-only") {
		if stamp, isCommit := strings.CutPrefix(field, "/"); isCommit {
			seconds, _ := strconv.ParseInt(stamp, 10, 64) // git's own number
			at = time.Unix(seconds, 0).UTC()
		} else if file := strings.TrimPrefix(field, "\n"); h[file].IsZero() {
			h[file] = at
		}
	}
	for _, file := range s.uncommitted(ctx) {
		delete(h, file)
	}
	return h
}

// date returns a time by which the entry held its password. It is no date of
// change: renames and new recipients are commits too.
func (h history) date(name, file string) time.Time {
	if at, ok := h[name+".gpg"]; ok && !isSymlink(file) {
		return at
	}
	if info, err := os.Stat(file); err == nil {
		return info.ModTime().UTC()
	}
	return time.Time{}
}
