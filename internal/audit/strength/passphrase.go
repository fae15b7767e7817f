package strength

// WeakPassphrase is the warning for a passphrase that IsWeakPassphrase reports.
const WeakPassphrase = "that passphrase is easy to guess, and it alone protects a copy of the vault"

// IsWeakPassphrase asks for the top score, as a stolen vault can be guessed at without limit.
func IsWeakPassphrase(passphrase string) bool {
	const topScore = 4
	return passphrase != "" && Score(passphrase, []string{"keyturn"}) < topScore
}
