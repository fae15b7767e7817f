package cli

import (
	"context"
	"go/ast"
	"go/parser"
	"go/token"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"

	"keyturn/internal/desktop"
	"keyturn/vault"
)

// TestSuggestedCommands runs every command that a message, an example or a page
// suggests. With no home folder and a cancelled context none can do anything,
// but one that lacks a flag or an argument still ends as wrong usage.
func TestSuggestedCommands(t *testing.T) {
	suggested := suggestions(t, "../..")
	if len(suggested) < 50 {
		t.Fatalf("found only %d commands", len(suggested))
	}
	t.Chdir(t.TempDir())
	for line, where := range suggested {
		if said, wrong := tryCommand(line); wrong {
			t.Errorf("%s suggests %q:\n%s", where, "keyturn "+line, said)
		}
	}
}

func TestWrongSuggestionsAreCaught(t *testing.T) {
	const source = "package p\nvar _ = `If it fails, \"keyturn export --since ` + day + `\" writes them again.`\n" +
		`var _ = "run \"keyturn resolve\", \"keyturn list --old\", \"keyturn " + verb + " LOGIN\" or \"keyturn frobnicate\""`
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "p.go"), []byte(source), 0o600); err != nil {
		t.Fatal(err)
	}
	found := suggestions(t, dir)
	if len(found) != 5 {
		t.Errorf("found %v", found)
	}
	for line := range found {
		if _, wrong := tryCommand(line); !wrong {
			t.Errorf("%q passes", line)
		}
	}
}

var (
	// A command is in quotes or backticks, follows a pipe, or is a line of an example.
	inline  = regexp.MustCompile("(?:[\"`]|\\| )keyturn ((?:[^\"`\\n]|\\n *[^\"`\\n ])+?)(?:[\"`]|$)")
	example = regexp.MustCompile(`(?m)^(?:  +|\$ |.*\| )?keyturn (.+)$`)
	fenced  = regexp.MustCompile("(?s)```(?:sh|console)\n(.*?)```")
	// What follows a command on its line: a comment, a description, a pipe.
	trailer  = regexp.MustCompile(`(?:  | # | \| | > | < | && ).*`)
	optional = regexp.MustCompile(`\[[^\]]*\]|…|\.\.\.`)
	word     = regexp.MustCompile(`'[^']*'|"[^"]*"|\S+`)
)

// unknownValue stands for what a message fills in when it is shown.
const unknownValue = "VALUE"

// suggestions maps each command under root, without "keyturn ", to its file.
func suggestions(t *testing.T, root string) map[string]string {
	found := map[string]string{}
	err := filepath.WalkDir(root, func(path string, _ fs.DirEntry, err error) error {
		collect := func(pattern *regexp.Regexp, text string) {
			for _, match := range pattern.FindAllStringSubmatch(text, -1) {
				found[trailer.ReplaceAllString(regexp.MustCompile(`\n *`).ReplaceAllString(match[1], " "), "")] = path
			}
		}
		switch {
		case err != nil:
			return err
		case strings.HasSuffix(path, ".md"):
			page, err := os.ReadFile(path)
			prose := fenced.ReplaceAllString(string(page), "")
			// Outside a code block, a bare bar starts a table's cell and is no pipe.
			collect(inline, strings.ReplaceAll(prose, " | keyturn ", " | "))
			for _, block := range fenced.FindAllStringSubmatch(string(page), -1) {
				collect(example, block[1])
			}
			return err
		case filepath.Base(path) == "man.go": // its heading quotes the name and version
		case strings.HasSuffix(path, ".go") && !strings.HasSuffix(path, "_test.go"):
			file, err := parser.ParseFile(token.NewFileSet(), path, nil, parser.SkipObjectResolution)
			if err != nil {
				return err
			}
			ast.Inspect(file, func(n ast.Node) bool {
				if pair, ok := n.(*ast.KeyValueExpr); ok {
					if key, ok := pair.Key.(*ast.Ident); ok && key.Name == "Example" {
						collect(example, textOf(pair.Value))
						return false
					}
				}
				expr, ok := n.(ast.Expr)
				if !ok || !strings.Contains(textOf(expr), "keyturn ") {
					return true
				}
				collect(inline, textOf(expr))
				return false
			})
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return found
}

// textOf joins a sum of strings, with unknownValue for each part or verb that varies.
func textOf(e ast.Expr) string {
	switch e := e.(type) {
	case *ast.BasicLit:
		if text, err := strconv.Unquote(e.Value); err == nil {
			return strings.NewReplacer("%s", unknownValue, "%d", unknownValue, "%v", unknownValue, "%q", unknownValue).Replace(text)
		}
	case *ast.BinaryExpr:
		if e.Op == token.ADD {
			return textOf(e.X) + textOf(e.Y)
		}
	}
	return unknownValue
}

// tryCommand fills in line's placeholders, and reports whether it is wrong usage.
func tryCommand(line string) (said string, wrong bool) {
	values := map[string]string{
		"--since": "2026-01-01", "--changed": "2026-01-01", "--format": "chrome", "--restore": "1", "--default-days": "90",
		"--clear-after": "1s", "--column": "password=1", "--encoding": "gbk", "completion": "bash",
	}
	args := []string{"--offline"}
	for _, arg := range word.FindAllString(optional.ReplaceAllString(line, ""), -1) {
		arg, _, _ = strings.Cut(strings.Trim(arg, `'"`), "|")
		switch placeholder := arg != "" && strings.Trim(arg, "ABCDEFGHIJKLMNOPQRSTUVWXYZ=_") == ""; {
		case arg == "COMMAND":
			arg = "list"
		case placeholder && values[args[len(args)-1]] != "":
			arg = values[args[len(args)-1]]
		case placeholder:
			arg = "a.example"
		}
		args = append(args, arg)
	}
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	var stderr strings.Builder
	code := Run(ctx, Env{
		Stdin: strings.NewReader(""), Stdout: io.Discard, Stderr: &stderr, Version: "test", Getenv: func(string) string { return "" }, Clock: stoppedClock{},
		Keyring: noKeyring{}, Browser: noBrowser{}, Clipboard: &desktop.Clipboard{},
	}, args)
	// A command that is to be typed may need the terminal that it is typed at.
	return stderr.String(), code == exitUsage && !regexp.MustCompile(`(no|needs a) terminal`).MatchString(stderr.String())
}

type stoppedClock struct{}

func (stoppedClock) Now() time.Time                                   { return time.Date(2026, 6, 1, 0, 0, 0, 0, time.UTC) }
func (stoppedClock) Sleep(ctx context.Context, _ time.Duration) error { return ctx.Err() }

type noKeyring struct{}

func (noKeyring) Get(string) (string, error) { return "", vault.ErrNoKeyring }
func (noKeyring) Set(_, _ string) error      { return vault.ErrNoKeyring }

type noBrowser struct{}

func (noBrowser) Available() bool   { return false }
func (noBrowser) Open(string) error { return os.ErrNotExist }
