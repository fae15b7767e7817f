//go:build unix

package cli

import (
	"bufio"
	"context"
	"io"
	"maps"
	"runtime"
	"strings"
	"testing"

	"github.com/creack/pty"

	"keyturn/internal/rotation/assist"
)

// typist answers each prompt that it knows, once, when that shows.
type typist struct {
	keyboard io.Writer
	answers  map[string]string
}

func (p typist) Write(shown []byte) (n int, err error) {
	maps.DeleteFunc(p.answers, func(prompt, answer string) bool {
		asked := strings.HasPrefix(string(shown), prompt)
		if asked {
			_, err = io.WriteString(p.keyboard, answer+"\n")
		}
		return asked
	})
	return len(shown), err
}

func TestThePromptAfterALapsedQuestionGetsItsOwnAnswer(t *testing.T) {
	prompts := map[string]func(*cli) (string, error){
		"question": func(c *cli) (string, error) { return c.ask("Next?") },
		"secret":   func(c *cli) (string, error) { return c.secret("Next") },
	}
	for name, prompt := range prompts {
		for when, late := range map[string]bool{"unanswered": false, "answered late": true} {
			t.Run(name+" after one "+when, func(t *testing.T) {
				keyboard, terminal, err := pty.Open()
				if err != nil {
					t.Fatal(err)
				}
				defer func() { _, _ = keyboard.Close(), terminal.Close() }()
				person := typist{keyboard, map[string]string{"Press Enter": "", "Next": "its own"}}
				c := &cli{Env: Env{Terminal: terminal, Stderr: person}, ctx: t.Context(), in: bufio.NewReader(terminal)}

				lapsed, cancel := context.WithCancel(t.Context())
				cancel()
				if (&attendant{cli: c}).ask(lapsed, assist.Question{Text: "Submit?"}).Yes {
					t.Error("silence was taken for a yes")
				}
				if late {
					if _, err := keyboard.WriteString("y\n"); err != nil {
						t.Fatal(err)
					}
					for len(c.typed) == 0 {
						runtime.Gosched()
					}
				}
				if got, err := prompt(c); got != "its own" || err != nil {
					t.Errorf("got %q, %v", got, err)
				}
			})
		}
	}
}
