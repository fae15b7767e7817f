// The post-quantum key exchange would be a tenth of these tests' time.
//
//go:debug tlsmlkem=0

package rotation_test

import (
	"testing"

	"keyturn/internal/demo/loopback"
	"keyturn/internal/rotation/api"
	"keyturn/internal/rotation/reset"
	"keyturn/internal/testkit/sapitest"
	"keyturn/internal/testkit/testenv"
	"keyturn/internal/workflow"
	"keyturn/vault"
)

const user, first = sapitest.User, sapitest.First

var (
	check   = testenv.Check
	answer  = sapitest.Answer
	applied = sapitest.Applied
	hangUp  = sapitest.HangUp
)

type interceptor = sapitest.Interceptor

// world is sapitest's, under the names that the model uses.
type world struct {
	*sapitest.World
	t        testing.TB
	clock    *testenv.Clock
	internet *loopback.Internet
	cfg      *vault.Config
}

func seededWorld(t testing.TB, seed uint64) *world {
	w := sapitest.Seeded(t, seed)
	return &world{w, t, w.Clock, w.Internet, &w.VaultConfig}
}

func (w *world) process() *workflow.Set                        { return w.Process() }
func (w *world) restart()                                      { w.Restart() }
func (w *world) allow(login *api.Login)                        { w.Allow(login) }
func (w *world) startReset(id string, req reset.Request) error { return w.StartReset(id, req) }
