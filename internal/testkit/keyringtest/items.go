package keyringtest

import (
	"testing"

	"github.com/godbus/dbus/v5"
)

const (
	service       = "org.freedesktop.secrets"
	servicePath   = dbus.ObjectPath("/org/freedesktop/secrets")
	collection    = servicePath + "/collection/login"
	itemInterface = "org.freedesktop.Secret.Item"
)

// Item is what another program keeps in the keyring.
type Item struct {
	Label      string
	Attributes map[string]string
	Secret     string
}

type secret struct {
	Session     dbus.ObjectPath
	Parameters  []byte
	Value       []byte
	ContentType string
}

// Store adds item, even if one has the same attributes, and returns its path.
func (s *Session) Store(t testing.TB, item Item) string {
	t.Helper()
	properties := map[string]dbus.Variant{
		itemInterface + ".Label":      dbus.MakeVariant(item.Label),
		itemInterface + ".Attributes": dbus.MakeVariant(item.Attributes),
	}
	var path, prompt dbus.ObjectPath
	check(t, s.conn.Object(service, collection).
		Call("org.freedesktop.Secret.Collection.CreateItem", 0, properties, s.secret(t, item.Secret), false).
		Store(&path, &prompt))
	return string(path)
}

// Read returns the item at path.
func (s *Session) Read(t testing.TB, path string) Item {
	t.Helper()
	var item Item
	var held secret
	check(t, s.item(path).StoreProperty(itemInterface+".Label", &item.Label))
	check(t, s.item(path).StoreProperty(itemInterface+".Attributes", &item.Attributes))
	check(t, s.item(path).Call(itemInterface+".GetSecret", 0, s.open(t)).Store(&held))
	item.Secret = string(held.Value)
	return item
}

// SetSecret edits the item at path, as its owner would.
func (s *Session) SetSecret(t testing.TB, path, value string) {
	t.Helper()
	check(t, s.item(path).Call(itemInterface+".SetSecret", 0, s.secret(t, value)).Err)
}

// Delete removes the item at path.
func (s *Session) Delete(t testing.TB, path string) {
	t.Helper()
	check(t, s.item(path).Call(itemInterface+".Delete", 0).Err)
}

// Lock locks the collection. There is no prompter: only Restart unlocks it.
func (s *Session) Lock(t testing.TB) {
	t.Helper()
	check(t, s.conn.Object(service, servicePath).
		Call("org.freedesktop.Secret.Service.Lock", 0, []dbus.ObjectPath{collection}).Err)
}

func (s *Session) item(path string) dbus.BusObject {
	return s.conn.Object(service, dbus.ObjectPath(path))
}

func (s *Session) secret(t testing.TB, value string) secret {
	t.Helper()
	return secret{Session: s.open(t), Value: []byte(value), ContentType: "text/plain"}
}

func (s *Session) open(t testing.TB) dbus.ObjectPath {
	t.Helper()
	var output dbus.Variant
	var session dbus.ObjectPath
	check(t, s.conn.Object(service, servicePath).
		Call("org.freedesktop.Secret.Service.OpenSession", 0, "plain", dbus.MakeVariant("")).
		Store(&output, &session))
	return session
}
