package managertest

import (
	"encoding/base64"
	"fmt"
	"html"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"keyturn/internal/testkit/testenv"
)

// UUID returns the nth id as KeePass XML spells it; a reference spells it "%032X".
func UUID(n int) string {
	return base64.StdEncoding.EncodeToString([]byte{14: byte(n >> 8), 15: byte(n)})
}

// Entry returns an entry's XML, last modified in 2021. fields are keys and
// values in turn; a key that starts with "<" is XML, and its value is ignored.
func Entry(n int, fields ...string) string {
	var b strings.Builder
	b.WriteString("<Entry><UUID>" + UUID(n) + "</UUID><Times><LastModificationTime>2021-03-04T05:06:07Z</LastModificationTime></Times>")
	for i := 0; i < len(fields); i += 2 {
		if strings.HasPrefix(fields[i], "<") {
			b.WriteString(fields[i])
		} else {
			fmt.Fprintf(&b, "<String><Key>%s</Key><Value>%s</Value></String>", fields[i], html.EscapeString(fields[i+1]))
		}
	}
	return b.String() + "</Entry>"
}

// Group returns a group's XML. Number 9999 is the recycle bin.
func Group(n int, name string, members ...string) string {
	return "<Group><UUID>" + UUID(n) + "</UUID><Name>" + name + "</Name>" + strings.Join(members, "") + "</Group>"
}

// KeePass makes a database under Master, and returns its path.
func KeePass(t testing.TB, members ...string) string {
	t.Helper()
	need(t, "keepassxc-cli")
	dir := t.TempDir()
	t.Setenv("KPXC_CONFIG", filepath.Join(dir, "config.ini"))
	t.Setenv("KPXC_CONFIG_LOCAL", filepath.Join(dir, "local.ini"))
	xml, path := filepath.Join(t.TempDir(), "in.xml"), filepath.Join(dir, "My passwords.kdbx")
	testenv.Check(t, os.WriteFile(xml, []byte(`<?xml version="1.0" encoding="UTF-8"?><KeePassFile><Meta><RecycleBinEnabled>True</RecycleBinEnabled>`+
		"<RecycleBinUUID>"+UUID(9999)+`</RecycleBinUUID><Binaries><Binary ID="0">YXR0YWNoZWQ=</Binary></Binaries></Meta><Root>`+
		Group(9998, "Root", members...)+"</Root></KeePassFile>"), 0o600))
	Run(t, Master+"\n"+Master+"\n", "keepassxc-cli", "import", "-q", "-p", "-t", "100", xml, path)
	return path
}
