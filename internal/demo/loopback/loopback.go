// Package loopback is a small internet on this machine: named sites served
// over real TLS, under a certificate authority that exists only in memory.
package loopback

import (
	"context"
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"crypto/x509/pkix"
	"errors"
	"io"
	"log"
	"net"
	"net/http"
	"sync"
	"time"

	"keyturn/internal/web"
)

// Internet serves any number of hosts on one loopback port.
type Internet struct {
	// Authority signs every host's certificate.
	Authority *x509.Certificate
	// Proxy is the address of an HTTP proxy through which another program
	// reaches these sites, and nothing else.
	Proxy string

	key           *ecdsa.PrivateKey
	addr          string
	server, proxy *http.Server
	sites         sync.Map // host to *host
}

type host struct {
	http.Handler
	certificate func() (*tls.Certificate, error)
}

// Start returns an internet with no sites.
func Start() (*Internet, error) {
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	if err != nil {
		return nil, err
	}
	n := &Internet{key: key}
	root := &x509.Certificate{
		Subject: pkix.Name{CommonName: "keyturn practice sites"}, IsCA: true, BasicConstraintsValid: true, KeyUsage: x509.KeyUsageCertSign,
	}
	if n.Authority, err = n.sign(root, root); err != nil {
		return nil, err
	}
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return nil, err
	}
	n.addr = listener.Addr().String()
	n.server = Serve(tls.NewListener(listener, &tls.Config{GetCertificate: n.certificate}), n)
	if listener, err = net.Listen("tcp", "127.0.0.1:0"); err != nil {
		return nil, errors.Join(err, n.server.Close())
	}
	n.Proxy, n.proxy = listener.Addr().String(), Serve(listener, http.HandlerFunc(n.tunnel))
	return n, nil
}

func (n *Internet) tunnel(w http.ResponseWriter, r *http.Request) {
	if r.Method != http.MethodConnect {
		w.WriteHeader(http.StatusBadGateway) // every site is https
		return
	}
	Tunnel(w, r, n.Dial)
}

// Tunnel answers a proxy's CONNECT request, and relays between the client and what dial reaches.
func Tunnel(w http.ResponseWriter, r *http.Request, dial func(ctx context.Context, network, address string) (net.Conn, error)) {
	site, err := dial(r.Context(), "tcp", r.Host)
	if err != nil {
		w.WriteHeader(http.StatusBadGateway)
		return
	}
	defer func() { _ = site.Close() }()
	client, _, err := http.NewResponseController(w).Hijack()
	if err != nil {
		return
	}
	defer func() { _ = client.Close() }()
	_, _ = io.WriteString(client, "HTTP/1.1 200 OK\r\n\r\n")
	go func() {
		_, _ = io.Copy(site, client)
		_ = site.Close()
	}()
	_, _ = io.Copy(client, site)
}

// Serve runs a server that logs nothing, since a log would land on the user's screen.
func Serve(listener net.Listener, h http.Handler) *http.Server {
	server := &http.Server{Handler: h, ErrorLog: log.New(io.Discard, "", 0), ReadHeaderTimeout: time.Minute}
	go func() { _ = server.Serve(listener) }() // it ends with Close
	return server
}

func (n *Internet) sign(template, parent *x509.Certificate) (*x509.Certificate, error) {
	template.NotBefore, template.NotAfter = time.Now().Add(-time.Hour), time.Now().AddDate(0, 1, 0)
	der, err := x509.CreateCertificate(rand.Reader, template, parent, n.key.Public(), n.key)
	if err != nil {
		return nil, err
	}
	return x509.ParseCertificate(der)
}

// Handle serves name with h, replacing any earlier handler.
func (n *Internet) Handle(name string, h http.Handler) {
	n.sites.Store(name, &host{h, sync.OnceValues(func() (*tls.Certificate, error) {
		leaf, err := n.sign(&x509.Certificate{DNSNames: []string{name}, ExtKeyUsage: []x509.ExtKeyUsage{x509.ExtKeyUsageServerAuth}}, n.Authority)
		if err != nil {
			return nil, err
		}
		return &tls.Certificate{Certificate: [][]byte{leaf.Raw}, PrivateKey: n.key, Leaf: leaf}, nil
	})})
}

func (n *Internet) lookup(address string) (*host, error) {
	if name, _, err := net.SplitHostPort(address); err == nil {
		address = name
	}
	if h, ok := n.sites.Load(address); ok {
		return h.(*host), nil
	}
	return nil, &net.DNSError{Err: "no such host", Name: address, IsNotFound: true}
}

func (n *Internet) certificate(hello *tls.ClientHelloInfo) (*tls.Certificate, error) {
	h, err := n.lookup(hello.ServerName)
	if err != nil {
		return nil, err
	}
	return h.certificate()
}

// ServeHTTP gives the request to the site that it names.
func (n *Internet) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	if h, err := n.lookup(r.Host); err == nil {
		h.ServeHTTP(w, r)
	} else {
		http.NotFound(w, r)
	}
}

// Dial connects to one of the sites. No other name resolves, so nothing that
// uses it can leave the machine.
func (n *Internet) Dial(ctx context.Context, network, address string) (net.Conn, error) {
	if _, err := n.lookup(address); err != nil {
		return nil, err
	}
	return new(net.Dialer).DialContext(ctx, network, n.addr)
}

// Network reaches and trusts these sites, and only these.
func (n *Internet) Network() web.Network {
	roots := x509.NewCertPool()
	roots.AddCert(n.Authority)
	return web.Network{Dial: n.Dial, Roots: roots}
}

// Close stops every site.
func (n *Internet) Close() error { return errors.Join(n.proxy.Close(), n.server.Close()) }
