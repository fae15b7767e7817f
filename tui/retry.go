package tui

import (
	"context"
	"fmt"
	"unicode/utf8"

	"keyturn/internal/catalog"
	"keyturn/internal/password"
	"keyturn/internal/survey"
	"keyturn/tui/internal/dialog"
	"keyturn/tui/internal/draw"
	"keyturn/tui/internal/frame"
	"keyturn/tui/internal/key"
)

// openRetry follows a refusal in a manual change: try a different password, or give up.
func (g *manual) openRetry() {
	charsets := []struct {
		name  string
		avoid password.Set
	}{
		{"letters, digits and common symbols", password.CommonSymbols().Avoid},
		{"letters and digits", password.Special},
		{"letters, digits, - and _", password.Special.Minus(password.NewSet("-_"))},
		{"letters, digits and any symbols", password.Set{}},
		{"digits only", password.Printable.Minus(password.Digit)},
	}
	length, charset := utf8.RuneCountInString(g.next), 0
	for i, c := range charsets {
		if c.avoid == g.recipe.Style.Avoid {
			charset = i
		}
	}
	// The site has just refused what the known rules gave, so the user's choice outranks them.
	chosen := func() survey.Recipe {
		recipe := g.recipe
		recipe.Style = password.Style{Length: length, Avoid: charsets[charset].avoid}
		recipe.Rules = recipe.Rules.Yielding(recipe.Style)
		return recipe
	}
	dialog.Show(g.ui, "Another password", func(d *draw.Page) {
		d.Heading("Did " + g.of.SiteName + " refuse it? Try another.").Gap()
		d.Lines = append(d.Lines, "  "+draw.Accent.Render("← →  ")+draw.Label("Length")+fmt.Sprint(length))
		d.Lines = append(d.Lines, "  "+draw.Accent.Render("tab  ")+draw.Label("Characters")+charsets[charset].name)
		d.Item("       "+draw.Label("Known rules"), draw.Regular, g.recipe.String()).Gap()
		d.Note("The refused password stays in the login's history, in case the site took it after all.")
	}, func(d *dialog.Dialog) []key.Action {
		resize := func(by int) func() { return func() { length = max(4, min(length+by, 128)) } }
		return []key.Action{
			key.On("generate", func() { g.restage(d, chosen(), "") }, key.Enter),
			key.On("type my own", func() {
				lax := survey.Recipe{Rules: password.Rules{Unicode: true}}
				askPassword(g.ui, lax.String(), lax.Check, func(own string) { g.restage(d, lax, own) })
			}, keyOwn),
			key.On("set the site's rules", func() {
				g.editor.openRules(g.of, func() { g.reloadRecipe(func(recipe survey.Recipe) { g.restage(d, recipe, "") }) })
			}, keyRules).When(g.of.OnWeb()),
			d.Then("give up, keep the old one", func() { g.answer(g, g.of, g.next, false, g.finish) }, keyDelete),
			key.On("shorter", resize(-1), key.Left).Quiet(),
			key.On("longer", resize(1), key.Right).Quiet(),
			key.On("4 shorter", resize(-4), key.Down).Quiet(),
			key.On("4 longer", resize(4), key.Up).Quiet(),
			key.On("other characters", func() { charset = (charset + 1) % len(charsets) }, key.Next).Quiet(),
		}
	})
}

func (g *manual) restage(from frame.Screen, recipe survey.Recipe, own string) {
	next, refused := "", g.next
	g.undoer.saveAnswer(g.ledger, g.of, func(context.Context) (err error) {
		next, err = g.guided.Guide(g.of.ID, recipe, own, refused)
		return err
	}, func() {
		g.ui.Close(from)
		g.refused = append(g.refused, refused)
		g.next, g.exposed, g.practice = next, own != "" || g.revealed, ""
		if own == "" {
			g.recipe = recipe
		}
		g.copied = map[*key.Key]bool{keyCopyUser: g.copied[keyCopyUser]}
		g.ui.Say("A new password is ready.")
	})
}

// undoRefusal goes back to the password that the user last said no to.
func (g *manual) undoRefusal() {
	g.undoer.undo(func(catalog.Item) {
		last := len(g.refused) - 1
		g.next, g.exposed, g.practice = g.refused[last], true, ""
		g.refused = g.refused[:last]
		delete(g.copied, keyCopyNew)
	})
}
