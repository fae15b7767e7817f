package tui

import (
	"context"
	"slices"
	"strings"

	"keyturn/internal/exchange"
	"keyturn/internal/manager"
	"keyturn/internal/plain"
	"keyturn/tui/internal/dialog"
	"keyturn/tui/internal/draw"
	"keyturn/tui/internal/frame"
	"keyturn/tui/internal/key"
	"keyturn/tui/internal/list"
	"keyturn/tui/internal/task"
	"keyturn/vault"
)

// sources shows the linked managers with what each lacks, then what the
// machine has, then the other ways to bring logins in.
type sources struct {
	ui       *frame.Frame
	state    *state
	linker   *linker
	importer *importer

	list.List
	// shown are the names of the rows as they last were.
	shown []string
}

type sourceRow struct {
	name, detail string
	urgent       bool
	about        string
	actions      []key.Action
}

func (l *linker) openSources() {
	l.ui.Push(&sources{ui: l.ui, state: l.state, linker: l, importer: l.importer})
}

func (s *sources) Title() string { return "Password managers" }

func (s *sources) rows() (rows []sourceRow) {
	for _, link := range s.state.view.Sources {
		rows = append(rows, s.linkRows(link)...)
	}
	leave := func(label string, do func()) []key.Action {
		return []key.Action{key.On(label, func() {
			s.ui.Close(s)
			do()
		}, key.Enter)}
	}
	offered := map[manager.Kind]bool{}
	for _, source := range s.linker.offers() {
		offered[manager.KindOf(source.Name)] = true
		rows = append(rows, sourceRow{
			name: "Link " + manager.Title(source.Name), detail: strings.TrimSpace("found " + s.linker.shortPath(source.Path)),
			about:   "Its logins come in with no file in between, and each new password goes back to the same entry.",
			actions: leave("link", func() { s.linker.offerLink(source) }),
		})
	}
	for _, path := range s.linker.found.Exports {
		rows = append(rows, sourceRow{
			name: "Import an export", detail: "found " + s.linker.shortPath(path),
			about: "You see what it holds before anything is saved.", actions: leave("import", func() { s.importer.readImport(path, exchange.Options{}) }),
		})
	}
	for _, link := range s.state.view.Sources {
		offered[manager.KindOf(link.Name)] = true
	}
	rows = append(rows,
		sourceRow{
			name:    "Link KeePass…",
			detail:  "choose a database",
			about:   "It needs keepassxc-cli, which comes with KeePassXC.",
			actions: leave("choose", s.linker.chooseDatabase),
		},
		sourceRow{
			name:    "Link pass…",
			detail:  "name a store",
			about:   "It needs pass and gpg.",
			actions: leave("choose", s.linker.chooseStore),
		})
	if !offered[manager.Bitwarden] {
		rows = append(rows, sourceRow{
			name:    "Link Bitwarden",
			about:   `It needs bw, signed in with "bw login".`,
			actions: leave("link", func() { s.linker.offerLink(manager.Bitwarden.Source("")) }),
		})
	}
	if !offered[manager.Keyring] && s.linker.machine.Keyring != nil {
		rows = append(rows, sourceRow{
			name:    "Link keyring",
			about:   "The web logins that other programs keep in the OS keyring.",
			actions: leave("link", func() { s.linker.offerLink(manager.Keyring.Source("")) }),
		})
	}
	return append(rows, sourceRow{
		name: "Import a file…", detail: "browsers, 1Password and others",
		about: "These cannot be linked: you export a file, and import the new passwords from another.", actions: leave("choose", s.importer.openImport),
	})
}

func (s *sources) linkRows(link manager.Status) []sourceRow {
	sync := func() { s.linker.syncAll([]manager.Status{link}, nothing) }
	about := draw.Sentence(plain.Text(link.Problem))
	if about == "" && link.Path != "" {
		about = s.linker.shortPath(link.Path)
	}
	if s.linker.locked[link.Name] {
		about = strings.TrimSpace("Locked: a sync asks for its " + manager.SecretName(link.Name) + ". " + about)
	}
	rows := []sourceRow{{
		name: manager.Title(link.Name), detail: plain.Count(link.Logins, "login") + " · " + link.Standing() + " · read " + link.LastSync(s.state.now()),
		urgent: link.Problem != "" || len(link.Owed)+len(link.Conflicts) > 0, about: about,
		actions: []key.Action{
			key.On("sync", sync, key.Enter, keySync),
			key.On("unlink", func() { s.linker.offerUnlink(link) }, keyUnlink),
		},
	}}
	for i, account := range slices.Concat(link.Conflicts, link.Owed) {
		it, _ := s.state.view.Item(account.ID)
		row := sourceRow{
			name:    "  " + it.SiteName,
			detail:  "not yet in " + manager.Title(link.Name),
			about:   draw.Sentence(link.Why(account)),
			actions: []key.Action{key.On("write it", sync, key.Enter)},
		}
		if i < len(link.Conflicts) {
			row.detail, row.urgent, row.actions = "in conflict", true, []key.Action{key.On("settle", func() { s.linker.openWriteBack(it) }, key.Enter)}
		}
		if it.Username != "" {
			row.detail += " · " + plain.Text(it.Username)
		}
		rows = append(rows, row)
	}
	for _, account := range slices.Concat(link.Missed, link.Unreadable) {
		it, _ := s.state.view.Item(account.ID)
		row := sourceRow{
			name:    "  " + it.SiteName,
			detail:  "entry cannot be read",
			about:   draw.Sentence(link.Why(account)),
			actions: []key.Action{key.On("sync", sync, key.Enter)},
		}
		if slices.Contains(link.Missed, account) {
			row.detail, row.urgent = "entry was deleted", true
		}
		rows = append(rows, row)
	}
	return rows
}

// follow returns the rows, and keeps the cursor on its own as writes in the
// background take others away. If its own has gone, it moves up to one that has not.
func (s *sources) follow() []sourceRow {
	rows := s.rows()
	names := make([]string, len(rows))
	for i, row := range rows {
		names[i] = row.name
	}
	if !slices.Equal(names, s.shown) {
		at := -1
		for i := min(s.Cursor, len(s.shown)-1); i >= 0 && at < 0; i-- {
			at = slices.Index(names, s.shown[i])
		}
		s.Cursor, s.shown = max(at, 0), names
	}
	return rows
}

func (s *sources) View(width, height int) []string {
	const aboutLines, nameWidth = 3, 18
	rows, about := s.follow(), draw.NewPage(width)
	about.Note(rows[s.Cursor].about)
	for len(about.Lines) < aboutLines { // so that the popup stays put
		about.Add(" ")
	}
	return append(append(s.Lines(nil, len(rows), max(1, height-len(about.Lines)-1), func(i int, current bool) string {
		style := draw.Muted
		if rows[i].urgent {
			style = draw.Caution
		}
		return draw.Row(current,
			draw.Col(rows[i].name, nameWidth, draw.Regular),
			draw.Col(rows[i].detail, about.Width-2-nameWidth, style))
	}), ""), about.Lines...)
}

func (s *sources) Keys() []key.Action {
	rows := s.follow()
	return slices.Concat(rows[s.Cursor].actions, s.Moves(len(rows)), []key.Action{s.ui.Back(s)})
}

func (l *linker) shortPath(path string) string { return plain.Text(l.machine.Short(path)) }

// offers returns the managers that were found and are not linked, the keyring first.
func (l *linker) offers() (offers []vault.Source) {
	for _, found := range l.found.Sources {
		linked := slices.ContainsFunc(l.state.view.Sources, func(link manager.Status) bool {
			return manager.KindOf(link.Name) == manager.KindOf(found.Name) && link.Path == found.Path
		})
		switch {
		case linked:
		case isKeyring(found):
			offers = slices.Insert(offers, 0, found)
		default:
			offers = append(offers, found)
		}
	}
	return offers
}

// mentionOffers names what else was found, once the first logins are in.
func (l *linker) mentionOffers(d *draw.Page) {
	var others []string
	for _, source := range l.offers() {
		others = append(others, manager.Title(source.Name))
	}
	if len(l.found.Exports) > 0 {
		others = append(others, plain.Count(len(l.found.Exports), "export"))
	}
	if len(others) > 0 {
		d.Gap().Note("Also found: " + strings.Join(others, ", ") + ". In the list, " + keyLink.String() + " brings in more.")
	}
}

// sourceAdvice is the list's line about linked managers, or "".
func (l *linker) sourceAdvice() string {
	offer := func(k *key.Key, text string) string { return draw.Accent.Render(k.String()) + " " + text }
	for _, link := range l.state.view.Sources {
		switch {
		case len(link.Conflicts) > 0:
			return offer(keyLink, "shows "+plain.Count(len(link.Conflicts), "conflict")+" with "+manager.Title(link.Name)+".")
		case len(link.Owed) > 0 && l.tasks.Running(l.syncJob(link.Name)): // it is being written
		case len(link.Owed) > 0 && !slices.ContainsFunc(link.Owed, func(it *vault.Account) bool { return link.Why(it) == "" }):
			return offer(keyLink, "shows why "+plain.Count(len(link.Owed), "password")+" could not be written to "+manager.Title(link.Name)+".")
		case len(link.Owed) > 0:
			return offer(keySync, "writes "+plain.Count(len(link.Owed), "changed password")+" to "+manager.Title(link.Name)+".")
		case l.locked[link.Name]:
			return offer(keySync, "unlocks and reads "+manager.Title(link.Name)+", last read "+link.LastSync(l.state.now())+".")
		}
	}
	if l.state.view.Settings.Keyring == vault.NotAsked && slices.ContainsFunc(l.offers(), isKeyring) {
		return offer(keyLink, "links the web logins found in your OS keyring.")
	}
	return ""
}

func (l *linker) offerUnlink(link manager.Status) {
	title := manager.Title(link.Name)
	unlink := func(forget bool) func() {
		return func() {
			var result manager.Unlinked
			l.tasks.Wait("Unlink "+title, "Unlinking…", func(ctx context.Context, _ *task.Meter) (err error) {
				result, err = l.managers.Unlink(ctx, link.Name, forget)
				return err
			}, l.orTell("Unlink "+title, func() { l.ui.Say(result.Describe(link.Name)) }))
		}
	}
	intro := title + " is left as it is, and is given no more passwords."
	if n := len(link.Owed) + len(link.Conflicts); n > 0 {
		intro += " It still lacks " + plain.Count(n, "changed password") + ", which the vault keeps either way."
	}
	m := &dialog.Menu{Name: "Unlink " + title, Intro: intro}
	m.Add("Keep its logins", "they stay in the vault", unlink(false))
	m.Add("Forget its logins", "except any with a history or settings", unlink(true))
	m.Open(l.ui)
}

func isKeyring(source vault.Source) bool { return manager.KindOf(source.Name) == manager.Keyring }
