package tui

import (
	"keyturn/internal/exchange"
	"keyturn/internal/manager"
	"keyturn/internal/survey"
	"keyturn/tui/internal/draw"
	"keyturn/tui/internal/key"
	"keyturn/tui/internal/list"
	"keyturn/vault"
)

// welcome is the Logins tab while the vault is empty. It lists the ways to bring
// logins in, those that were found on this machine first, and offers the recovery key.
type welcome struct {
	state    *state
	vault    *vault.Vault
	desk     *desk
	editor   *editor
	importer *importer
	linker   *linker

	list.List
	revealed bool
}

// wayIn is one way to bring logins in.
type wayIn struct {
	name, detail string
	found        bool
	// verb says what Enter does.
	verb string
	do   func()
}

func (w *welcome) ways() (ways []wayIn) {
	for _, source := range w.linker.offers() {
		title := manager.Title(source.Name)
		way := wayIn{name: title, detail: "signed in", found: true, verb: "link " + title, do: func() { w.linker.offerLink(source) }}
		switch {
		case isKeyring(source):
			way.name, way.detail, way.verb = "Your OS keyring", "it holds web logins", "link the keyring"
		case source.Path != "":
			way.detail = w.linker.shortPath(source.Path)
		}
		ways = append(ways, way)
	}
	for _, path := range w.linker.found.Exports {
		read := func() { w.importer.readImport(path, exchange.Options{}) }
		ways = append(ways, wayIn{name: "An export", detail: w.linker.shortPath(path), found: true, verb: "preview it", do: read})
	}
	ways = append(ways, wayIn{
		name: "Import a file", detail: "an export from a browser or password manager",
		verb: "choose a file", do: w.importer.openImport,
	})
	if w.linker.machine != nil {
		ways = append(ways, wayIn{
			name: "Link a manager", detail: "KeePass, pass, Bitwarden or the OS keyring",
			verb: "choose a manager", do: w.linker.openSources,
		})
	}
	return append(ways, wayIn{name: "Add a login", detail: "by hand", verb: "add one", do: w.editor.openAdd})
}

func (w *welcome) view(width, height int) []string {
	inner := width - draw.PanelColumns
	recovery := draw.Panel{
		Title: "Your vault is ready",
		Foot:  key.Reveal.String() + " reveals it · " + keyCopy.String() + " copies it",
		Lines: explainRecoveryKey(&draw.Page{Width: inner}, w.vault, w.revealed).Lines,
	}
	low := len(recovery.Lines) + draw.PanelRows
	top := max(height-low, 3+draw.PanelRows) // a heading, a gap and the cursor's row
	return append(w.waysPanel(inner, top-draw.PanelRows).Draw(width, top), recovery.Draw(width, low)...)
}

func (w *welcome) waysPanel(width, height int) draw.Panel {
	const nameWidth = 18
	ways := w.ways()
	w.Cursor = min(w.Cursor, len(ways)-1)
	heading := "No logins yet. Where are yours?"
	switch {
	case w.linker.looking:
		heading = "Looking for your logins on this machine…"
	case ways[0].found:
		heading = "keyturn found logins on this machine. Bring them in:"
	}
	page := &draw.Page{Width: width}
	page.Add(draw.Strong.Render(heading), "")
	page.Lines = w.Lines(page.Lines, len(ways), height, func(i int, current bool) string {
		way := ways[i]
		detail := draw.Col(way.detail, width-2-nameWidth, draw.Muted)
		if way.found {
			detail.Text, detail.Style = "found: "+way.detail, draw.Good
		}
		return draw.Row(current, draw.Col(way.name, nameWidth, draw.Regular), detail)
	})
	if !w.state.offline {
		page.Gap().Note("Then " + survey.ScanNotice)
	}
	page.Gap().Note(`To practise first, quit and run "keyturn demo".`)
	return draw.Panel{Title: "Logins", Note: w.Note(), Lines: page.Lines}
}

func (w *welcome) click(y int) {
	if row, ok := w.RowAt(y - 1); ok { // beneath the border
		w.Cursor = row
		w.ways()[row].do()
	}
}

func (w *welcome) keys() []key.Action {
	ways := w.ways()
	way := ways[min(w.Cursor, len(ways)-1)]
	return append(w.Moves(len(ways)),
		// What is found goes to the top, so until then Enter could take a row that is about to move.
		key.On(way.verb, way.do, key.Enter).When(!w.linker.looking),
		key.Toggle(&w.revealed).Quiet(),
		key.On("copy the recovery key", func() { w.desk.copy("recovery key", w.vault.RecoveryKey()) }, keyCopy).Quiet())
}

func explainRecoveryKey(d *draw.Page, v *vault.Vault, revealed bool) *draw.Page {
	home := either(v.UsesPassphrase(), "a file under your passphrase", "your OS keyring")
	d.Text("Its key is in " + home + ". If that is ever lost, only this recovery key opens the vault. Keep it away from this machine.")
	return d.Secret("", v.RecoveryKey(), revealed)
}
