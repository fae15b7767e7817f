// Package firefoxtest gives a test a real Firefox with a throw-away profile,
// cut off from every host, and runs privileged scripts in it by Marionette.
package firefoxtest

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"keyturn/internal/testkit/testenv"
)

const patience = 5 * time.Minute

// Firefox calls home as it starts. It may look up no name, and gets a proxy that refuses everything.
const preferences = `
user_pref("marionette.port", 0);
user_pref("network.dns.disabled", true);
user_pref("network.trr.mode", 5);
user_pref("network.proxy.type", 1);
user_pref("network.proxy.http", "127.0.0.1");
user_pref("network.proxy.http_port", %[1]s);
user_pref("network.proxy.ssl", "127.0.0.1");
user_pref("network.proxy.ssl_port", %[1]s);
user_pref("network.proxy.allow_bypass", false);
user_pref("network.proxy.failover_direct", false);
`

// Firefox is a running browser.
type Firefox struct {
	t    testing.TB
	conn net.Conn
	in   *bufio.Reader
}

// Start returns a browser that ends with the test.
func Start(t testing.TB) *Firefox {
	t.Helper()
	program, home := testenv.Program(t, "firefox-esr"), t.TempDir()
	proxy := httptest.NewServer(http.NotFoundHandler())
	t.Cleanup(proxy.Close)
	_, proxyPort, _ := net.SplitHostPort(proxy.Listener.Addr().String())
	testenv.Check(t, os.WriteFile(filepath.Join(home, "user.js"), fmt.Appendf(nil, preferences, proxyPort), 0o600))

	cmd := exec.Command(program, "--headless", "--no-remote", "--profile", home, "--marionette", "--remote-allow-system-access")
	cmd.Env = []string{
		"HOME=" + home, "TMPDIR=" + home, "PATH=" + os.Getenv("PATH"), "DBUS_SESSION_BUS_ADDRESS=disabled:", "DBUS_SYSTEM_BUS_ADDRESS=disabled:",
		"MOZ_DISABLE_NONLOCAL_CONNECTIONS=1", "MOZ_CRASHREPORTER_DISABLE=1",
	}
	// Its children share this pipe, so Wait returns only when they have left the profile.
	var log strings.Builder
	cmd.Stdout, cmd.Stderr, cmd.WaitDelay = &log, &log, time.Minute
	testenv.Check(t, cmd.Start())
	ended := make(chan struct{})
	go func() { _ = cmd.Wait(); close(ended) }()
	t.Cleanup(func() {
		_ = cmd.Process.Kill()
		<-ended
		if t.Failed() {
			t.Log("Firefox said:\n" + log.String())
		}
	})

	f := &Firefox{t: t}
	for deadline := time.After(patience); f.conn == nil; {
		select {
		case <-ended:
			t.Fatal("Firefox ended as it started")
		case <-deadline:
			t.Fatal("Firefox did not start")
		case <-time.After(100 * time.Millisecond):
		}
		if port, err := os.ReadFile(filepath.Join(home, "MarionetteActivePort")); err == nil {
			f.conn, _ = net.Dial("tcp", "127.0.0.1:"+strings.TrimSpace(string(port)))
		}
	}
	t.Cleanup(func() { _ = f.conn.Close() })
	testenv.Check(t, f.conn.SetDeadline(time.Now().Add(patience)))
	f.in = bufio.NewReader(f.conn)
	f.receive() // the greeting
	f.call("WebDriver:NewSession", fmt.Sprintf(`{"timeouts": {"script": %d}}`, patience.Milliseconds()))
	f.call("Marionette:SetContext", `{"value": "chrome"}`)
	return f
}

// Run runs the body of an async function of input, and returns its result.
func Run[Out, In any](f *Firefox, body string, input In) Out {
	f.t.Helper()
	parameters, err := json.Marshal(struct {
		Script string `json:"script"`
		Args   []In   `json:"args"`
	}{"(async input => {" + body + "})(arguments[0]).then(out => arguments[1]({out}), e => arguments[1]({thrown: String(e)}))", []In{input}})
	testenv.Check(f.t, err)
	var result struct {
		Value struct {
			Out    Out
			Thrown string
		}
	}
	testenv.Check(f.t, json.Unmarshal(f.call("WebDriver:ExecuteAsyncScript", string(parameters)), &result))
	if result.Value.Thrown != "" {
		f.t.Fatalf("the script threw %s", result.Value.Thrown)
	}
	return result.Value.Out
}

func (f *Firefox) call(command, parameters string) json.RawMessage {
	f.t.Helper()
	message := fmt.Sprintf("[0,1,%q,%s]", command, parameters)
	_, err := fmt.Fprintf(f.conn, "%d:%s", len(message), message)
	testenv.Check(f.t, err)
	var reply [4]json.RawMessage // kind, id, error and result
	testenv.Check(f.t, json.Unmarshal(f.receive(), &reply))
	if string(reply[2]) != "null" {
		f.t.Fatalf("%s: %s", command, reply[2])
	}
	return reply[3]
}

func (f *Firefox) receive() []byte {
	f.t.Helper()
	var size int
	_, err := fmt.Fscanf(f.in, "%d:", &size)
	testenv.Check(f.t, err)
	message := make([]byte, size)
	_, err = io.ReadFull(f.in, message)
	testenv.Check(f.t, err)
	return message
}
