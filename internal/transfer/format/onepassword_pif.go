package format

import (
	"bufio"
	"bytes"
	"errors"
	"io"
)

// pifSeparator is the line between the items of a 1PIF file, which 1Password
// wrote up to version 7.
const pifSeparator = "***5642bee8-a5ff-11dc-8314-0800200c9a66***"

type pifItem struct {
	TypeName, Title, Location, Trashed, UpdatedAt text

	SecureContents struct {
		onePasswordSecrets
		Fields []onePasswordField
		URLs   []struct{ URL text }
	}
}

func (it *pifItem) fits() bool { return it.TypeName != "" }

func (it *pifItem) addTo(c *collector, l Login) {
	l.Title, l.UnchangedSince = string(it.Title), it.UpdatedAt.time()
	switch {
	case it.Trashed.set():
		c.skip(l.Where, inTrash)
	case !it.TypeName.is("webforms.WebForm") && !it.TypeName.is("passwords.Password"):
		c.addOther(l, notALogin, string(it.Location))
	default:
		it.SecureContents.addWith(c, l, it.SecureContents.Fields, it.Location, it.SecureContents.URLs)
	}
}

func (c *collector) readPIF(r io.Reader) error {
	c.identify("1Password 1PIF", "1password")
	items := bufio.NewScanner(&limitedReader{r: r, used: new(int), limit: 2 * maxBytes, over: errTooBig})
	items.Buffer(nil, maxValue)
	items.Split(func(data []byte, atEOF bool) (int, []byte, error) {
		if raw, _, found := bytes.Cut(data, []byte(pifSeparator)); found {
			return len(raw) + len(pifSeparator), raw, nil
		}
		if atEOF && len(bytes.TrimSpace(data)) > 0 {
			return len(data), data, nil
		}
		return 0, nil, nil
	})
	for items.Scan() {
		if err := c.addItem(items.Bytes()); err != nil {
			return err
		}
	}
	if errors.Is(items.Err(), bufio.ErrTooLong) {
		return errValueTooBig
	}
	return items.Err()
}
