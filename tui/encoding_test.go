package tui

import (
	"os"
	"path/filepath"
	"testing"
)

func TestChooseACodePage(t *testing.T) {
	d, dir := driveDemo(t), t.TempDir()
	check(t, os.WriteFile(filepath.Join(dir, "old.csv"), []byte("url,username,password\nhttps://new.example,\xc8\xe2\xe0\xed,\xef\xe0\xf0\xee\xeb\xfc1\n"), 0o600))
	d.hit("i").paste(dir).hit("enter").see("▸ old.csv").hit("enter").see("Which line can you read?").see("▸ Cyrillic Иван")
	d.hit("r").see("▸ Cyrillic пароль1 Иван").hit("enter").see("1 to add").hit("enter").see("delete it now")
	if it := d.account("new.example"); it.Username != "Иван" || it.Password != "пароль1" {
		t.Errorf("imported %q with %q", it.Username, it.Password)
	}
}
