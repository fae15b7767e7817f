package pass

import (
	"context"
	"strings"

	"keyturn/vault"
)

// identity knows a store by the first commit of its repository, and by the keys
// that an entry at its top would be encrypted to.
func (s *Store) identity(ctx context.Context) vault.StoreIdentity {
	var identity vault.StoreIdentity
	identity.Keys, _ = s.recipients("entry")
	// Following first parents alone, a merge of another history changes nothing.
	if out := s.git(ctx, "", "rev-list", "--first-parent", "--max-parents=0", "HEAD"); len(out) > 0 {
		identity.ID = strings.TrimSpace(out[0])
	}
	return identity
}
