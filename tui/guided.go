package tui

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	tea "github.com/charmbracelet/bubbletea"
	"github.com/charmbracelet/x/ansi"

	"keyturn/internal/catalog"
	"keyturn/internal/ledger"
	"keyturn/internal/plain"
	"keyturn/internal/survey"
	"keyturn/tui/internal/draw"
)

// guided walks the user through a change on the site's own page.
type guided struct {
	*app
	of     catalog.Item
	page   *visit
	recipe survey.Recipe
	// next is staged already.
	next string
	// exposed is set once next has been shown or copied; until then no site can have it.
	exposed, revealed bool
	copied            map[*key]bool
	// practice is what the demo's form answered.
	practice string
	finish   finish
}

func (a *app) newGuided(it catalog.Item, done finish) *guided {
	page, _ := survey.PageOf(it, survey.ChangePage) // with no address, the user finds the way
	return &guided{app: a, of: it, page: a.newVisit(page), copied: map[*key]bool{}, finish: done}
}

func (a *app) startGuided(it catalog.Item, done finish) {
	g := a.newGuided(it, done)
	var recipe survey.Recipe
	var next string
	a.save(func(context.Context) (err error) {
		if recipe, err = a.Survey.Recipe(it.ID); err == nil {
			next, err = a.Guided.Guide(it.ID, recipe, "", "")
		}
		return err
	}, func() { g.begin(recipe, next) })
}

func (a *app) resumeGuided(it catalog.Item, done finish) {
	g := a.newGuided(it, done)
	g.exposed = true
	g.reloadRecipe(func(recipe survey.Recipe) { g.begin(recipe, it.Pending.Password) })
}

func (g *guided) reloadRecipe(then func(survey.Recipe)) {
	var recipe survey.Recipe
	g.save(func(context.Context) (err error) {
		recipe, err = g.Survey.Recipe(g.of.ID)
		return err
	}, func() { then(recipe) })
}

func (g *guided) begin(recipe survey.Recipe, next string) {
	g.of, g.recipe, g.next = g.item(g.of), recipe, next
	g.push(g)
	if g.page.URL != "" {
		g.open(g.page)
	}
}

func (g *guided) title() string { return "Guided change · " + g.of.SiteName }

// value is something that the site's form asks for.
type value struct {
	key               *key
	label, what, text string
}

func (g *guided) values() []value {
	return []value{
		{keyCopyUser, "Username", "username", g.of.Username},
		{keyCopy, "Current", "current password", g.of.Password},
		{keyCopyNew, "New", "new password", g.next},
	}
}

// upNext follows the last value copied. It stays on the new password, which forms ask for twice.
func (g *guided) upNext() value {
	values := g.values()
	next := values[len(values)-1]
	for _, v := range slices.Backward(values) {
		if g.copied[v.key] {
			break
		}
		if v.text != "" {
			next = v
		}
	}
	return next
}

func (g *guided) copyValue(v value) {
	g.exposed = g.exposed || v.key == keyCopyNew
	g.copyThen(v.what, v.text, func() { g.copied[v.key] = true })
}

func (g *guided) view(width, _ int) []string {
	d := draw.NewPage(width)
	step := func(n, text string) string { return draw.Accent.Render(n+"  ") + draw.Strong.Render(text) + "  " }
	if warning := g.overtaken(); warning != "" {
		return d.Warn(warning).Gap().Secret(draw.Label("New password"), g.next, g.revealed).Lines
	}
	known := g.item(g.of).KnowsChangePage()
	if g.page.URL == "" {
		d.Add(step("1", "Open the account's settings in its app"))
	} else {
		g.page.show(d.Add(step("1", toggled(known, "Find", "Go to")+" the site's change page")), "   ")
	}
	if !known {
		d.Item("   ", draw.Regular, "Found it? Paste its address here, and it is kept.")
	}
	d.Gap().Add(step("2", "Copy each of these into the form"))
	for _, v := range g.values() {
		g.showValue(d, v)
	}
	about := fmt.Sprintf("%d characters, already saved in the vault", utf8.RuneCountInString(g.next))
	if g.recipe.Source != "" {
		about += ". Rules: " + g.recipe.String()
	}
	d.Item(strings.Repeat(" ", 18), draw.Muted, about).Gap()
	d.Flow(step("3", "Did the site accept it?")+draw.Key(keyYes.String(), "yes"), draw.Key(keyNo.String(), "no"), draw.Key(keyLater.String(), "decide later"))
	return d.Item("   ", draw.Caution, g.practice).Lines
}

func (g *guided) showValue(d *draw.Page, v value) {
	mark := " "
	if g.copied[v.key] {
		mark = draw.Good.Render("✓")
	} else if v == g.upNext() {
		mark = draw.Accent.Render("▸")
	}
	prefix := "   " + mark + " " + draw.Accent.Render(v.key.String()+"  ") + draw.Muted.Render(draw.Fit(v.label, 10))
	if v.key == keyCopyUser {
		d.Item(prefix, draw.Regular, cmp.Or(plain.Text(v.text), "none is saved"))
	} else {
		d.Secret(prefix, v.text, g.revealed)
	}
	if left := g.countdown(v.text); left != "" && g.copied[v.key] {
		// It takes no line of its own, which would push the others about.
		last := &d.Lines[len(d.Lines)-1]
		for _, text := range []string{"   on the clipboard for " + left, "   " + left + " left"} {
			if ansi.StringWidth(*last+text) <= d.Width {
				*last += draw.Good.Render(text)
				break
			}
		}
	}
}

// overtaken says so if another process has settled the change or deleted the account.
func (g *guided) overtaken() string {
	switch it, exists := g.app.view.Item(g.of.ID); {
	case g.saving > 0, exists && it.Pending != nil && it.Pending.Password == g.next:
		return ""
	case !exists:
		return "The account has been deleted elsewhere. If you have given the site this password, write it down now: it is no longer in the vault."
	case it.Password == g.next:
		return "This change has been confirmed elsewhere: the new password is the current one."
	}
	return "This change has been settled elsewhere, and this password moved to history. Do not give it to the site; if you already have, press " + keyYes.String() + "."
}

func (g *guided) keys() []action {
	if g.overtaken() != "" {
		_, exists := g.app.view.Item(g.of.ID)
		return []action{
			on("the site accepted it", func() { g.answer(g, g.of, g.next, true, g.finish) }, keyYes).when(exists),
			revealKey(&g.revealed), g.back(g),
		}
	}
	reveal := revealKey(&g.revealed)
	reveal.do = func() { g.revealed, g.exposed = !g.revealed, true }
	next, online := g.upNext(), g.page.URL != ""
	actions := []action{
		on("copy the "+next.what, func() { g.copyValue(next) }, keyGo), reveal,
		on("the site accepted it", func() { g.answer(g, g.of, g.next, true, g.finish) }, keyYes).when(g.exposed).quiet(),
		on("the site accepted it", g.saying("Copy or reveal the new password first: the site cannot have it yet."), keyYes).when(!g.exposed).quiet(),
		on("it refused: try another", g.openRetry, keyNo).quiet(),
		on("decide later", g.putOff, keyLater).quiet(),
		on("open again", func() { g.open(g.page) }, keyOpen).when(online),
		on("copy the address", func() { g.copy("address", g.page.URL) }, keyCopyAddress).when(online).quiet(),
		on("set the change page", g.askPage, keyEdit).quiet(),
		on("fill in the practice form for me", g.submitPractice, keyFill).when(g.Demo != nil),
		on("", g.putOff, keyBack).when(g.exposed),
		on("cancel", func() { g.answer(g, g.of, g.next, false, g.finish) }, keyBack).when(!g.exposed),
	}
	for _, v := range g.values() {
		actions = append(actions, on("the "+v.what, func() { g.copyValue(v) }, v.key).quiet())
	}
	return actions
}

func (g *guided) putOff() {
	var r ledger.Result
	g.attempt(func(ctx context.Context) error {
		r = g.Guided.Defer(ctx, g.of.ID, g.next)
		return nil
	}, func(error) {
		g.close(g)
		g.finish(g.of, r)
	})
}

func (g *guided) submitPractice() {
	g.exposed, g.practice = true, "The practice site says: password changed. Press "+keyYes.String()+"."
	if err := g.Demo.SubmitForm(g.of.Origin.Host, g.of.Username, g.of.Password, g.next); err != nil {
		g.practice = "The practice site refuses: " + err.Error() + ". Press " + keyNo.String() + "."
	}
}

// paste keeps the change page that the user has found.
func (g *guided) paste(k tea.KeyMsg) {
	address := strings.TrimSpace(string(k.Runes))
	g.save(func(context.Context) error { return g.Ledger.SetChangePage(g.of.ID, address) }, g.followPage)
}

func (g *guided) askPage() {
	in := newInput("Change page", g.item(g.of).ChangeURL, "https://…; empty to forget it")
	g.ask("Change page", "keep it", func(d *draw.Page) { d.Text("keyturn opens it for every change at " + g.of.SiteName + ".") }, func(f *form) {
		address := strings.TrimSpace(in.value())
		f.commit(func(context.Context) error { return g.Ledger.SetChangePage(g.of.ID, address) }, g.followPage)
	}, in)
}

func (g *guided) followPage() {
	page, _ := survey.PageOf(g.item(g.of), survey.ChangePage) // with no address, the user finds the way
	g.page = g.newVisit(page)
	g.say(toggled(g.item(g.of).ChangeURL == "", "Saved as", "Forgot") + " the change page of " + g.of.SiteName + ".")
}
