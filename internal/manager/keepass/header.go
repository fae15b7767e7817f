package keepass

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"io"
	"os"

	"keyturn/internal/hint"
	"keyturn/internal/plain"
)

const (
	// signature starts every KeePass file. The next four bytes say which kind it is.
	signature         = "\x03\xd9\xa2\x9a"
	keePass1Signature = signature + "\x65\xfb\x4b\xb5"
	// headerStart is the length of both signatures and the version.
	headerStart = 12
	// maxHeader is far more than any header needs.
	maxHeader = 1 << 20
	// minBody is less than any database has after its header.
	minBody = 96

	restoreBackup = "open it in KeePassXC; if that fails too, put back a copy from your backups"
)

// Check returns an error unless path is a KeePass 2 database.
func Check(path string) error {
	_, err := readStart(path)
	return err
}

func readStart(path string) ([]byte, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, hint.With(err, "check the path, and that its drive is connected")
	}
	defer func() { _ = f.Close() }()
	start, err := io.ReadAll(io.LimitReader(f, maxHeader))
	switch {
	case err == nil && len(start) == 0:
		return nil, hint.New(plain.Text(path)+" is empty", "if a program is still copying it, wait; else put back a copy from your backups")
	case err != nil, !bytes.HasPrefix(start, []byte(signature)):
		return nil, hint.New(plain.Text(path)+" is not a KeePass database", `name the .kdbx file; an export is read by "keyturn import FILE"`)
	case bytes.HasPrefix(start, []byte(keePass1Signature)):
		return nil, hint.New(plain.Text(path)+" is a KeePass 1 database, which keepassxc-cli cannot open",
			"import it into a .kdbx file in KeePassXC, and link that")
	}
	return start, nil
}

// checkHeader is Check that also finds the damage that keepassxc-cli would take
// for a wrong password, as far as that can be done without the key.
func checkHeader(path string) error {
	start, err := readStart(path)
	if err != nil {
		return err
	}
	if damage := headerDamage(start); damage != "" {
		return hint.New(plain.Text(path)+" is damaged: "+damage, restoreBackup)
	}
	return nil
}

// headerDamage says what is wrong with the start of a KDBX 3 or 4 file, or returns "".
func headerDamage(start []byte) string {
	const cutShort = "it is cut short"
	if len(start) < headerStart {
		return cutShort
	}
	major := binary.LittleEndian.Uint16(start[10:])
	if major != 3 && major != 4 {
		return "" // the program says whether it knows this version
	}
	end, whole := headerEnd(start, major)
	if !whole || len(start)-end < minBody {
		return cutShort
	}
	sum := sha256.Sum256(start[:end])
	if major == 4 && !bytes.HasPrefix(start[end:], sum[:]) {
		return "its header does not match its checksum"
	}
	return ""
}

// headerEnd walks the header's fields. Each is a type, a length and a value, and type 0 is the last.
func headerEnd(start []byte, major uint16) (end int, whole bool) {
	end = headerStart
	for end+5 <= len(start) {
		last := start[end] == 0
		if major == 3 {
			end += 3 + int(binary.LittleEndian.Uint16(start[end+1:]))
		} else {
			end += 5 + int(min(binary.LittleEndian.Uint32(start[end+1:]), maxHeader))
		}
		if last {
			return end, end <= len(start)
		}
	}
	return 0, false
}
