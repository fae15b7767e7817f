package manager

import (
	"strings"

	"keyturn/vault"
)

// Kind is a make of manager. It is also the Source of the accounts that came
// from one, through a link or an export.
type Kind string

// The kinds.
const (
	Keyring   Kind = "keyring"
	KeePass   Kind = "keepass"
	Pass      Kind = "pass"
	Bitwarden Kind = "bitwarden"
)

// KindOf returns the kind of the source with that name.
func KindOf(name string) Kind {
	kind, _, _ := strings.Cut(name, "-")
	return Kind(kind)
}

// Title names a source for people: "KeePass", "KeePass (work)".
func Title(name string) string {
	title, rest, _ := strings.Cut(name, "-")
	switch Kind(title) {
	case KeePass:
		title = "KeePass"
	case Bitwarden:
		title = "Bitwarden"
	case Keyring, Pass:
	}
	if rest != "" {
		title += " (" + rest + ")"
	}
	return title
}

// SecretName says what unlocks a source.
func SecretName(name string) string {
	if KindOf(name) == Pass {
		return "GPG passphrase"
	}
	return "master password"
}

// TouchPrompt asks the user to touch a source's hardware key, or returns "" if it has none.
func TouchPrompt(source vault.Source) string {
	if source.YubiKey == "" {
		return ""
	}
	return "Touch your hardware key each time it blinks."
}

// Source describes a manager of kind k at path, before it is linked.
func (k Kind) Source(path string) vault.Source { return vault.Source{Name: string(k), Path: path} }
