package tui

import (
	"time"

	"keyturn/internal/catalog"
	"keyturn/internal/practice"
	"keyturn/tui/internal/draw"
	"keyturn/tui/internal/key"
	"keyturn/tui/internal/list"
)

// mailboxTab shows what the demo's sites have sent.
type mailboxTab struct {
	demo practice.Sites
	desk *desk
	list.List
}

func (m *mailboxTab) Title() string { return "Mailbox" }

func (m *mailboxTab) View(width, height int) []string {
	d, letters := draw.NewPage(width), m.demo.Letters()
	if len(letters) == 0 {
		return d.Heading("The demo mailbox is empty.").Gap().
			Text("Letters, mails and texts from the practice sites arrive here. To get one, start a reset at tax.example, clinic.example or registry.example.").Lines
	}
	subject := d.Width - 2 - 19 - 9 - 12
	d.Lines = []string{
		draw.Row(false,
			draw.Col("FROM", 19, draw.Muted),
			draw.Col("BY", 9, draw.Muted),
			draw.Col("SUBJECT", subject, draw.Muted),
			draw.Col("CODE", 12, draw.Muted)),
	}
	return m.Lines(d.Lines, len(letters), height, func(i int, current bool) string {
		l := letters[i]
		return draw.Row(current,
			draw.Col(l.From, 19, draw.Regular),
			draw.Col(l.Channel, 9, draw.Muted),
			draw.Col(l.Subject, subject, draw.Regular),
			draw.Col(l.Code, 12, draw.Strong))
	})
}

func (m *mailboxTab) Keys() []key.Action {
	letters := m.demo.Letters()
	if len(letters) == 0 {
		return nil
	}
	return append(m.Moves(len(letters)), key.On("copy the code", func() { m.desk.copy("code", letters[m.Cursor].Code) }, keyCopy))
}

// lettersFrom spares a trip to the mailbox while a code is being typed.
func lettersFrom(demo practice.Sites, d *draw.Page, it catalog.Item, since time.Time) {
	name := "Demo mailbox"
	for _, l := range demo.Letters() {
		if l.From == it.Origin.Host && l.Code != "" && !l.Arrives.Before(since) {
			d.Field(name, l.Subject+": "+l.Code)
			name = ""
			if it.Reset == nil {
				break // only the newest sign-in code is good
			}
		}
	}
	if name != "" && it.Reset != nil && it.Reset.Challenge == "" {
		d.Field(name, "nothing has arrived yet")
	}
}
