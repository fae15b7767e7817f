package tui

import (
	"context"
	"fmt"
	"slices"

	"keyturn/internal/catalog"
	"keyturn/internal/ledger"
	"keyturn/internal/plain"
	"keyturn/internal/rotation"
	"keyturn/tui/internal/dialog"
	"keyturn/tui/internal/draw"
	"keyturn/tui/internal/key"
)

// pairer asks whether two logins that look alike are one.
type pairer struct {
	common
	runs   *rotation.Runner
	undoer *undoer
}

// settle asks about the open pairs of one login, and then gives change the entry
// to go through. If the answers leave nothing to change, it calls cleared instead.
func (p *pairer) settle(it catalog.Item, change func(catalog.Item), cleared func()) {
	p.askAbout(it, func() {
		now := p.state.item(it)
		switch {
		case now.Password != it.Password:
			p.ui.Say(label(now) + " now has the newer password of its login." + undoHint)
			cleared()
		case it.Due() && !now.Due():
			p.ui.Say("As one login, its password is not reused, so it is no longer due." + undoHint)
			cleared()
		default:
			change(p.state.view.Lead(now))
		}
	})
}

// find looks for pairs in a worker, as that compares many logins.
func (p *pairer) find(search func(*catalog.View) []catalog.Pair, then func([]catalog.Pair)) {
	var pairs []catalog.Pair
	view := p.state.view
	p.tasks.Save(func(context.Context) error {
		pairs = search(view)
		return nil
	}, func() { then(pairs) })
}

func (p *pairer) askAbout(it catalog.Item, then func()) {
	p.find(func(v *catalog.View) []catalog.Pair { return v.Pairs(it.ID) }, func(open []catalog.Pair) {
		if len(open) == 0 {
			then()
			return
		}
		p.ask(open[0], func() { p.askAbout(it, then) }, then)
	})
}

func (p *pairer) ask(pair catalog.Pair, answered, putOff func()) {
	one := []catalog.Pair{pair}
	dialog.Show(p.ui, "One login?", func(d *draw.Page) {
		d.Heading(pair.Question()).Gap().Text(pair.Reason()).Gap()
		d.Note("Your answer is kept. To correct it later, " + keySplit.String() + " splits an entry off a login.")
	}, func(d *dialog.Dialog) []key.Action {
		return []key.Action{
			d.Then("one login", func() { p.save(one, nil, answered) }, key.Yes),
			d.Then("separate", func() { p.save(nil, one, answered) }, key.No),
			d.Then("not sure", putOff, keyLater),
			d.Then("all pairs", func() { p.openAll(answered) }, keyPairs),
		}
	})
}

func (p *pairer) save(same, separate []catalog.Pair, then func()) {
	all := slices.Concat(same, separate)
	entry := undoEntry{what: "your answer about " + plain.Count(len(all), "pair"), login: all[0].Of, answer: true}
	p.undoer.save(entry, func(ctx context.Context) (ledger.Undo, error) {
		return p.runs.AnswerPairs(ctx, same, separate)
	}, then)
}

// openAll lists every open pair on one screen. then follows when that closes, with or without answers.
func (p *pairer) openAll(then func()) {
	p.find((*catalog.View).AllPairs, func(pairs []catalog.Pair) {
		if len(pairs) == 0 {
			p.ui.Say("No two logins look like one.")
			then()
			return
		}
		p.ui.Push(newPairList(p.ui, pairs, func(same, separate []catalog.Pair) {
			if len(same)+len(separate) == 0 {
				then()
				return
			}
			p.save(same, separate, func() {
				news := "Joined " + plain.Count(len(same), "pair")
				if len(separate) > 0 {
					news += fmt.Sprintf(", and kept %d apart", len(separate))
				}
				p.ui.Say(news + "." + undoHint)
				then()
			})
		}))
	})
}
