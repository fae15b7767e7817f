package desktop

import (
	"time"

	"github.com/atotto/clipboard"
)

// patience bounds each wait for the clipboard or for whoever holds it.
const patience = 5 * time.Second

// Board is a clipboard that can be read back.
type Board interface {
	Read() (string, error)
	Write(string) error
}

// systemBoard prefers the ways of copying that ask clipboard histories to
// leave the text out. It returns nil if there is no way at all.
func systemBoard(getenv func(string) string) Board {
	if !hasDisplay(getenv) && getenv("WSL_DISTRO_NAME") == "" {
		return nil
	}
	ways := discreetBoards(getenv)
	if !clipboard.Unsupported {
		ways = append(ways, plainBoard{})
	}
	if len(ways) == 0 {
		return nil
	}
	return &firstWorking{ways, ways[0]}
}

// firstWorking writes by the first of its ways that works, and reads by the same.
type firstWorking struct {
	ways []Board
	used Board
}

func (b *firstWorking) Read() (string, error) { return b.used.Read() }

func (b *firstWorking) Write(text string) (err error) {
	for _, way := range b.ways {
		if err = way.Write(text); err == nil {
			b.used = way
			break
		}
	}
	return err
}

// plainBoard cannot mark a copy as secret.
type plainBoard struct{}

func (plainBoard) Read() (string, error)   { return clipboard.ReadAll() }
func (plainBoard) Write(text string) error { return clipboard.WriteAll(text) }
