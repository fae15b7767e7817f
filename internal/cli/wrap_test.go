//go:build unix

package cli

import (
	"context"
	"io"
	"strings"
	"testing"

	"github.com/creack/pty"
)

// onTerminal returns what show writes to a terminal that is 40 columns wide.
func onTerminal(t *testing.T, show func(io.Writer)) string {
	t.Helper()
	screen, terminal, err := pty.Open()
	if err == nil {
		err = pty.Setsize(terminal, &pty.Winsize{Cols: 40, Rows: 24})
	}
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = screen.Close() }()
	shown := make(chan []byte)
	go func() {
		text, _ := io.ReadAll(screen) // closing the terminal ends it with an error
		shown <- text
	}()
	show(terminal)
	_ = terminal.Close()
	return strings.ReplaceAll(string(<-shown), "\r", "")
}

func TestOnlyATerminalIsFitted(t *testing.T) {
	const phrase = "correct horse battery staple and more words"
	show := func(w io.Writer) {
		say(w, "hint: ", `both passwords are saved; run "keyturn resolve shop.example", then try again`)
		field(w, "note", "古い 古い 古い 古い 古い 古い")
		secretField(w, "password", phrase)
		if err := table(w, [][]string{{"abcdefghijkl", "a-very-long-name.shop.example", "weak"}, {"m", "b.example", ""}}); err != nil {
			t.Error(err)
		}
	}
	const want = `hint: both passwords are saved; run
      "keyturn resolve shop.example",
      then try again
  note          古い 古い 古い 古い 古い
                古い
  password      ` + phrase + `
abcdefghijkl  a-very-long-name.sh…  weak
m             b.example
`
	if got := onTerminal(t, show); got != want {
		t.Errorf("a terminal shows\n%s", got)
	}
	var pipe strings.Builder
	if show(&pipe); strings.Count(pipe.String(), "\n") != 5 || strings.Contains(pipe.String(), "…") {
		t.Errorf("a pipe gets\n%s", &pipe)
	}
}

func TestHelpAndErrorsFit(t *testing.T) {
	for _, args := range [][]string{{"list", "--help"}, {"export"}} {
		shown := onTerminal(t, func(w io.Writer) {
			Run(context.Background(), Env{Stdin: strings.NewReader(""), Stdout: w, Stderr: w}, args)
		})
		for line := range strings.SplitSeq(shown, "\n") {
			if width(line) > 40 && !strings.Contains(line, `"keyturn `) || !strings.Contains(shown, args[0]) {
				t.Errorf("%v shows %q", args, line)
			}
		}
	}
}
