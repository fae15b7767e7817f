package desktop

import (
	"time"

	"github.com/atotto/clipboard"
)

// clipboardTimeout bounds each wait for the clipboard or for whoever holds it.
const clipboardTimeout = 5 * time.Second

// Board is a clipboard that can be read back.
type Board interface {
	Read() (string, error)
	Write(string) error
}

// systemBoard prefers the boards that ask clipboard histories to
// leave the text out. It returns nil if there is no clipboard at all.
func systemBoard(getenv func(string) string) Board {
	if !hasDisplay(getenv) && getenv("WSL_DISTRO_NAME") == "" {
		return nil
	}
	boards := concealingBoards(getenv)
	if !clipboard.Unsupported {
		boards = append(boards, plainBoard{})
	}
	if len(boards) == 0 {
		return nil
	}
	return &firstWorking{boards, boards[0]}
}

// firstWorking writes by the first of its boards that works, and reads by the same.
type firstWorking struct {
	boards []Board
	used   Board
}

func (b *firstWorking) Read() (string, error) { return b.used.Read() }

func (b *firstWorking) Write(text string) (err error) {
	for _, board := range b.boards {
		err = board.Write(text)
		if err == nil {
			b.used = board
			break
		}
	}
	return err
}

// plainBoard cannot mark a copy as secret.
type plainBoard struct{}

func (plainBoard) Read() (string, error)   { return clipboard.ReadAll() }
func (plainBoard) Write(text string) error { return clipboard.WriteAll(text) }
