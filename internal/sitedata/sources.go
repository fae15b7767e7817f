package sitedata

import "time"

// Hosts names where the lists are downloaded from.
const Hosts = "raw.githubusercontent.com, passkeys-api.2fa.directory and haveibeenpwned.com"

// Credits for the two lists whose licence asks for one wherever they are shown.
const (
	BreachCredit  = "Have I Been Pwned, haveibeenpwned.com"
	PasskeyCredit = "Passkeys Directory by 2factorauth"
)

// source is one published list.
type source struct {
	// file is its name on disk.
	file, title, credit string
	newest              string
	// pinned is a known version, for when the newest cannot be had. Not every list has one.
	pinned, sha256 string
	read           reader
}

// reader replaces one list's part of c with the valid entries of data.
type reader func(c *cache, data []byte, now time.Time) (entryCount, error)

func onGitHub(repository, commit, folder, credit string) func(file, sha256, title string, read reader) source {
	return func(file, sha256, title string, read reader) source {
		at := func(version string) string {
			return "https://raw.githubusercontent.com/" + repository + "/" + version + "/" + folder + "/" + file
		}
		return source{file, title, credit, at("HEAD"), at(commit), sha256, read}
	}
}

var (
	apple    = onGitHub("apple/password-manager-resources", "96cbab74681dcc296cae6fb205c4b047bc026c22", "quirks", "Apple")
	dashlane = onGitHub("Dashlane/passkeys-resources", "a8fbb6209680199475a118b47a1f8e145f456d93", "resources", "Dashlane")

	sources = []source{
		apple("change-password-URLs.json", "788c07c35f219760e29d3c2bf0572518a48dbcdc1b3514518dd8d4fe9e4321da", "change pages", readPages),
		apple("password-rules.json", "0044dd3ac9d1b78dace06e3f9e93a1c3e4a726e3f44efa4b9fcf9366df9c187d", "password rules", readRules),
		apple("shared-credentials.json", "b047bb86069cff405b52e3da8116b3dae33021f8bd4f6dcfd422a7fea2fb1a12", "login groups", readShared),
		apple("shared-credentials-historical.json", "03c77b08b209cc50f51ecc15816f56db4f8504f53d41ea6e9c62722c303a4765", "former groups", readFormer),
		dashlane("compatible-domains.json", "efeedd0e26981fe1b0e75340bcaf27153f1a05f5458bb5d0dcb49d6206911568", "passkey sites", readPasskeys),
		{
			file: "supported.json", title: "passkey guides", credit: PasskeyCredit,
			newest: "https://passkeys-api.2fa.directory/v1/supported.json", read: readDirectory,
		},
		{
			file: "breaches.json", title: "breaches", credit: BreachCredit,
			newest: "https://haveibeenpwned.com/api/v3/breaches", read: readBreaches,
		},
	}
)
