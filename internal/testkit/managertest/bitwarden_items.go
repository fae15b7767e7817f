package managertest

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"time"
)

// object is JSON whose shape is Bitwarden's business.
type object = map[string]any

const longAgo = "2020-01-02T03:04:05.000Z"

func guid(n int) string { return fmt.Sprintf("00000000-0000-4000-8000-%012d", n) }

func timestamp() string { return time.Now().UTC().Format("2006-01-02T15:04:05.000Z") }

// item is an item as the server stores it, and the key that it is under.
type item struct {
	stored object
	key    key
}

func (it *item) login() object { return it.stored["login"].(object) }

// add makes a login at NAME.test, whose password is "old".
func (b *Bitwarden) add(name string, k key) *item {
	uri := "https://" + name + ".test/login"
	sum := sha256.Sum256([]byte(uri))
	it := &item{key: k, stored: object{
		"id": guid(len(b.items)), "type": 1, "name": k.seal(name), "notes": k.seal("a\nb"), "favorite": true, "reprompt": 0,
		"edit": true, "viewPassword": true, "permissions": object{"delete": true, "restore": true}, "collectionIds": []string{},
		"organizationUseTotp": false, "creationDate": longAgo, "revisionDate": longAgo,
		"fields":          []object{{"type": 1, "name": k.seal("pin"), "value": k.seal("1234")}},
		"passwordHistory": []object{{"password": k.seal("older"), "lastUsedDate": longAgo}},
		"login": object{
			"username": k.seal("me"), "password": k.seal("old"), "totp": k.seal(Seed), "passwordRevisionDate": longAgo,
			"uris": []object{{"uri": k.seal(uri), "uriChecksum": k.seal(b64(sum[:])), "match": 1}},
		},
	}}
	b.items[name] = it
	return it
}

func (b *Bitwarden) fill(userKey, orgKey key) {
	itemKey := key(random(64))
	for _, it := range []*item{b.add("rich", userKey), b.add("itemkey", itemKey)} {
		passkey := object{"creationDate": longAgo}
		for name, value := range map[string]string{
			"credentialId": guid(77), "keyType": "public-key", "keyAlgorithm": "ECDSA", "keyCurve": "P-256", "keyValue": "aW52ZW50ZWQ",
			"rpId": "rich.test", "userHandle": "dQ", "userName": "me", "counter": "3", "rpName": "r", "userDisplayName": "Me", "discoverable": "true",
		} {
			passkey[name] = it.key.seal(value)
		}
		it.login()["fido2Credentials"] = []object{passkey}
		it.stored["attachments"] = []object{{"id": "a1", "fileName": it.key.seal("a.txt"), "key": it.key.seal(string(random(64))), "size": "5", "sizeName": "5 B"}}
	}
	b.items["itemkey"].stored["key"] = userKey.seal(string(itemKey))
	for _, name := range []string{"shared", "readonly", "hidden"} {
		it := b.add(name, orgKey)
		it.stored["organizationId"], it.stored["collectionIds"] = orgID, []string{collectionID}
	}
	b.items["readonly"].stored["edit"], b.items["hidden"].stored["viewPassword"] = false, false
	b.add("trash", userKey).stored["deletedDate"] = longAgo
	b.add("archived", userKey).stored["archivedDate"] = longAgo
	note := b.add("note", userKey).stored
	note["type"], note["login"], note["secureNote"] = 2, nil, object{"type": 0}
}

// Add makes a login with each name.
func (b *Bitwarden) Add(names ...string) {
	b.mu.Lock()
	defer b.mu.Unlock()
	for _, name := range names {
		b.add(name, b.items["rich"].key)
	}
}

// Holds returns every text in the named item as the server has it, by its
// path, such as "login.uris.0.uri".
func (b *Bitwarden) Holds(name string) map[string]string {
	b.mu.Lock()
	defer b.mu.Unlock()
	it, texts := b.items[name], map[string]string{}
	var walk func(path string, node any)
	walk = func(path string, node any) {
		switch node := node.(type) {
		case object:
			for field, child := range node {
				walk(path+"."+field, child)
			}
		case []any:
			for i, child := range node {
				walk(fmt.Sprint(path, ".", i), child)
			}
		case string:
			if len(node) > 2 && node[:2] == "2." && path != ".key" {
				texts[path[1:]] = it.key.open(node)
			}
		}
	}
	walk("", copyOf(it.stored))
	return texts
}

func copyOf(o object) (duplicate object) {
	must(0, json.Unmarshal(must(json.Marshal(o)), &duplicate))
	return duplicate
}

// Edit is another device changing the named item's password.
func (b *Bitwarden) Edit(name, password string) {
	b.mu.Lock()
	defer b.mu.Unlock()
	it := b.items[name]
	it.login()["password"], it.login()["passwordRevisionDate"], it.stored["revisionDate"] = it.key.seal(password), timestamp(), timestamp()
}

// Damage puts one text of the named item under a key that the account lacks.
// field is "name", "key", or one of the login's, such as "password".
func (b *Bitwarden) Damage(name, field string) {
	b.mu.Lock()
	defer b.mu.Unlock()
	it := b.items[name]
	holder := it.login()
	if field == "name" || field == "key" {
		holder = it.stored
	}
	holder[field], it.stored["revisionDate"] = key(random(64)).seal("unreadable"), timestamp()
}

// Archive moves the named item to the archive.
func (b *Bitwarden) Archive(name string) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.items[name].stored["archivedDate"], b.items[name].stored["revisionDate"] = timestamp(), timestamp()
}

// Trash moves the named item to the trash.
func (b *Bitwarden) Trash(name string) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.items[name].stored["deletedDate"], b.items[name].stored["revisionDate"] = timestamp(), timestamp()
}

// AddLogin makes a login for any site, named name.
func (b *Bitwarden) AddLogin(name, uri, username, password string) {
	b.mu.Lock()
	defer b.mu.Unlock()
	it := b.add(name, b.items["rich"].key)
	sum := sha256.Sum256([]byte(uri))
	it.login()["uris"] = []object{{"uri": it.key.seal(uri), "uriChecksum": it.key.seal(b64(sum[:]))}}
	it.login()["username"], it.login()["password"] = it.key.seal(username), it.key.seal(password)
}

// SetSeed gives the named item a TOTP seed, bare or as an otpauth address. An
// empty one removes it. Every login starts with [Seed].
func (b *Bitwarden) SetSeed(name, seed string) {
	b.mu.Lock()
	defer b.mu.Unlock()
	it := b.items[name]
	it.login()["totp"], it.stored["revisionDate"] = nil, timestamp()
	if seed != "" {
		it.login()["totp"] = it.key.seal(seed)
	}
}

// Keep returns a function by which another device saves the named item as it is now.
func (b *Bitwarden) Keep(name string) (save func()) {
	b.mu.Lock()
	defer b.mu.Unlock()
	kept := copyOf(b.items[name].stored)
	return func() {
		b.mu.Lock()
		defer b.mu.Unlock()
		kept["revisionDate"] = timestamp()
		b.items[name].stored = kept
	}
}
