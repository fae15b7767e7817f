//go:build unix

// Package webapps starts real web applications on loopback, and asks their own
// code which password they hold. The scripts beside it install and run them.
package webapps

import (
	"net"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"keyturn/internal/testkit/testenv"
)

// App is an application with one user.
type App struct{ Name, Username, SignInPath, ChangePath string }

// All lists the applications that every check of the project changes.
var All = []App{
	{"django-admin", "ann", "/admin/login/", "/admin/password_change/"},
	{"django-allauth", "ann@mail.example", "/accounts/login/", "/accounts/password/change/"},
	{"flask-security", "ann@mail.example", "/login", "/change"},
	{"dokuwiki", "ann", "/doku.php?id=start&do=login", "/doku.php?id=start&do=profile"},
	{"mediawiki", "ann", "/index.php?title=Special:UserLogin", "/index.php?title=Special:ChangePassword"},
	{"wordpress", "ann", "/wp-login.php", "/wp-admin/profile.php"},
	{"thelounge", "ann", "/", "/#/settings/account"},
	Gitea,
}

// Gitea can also ask for a second factor: see [App.StartWithTOTP].
var Gitea = App{"gitea", "ann", "/user/login", "/user/settings/account"}

// Further lists applications that .ci/install leaves out, for the time that they take.
var Further = []App{
	{"znc", "ann", "/", "/mods/global/webadmin/edituser"},
	{"fossil", "ann", "/login", "/login"},
	{"deluge", "ann", "/", "/"},
	{"rt", "ann", "/", "/Prefs/AboutMe.html"},
	{"roundcube", "ann", "/", "/?_task=settings&_action=plugin.password"},
	{"ghost", "ann@example.com", "/ghost/#/signin", "/ghost/#/settings/staff/ann"},
	{"postfixadmin", "ann@mail.example", "/login.php", "/edit.php?table=adminpassword"},
	{"meshcentral", "ann", "/", "/?viewmode=2"},
	{"redmine", "ann", "/login", "/my/password"},
	{"phpmyadmin", "ann", "/", "/index.php?route=/user-password"},
	Unlinked,
}

// Unlinked keeps its change page at an address of its own, to which nothing leads.
var Unlinked = App{"verdaccio", "ann", "/", "/-/web/change-password"}

// Server is a running application.
type Server struct {
	App
	// URL is its origin.
	URL       string
	dir, port string
}

func (s Server) command(verb string) *exec.Cmd {
	_, source, _, _ := runtime.Caller(0)
	return exec.Command(filepath.Join(filepath.Dir(source), "scripts", s.Name), verb, s.dir, s.port)
}

// freePort returns one below the range that the system hands out, so that no
// other test is given it while the application starts.
func freePort(t testing.TB) string {
	const first, count = 20000, 10000
	for i := range count {
		port := strconv.Itoa(first + (os.Getpid()+i)%count)
		if free, err := net.Listen("tcp", "127.0.0.1:"+port); err == nil {
			testenv.Check(t, free.Close())
			return port
		}
	}
	t.Fatal("no port is free")
	return ""
}

// Start serves the application until the test ends.
func (a App) Start(t testing.TB, password string) Server {
	t.Helper()
	return a.start(t, "APP_PASSWORD="+password)
}

// StartWithTOTP is Start for a user who has an authenticator with this seed, in base32. Only [Gitea] can do it.
func (a App) StartWithTOTP(t testing.TB, password, seed string) Server {
	t.Helper()
	if a != Gitea {
		t.Fatalf("the script for %s cannot set up TOTP", a.Name)
	}
	return a.start(t, "APP_PASSWORD="+password, "APP_TOTP_SECRET="+seed)
}

func (a App) start(t testing.TB, env ...string) Server {
	t.Helper()
	testenv.Tool(t, "apps/"+a.Name+"/installed")
	// A database's socket needs a shorter path than t.TempDir gives.
	dir, err := os.MkdirTemp("", "app")
	testenv.Check(t, err)
	t.Cleanup(func() { _ = os.RemoveAll(dir) })
	port := freePort(t)
	s := Server{a, "http://127.0.0.1:" + port, dir, port}

	var log strings.Builder
	cmd := s.command("serve")
	cmd.Env, cmd.Stdout, cmd.Stderr = append(os.Environ(), env...), &log, &log
	cmd.SysProcAttr, cmd.WaitDelay = &syscall.SysProcAttr{Setpgid: true}, time.Second
	testenv.Check(t, cmd.Start())
	ended := make(chan struct{})
	go func() {
		_ = cmd.Wait()
		close(ended)
	}()
	stop := func() {
		_ = syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL)
		<-ended
	}
	t.Cleanup(stop)
	for deadline := time.After(5 * time.Minute); ; {
		if reply, err := http.Get(s.URL + a.SignInPath); err == nil {
			_ = reply.Body.Close()
			if reply.StatusCode == http.StatusOK {
				return s
			}
		}
		select {
		case <-time.After(200 * time.Millisecond):
			continue
		case <-deadline:
		case <-ended:
		}
		stop()
		t.Fatalf("%s did not start:\n%s", a.Name, &log)
	}
}

// Holds reports whether password is the user's, by the application's own check.
func (s Server) Holds(password string) bool {
	cmd := s.command("check")
	cmd.Stdin = strings.NewReader(password + "\n")
	return cmd.Run() == nil
}
