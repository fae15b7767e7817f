// The post-quantum key exchange would be a tenth of these tests' time.
//
//go:debug tlsmlkem=0

package reset_test

import (
	"keyturn/internal/testkit/sapitest"
	"keyturn/internal/testkit/testenv"
)

const user, first = sapitest.User, sapitest.First

var check = testenv.Check
