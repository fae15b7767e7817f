package desktop

import (
	"testing"

	"golang.org/x/sys/windows"

	"keyturn/internal/testkit/testenv"
)

func TestWindowsCopyIsMarkedSecret(t *testing.T) {
	if windows.NewLazySystemDLL("ntdll.dll").NewProc("wine_get_version").Find() != nil {
		t.Skip("outside Wine, the clipboard is the user's own")
	}
	const password = "Tööpäev 🔑"
	board := windowsBoard{}
	testenv.Check(t, board.Write(password))
	if got, err := board.Read(); got != password {
		t.Errorf("the clipboard holds %q, %v", got, err)
	}
	for _, name := range secretFormats {
		if offered, _, _ := user32.NewProc("IsClipboardFormatAvailable").Call(clipboardFormat(name)); offered == 0 {
			t.Errorf("%s is not offered", name)
		}
	}
	testenv.Check(t, board.Write(""))
	if got, _ := board.Read(); got != "" {
		t.Errorf("after clearing, the clipboard holds %q", got)
	}
}
