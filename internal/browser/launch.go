package browser

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/base64"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"strings"
	"sync"
	"time"

	"keyturn/internal/hint"
	"keyturn/internal/plain"
)

const (
	startTimeout = time.Minute
	quitTimeout  = 10 * time.Second
)

// Browser is a running browser with no window of its own.
type Browser struct {
	conn     *conn
	proxy    string
	profile  *profile
	process  *os.Process
	commands *os.File
	exited   chan struct{}
	closing  sync.Once

	// mu guards the state of every window.
	mu      sync.Mutex
	windows map[string]*Window // by browser context
	targets map[string]*target // by session
	// longPolls is shared by the windows' traffic.
	longPolls map[string]bool
}

// disabledFeatures are Chromium's names. A browser ignores those that it does not know.
var disabledFeatures = []string{
	// These would describe the site's pages and forms to the browser's maker.
	"Translate", "AutofillServerCommunication",
	// A page that is kept for the Back button would keep what was filled in.
	"BackForwardCache",
	// These start a process for each window ahead of need, or rebuild the page's
	// frame at each load. Together they double the work of a short visit.
	"WebUIOmniboxPopup", "WebUIOmniboxAimPopup", "WebUIOmniboxFullPopup", "PreloadTopChromeWebUI", "InitialWebUI", "WebUIReloadButton",
	"SpareRendererForSitePerProcess", "RenderDocument",
}

func (l Launcher) flags(profile string) []string {
	flags := []string{
		"--remote-debugging-pipe", "--user-data-dir=" + profile, "--no-startup-window", "--no-first-run", "--no-default-browser-check",
		// These keep the browser from offering to save a password, and from opening the user's keyring.
		"--enable-automation", "--password-store=basic", "--use-mock-keychain",
		"--disable-sync", "--disable-extensions", "--disable-component-update", "--disable-search-engine-choice-screen",
		"--disable-breakpad", "--disable-features=" + strings.Join(disabledFeatures, ","),
		// The window is often behind the terminal, and must keep working there.
		"--disable-background-timer-throttling", "--disable-backgrounding-occluded-windows", "--disable-renderer-backgrounding",
		// A page that has not been drawn yet would lose the key that follows a fill.
		"--allow-pre-commit-input",
		// Edge on Windows may otherwise start itself anew, without the pipe.
		"--edge-skip-compat-layer-relaunch",
	}
	if l.Proxy != "" {
		flags = append(flags, "--proxy-server="+l.Proxy)
	}
	if l.Trust != nil {
		sum := sha256.Sum256(l.Trust.RawSubjectPublicKeyInfo)
		flags = append(flags, "--ignore-certificate-errors-spki-list="+base64.StdEncoding.EncodeToString(sum[:]))
	}
	if l.Headless {
		flags = append(flags, "--headless")
	}
	if l.isolated {
		flags = append(flags, "--host-resolver-rules=MAP * ~NOTFOUND")
	}
	return flags
}

// Probe starts the browser and ends it, to say why it cannot be driven, if it
// cannot. It shows no window, and lets the browser reach no host.
func (l Launcher) Probe(ctx context.Context) error {
	l.isolated = true
	b, err := l.Start(ctx)
	if err == nil {
		b.Close()
	}
	return err
}

// Start runs the browser. It ends with Close, or when this process does.
func (l Launcher) Start(ctx context.Context) (*Browser, error) {
	if err := l.Available(); err != nil {
		return nil, err
	}
	program, _ := l.Program() // Available has found it
	box := l.sandboxOf(program)
	profile, err := newProfile(cmp.Or(box.shared, os.TempDir()))
	if err != nil {
		return nil, hint.With(fmt.Errorf("make a profile for the browser: %w", err), "check that the folder can be written")
	}
	b := &Browser{
		proxy:     l.Proxy,
		profile:   profile,
		exited:    make(chan struct{}),
		windows:   map[string]*Window{},
		targets:   map[string]*target{},
		longPolls: map[string]bool{},
	}
	var stderr lastLine
	cmd := exec.Command(program, l.flags(profile.dir)...)
	// A crash dump holds the page's memory, and must go with the profile.
	cmd.Env = append(os.Environ(), "BREAKPAD_DUMP_LOCATION="+profile.dir)
	cmd.Stderr, cmd.WaitDelay = &stderr, time.Second
	if err := b.run(cmd); err != nil {
		profile.remove()
		return nil, hint.With(fmt.Errorf("start %s: %w", program, err), "name a working browser in KEYTURN_CHROMIUM")
	}

	err = b.handshake(ctx)
	if err == nil {
		return b, nil
	}
	b.Close()
	advice := box.advice()
	switch {
	case ctx.Err() != nil:
		return nil, context.Cause(ctx)
	case errors.Is(err, ErrClosed):
		err = errors.New(strings.TrimSuffix("it ended at once: "+stderr.String(), ": "))
	case errors.As(err, new(tooOldError)):
		advice = "update it, or name a newer browser in KEYTURN_CHROMIUM"
	}
	return nil, hint.With(fmt.Errorf("%s cannot be driven: %w", program, err), advice)
}

// handshake waits for the browser to answer, and has it announce every new tab, and the workers that belong to none.
func (b *Browser) handshake(ctx context.Context) error {
	ctx, cancel := context.WithTimeoutCause(ctx, startTimeout, errors.New("it did not answer"))
	defer cancel()
	if err := b.checkVersion(ctx); err != nil {
		return err
	}
	_, err := call[struct{}](ctx, b.conn, "", "Target.setAutoAttach", attachTo("page", "shared_worker", "service_worker"))
	return err
}

func (b *Browser) run(cmd *exec.Cmd) error {
	childIn, commands, err := os.Pipe()
	if err != nil {
		return err
	}
	defer closeAll(childIn)
	replies, childOut, err := os.Pipe()
	if err != nil {
		closeAll(commands)
		return err
	}
	defer closeAll(childOut)
	connect(cmd, childIn, childOut, b.profile)
	if err := cmd.Start(); err != nil {
		closeAll(commands, replies)
		return err
	}
	b.process, b.commands, b.conn = cmd.Process, commands, newConn(commands)
	go func() {
		_ = cmd.Wait() // how it ended makes no difference
		close(b.exited)
	}()
	go func() {
		b.conn.listen(replies, b.handle)
		closeAll(replies)
	}()
	return nil
}

// Close ends the browser and removes its profile.
func (b *Browser) Close() {
	b.closing.Do(func() {
		closeAll(b.commands) // the browser quits when its pipe ends
		select {
		case <-b.exited:
		case <-time.After(quitTimeout):
		}
		kill(b.process)
		<-b.exited
		b.profile.remove()
	})
}

func closeAll(files ...*os.File) {
	for _, f := range files {
		_ = f.Close() // a pipe has nothing to flush
	}
}

// lastLine keeps the end of a program's output.
type lastLine struct{ tail []byte }

func (l *lastLine) Write(p []byte) (int, error) {
	l.tail = append(l.tail, p...)
	l.tail = l.tail[max(0, len(l.tail)-4096):]
	return len(p), nil
}

// String returns the last line that is not one of those that a browser prints at any failure.
func (l *lastLine) String() (text string) {
	noise := regexp.MustCompile(`^$|dbus|Broken pipe|platform failed to initialize`)
	for line := range strings.Lines(string(l.tail)) {
		line = strings.TrimSpace(line)
		if !noise.MatchString(line) {
			text = line
		}
	}
	if _, said, found := strings.Cut(text, "] "); found {
		text = said // after the log's own prefix
	}
	return plain.Text(text)
}
