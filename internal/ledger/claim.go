package ledger

import "keyturn/vault"

// Claim keeps every other process from changing an entry's password until
// release. It also claims the entry through which a pending change is made.
func (l *Ledger) Claim(id string) (release func(), err error) {
	releaseOwn, err := l.vault.Claim(id)
	if err != nil {
		return nil, err
	}
	it, err := l.Item(id)
	if err != nil || it.Pending == nil || it.Pending.Via == "" {
		return releaseOwn, nil //nolint:nilerr // the caller reads the entry again, and reports
	}
	releaseVia, err := l.vault.Claim(it.Pending.Via)
	if err != nil {
		releaseOwn()
		return nil, err
	}
	return func() {
		releaseVia()
		releaseOwn()
	}, nil
}

// ClaimSettled is Claim for an entry with no unconfirmed change. Otherwise it
// returns nil, and the reason.
func (l *Ledger) ClaimSettled(id string) (release func(), refusal Result) {
	release, err := l.vault.Claim(id)
	if err != nil {
		return nil, Failed(id, Skipped, err)
	}
	it, err := l.Item(id)
	if err != nil {
		release()
		return nil, Failed(id, Skipped, err)
	}
	if it.Pending != nil {
		release()
		return nil, Failed(id, Unconfirmed, vault.ErrUnconfirmed)
	}
	return release, Result{}
}
