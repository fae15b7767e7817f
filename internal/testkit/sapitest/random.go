package sapitest

import (
	cryptorand "crypto/rand"
	"encoding/binary"
	"math/rand/v2"
	"sync"
)

// random stands in for the system's randomness, so that ids and generated
// passwords repeat. Each size of read has a stream of its own: handshakes draw
// at moments that nobody controls, and must not shift what the others get.
var random = &seededReader{streams: map[int]*rand.ChaCha8{}}

func init() { cryptorand.Reader = random }

type seededReader struct {
	mu      sync.Mutex
	seed    uint64
	streams map[int]*rand.ChaCha8
}

func (r *seededReader) reseed(seed uint64) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.seed = seed
	clear(r.streams)
}

func (r *seededReader) Read(p []byte) (int, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.streams[len(p)] == nil {
		var key [32]byte
		binary.BigEndian.PutUint64(key[:], r.seed)
		binary.BigEndian.PutUint64(key[8:], uint64(len(p)))
		r.streams[len(p)] = rand.NewChaCha8(key)
	}
	return r.streams[len(p)].Read(p)
}
