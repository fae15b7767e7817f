//go:build !darwin && !windows

package keyring

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/godbus/dbus/v5"

	"keyturn/internal/hint"
)

const (
	serviceName = "org.freedesktop.secrets"
	servicePath = dbus.ObjectPath("/org/freedesktop/secrets")
	api         = "org.freedesktop.Secret."
)

// bus is a connection to the Secret Service, with an open session.
type bus struct {
	conn    *dbus.Conn
	session dbus.ObjectPath
}

// secret is the Secret Service's structure of that name.
type secret struct {
	Session     dbus.ObjectPath
	Parameters  []byte
	Value       []byte
	ContentType string
}

// onBus runs do on a connection of its own. It never starts a bus.
func (k *Keyring) onBus(ctx context.Context, do func(*bus) error) error {
	// Ending connCtx closes the connection, which frees any call that is stuck.
	connCtx, disconnect := context.WithCancel(ctx)
	defer disconnect()
	watchdog := time.AfterFunc(callTimeout, disconnect)
	conn, err := k.connect(connCtx)
	watchdog.Stop()
	if err == nil {
		b := &bus{conn: conn}
		var output dbus.Variant
		err = b.call(ctx, servicePath, api+"Service.OpenSession", "plain", dbus.MakeVariant("")).Store(&output, &b.session)
		if err == nil {
			err = do(b)
		}
	}
	switch {
	case err == nil || hint.Of(err) != "":
		return err
	case ctx.Err() != nil:
		err = ctx.Err()
	}
	return hint.With(fmt.Errorf("no answer from the keyring: %w", err),
		"check that gnome-keyring, or KeePassXC with Secret Service integration, is running in this desktop session")
}

func (k *Keyring) connect(ctx context.Context) (*dbus.Conn, error) {
	if k.Address != "" {
		return dbus.Connect(k.Address, dbus.WithContext(ctx))
	}
	conn, err := dbus.SessionBusPrivateNoAutoStartup(dbus.WithContext(ctx))
	if err != nil {
		return nil, err
	}
	if err := conn.Auth(nil); err != nil {
		return nil, err
	}
	return conn, conn.Hello()
}

func (b *bus) call(ctx context.Context, path dbus.ObjectPath, method string, args ...any) *dbus.Call {
	ctx, cancel := context.WithTimeout(ctx, callTimeout)
	defer cancel()
	return b.conn.Object(serviceName, path).CallWithContext(ctx, method, 0, args...)
}

func property[T any](ctx context.Context, b *bus, path dbus.ObjectPath, owner, name string) (T, error) {
	var value T
	err := b.call(ctx, path, "org.freedesktop.DBus.Properties.Get", api+owner, name).Store(&value)
	return value, err
}

func (b *bus) properties(ctx context.Context, item dbus.ObjectPath) (properties, error) {
	var all map[string]dbus.Variant
	if err := b.call(ctx, item, "org.freedesktop.DBus.Properties.GetAll", api+"Item").Store(&all); err != nil {
		return properties{}, err
	}
	var p properties
	p.label, _ = all["Label"].Value().(string)
	p.attributes, _ = all["Attributes"].Value().(map[string]string)
	p.created, _ = all["Created"].Value().(uint64)
	p.modified, _ = all["Modified"].Value().(uint64)
	p.locked, _ = all["Locked"].Value().(bool)
	return p, nil
}

// approve asks for access to locked items, and returns those that it was
// given. KeePassXC locks each item until the user approves the program.
func (b *bus) approve(ctx context.Context, items []dbus.ObjectPath) ([]dbus.ObjectPath, error) {
	var open []dbus.ObjectPath
	var prompt dbus.ObjectPath
	if err := b.call(ctx, servicePath, api+"Service.Unlock", items).Store(&open, &prompt); err != nil || prompt == "/" {
		return open, err
	}
	signals := make(chan *dbus.Signal, 4)
	b.conn.Signal(signals)
	defer b.conn.RemoveSignal(signals)
	if err := b.conn.AddMatchSignalContext(ctx, dbus.WithMatchObjectPath(prompt)); err != nil {
		return open, err
	}
	if err := b.call(ctx, prompt, api+"Prompt.Prompt", "").Err; err != nil {
		return open, err
	}
	for timeout := time.After(callTimeout); ; {
		select {
		case <-timeout:
			return open, b.call(ctx, prompt, api+"Prompt.Dismiss").Err
		case signal, ok := <-signals:
			if !ok {
				return open, dbus.ErrClosed
			}
			var dismissed bool
			var result dbus.Variant
			if signal.Path == prompt && dbus.Store(signal.Body, &dismissed, &result) == nil {
				approved, _ := result.Value().([]dbus.ObjectPath)
				return append(open, approved...), nil
			}
		}
	}
}

// isServiceError reports whether the service itself answered with err, as against being out of reach.
func isServiceError(err error) bool {
	var answer dbus.Error
	return errors.As(err, &answer) &&
		answer.Name != "org.freedesktop.DBus.Error.ServiceUnknown" && answer.Name != "org.freedesktop.DBus.Error.NoReply"
}
