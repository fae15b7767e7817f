// Package practice is what the demo hands the app, so that neither imports the other.
package practice

import "time"

// Sites gives the app a Mailbox tab, and keys that play the user's part in a browser.
type Sites interface {
	BrowserURL(page string) string
	// Purpose says what a site is there to show, in a line.
	Purpose(host string) string
	Letters() []Letter
	ApproveDevice(userCode string) bool
	SubmitForm(host, username, current, next string) error
}

// Letter is a message from a site to its user. Code is empty if it only informs.
type Letter struct {
	From, Channel, Subject, Code string
	Arrives                      time.Time
}
