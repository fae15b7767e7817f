package discovery

import (
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"net/url"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"
)

func wantAllUnknown(t *testing.T, r Report, reason string) {
	t.Helper()
	wantVerdict(t, r.ChangePassword.Status, r.ChangePassword.Reason, Unknown, reason)
	wantVerdict(t, r.Passkeys.Status, r.Passkeys.Reason, Unknown, reason)
	wantVerdict(t, r.SAPI.Status, r.SAPI.Reason, Unknown, reason)
}

func numbered(format string, n int) []string {
	addresses := make([]string, n)
	for i := range addresses {
		addresses[i] = fmt.Sprintf(format, i)
	}
	return addresses
}

func scanAll(tb testing.TB, c *Checker, addresses []string) []Report {
	tb.Helper()
	reports := make([]Report, len(addresses))
	calls := 0
	if err := c.Scan(tb.Context(), addresses, func(i int, r Report) { reports[i] = r; calls++ }); err != nil || calls != len(addresses) {
		tb.Fatalf("Scan made %d calls for %d addresses and returned %v", calls, len(addresses), err)
	}
	return reports
}

func TestNothingIsSentOfflineOrWithoutAWebAddress(t *testing.T) {
	in := newInternet(t, nil)
	for _, address := range []string{"", "android://key@com.example.app/", "not an address"} {
		r := in.Check(t.Context(), address)
		if wantAllUnknown(t, r, "not checked"); r.ChangePassword.URL != "" {
			t.Errorf("%q: got %+v", address, r)
		}
	}
	in.Offline = true
	if wantAllUnknown(t, in.Check(t.Context(), shop), "offline"); len(in.dials) != 0 {
		t.Errorf("dialled %v", in.dials)
	}
}

func TestAPauseSpreadsTheSitesAndEndsWithTheScan(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ctx, cancel := context.WithTimeout(t.Context(), 150*time.Second)
		defer cancel()
		var times []time.Duration
		start, c := time.Now(), Checker{Offline: true, Pause: time.Minute}
		err := c.Scan(ctx, numbered("site%d.example", 5), func(int, Report) { times = append(times, time.Since(start)) })
		if got := fmt.Sprint(times, time.Since(start)); got != "[0s 1m0s 2m0s] 2m30s" || !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("got %s and %v", got, err)
		}
	})
}

func TestReportNamesTheAddressWithoutItsPassword(t *testing.T) {
	for address, want := range map[string]string{
		"me:secret@shop.example/a":   "shop.example/a",
		"ftp://me:se@cret@a.example": "ftp://a.example",
		"android://key@com.example/": "android://key@com.example/",
		"shop.example/?a=//b:c@d":    "shop.example/?a=//b:c@d",
	} {
		if got := (&Checker{Offline: true}).Check(t.Context(), address).Site; got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestRequestsAreAnonymousGETs(t *testing.T) {
	overBoth(t, func(t *testing.T, start func(routes) *internet) {
		in := start(routes{"*": func(w http.ResponseWriter, r *http.Request) {
			if r.Method != http.MethodGet || !strings.HasPrefix(r.UserAgent(), "keyturn") || r.Referer()+r.Header.Get("Cookie")+r.Header.Get("Authorization") != "" {
				t.Errorf("%s with %v", r.Method, r.Header)
			}
			withHeader("Set-Cookie", "a=b", form)(w, r)
		}})
		r := in.Check(t.Context(), "https://me:secret@shop.example/a?\u202e")
		if r.Site != shop+"/a?" || r.ChangePassword.URL != shop+"/a?%E2%80%AE" || in.asked("") != 5 {
			t.Errorf("got %+v after %v", r, in.requests)
		}
	})
}

func TestScanAsksEachOriginAndParentOnce(t *testing.T) {
	overBoth(t, func(t *testing.T, start func(routes) *internet) {
		in := start(routes{"shop.example": redirect("https://www.shop.example{path}")})
		addresses := slices.Concat(numbered("app%d.shop.example", 20), numbered("https://app0.shop.example/%d", 5), []string{"http://shop.example", shop + ":8443"})
		for i, r := range scanAll(t, in.Checker, addresses) {
			if r.Site != addresses[i] || r.ChangePassword.Status != Absent || !strings.HasSuffix(r.ChangePassword.URL, strings.TrimPrefix(addresses[i], "http:")) {
				t.Errorf("%s: got %+v", addresses[i], r)
			}
		}
		for _, request := range in.requests {
			if n := in.asked(request); n != 1 {
				t.Errorf("%s was asked %d times", request, n)
			}
		}
	})
}

func TestASiteTakesOneConnectionToEachHost(t *testing.T) {
	overBoth(t, func(t *testing.T, start func(routes) *internet) {
		in := start(routes{"shop.example": redirect("https://www.shop.example{path}"), "www.shop.example" + changePath: redirect("/pw"), "/pw": form})
		got := in.Check(t.Context(), shop).ChangePassword
		if got.Status != Supported || !slices.Equal(in.dials, []string{"shop.example:443", "www.shop.example:443"}) {
			t.Errorf("got %+v after dialling %v", got, in.dials)
		}
	})
}

func TestAServerMayCloseEveryConnection(t *testing.T) {
	silently := func(w http.ResponseWriter, _ *http.Request) {
		if conn, _, err := http.NewResponseController(w).Hijack(); err == nil {
			_, _ = io.WriteString(conn, "HTTP/1.1 404 Not Found\r\nContent-Length: 0\r\n\r\n")
			_ = conn.Close()
		}
	}
	for _, handler := range []http.HandlerFunc{silently, withHeader("Connection", "close", status(404))} {
		if r := newInternet(t, routes{"*": handler}).Check(t.Context(), shop); r.SAPI.Status != Absent || r.ChangePassword.Status != Absent {
			t.Errorf("got %+v", r)
		}
	}
}

// useProxy puts a real CONNECT proxy on loopback between in's Checker and its server.
func useProxy(t *testing.T, in *internet) {
	proxy := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		upstream, err := dialServer(r.Context(), in.server)
		if err != nil {
			return
		}
		defer func() { _ = upstream.Close() }()
		client, _, err := http.NewResponseController(w).Hijack()
		if err != nil {
			return
		}
		_, _ = io.WriteString(client, "HTTP/1.1 200 OK\r\n\r\n")
		go func() {
			_, _ = io.Copy(client, upstream)
			_ = client.Close()
		}()
		_, _ = io.Copy(upstream, client)
	}))
	t.Cleanup(proxy.Close)
	in.Proxy = http.ProxyURL(&url.URL{Scheme: "http", Host: proxy.Listener.Addr().String()})
	in.Dial = func(ctx context.Context, _, addr string) (net.Conn, error) {
		conn, err := dialServer(ctx, proxy)
		if err != nil {
			return nil, err
		}
		return in.track(conn, addr), nil
	}
}

func TestProxyIsChosenByTheFullAddress(t *testing.T) {
	in := newInternet(t, nil)
	var asked []string
	in.Proxy = func(req *http.Request) (*url.URL, error) {
		asked = append(asked, req.URL.Host)
		return nil, nil
	}
	if in.Check(t.Context(), "[::1]:8443"); !slices.Equal(asked, []string{"[::1]:8443"}) {
		t.Errorf("asked about %v", asked)
	}
}

func TestScanLimitsAndClosesConnections(t *testing.T) {
	overBoth(t, func(t *testing.T, start func(routes) *internet) {
		for _, proxied := range []bool{false, true} {
			in := start(routes{changePath: redirect("https://id.example/pw"), "/pw": form})
			if proxied {
				useProxy(t, in)
			}
			for _, r := range scanAll(t, in.Checker, numbered("site%d.example", 300)) {
				wantVerdict(t, r.ChangePassword.Status, r.ChangePassword.Reason, Supported, "id.example")
			}
			open, peak := in.connections("")
			if _, shared := in.connections("id.example:443"); open != 0 || peak > 256 || shared > 2 || proxied && shared != 0 || len(in.dials) != 600 {
				t.Errorf("proxied %v: %d left open of %d, %d at once, %d to one host", proxied, open, len(in.dials), peak, shared)
			}
		}
	})
}

func TestAStuckHostHoldsUpNoOtherAndScanCanBeCancelled(t *testing.T) {
	for name, c := range map[string]struct {
		waiting string
		site    routes
	}{
		"parent": {"app%d.shop.example", routes{"shop.example": hang}},
		"target": {"site%d.example", routes{changePath: redirect("https://id.example/pw"), "id.example": hang, "well.example" + changePath: form}},
	} {
		t.Run(name, func(t *testing.T) {
			in := newInternet(t, c.site)
			ctx, cancel := context.WithCancel(t.Context())
			defer cancel()
			var reported []string
			err := in.Scan(ctx, append(numbered(c.waiting, maxTurns+10), "well.example"), func(_ int, r Report) {
				reported = append(reported, r.Site)
				cancel()
			})
			if open, _ := in.connections(""); !errors.Is(err, context.Canceled) || !slices.Equal(reported, []string{"well.example"}) || open != 0 {
				t.Errorf("reported %v, returned %v, left %d connections", reported, err, open)
			}
			wantAllUnknown(t, in.Check(ctx, shop), "cancelled")
		})
	}
}

func TestADeadHostIsGivenUp(t *testing.T) {
	in := newInternet(t, routes{changePath: redirect("https://id.example/pw")})
	var attempts atomic.Int32
	in.Dial = func(ctx context.Context, network, addr string) (net.Conn, error) {
		if addr == "id.example:443" {
			attempts.Add(1)
			return nil, errors.New("connection refused")
		}
		return in.dial(ctx, network, addr)
	}
	for _, r := range scanAll(t, in.Checker, numbered("site%d.example", 20)) {
		wantVerdict(t, r.ChangePassword.Status, r.ChangePassword.Reason, Unknown, "id.example: the connection was refused")
	}
	if n := attempts.Load(); n > maxStrikes+1 {
		t.Errorf("tried %d times", n)
	}
}

func stream(code int, chunk string, pause time.Duration) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		serve(code, "application/json", "{")(w, r)
		for r.Context().Err() == nil {
			_, _ = io.WriteString(w, chunk)
			_ = http.NewResponseController(w).Flush()
			time.Sleep(pause)
		}
	}
}

func TestSilentAndDrippingRepliesTimeOut(t *testing.T) {
	overBoth(t, func(t *testing.T, start func(routes) *internet) {
		for _, handler := range []http.HandlerFunc{hang, stream(200, " ", 10*time.Millisecond)} {
			in := start(routes{"*": handler})
			in.Timeout = 100 * time.Millisecond
			wantAllUnknown(t, in.Check(t.Context(), shop), "no reply after 100ms")
		}
	})
}

func TestASharedDrippingTargetIsGivenUp(t *testing.T) {
	overBoth(t, func(t *testing.T, start func(routes) *internet) {
		in := start(routes{changePath: redirect("https://id.example/pw"), "/pw": stream(200, " ", 10*time.Millisecond)})
		in.Timeout = 200 * time.Millisecond
		for _, r := range scanAll(t, in.Checker, numbered("site%d.example", 8)) {
			wantVerdict(t, r.ChangePassword.Status, r.ChangePassword.Reason, Unknown, "no reply after 200ms")
		}
		if n := in.asked("id.example"); n > maxStrikes+1 {
			t.Errorf("asked %d times", n)
		}
	})
}

func TestAnErrorPageIsNotWaitedFor(t *testing.T) {
	overBoth(t, func(t *testing.T, start func(routes) *internet) {
		got := start(routes{passkeysPath: stream(404, " ", 10*time.Millisecond)}).Check(t.Context(), shop)
		wantVerdict(t, got.Passkeys.Status, got.Passkeys.Reason, Absent, "404")
		wantVerdict(t, got.SAPI.Status, got.SAPI.Reason, Absent, "404")
	})
}

func TestBodiesAreCutOffAtOneMiB(t *testing.T) {
	overBoth(t, func(t *testing.T, start func(routes) *internet) {
		compressed := func(size int) http.HandlerFunc {
			var packed bytes.Buffer
			zw := gzip.NewWriter(&packed)
			if _, err := io.WriteString(zw, "{"+strings.Repeat(" ", size-2)+"}"); err != nil || zw.Close() != nil {
				t.Fatal("cannot compress")
			}
			return withHeader("Content-Encoding", "gzip", jsonReply(packed.String()))
		}
		for _, handler := range []http.HandlerFunc{stream(200, strings.Repeat(" ", 4096), 0), compressed(maxBody + 1)} {
			r := start(routes{"*": handler}).Check(t.Context(), shop)
			wantVerdict(t, r.Passkeys.Status, r.Passkeys.Reason, Unknown, "larger than 1 MiB")
			wantVerdict(t, r.SAPI.Status, r.SAPI.Reason, Unknown, "larger than 1 MiB")
			wantVerdict(t, r.ChangePassword.Status, r.ChangePassword.Reason, Absent, "so does")
		}
		got := start(routes{passkeysPath: compressed(maxBody)}).Check(t.Context(), shop).Passkeys
		wantVerdict(t, got.Status, got.Reason, Supported, "")
	})
}
