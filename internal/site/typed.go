package site

import (
	"fmt"
	"strings"

	"keyturn/internal/hint"
)

// ParseTyped is Parse for an address that the user typed.
func ParseTyped(address string) (Origin, error) {
	origin, err := Parse(address)
	if err != nil {
		err = hint.New(fmt.Sprintf("%q is not a web address", address), "give a host such as shop.example, or a URL")
	}
	return origin, err
}

// CheckAddress returns an error unless address is a web address or an app's.
func CheckAddress(address string) error {
	scheme, rest, _ := strings.Cut(strings.ToLower(address), "://")
	if rest != "" && scheme != "http" && scheme != "https" {
		return nil
	}
	_, err := ParseTyped(address)
	return err
}
