package desktop

import (
	"bufio"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"testing/synctest"
	"time"

	"keyturn/internal/testkit/testenv"
)

// ownSession cuts the test off from the user's desktop.
func ownSession(t *testing.T) (runtimeDir string) {
	runtimeDir, err := os.MkdirTemp("", "desktop") // short enough for a socket's path
	testenv.Check(t, err)
	t.Cleanup(func() { _ = os.RemoveAll(runtimeDir) })
	t.Setenv("XDG_RUNTIME_DIR", runtimeDir)
	for _, name := range []string{"DISPLAY", "WAYLAND_DISPLAY", "WAYLAND_SOCKET", "SWAYSOCK", "DBUS_SESSION_BUS_ADDRESS"} {
		t.Setenv(name, "")
		testenv.Check(t, os.Unsetenv(name))
	}
	return runtimeDir
}

func serveUntilTheEnd(t *testing.T, server *exec.Cmd) (stop func()) {
	testenv.Check(t, server.Start())
	stop = func() {
		_ = server.Process.Signal(syscall.SIGTERM)
		_ = server.Wait()
	}
	t.Cleanup(stop)
	return stop
}

func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for start := time.Now(); !holds(); time.Sleep(20 * time.Millisecond) {
		if time.Since(start) > time.Minute {
			t.Fatal("never true: " + what)
		}
	}
}

func prints(t *testing.T, want string, command ...string) {
	t.Helper()
	eventually(t, strings.Join(command, " ")+" prints "+want, func() bool {
		got, _ := exec.Command(command[0], command[1:]...).Output() // an empty clipboard is an error
		return string(got) == want
	})
}

func mustCopy(t *testing.T, text string) *Clipboard {
	t.Helper()
	c := SystemClipboard(os.Getenv)
	c.Keep = time.Hour
	if certain, err := c.Copy(text); !certain {
		t.Fatalf("not copied: %v", err)
	}
	return c
}

// shareClipboard has other programs paste and copy beside us.
func shareClipboard(t *testing.T, paste, copyInput []string) {
	theyCopy := func(text string) {
		cmd := exec.Command(copyInput[0], copyInput[1:]...)
		cmd.Stdin = strings.NewReader(text)
		testenv.Check(t, cmd.Run())
		prints(t, text, paste...)
	}
	const password = "%PDF-Tööpäev 🔑" // by its looks, a document
	first := mustCopy(t, password)
	prints(t, password, paste...)
	second := mustCopy(t, password)
	first.Clear()
	prints(t, password, paste...)
	second.Clear()
	prints(t, "", paste...)

	replaced := mustCopy(t, password)
	theyCopy("the user's own")
	replaced.Clear()
	prints(t, "the user's own", paste...)
}

func TestX11(t *testing.T) {
	ownSession(t)
	xclip := testenv.Program(t, "xclip")
	server := exec.Command(testenv.Program(t, "Xvfb"), "-displayfd", "1", "-nolisten", "tcp", "-noreset", "-screen", "0", "64x64x8")
	out, err := server.StdoutPipe()
	testenv.Check(t, err)
	stop := serveUntilTheEnd(t, server)
	number, err := bufio.NewReader(out).ReadString('\n')
	testenv.Check(t, err)
	t.Setenv("DISPLAY", ":"+strings.TrimSpace(number))

	paste := []string{xclip, "-selection", "clipboard", "-out"}
	shareClipboard(t, paste, []string{xclip, "-selection", "clipboard", "-in"})

	c := mustCopy(t, "Tö")
	prints(t, "TARGETS\nx-kde-passwordManagerHint\nUTF8_STRING\ntext/plain;charset=utf-8\ntext/plain\nSTRING\n", append(paste, "-target", "TARGETS")...)
	prints(t, "secret", append(paste, "-target", "x-kde-passwordManagerHint")...)
	prints(t, "T\xf6", append(paste, "-target", "STRING")...)

	stop()
	t.Setenv("DISPLAY", "") // its number is free now, and xclip must not find another test's server there
	c.Clear()
	if certain, _ := c.Copy("unseen"); certain {
		t.Error("a copy was claimed after the server had gone")
	}
}

// asNobody runs the calling test again as an ordinary user.
func asNobody(t *testing.T, dir string) {
	const nobody = 65534
	self, err := os.ReadFile("/proc/self/exe")
	testenv.Check(t, err)
	testenv.Check(t, os.WriteFile(filepath.Join(dir, "test"), self, 0o755))
	testenv.Check(t, os.Chown(dir, nobody, nobody))
	cmd := exec.Command(filepath.Join(dir, "test"), "-test.run", "^"+t.Name()+"$", "-test.v")
	cmd.Dir, cmd.Env = dir, append(os.Environ(), "HOME="+dir, "TMPDIR="+dir)
	cmd.SysProcAttr = &syscall.SysProcAttr{Credential: &syscall.Credential{Uid: nobody, Gid: nobody}}
	if out, err := cmd.CombinedOutput(); err != nil || !strings.Contains(string(out), "--- PASS") {
		t.Fatalf("%v\n%s", err, out)
	}
}

func TestWayland(t *testing.T) {
	dir := ownSession(t)
	sway, wlCopy, wlPaste := testenv.Program(t, "sway"), testenv.Program(t, "wl-copy"), testenv.Program(t, "wl-paste")
	if os.Getuid() == 0 {
		asNobody(t, dir)
		return
	}
	config := filepath.Join(dir, "config")
	testenv.Check(t, os.WriteFile(config, []byte("xwayland disable\nswaybg_command -\n"), 0o600))
	server := exec.Command(sway, "--config", config)
	server.Env = append(os.Environ(), "WLR_BACKENDS=headless", "WLR_RENDERER=pixman", "WLR_LIBINPUT_NO_DEVICES=1")
	serveUntilTheEnd(t, server)
	eventually(t, "the compositor listens", func() bool {
		sockets, _ := filepath.Glob(filepath.Join(dir, "wayland-?"))
		t.Setenv("WAYLAND_DISPLAY", strings.Join(sockets, ""))
		return len(sockets) == 1 && exec.Command(wlCopy, "--clear").Run() == nil
	})
	shareClipboard(t, []string{wlPaste, "--no-newline", "--type", "text/plain;charset=utf-8"}, []string{wlCopy})
}

func TestWlCopyIsToldOfASecretIfItKnowsOfThem(t *testing.T) {
	for help, want := range map[string]string{"--type": "--type text/plain\n", "--type --sensitive": "--type text/plain --sensitive\n"} {
		dir := t.TempDir()
		script := "#!/bin/sh\nif [ \"$1\" = --help ]; then echo " + help + "; else echo \"$@\" >\"$0.args\"; fi\n"
		testenv.Check(t, os.WriteFile(filepath.Join(dir, "wl-copy"), []byte(script), 0o700))
		t.Setenv("PATH", dir)
		synctest.Test(t, func(t *testing.T) { testenv.Check(t, waylandBoard{}.Write("secret")) }) // with no time-out to race
		if got, _ := os.ReadFile(filepath.Join(dir, "wl-copy.args")); string(got) != want {
			t.Errorf("wl-copy got %q, want %q", got, want)
		}
	}
}
