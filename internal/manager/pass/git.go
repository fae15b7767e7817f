package pass

import (
	"context"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"keyturn/internal/manager/program"
)

// git runs in a folder of the store, on the repository that pass would use
// there. It returns the fields that a command prints with -z, or none if there
// is no repository that git can read.
func (s *Store) git(ctx context.Context, folder string, args ...string) []string {
	out, _ := program.Call{
		Program: "git", Args: append([]string{"-C", filepath.Join(s.Dir, folder), "--no-optional-locks", "--literal-pathspecs", "-c", "diff.relative=false"}, args...),
		Env:   []string{"GIT_CEILING_DIRECTORIES=" + s.Dir + "/.."},
		Unset: []string{"GIT_DIR", "GIT_WORK_TREE", "GIT_NAMESPACE", "GIT_INDEX_FILE", "GIT_OBJECT_DIRECTORY", "GIT_COMMON_DIR"},
	}.Run(ctx)
	return strings.FieldsFunc(string(out), func(r rune) bool { return r == 0 })
}

// staged returns what a commit would hold, among paths or in the whole repository.
func (s *Store) staged(ctx context.Context, folder string, paths ...string) []string {
	return s.git(ctx, folder, append([]string{"diff", "--cached", "--name-only", "--no-renames", "-z", "--"}, paths...)...)
}

// othersStaged reports whether a commit of the entry would take more with it.
func (s *Store) othersStaged(ctx context.Context, name string) bool {
	folder, file := path.Split(name + ".gpg")
	all := s.staged(ctx, folder)
	return len(all) > 0 && len(all) > len(s.staged(ctx, folder, file))
}

// unstage takes back what a failed commit has left staged, which would stand in
// the way of every other write. The file stays as it is.
func (s *Store) unstage(ctx context.Context, name string) {
	if folder, file := path.Split(name + ".gpg"); len(s.staged(ctx, folder, file)) > 0 {
		s.git(ctx, folder, "reset", "--quiet", "--", file)
	}
}

// uncommitted returns the files of the entries that differ from the last commit.
func (s *Store) uncommitted(ctx context.Context, roots []string) (files []string) {
	for _, root := range roots {
		for _, file := range slices.Concat(
			s.git(ctx, root, "diff", "--cached", "--name-only", "--relative", "--no-renames", "-z"),
			s.git(ctx, root, "ls-files", "--modified", "--others", "--exclude-standard", "-z"),
		) {
			if strings.HasSuffix(file, ".gpg") {
				files = append(files, root+file)
			}
		}
	}
	slices.Sort(files)
	return slices.Compact(files)
}

// history has the time of the commit that holds each file as it is.
type history map[string]time.Time

func (s *Store) history(ctx context.Context, roots []string) history {
	h := history{}
	for _, root := range slices.Backward(roots) { // an inner repository's date takes precedence
		var at time.Time
		for _, field := range s.git(ctx, root, "log", "--no-show-signature", "--format=/%at", "--name-only", "--relative", "--no-renames", "-z") {
			if stamp, isCommit := strings.CutPrefix(field, "/"); isCommit {
				seconds, _ := strconv.ParseInt(stamp, 10, 64) // git's own number
				at = time.Unix(seconds, 0).UTC()
			} else if file := root + strings.TrimPrefix(field, "\n"); h[file].IsZero() {
				h[file] = at
			}
		}
	}
	for _, file := range s.uncommitted(ctx, roots) {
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
