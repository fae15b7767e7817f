//go:build unix && !darwin

package desktop

import (
	"bytes"
	"context"
	"os/exec"
	"strings"
)

func discreetBoards(getenv func(string) string) (ways []Board) {
	if getenv("WAYLAND_DISPLAY") != "" {
		if _, err := exec.LookPath("wl-copy"); err == nil {
			ways = append(ways, waylandBoard{})
		}
	}
	if display := getenv("DISPLAY"); display != "" {
		ways = append(ways, &x11Board{display: display})
	}
	return ways
}

// waylandBoard runs wl-clipboard, which can mark a copy from version 2.3.
type waylandBoard struct{}

func (waylandBoard) Read() (string, error) {
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	text, err := exec.CommandContext(ctx, "wl-paste", "--no-newline", "--type", "text").Output()
	return string(text), err
}

func (waylandBoard) Write(text string) error {
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	// Left to guess the type, wl-copy takes some passwords for other kinds of file.
	args := []string{"--type", "text/plain"}
	if text == "" {
		args = []string{"--clear"}
	} else if help, _ := exec.CommandContext(ctx, "wl-copy", "--help").CombinedOutput(); bytes.Contains(help, []byte("--sensitive")) {
		args = append(args, "--sensitive")
	}
	cmd := exec.CommandContext(ctx, "wl-copy", args...)
	cmd.Stdin = strings.NewReader(text)
	return cmd.Run()
}
