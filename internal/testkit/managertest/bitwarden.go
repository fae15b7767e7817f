package managertest

import (
	"crypto/hkdf"
	"crypto/pbkdf2"
	"crypto/rand"
	"crypto/rsa"
	"crypto/sha1"
	"crypto/sha256"
	"crypto/x509"
	"encoding/base64"
	"encoding/json"
	"encoding/pem"
	"maps"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"keyturn/internal/testkit/testenv"
)

const (
	rounds       = 600_000
	orgID        = "00000000-0000-4000-8000-000000900001"
	collectionID = "00000000-0000-4000-8000-000000900002"
)

// Bitwarden stands in for a server, just enough for the real bw. It shows what
// the client does, not what Bitwarden's server does.
type Bitwarden struct {
	*httptest.Server
	// Session is the key that signing in gave.
	Session string
	// Away makes the server hang up on every request. Closing it instead would
	// free its port for another test's server.
	Away atomic.Bool

	email, userID string

	mu    sync.Mutex
	mux   *http.ServeMux
	items map[string]*item
}

// StartBitwarden signs bw in to a new account, and sets the variables by which
// it is found. Its items are named rich, itemkey, shared, readonly, hidden,
// trash, archived and note.
func StartBitwarden(t testing.TB) *Bitwarden {
	t.Helper()
	need(t, "bw")
	b := &Bitwarden{}
	b.open("me@example.test", guid(900_000))
	b.Server = httptest.NewTLSServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if b.Away.Load() {
			panic(http.ErrAbortHandler)
		}
		b.mu.Lock()
		mux := b.mux
		b.mu.Unlock()
		mux.ServeHTTP(w, r)
	}))
	t.Cleanup(b.Close)
	dir := t.TempDir()
	roots := filepath.Join(dir, "roots.pem")
	testenv.Check(t, os.WriteFile(roots, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: b.Certificate().Raw}), 0o600))
	for name, value := range map[string]string{
		"NODE_EXTRA_CA_CERTS": roots, "BITWARDENCLI_APPDATA_DIR": dir, "NODE_COMPILE_CACHE": t.TempDir(), "BW_SESSION": "", "TEST_MASTER": Master,
		"http_proxy": "", "https_proxy": "", "HTTP_PROXY": "", "HTTPS_PROXY": "",
	} {
		t.Setenv(name, value)
	}
	Run(t, "", "bw", "config", "server", b.URL)
	b.signIn(t)
	return b
}

// open makes the one account that the server has.
func (b *Bitwarden) open(email, userID string) {
	b.email, b.userID = email, userID
	b.mux, b.items = http.NewServeMux(), map[string]*item{}
	b.serve()
}

func (b *Bitwarden) signIn(t testing.TB) {
	b.Session = strings.TrimSpace(Run(t, "", "bw", "login", b.email, "--passwordenv", "TEST_MASTER", "--raw", "--nointeraction"))
}

// SwitchUser signs bw out, and in as someone else on the same server. Their
// items have the names and ids that the first account began with.
func (b *Bitwarden) SwitchUser(t testing.TB, email string) {
	t.Helper()
	Run(t, "", "bw", "logout")
	b.mu.Lock()
	b.open(email, guid(900_003))
	b.mu.Unlock()
	b.signIn(t)
}

func (b *Bitwarden) on(route string, answer func(*http.Request) (int, object)) {
	b.mux.HandleFunc(route, func(w http.ResponseWriter, r *http.Request) {
		b.mu.Lock()
		defer b.mu.Unlock()
		status, reply := answer(r)
		w.Header().Set("Content-Type", "application/json")
		w.WriteHeader(status)
		_, _ = w.Write(must(json.Marshal(reply)))
	})
}

func (b *Bitwarden) always(route string, reply object) {
	b.on(route, func(*http.Request) (int, object) { return http.StatusOK, reply })
}

func (b *Bitwarden) serve() {
	email, userID := b.email, b.userID
	masterKey := must(pbkdf2.Key(sha256.New, Master, []byte(email), rounds, 32))
	proof := b64(must(pbkdf2.Key(sha256.New, string(masterKey), []byte(Master), 1, 32)))
	stretched := key(append(must(hkdf.Expand(sha256.New, masterKey, "enc", 32)), must(hkdf.Expand(sha256.New, masterKey, "mac", 32))...))
	userKey, orgKey, pair := key(random(64)), key(random(64)), must(rsa.GenerateKey(rand.Reader, 2048))
	b.fill(userKey, orgKey)

	wrapped, private := stretched.seal(string(userKey)), userKey.seal(string(must(x509.MarshalPKCS8PrivateKey(pair))))
	keys := object{"publicKeyEncryptionKeyPair": object{"wrappedPrivateKey": private, "publicKey": b64(must(x509.MarshalPKIXPublicKey(&pair.PublicKey)))}}
	kdf := object{"kdfType": 0, "iterations": rounds}
	unlock := object{"salt": email, "kdf": kdf, "masterKeyEncryptedUserKey": wrapped}
	decryption := object{"masterPasswordUnlock": unlock}
	org := object{
		"id": orgID, "name": "Org", "status": 2, "type": 2, "enabled": true, "usePolicies": false, "permissions": object{},
		"key": "4." + b64(must(rsa.EncryptOAEP(sha1.New(), rand.Reader, &pair.PublicKey, orgKey, nil))),
	}

	b.always("GET /api/config", object{"version": "2026.9.0", "featureStates": object{}, "environment": object{}})
	b.always("POST /identity/accounts/prelogin/password", object{"kdf": 0, "kdfIterations": rounds, "kdfSettings": kdf, "salt": email})
	b.on("POST /api/accounts/key-management/user-key-id", func(r *http.Request) (int, object) {
		must(0, json.NewDecoder(r.Body).Decode(&decryption)) // adds the id
		return http.StatusOK, object{}
	})
	b.on("POST /identity/connect/token", func(r *http.Request) (int, object) {
		if r.FormValue("password") != proof && r.FormValue("refresh_token") != "refresh" {
			return http.StatusBadRequest, object{"error": "invalid_grant"}
		}
		claims := must(json.Marshal(object{
			"sub": userID, "email": email, "email_verified": true, "premium": true, "exp": time.Now().Add(time.Hour).Unix(), "client_id": "cli", "amr": []string{"Application"},
		}))
		return http.StatusOK, object{
			"access_token": "e30." + base64.RawURLEncoding.EncodeToString(claims) + ".x", "token_type": "Bearer", "expires_in": 3600, "refresh_token": "refresh",
			"Key": wrapped, "PrivateKey": private, "AccountKeys": keys, "Kdf": 0, "KdfIterations": rounds,
			"UserDecryptionOptions": object{"HasMasterPassword": true, "MasterPasswordUnlock": unlock},
		}
	})
	b.mux.HandleFunc("GET /api/accounts/revision-date", func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "application/json")
		_, _ = w.Write(must(json.Marshal(time.Now().UnixMilli())))
	})
	b.on("GET /api/sync", func(*http.Request) (int, object) {
		var ciphers []object
		for _, name := range slices.Sorted(maps.Keys(b.items)) {
			ciphers = append(ciphers, b.items[name].stored)
		}
		return http.StatusOK, object{
			"ciphers": ciphers, "folders": []object{}, "policies": []object{}, "sends": []object{}, "userDecryption": decryption,
			"collections": []object{{"id": collectionID, "organizationId": orgID, "name": orgKey.seal("Shared")}},
			"profile": object{
				"id": userID, "email": email, "emailVerified": true, "premium": true, "key": wrapped, "privateKey": private, "accountKeys": keys,
				"securityStamp": "s", "creationDate": longAgo, "organizations": []object{org}, "providers": []object{}, "providerOrganizations": []object{},
			},
		}
	})
	b.on("PUT /api/ciphers/{id}", b.put)
}

func (b *Bitwarden) put(r *http.Request) (int, object) {
	var sent object
	must(0, json.NewDecoder(r.Body).Decode(&sent))
	for _, it := range b.items {
		if it.stored["id"] != r.PathValue("id") || it.stored["edit"] != true {
			continue
		}
		if known, ok := sent["lastKnownRevisionDate"].(string); ok && known != it.stored["revisionDate"] {
			return http.StatusBadRequest, object{"message": "The item cannot be saved because it is out of date."}
		}
		for _, field := range []string{"name", "notes", "favorite", "reprompt", "fields", "login", "passwordHistory", "key", "folderId", "archivedDate"} {
			it.stored[field] = sent[field]
		}
		it.stored["revisionDate"] = timestamp()
		return http.StatusOK, it.stored
	}
	return http.StatusNotFound, object{"message": "Resource not found."}
}
