package tui

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/charmbracelet/x/ansi"

	"keyturn/internal/catalog"
	"keyturn/internal/ledger"
	"keyturn/internal/plain"
	"keyturn/internal/practice"
	"keyturn/internal/rotation/guided"
	"keyturn/internal/survey"
	"keyturn/tui/internal/draw"
	"keyturn/tui/internal/form"
	"keyturn/tui/internal/frame"
	"keyturn/tui/internal/key"
)

// manual walks the user through a change on the site's own page.
type manual struct {
	common
	ledger *ledger.Ledger
	survey *survey.Survey
	guided *guided.Route
	demo   practice.Sites
	desk   *desk
	editor *editor
	undoer *undoer
	// answer is changer.answer.
	answer func(from frame.Screen, it catalog.Item, next string, accepted bool, done finish)

	of     catalog.Item
	page   *visit
	recipe survey.Recipe
	// next is staged already.
	next string
	// exposed is set once next has been shown or copied; until then no site can have it.
	exposed, revealed bool
	copied            map[*key.Key]bool
	// refused are the passwords that the user has said no to, in order.
	refused []string
	// practice is what the demo's form answered.
	practice string
	finish   finish
	// address is the field for the change page, and is nil until the user goes to it.
	address *form.Input
}

func (c *changer) newGuided(it catalog.Item, done finish) *manual {
	page, _ := survey.PageOf(it, survey.ChangePage) // with no address, the user finds the way
	return &manual{
		common: c.common, ledger: c.ledger, survey: c.survey, guided: c.guided, demo: c.demo,
		desk: c.desk, editor: c.editor, undoer: c.undoer, answer: c.answer,
		of: it, page: c.desk.newVisit(page), copied: map[*key.Key]bool{}, finish: done,
	}
}

func (c *changer) startGuided(it catalog.Item, done finish) {
	g := c.newGuided(it, done)
	var recipe survey.Recipe
	var next string
	c.tasks.Save(func(context.Context) (err error) {
		recipe, err = c.survey.Recipe(it.ID)
		if err == nil {
			next, err = c.guided.Guide(it.ID, recipe, "", "")
		}
		return err
	}, func() { g.begin(recipe, next) })
}

func (c *changer) resumeGuided(it catalog.Item, done finish) {
	g := c.newGuided(it, done)
	g.exposed = true
	c.tasks.Save(func(context.Context) error { return c.guided.Resume(it.ID) }, func() {
		g.reloadRecipe(func(recipe survey.Recipe) { g.begin(recipe, it.Pending.Password) })
	})
}

func (g *manual) reloadRecipe(then func(survey.Recipe)) {
	var recipe survey.Recipe
	g.tasks.Save(func(context.Context) (err error) {
		recipe, err = g.survey.Recipe(g.of.ID)
		return err
	}, func() { then(recipe) })
}

func (g *manual) begin(recipe survey.Recipe, next string) {
	g.of, g.recipe, g.next = g.state.item(g.of), recipe, next
	g.ui.Push(g)
	if g.page.URL != "" {
		g.desk.open(g.page)
	}
}

func (g *manual) Title() string { return "Manual change · " + g.of.SiteName }

// value is something that the site's form asks for.
type value struct {
	key               *key.Key
	label, what, text string
}

// submitted reports that an assisted change has already sent the site this new password.
func (g *manual) submitted() bool { return g.of.Submitted() && g.of.Pending.Password == g.next }

func (g *manual) values() []value {
	saved := value{keyCopy, "Current", "current password", g.of.Password}
	if g.submitted() {
		saved.label, saved.what = "Old", "old password"
	}
	return []value{
		{keyCopyUser, "Username", "username", g.of.Username},
		saved,
		{keyCopyNew, "New", "new password", g.next},
	}
}

// upNext follows the last value copied. It stays on the new password, which forms ask for twice.
func (g *manual) upNext() value {
	values := g.values()
	next := values[len(values)-1]
	for _, v := range slices.Backward(values) {
		if g.copied[v.key] {
			break
		}
		mayBeDead := v.key == keyCopy && g.submitted()
		if v.text != "" && !mayBeDead {
			next = v
		}
	}
	return next
}

func (g *manual) copyValue(v value) {
	g.exposed = g.exposed || v.key == keyCopyNew
	g.desk.copyThen(v.what, v.text, func() { g.copied[v.key] = true })
}

func (g *manual) View(width, _ int) []string {
	d := draw.NewPage(width)
	step := func(n, text string) string { return draw.Accent.Render(n+"  ") + draw.Strong.Render(text) + "  " }
	if warning := g.overtaken(); warning != "" {
		return d.Warn(warning).Gap().Secret(draw.Label("New password"), g.next, g.revealed).Lines
	}
	if g.submitted() {
		d.Warn("keyturn has submitted the new password, so the old one may no longer work. Sign in with the new one first; if it works, press " + key.Yes.String() + ".")
	}
	known := g.state.item(g.of).KnowsChangePage()
	if g.page.URL == "" {
		d.Add(step("1", "Open the settings in its app"))
	} else {
		g.page.show(d.Add(step("1", either(known, "Go to", "Find")+" the site's change page")), "   ")
	}
	if !known || g.Typing() {
		g.showAddressField(d)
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
	d.Flow(
		step("3", "Did the site accept it?")+draw.Key(key.Yes.String(), "yes"),
		draw.Key(key.No.String(), "no"),
		draw.Key(keyLater.String(), "decide later"))
	return d.Item("   ", draw.Caution, g.practice).Lines
}

func (g *manual) showValue(d *draw.Page, v value) {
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
	if left := g.desk.countdown(v.text); left != "" && g.copied[v.key] {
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

// overtaken says so if another process has settled the change or deleted the login.
func (g *manual) overtaken() string {
	it, exists := g.state.view.Item(g.of.ID)
	stillStaged := exists && it.Pending != nil && it.Pending.Password == g.next
	switch {
	case g.ui.Holding(), stillStaged:
		return ""
	case !exists:
		return "The login has been deleted elsewhere. If you have given the site this password, write it down now: it is no longer in the vault."
	case it.Password == g.next:
		return "This change has been confirmed elsewhere: the new password is the current one."
	}
	return "This change has been settled elsewhere, and this password moved to history. Do not give it to the site; if you already have, press " + key.Yes.String() + "."
}

func (g *manual) Keys() []key.Action {
	if g.Typing() {
		return g.addressKeys()
	}
	if g.overtaken() != "" {
		_, exists := g.state.view.Item(g.of.ID)
		return []key.Action{
			key.On("the site accepted it", func() { g.answer(g, g.of, g.next, true, g.finish) }, key.Yes).When(exists),
			key.Toggle(&g.revealed),
			g.ui.Back(g),
		}
	}
	reveal := key.Toggle(&g.revealed)
	reveal.Do = func() { g.revealed, g.exposed = !g.revealed, true }
	next, online := g.upNext(), g.page.URL != ""
	actions := []key.Action{
		key.On("copy the "+next.what, func() { g.copyValue(next) }, key.Enter),
		reveal,
		key.On("the site accepted it", func() { g.answer(g, g.of, g.next, true, g.finish) }, key.Yes).When(g.exposed).Quiet(),
		key.On("the site accepted it", g.ui.Saying("Copy or reveal the new password first: the site cannot have it yet."), key.Yes).When(!g.exposed).Quiet(),
		key.On("it refused: try another", g.openRetry, key.No).Quiet(),
		key.On("decide later", g.putOff, keyLater).Quiet(),
		key.On("open again", func() { g.desk.open(g.page) }, keyOpen).When(online).QuietIf(g.page.failed),
		key.On("copy the address", func() { g.desk.copy("address", g.page.URL) }, keyCopyAddress).When(online).QuietIf(!g.page.failed),
		key.On("set the change page", g.focusAddress, key.Next).Quiet(),
		key.On("fill in the practice form for me", g.submitPractice, keyFill).When(g.demo != nil),
		key.On("", g.putOff, key.Back).When(g.exposed),
		key.On("cancel", g.cancel, key.Back).When(!g.exposed),
		key.On("undo my no", g.undoRefusal, keyUndo).When(len(g.refused) > 0),
	}
	for _, v := range g.values() {
		actions = append(actions, key.On("the "+v.what, func() { g.copyValue(v) }, v.key).Quiet())
	}
	return actions
}

// cancel leaves a change whose password no site can have. That is no answer, and ends no turn.
func (g *manual) cancel() {
	g.tasks.Save(func(ctx context.Context) error { return g.guided.Cancel(ctx, g.of.ID, g.next) }, func() {
		g.ui.Close(g)
		g.ui.Say("Nothing changed: " + label(g.of) + " keeps its password.")
	})
}

func (g *manual) putOff() {
	var r ledger.Result
	g.tasks.Attempt(func(ctx context.Context) error {
		r = g.guided.Defer(ctx, g.of.ID, g.next)
		return nil
	}, func(error) {
		g.ui.Close(g)
		g.finish(g.of, r)
	})
}

func (g *manual) submitPractice() {
	g.exposed, g.practice = true, "The practice site says: password changed. Press "+key.Yes.String()+"."
	if err := g.demo.SubmitForm(g.of.Origin.Host, g.of.Username, g.of.Password, g.next); err != nil {
		g.practice = "The practice site refuses: " + err.Error() + ". Press " + key.No.String() + "."
	}
}
