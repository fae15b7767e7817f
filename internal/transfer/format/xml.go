package format

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strings"

	"keyturn/internal/hint"
)

// An xmlWalk streams through a document, holding one token at a time.
type xmlWalk struct {
	in  *limitedReader
	dec *xml.Decoder
	// equals counts the "=" in the current token: each may be an attribute,
	// which the decoder keeps at ten times its size.
	equals int
	depth  int
	// idle counts the tokens since the last entry.
	idle int
}

// readXML reads an XML export. If marked is set, r is UTF-8 whatever the
// document declares.
func (c *collector) readXML(r io.Reader, marked bool) error {
	w := &xmlWalk{in: newValueLimiter(r)}
	w.dec = xml.NewDecoder(w)
	w.dec.CharsetReader = func(label string, r io.Reader) (io.Reader, error) {
		if marked || strings.HasPrefix(strings.ToLower(label), "utf") {
			return r, nil
		}
		encoding, err := encodingNamed(label)
		if err != nil {
			return nil, hint.New("the XML declares an unknown encoding", "save the file as UTF-8")
		}
		marked = true
		return encoding.NewDecoder().Reader(r), nil
	}
	db := &keepassDatabase{collector: c, xml: w}
	var outer string
	err := w.children("", func(root xml.StartElement) error {
		outer = root.Name.Local
		switch outer {
		case "KeePassFile":
			c.identify("KeePass XML", "keepass")
			return db.readGroup(outer, nil)
		case "database", "pwlist": // names that several programs use
			return db.readGroup(outer, nil)
		}
		return unknownXML(outer)
	})
	var syntax *xml.SyntaxError
	line, _ := w.dec.InputPos()
	switch {
	case w.in.failure() != nil:
		return w.in.failure()
	case hint.Of(err) != "":
		return err
	case errors.As(err, &syntax) && syntax.Msg == "invalid UTF-8":
		return hint.New(fmt.Sprintf("line %d of the XML is not UTF-8, and no other encoding is declared", line), "give its code page with --encoding, such as windows-1252, or export it again")
	case err != nil:
		// The decoder's own message would quote a piece of the file.
		return hint.New(fmt.Sprintf("the XML is damaged or cut short at line %d", line), "export the passwords again, and do not edit the file")
	case c.file.Format == "":
		c.file.Skipped = nil
		return unknownXML(outer)
	}
	return db.addEntries()
}

func unknownXML(outer string) error {
	if strings.EqualFold(outer, "html") {
		return unknown("it is a web page", exportAsCSV)
	}
	return unknown("it is XML whose outer element is <"+printableNames(outer)+">, with no entries of KeePass or SafeInCloud", exportAsCSV)
}

func attribute(e xml.StartElement, name string) string {
	for _, a := range e.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

func (w *xmlWalk) Read(p []byte) (int, error) {
	n, err := w.in.Read(p)
	w.equals += bytes.Count(p[:n], []byte("="))
	if w.equals > maxRows {
		return 0, errTooComplex
	}
	return n, err
}

// walk reads to the end of the element called name, or of the document if name
// is empty. It passes on text, and each child, which child must read to its end.
func (w *xmlWalk) walk(name string, text func([]byte), child func(xml.StartElement) error) error {
	w.depth++
	if w.depth > maxDepth {
		return errTooComplex
	}
	for {
		w.idle++
		if w.idle > 10*maxRows {
			return errTooComplex
		}
		w.in.reset()
		w.equals = 0
		token, err := w.dec.RawToken()
		if name == "" && errors.Is(err, io.EOF) {
			return nil
		}
		switch t := token.(type) {
		case xml.CharData:
			text(t)
		case xml.StartElement:
			w.idle += len(t.Attr)
			err = child(t)
		case xml.EndElement:
			w.depth--
			if t.Name.Local != name {
				return errors.New("mismatched tags")
			}
			return nil
		}
		if err != nil {
			return err
		}
	}
}

func (w *xmlWalk) children(name string, child func(xml.StartElement) error) error {
	return w.walk(name, func([]byte) {}, child)
}

func (w *xmlWalk) skip(e xml.StartElement) error { return w.children(e.Name.Local, w.skip) }

// text stores e's text in s, cut off just past the longest that is ever kept.
func (w *xmlWalk) text(e xml.StartElement, s *string) error {
	var b []byte
	err := w.walk(e.Name.Local, func(t []byte) { b = append(b, t[:min(len(t), maxURL+1-len(b))]...) }, w.skip)
	*s = string(b)
	return err
}
