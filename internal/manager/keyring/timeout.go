//go:build !windows

package keyring

import "time"

// callTimeout bounds one call to the keyring, or one prompt that nobody answers.
const callTimeout = time.Minute
