// Package demo builds a world to practise in: a throw-away vault and sites on
// loopback. Its trust and routing exist only in the Service that it returns.
package demo

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"slices"
	"sync"

	"keyturn/internal/browser"
	"keyturn/internal/clock"
	"keyturn/internal/demo/loopback"
	"keyturn/internal/demo/sapiserver"
	"keyturn/internal/practice"
	"keyturn/internal/rotation/assist"
	"keyturn/internal/workflow"
	"keyturn/vault"
)

// World is a running demo.
type World struct {
	Service *workflow.Set

	dir      string
	internet *loopback.Internet
	mirror   *mirror
	websites map[string]*website
	apis     []*sapiserver.Server
}

// Start builds the world. getenv finds the browser for assisted changes. Close it to leave nothing behind.
func Start(clk clock.Clock, locale string, getenv func(string) string) (*World, error) {
	w := &World{websites: map[string]*website{}}
	if err := w.start(clk, locale, getenv); err != nil {
		return nil, errors.Join(fmt.Errorf("start the demo: %w", err), w.Close())
	}
	return w, nil
}

func (w *World) start(clk clock.Clock, locale string, getenv func(string) string) (err error) {
	if w.internet, err = loopback.Start(); err != nil {
		return err
	}
	if w.mirror, err = startMirror(w.internet); err != nil {
		return err
	}
	if w.dir, err = os.MkdirTemp("", "keyturn-demo-"); err != nil {
		return err
	}
	v, err := vault.Create(vault.Config{Dir: w.dir, Keyring: &MemoryKeyring{}})
	if err != nil {
		return err
	}
	w.Service = workflow.New(workflow.Config{
		Vault: v, Net: w.internet.Network(), Clock: clk, Locale: locale, BreachURL: "https://" + breachHost,
		Driver: assist.Chromium{Launcher: browser.Launcher{Getenv: getenv, Proxy: w.internet.Proxy, Trust: w.internet.Authority}},
	})
	w.Service.Ledger.UseLists(lists(clk.Now()))
	err = v.Update(func(c *vault.Contents) error {
		for _, a := range w.populate() {
			c.Add(a)
		}
		c.Settings = vault.Settings{Breaches: vault.Granted, SiteLists: vault.Declined, Keyring: vault.Declined}
		return nil
	})
	if err != nil {
		return err
	}
	return w.Service.Survey.Score(context.Background(), nil)
}

// Close stops the sites and deletes the vault.
func (w *World) Close() (err error) {
	if w.mirror != nil {
		err = w.mirror.Close()
	}
	if w.internet != nil {
		err = errors.Join(err, w.internet.Close())
	}
	return errors.Join(err, os.RemoveAll(w.dir))
}

// BrowserURL returns the address at which a real browser finds a practice page.
func (w *World) BrowserURL(page string) string { return w.mirror.address(page) }

// Letters returns what the sites have sent, newest first.
func (w *World) Letters() (letters []practice.Letter) {
	for _, api := range w.apis {
		for _, l := range api.Letters() {
			letters = append(letters, practice.Letter(l))
		}
	}
	for _, host := range slices.Sorted(maps.Keys(w.websites)) {
		letters = append(letters, w.websites[host].sent()...)
	}
	slices.SortStableFunc(letters, func(a, b practice.Letter) int { return a.Arrives.Compare(b.Arrives) })
	slices.Reverse(letters)
	return letters
}

// ApproveDevice enters a sign-in code on its site, as the user would in a browser.
func (w *World) ApproveDevice(userCode string) bool {
	return slices.ContainsFunc(w.apis, func(api *sapiserver.Server) bool { return api.Approve(userCode) })
}

// SubmitForm fills in a site's change form, as the user would in a browser.
func (w *World) SubmitForm(host, username, current, next string) error {
	if w.websites[host] == nil {
		return errors.New("it has no change form")
	}
	return w.websites[host].change(username, current, next)
}

// MemoryKeyring is a vault.Keyring that ends with the process.
type MemoryKeyring struct{ keys sync.Map }

// Get implements vault.Keyring.
func (k *MemoryKeyring) Get(id string) (string, error) {
	if key, ok := k.keys.Load(id); ok {
		return key.(string), nil
	}
	return "", vault.ErrNoKey
}

// Set implements vault.Keyring.
func (k *MemoryKeyring) Set(id, key string) error {
	k.keys.Store(id, key)
	return nil
}
