//go:build unix && !darwin

package desktop

import (
	"bytes"
	"context"
	"os/exec"
	"strings"
)

func concealingBoards(getenv func(string) string) (boards []Board) {
	if getenv("WAYLAND_DISPLAY") != "" {
		if _, err := exec.LookPath("wl-copy"); err == nil {
			boards = append(boards, waylandBoard{})
		}
	}
	if display := getenv("DISPLAY"); display != "" {
		boards = append(boards, &x11Board{display: display})
	}
	return boards
}

// waylandBoard runs wl-clipboard, which can mark a copy from version 2.3.
type waylandBoard struct{}

func (waylandBoard) Read() (string, error) {
	ctx, cancel := context.WithTimeout(context.Background(), clipboardTimeout)
	defer cancel()
	text, err := exec.CommandContext(ctx, "wl-paste", "--no-newline", "--type", "text").Output()
	return string(text), err
}

func (waylandBoard) Write(text string) error {
	ctx, cancel := context.WithTimeout(context.Background(), clipboardTimeout)
	defer cancel()
	// Left to guess the type, wl-copy takes some passwords for other kinds of file.
	args := []string{"--type", "text/plain"}
	if text == "" {
		args = []string{"--clear"}
	} else if canMarkSensitive(ctx) {
		args = append(args, "--sensitive")
	}
	cmd := exec.CommandContext(ctx, "wl-copy", args...)
	cmd.Stdin = strings.NewReader(text)
	return cmd.Run()
}

func canMarkSensitive(ctx context.Context) bool {
	help, _ := exec.CommandContext(ctx, "wl-copy", "--help").CombinedOutput()
	return bytes.Contains(help, []byte("--sensitive"))
}
