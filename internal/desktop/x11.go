//go:build unix && !darwin

package desktop

import (
	"errors"
	"io"
	"sync"
	"sync/atomic"
	"time"

	"github.com/jezek/xgb"
	"github.com/jezek/xgb/xproto"
	"golang.org/x/text/encoding/charmap"
)

// x11Board serves the clipboard from this process, since xclip and xsel cannot
// offer a hint beside the text. A copy therefore ends with the process.
type x11Board struct {
	display string
	text    atomic.Pointer[string]

	conn   *xgb.Conn
	window xproto.Window
	// pasted carries the answer to a Read: the property that holds the text, or none.
	pasted chan xproto.Atom

	clipboard, targets, hint, utf8, mime, mimeUTF8 xproto.Atom
}

var silenceX sync.Once

func (b *x11Board) connect() (err error) {
	silenceX.Do(func() { xgb.Logger.SetOutput(io.Discard) })
	conn, err := xgb.NewConnDisplay(b.display)
	if err != nil {
		return err
	}
	defer func() {
		if err != nil {
			conn.Close()
		}
	}()
	for name, atom := range map[string]*xproto.Atom{
		"CLIPBOARD": &b.clipboard, "TARGETS": &b.targets, "x-kde-passwordManagerHint": &b.hint,
		"UTF8_STRING": &b.utf8, "text/plain": &b.mime, "text/plain;charset=utf-8": &b.mimeUTF8,
	} {
		reply, err := xproto.InternAtom(conn, false, uint16(len(name)), name).Reply()
		if err != nil || reply == nil {
			return errors.Join(ErrNoClipboard, err)
		}
		*atom = reply.Atom
	}
	if b.window, err = xproto.NewWindowId(conn); err != nil {
		return err
	}
	root := xproto.Setup(conn).Roots[0].Root
	if err := xproto.CreateWindowChecked(conn, 0, b.window, root, 0, 0, 1, 1, 0, xproto.WindowClassInputOnly, 0, 0, nil).Check(); err != nil {
		return err
	}
	b.conn, b.pasted = conn, make(chan xproto.Atom, 1)
	go b.serve()
	return nil
}

func (b *x11Board) Write(text string) error {
	if b.conn == nil {
		if err := b.connect(); err != nil {
			return err
		}
	}
	b.text.Store(&text)
	xproto.SetSelectionOwner(b.conn, b.window, b.clipboard, xproto.TimeCurrentTime)
	reply, err := xproto.GetSelectionOwner(b.conn, b.clipboard).Reply()
	if err != nil || reply == nil || reply.Owner != b.window {
		return errors.Join(ErrNoClipboard, err)
	}
	return nil
}

// Read asks whoever owns the clipboard, as a clipboard manager may have taken our text over.
func (b *x11Board) Read() (string, error) {
	if b.conn == nil {
		return "", ErrNoClipboard
	}
	select {
	case <-b.pasted: // came too late for an earlier Read
	default:
	}
	xproto.ConvertSelection(b.conn, b.window, b.clipboard, b.utf8, b.clipboard, xproto.TimeCurrentTime)
	select {
	case property := <-b.pasted:
		const maxWords = 1 << 16
		reply, err := xproto.GetProperty(b.conn, true, b.window, property, xproto.GetPropertyTypeAny, 0, maxWords).Reply()
		if err != nil || reply == nil {
			return "", errors.Join(errors.New("the clipboard holds no text"), err)
		}
		return string(reply.Value), nil
	case <-time.After(clipboardTimeout):
		return "", errors.New("the clipboard's owner does not answer")
	}
}

// serve handles events until the connection ends.
func (b *x11Board) serve() {
	for {
		event, err := b.conn.WaitForEvent()
		switch event := event.(type) {
		case nil:
			if err == nil {
				return
			}
		case xproto.SelectionRequestEvent:
			b.answer(event)
		case xproto.SelectionNotifyEvent:
			select {
			case b.pasted <- event.Property:
			default:
			}
		}
	}
}

func (b *x11Board) answer(r xproto.SelectionRequestEvent) {
	if r.Property == xproto.AtomNone { // obsolete clients name no property, and expect the target as its name
		r.Property = r.Target
	}
	put := func(kind xproto.Atom, bits int, data []byte) {
		xproto.ChangeProperty(b.conn, xproto.PropModeReplace, r.Requestor, r.Property, kind, byte(bits), uint32(len(data)*8/bits), data)
	}
	text := *b.text.Load()
	latin1, err := charmap.ISO8859_1.NewEncoder().String(text)
	fitsLatin1 := err == nil
	switch {
	case r.Target == b.targets:
		offered := []xproto.Atom{b.targets, b.hint, b.utf8, b.mimeUTF8, b.mime}
		if fitsLatin1 {
			offered = append(offered, xproto.AtomString)
		}
		list := make([]byte, 4*len(offered))
		for i, atom := range offered {
			xgb.Put32(list[4*i:], uint32(atom))
		}
		put(xproto.AtomAtom, 32, list)
	case r.Target == b.hint:
		put(r.Target, 8, []byte("secret"))
	case r.Target == b.utf8, r.Target == b.mimeUTF8, r.Target == b.mime:
		put(r.Target, 8, []byte(text))
	case r.Target == xproto.AtomString && fitsLatin1:
		put(r.Target, 8, []byte(latin1))
	default:
		r.Property = xproto.AtomNone
	}
	done := xproto.SelectionNotifyEvent{Time: r.Time, Requestor: r.Requestor, Selection: r.Selection, Target: r.Target, Property: r.Property}
	xproto.SendEvent(b.conn, false, r.Requestor, xproto.EventMaskNoEvent, string(done.Bytes()))
}
