package discovery

import (
	"context"
	"crypto"
	"crypto/rand"
	"crypto/rsa"
	"crypto/tls"
	"fmt"
	"io"
	"net"
	"net/http"
	"testing"
	"time"

	"golang.org/x/sync/errgroup"
)

var fivePaths = []string{changePath, probePath, passkeysPath, sapiPath, compliancePath}

const replyTime = 100 * time.Millisecond

// inPlace makes Scan need all five URLs, and no others.
var inPlace = routes{changePath: form, "*": http.NotFound}

// slowSites returns a Checker for TLS sites that take replyTime over each reply.
func slowSites(b *testing.B, sites routes, key crypto.Signer, p protocol) *Checker {
	slow := routes{}
	for route, next := range sites {
		slow[route] = func(w http.ResponseWriter, r *http.Request) {
			time.Sleep(replyTime)
			next(w, r)
		}
	}
	in := startInternet(b, slow, key, p)
	in.Dial = func(ctx context.Context, _, _ string) (net.Conn, error) { return dialServer(ctx, in.server) }
	return in.Checker
}

func timeScan(b *testing.B, c *Checker, hosts []string) time.Duration {
	start, judged := time.Now(), 0
	err := c.Scan(b.Context(), hosts, func(_ int, r Report) {
		if r.ChangePassword.Status == Supported && r.Passkeys.Status == Absent && r.SAPI.Status == Absent {
			judged++
		}
	})
	if err != nil || judged != len(hosts) {
		b.Fatalf("judged %d of %d sites rightly: %v", judged, len(hosts), err)
	}
	return time.Since(start)
}

// timeBareClient fetches the five URLs of each site with net/http's default
// transport settings and 320 requests in flight.
func timeBareClient(b *testing.B, c *Checker, hosts []string) time.Duration {
	transport := http.DefaultTransport.(*http.Transport).Clone()
	transport.Proxy, transport.DialContext, transport.TLSClientConfig = nil, c.Dial, &tls.Config{RootCAs: c.Roots}
	client := http.Client{Transport: transport}
	defer client.CloseIdleConnections()

	start := time.Now()
	var requests errgroup.Group
	requests.SetLimit(320)
	for _, host := range hosts {
		for _, path := range fivePaths {
			requests.Go(func() error { return discard(&client, "https://"+host+path) })
		}
	}
	if err := requests.Wait(); err != nil {
		b.Fatal(err)
	}
	return time.Since(start)
}

func discard(client *http.Client, address string) error {
	resp, err := client.Get(address)
	if err != nil {
		return err
	}
	defer func() { _ = resp.Body.Close() }()
	_, err = io.Copy(io.Discard, resp.Body)
	return err
}

// timeBareHTTP2 is the least work that fetches the five URLs: one connection
// to a site and all five at once, for as many sites at a time as Scan takes.
func timeBareHTTP2(b *testing.B, c *Checker, hosts []string) time.Duration {
	transport := &http.Transport{DialContext: c.Dial, TLSClientConfig: &tls.Config{RootCAs: c.Roots}, ForceAttemptHTTP2: true}
	start := time.Now()
	var sites errgroup.Group
	sites.SetLimit(maxTurns)
	for _, host := range hosts {
		sites.Go(func() error {
			conn, err := transport.NewClientConn(b.Context(), "https", host+":443")
			if err != nil {
				return err
			}
			defer func() { _ = conn.Close() }()
			var requests errgroup.Group
			for _, path := range fivePaths {
				requests.Go(func() error { return discard(&http.Client{Transport: conn}, "https://"+host+path) })
			}
			return requests.Wait()
		})
	}
	if err := sites.Wait(); err != nil {
		b.Fatal(err)
	}
	return time.Since(start)
}

// Over HTTP/1.1 the bare client makes more handshakes, so the ratio depends on what one costs.
func BenchmarkScanAgainstBareClient(b *testing.B) {
	rsaKey, err := rsa.GenerateKey(rand.Reader, 2048)
	if err != nil {
		b.Fatal(err)
	}
	b.Run("HTTP1/RSA-2048", func(b *testing.B) { compare(b, slowSites(b, inPlace, rsaKey, http1), timeBareClient) })
	b.Run("HTTP1/P-256", func(b *testing.B) { compare(b, slowSites(b, inPlace, ecdsaKey(b), http1), timeBareClient) })
	b.Run("HTTP2/RSA-2048", func(b *testing.B) { compare(b, slowSites(b, inPlace, rsaKey, http2), timeBareHTTP2) })
	b.Run("HTTP2/P-256", func(b *testing.B) { compare(b, slowSites(b, inPlace, ecdsaKey(b), http2), timeBareHTTP2) })
}

func compare(b *testing.B, c *Checker, timeBare func(*testing.B, *Checker, []string) time.Duration) {
	hosts := numbered("site%d.example", 1000)
	var scan, bare time.Duration
	for b.Loop() {
		scan += timeScan(b, c, hosts)
		bare += timeBare(b, c, hosts)
	}
	b.ReportMetric(scan.Seconds()/float64(b.N), "scan-s")
	b.ReportMetric(bare.Seconds()/float64(b.N), "bare-s")
	b.ReportMetric(scan.Seconds()/bare.Seconds(), "ratio")
}

func BenchmarkScan(b *testing.B) {
	for _, n := range []int{1000, 10000} {
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			c, hosts := slowSites(b, inPlace, ecdsaKey(b), http1), numbered("site%d.example", n)
			for b.Loop() {
				timeScan(b, c, hosts)
			}
		})
	}
}

// BenchmarkCheckOneSite gives the time of one check, handshakes included, in replies waited for.
func BenchmarkCheckOneSite(b *testing.B) {
	for _, site := range []struct {
		name, address string
		routes        routes
	}{
		{"nothing", "shop.example", routes{"*": http.NotFound}},
		{"change-page", "shop.example", routes{changePath: redirect("/pw"), "/pw": form, "*": http.NotFound}},
		{"subdomain", "app.shop.example", routes{"*": http.NotFound}},
		{"all-to-www", "shop.example", routes{"shop.example": redirect("https://www.shop.example{path}"), "*": http.NotFound}},
	} {
		for _, p := range []protocol{http1, http2} {
			b.Run(site.name+"/"+string(p), func(b *testing.B) {
				c := slowSites(b, site.routes, ecdsaKey(b), p)
				for b.Loop() {
					if r := c.Check(b.Context(), site.address); r.ChangePassword.Status == Unknown || r.SAPI.Status != Absent {
						b.Fatalf("got %+v", r)
					}
				}
				b.ReportMetric(float64(b.Elapsed())/float64(replyTime)/float64(b.N), "replies")
			})
		}
	}
}
