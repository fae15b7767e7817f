package desktop

import (
	"encoding/binary"
	"runtime"
	"time"
	"unsafe"

	"golang.org/x/sys/windows"
)

func concealingBoards(func(string) string) []Board { return []Board{windowsBoard{}} }

// windowsBoard adds the formats that keep a copy from clipboard monitors, from
// the history and from the cloud.
type windowsBoard struct{ plainBoard }

var (
	user32   = windows.NewLazySystemDLL("user32.dll")
	kernel32 = windows.NewLazySystemDLL("kernel32.dll")

	secretFormats = []string{"ExcludeClipboardContentFromMonitorProcessing", "CanIncludeInClipboardHistory", "CanUploadToCloudClipboard"}
)

func (windowsBoard) Write(text string) error {
	units, err := windows.UTF16FromString(text)
	if err != nil {
		return err
	}
	data, err := binary.Append(nil, binary.LittleEndian, units)
	if err != nil {
		return err
	}
	runtime.LockOSThread() // the clipboard is open for one thread
	defer runtime.UnlockOSThread()
	for start := time.Now(); ; time.Sleep(5 * time.Millisecond) {
		if opened, _, err := user32.NewProc("OpenClipboard").Call(0); opened != 0 {
			break
		} else if time.Since(start) > clipboardTimeout {
			return err
		}
	}
	defer func() { _, _, _ = user32.NewProc("CloseClipboard").Call() }()
	if emptied, _, err := user32.NewProc("EmptyClipboard").Call(); emptied == 0 {
		return err
	}
	for _, name := range secretFormats {
		if err := setClipboardData(clipboardFormat(name), make([]byte, 4)); err != nil {
			return err
		}
	}
	const unicodeText = 13
	return setClipboardData(unicodeText, data)
}

func clipboardFormat(name string) uintptr {
	format, _, _ := user32.NewProc("RegisterClipboardFormatW").Call(uintptr(unsafe.Pointer(windows.StringToUTF16Ptr(name))))
	return format
}

// setClipboardData hands over a copy of data, which the system then owns.
func setClipboardData(format uintptr, data []byte) error {
	const moveable = 2
	handle, _, err := kernel32.NewProc("GlobalAlloc").Call(moveable, uintptr(len(data)))
	if handle == 0 {
		return err
	}
	memory, _, err := kernel32.NewProc("GlobalLock").Call(handle)
	if memory != 0 {
		_, _, _ = kernel32.NewProc("RtlMoveMemory").Call(memory, uintptr(unsafe.Pointer(&data[0])), uintptr(len(data)))
		_, _, _ = kernel32.NewProc("GlobalUnlock").Call(handle)
		var taken uintptr
		if taken, _, err = user32.NewProc("SetClipboardData").Call(format, handle); taken != 0 {
			return nil
		}
	}
	_, _, _ = kernel32.NewProc("GlobalFree").Call(handle)
	return err
}
