package tui

import (
	"context"
	"fmt"
	"unicode/utf8"

	"keyturn/internal/plain"
	"keyturn/internal/rotation"
	"keyturn/tui/internal/draw"
)

// guided walks the user through a change on the site's own page.
type guided struct {
	*app
	of     rotation.Item
	page   *visit
	recipe rotation.Recipe
	// next is staged already.
	next string
	// exposed is set once next has been shown or copied; until then no site can have it.
	exposed, revealed bool
	// practice is what the demo's form answered.
	practice string
	finish   finish
}

func (a *app) newGuided(it rotation.Item, done finish) *guided {
	page, _ := it.Page(rotation.ChangePage) // with no address, the user finds the way
	return &guided{app: a, of: it, page: a.newVisit(page), finish: done}
}

func (a *app) startGuided(it rotation.Item, done finish) {
	g := a.newGuided(it, done)
	var recipe rotation.Recipe
	var next string
	a.save(func(context.Context) (err error) {
		if recipe, err = a.Service.Recipe(it.ID); err == nil {
			next, err = a.Service.Guide(it.ID, recipe, "", "")
		}
		return err
	}, func() { g.begin(recipe, next) })
}

func (a *app) resumeGuided(it rotation.Item, done finish) {
	g := a.newGuided(it, done)
	g.exposed = true
	g.reloadRecipe(func(recipe rotation.Recipe) { g.begin(recipe, it.Pending.Password) })
}

func (g *guided) reloadRecipe(then func(rotation.Recipe)) {
	var recipe rotation.Recipe
	g.save(func(context.Context) (err error) {
		recipe, err = g.Service.Recipe(g.of.ID)
		return err
	}, func() { then(recipe) })
}

func (g *guided) begin(recipe rotation.Recipe, next string) {
	g.of, g.recipe, g.next = g.item(g.of), recipe, next
	g.push(g)
	if g.page.URL != "" {
		g.open(g.page)
	}
}

func (g *guided) title() string { return "Guided change · " + g.of.Name }

func (g *guided) view(width, _ int) []string {
	d := draw.NewPage(width)
	step := func(n, text string) { d.Item(draw.Accent.Render(n+"  "), draw.Strong, text) }
	key := func(key, name string) string {
		return "   " + draw.Accent.Render(key+"  ") + draw.Muted.Render(draw.Fit(name, 10))
	}
	if warning := g.overtaken(); warning != "" {
		return d.Warn(warning).Gap().Secret(draw.Label("New password"), g.next, g.revealed).Lines
	}
	if g.page.URL == "" {
		step("1", "Open the account's settings in its app; it has no web address")
	} else {
		step("1", "Go to the site's change page")
		g.page.show(d, "   ")
	}
	d.Gap()
	step("2", "Copy each of these into the form")
	d.Item(key("u", "Username"), draw.Regular, plain.Text(g.of.Username))
	d.Secret(key("c", "Current"), g.of.Password, g.revealed).Secret(key("n", "New"), g.next, g.revealed)
	about := fmt.Sprintf("%d characters, already saved in the vault", utf8.RuneCountInString(g.next))
	if g.recipe.Source != "" {
		about += ". Rules: " + g.recipe.String()
	}
	d.Item(key(" ", ""), draw.Muted, about).Gap()
	step("3", "Did the site accept the new password?")
	return d.Item("   ", draw.Caution, g.practice).Lines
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
	return "This change has been settled elsewhere, and this password moved to history. Do not give it to the site; if you already have, press y."
}

func (g *guided) keys() []action {
	if g.overtaken() != "" {
		_, exists := g.app.view.Item(g.of.ID)
		return []action{
			on("the site accepted it", func() { g.answer(g, g.of, g.next, true, g.finish) }, "y").when(exists),
			revealKey(&g.revealed, "r"), g.back(g),
		}
	}
	reveal := revealKey(&g.revealed, "r")
	reveal.do = func() { g.revealed, g.exposed = !g.revealed, true }
	return []action{
		on("accepted", func() { g.answer(g, g.of, g.next, true, g.finish) }, "y").when(g.exposed),
		on("accepted", g.saying("Copy or reveal the new password first: the site cannot have it yet."), "y").when(!g.exposed),
		on("refused", g.openRetry, "x"), on("decide later", g.putOff, "l"), on("generate another", g.openRetry, "g"), reveal,
		on("fill in the practice form for me", g.submitPractice, "f").when(g.Demo != nil),
		on("open again", func() { g.open(g.page) }, "o").when(g.page.URL != ""),
		on("copy the address", func() { g.copy("address", g.page.URL) }, "a").when(g.page.URL != "").quiet(),
		on("copy the username", func() { g.copy("username", g.of.Username) }, "u").quiet(),
		on("copy the current password", func() { g.copy("current password", g.of.Password) }, "c").quiet(),
		on("copy the new password", func() { g.exposed = true; g.copy("new password", g.next) }, "n").quiet(),
		on("decide later", g.putOff, "esc").when(g.exposed).quiet(),
		on("cancel", func() { g.answer(g, g.of, g.next, false, g.finish) }, "esc").when(!g.exposed),
	}
}

func (g *guided) putOff() {
	var r rotation.Result
	g.attempt(func(ctx context.Context) error {
		r = g.Service.Defer(ctx, g.of.ID, g.next)
		return nil
	}, func(error) {
		g.close(g)
		g.finish(g.of, r)
	})
}

func (g *guided) submitPractice() {
	g.exposed, g.practice = true, "The practice site says: password changed. Press y."
	if err := g.Demo.SubmitForm(g.of.Origin.Host, g.of.Username, g.of.Password, g.next); err != nil {
		g.practice = "The practice site refuses: " + err.Error() + ". Press x."
	}
}
