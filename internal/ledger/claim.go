package ledger

import (
	"keyturn/vault"
)

// Claim claims an account, and the entry through which its pending change is made.
func (l *Ledger) Claim(id string) (release func(), err error) {
	own, err := l.vault.Claim(id)
	if err != nil {
		return nil, err
	}
	it, err := l.Item(id)
	if err != nil || it.Pending == nil || it.Pending.Via == "" {
		return own, nil //nolint:nilerr // the caller reads the account again, and reports
	}
	lead, err := l.vault.Claim(it.Pending.Via)
	if err != nil {
		own()
		return nil, err
	}
	return func() { lead(); own() }, nil
}

// ClaimSettled is Claim for an account with no change in doubt. Otherwise it returns nil, and the reason.
func (l *Ledger) ClaimSettled(id string) (release func(), refusal Result) {
	release, err := l.vault.Claim(id)
	if err != nil {
		return nil, Failed(id, Skipped, err)
	}
	switch it, err := l.Item(id); {
	case err != nil:
		refusal = Failed(id, Skipped, err)
	case it.Pending != nil:
		refusal = Failed(id, Unconfirmed, vault.ErrUnconfirmed)
	default:
		return release, Result{}
	}
	release()
	return nil, refusal
}
