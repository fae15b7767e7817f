package desktop

import (
	"context"
	"errors"
	"os/exec"
	"strings"
)

func concealingBoards(func(string) string) []Board { return []Board{pasteboard{}} }

// pasteboard writes through AppKit, since pbcopy can offer only one type.
type pasteboard struct{ plainBoard }

// concealedCopy keeps the text out of clipboard histories, and off Universal
// Clipboard, which would hand it to the user's other devices.
const concealedCopy = `ObjC.import("AppKit");
const text = $.NSFileHandle.fileHandleWithStandardInput.readDataToEndOfFile;
const board = $.NSPasteboard.generalPasteboard;
const currentHostOnly = 1;
board.prepareForNewContentsWithOptions(currentHostOnly);
board.setStringForType("", "org.nspasteboard.ConcealedType");
board.setDataForType(text, "public.utf8-plain-text");`

func (b pasteboard) Write(text string) error {
	ctx, cancel := context.WithTimeout(context.Background(), clipboardTimeout)
	defer cancel()
	cmd := exec.CommandContext(ctx, "/usr/bin/osascript", "-l", "JavaScript", "-e", concealedCopy)
	cmd.Stdin = strings.NewReader(text)
	if err := cmd.Run(); err != nil {
		return err
	}
	if held, err := b.Read(); err != nil || held != text {
		return errors.New("the pasteboard did not take the text")
	}
	return nil
}
