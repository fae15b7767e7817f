package manager

import (
	"fmt"
	"testing"

	"keyturn/vault"
)

func TestSyncWritesOnlyWhatChanged(t *testing.T) {
	w := newWorld(t, "shop", "bank")
	if got, err := w.linker().sync(t.Context(), true); err != nil || got != (Summary{Added: 2}) || w.writes != 0 {
		t.Fatalf("dry run: %+v, %v, %d writes", got, err, w.writes)
	}
	w.sync(Summary{Added: 2})
	w.sync(Summary{Unchanged: 2})
	w.edit("shop", "theirs")
	w.item("shop").Title = "Shop"
	w.drop("bank")
	w.store("mail", "mail", "old")
	w.sync(Summary{Added: 1, Updated: 1, Removed: 1})
	w.agree("theirs")
	a := w.first()
	if w.writes != 2 || a.Title != "Shop" || !a.Held("old") || !a.Changed.IsZero() || !a.UnchangedSince.Equal(w.item("shop").Modified) {
		t.Errorf("%d writes, %+v", w.writes, a)
	}
}

func TestSyncKeepsTheUsersChoices(t *testing.T) {
	w := linkedWorld(t, "shop")
	w.change(func(a *vault.Account) { a.Title = "Mine" })
	w.item("shop").Title = "Theirs"
	w.store("bank", "bank", "old")
	must(t, w.Update(func(c *vault.Contents) error { c.Unlinked = []string{"bank"}; return nil }))
	w.sync(Summary{Updated: 1})
	if got := w.first().Title; got != "Mine" {
		t.Errorf("the title is %q", got)
	}
}

func TestAnAddressEditedInTheManager(t *testing.T) {
	w := linkedWorld(t, "shop")
	w.change(func(a *vault.Account) { a.ChangeURL, a.SameAs = "https://shop.example/password", "tag" })
	w.item("shop").URL = "https://shop.example/sign-in"
	w.sync(Summary{Updated: 1})
	if a := w.first(); a.URL != "https://shop.example/sign-in" || a.ChangeURL == "" || a.SameAs == "" {
		t.Fatalf("another page of the site must keep what is known: %+v", a)
	}

	w.item("shop").URL = "bank.example"
	w.change(func(a *vault.Account) { a.Reset = &vault.Reset{Started: w.tick()} })
	w.sync(Summary{Unchanged: 1})
	w.change(func(a *vault.Account) {
		a.Reset.Ended, a.API.Approved, a.API.Token = w.tick(), []string{"idp.example"}, &vault.Token{}
		must(t, a.Stage("new", vault.RouteGuided, w.tick()))
	})
	w.sync(Summary{Unchanged: 1})
	w.rotate("new")
	w.sync(Summary{Updated: 1, WrittenBack: 1})
	w.agree("new")
	if a := w.first(); a.URL != "bank.example" || a.ChangeURL != "" || a.SameAs != "" || len(a.API.Approved) > 0 || a.API.Token != nil {
		t.Errorf("what was said of one site must not hold for another: %+v", a)
	}
}

func TestSyncLinksAnImportedAccount(t *testing.T) {
	imported := func() *world {
		w := newWorld(t, "shop")
		must(t, w.Update(func(c *vault.Contents) error {
			c.Add(&vault.Account{URL: "https://shop.example/in", Username: "ada", Password: "old", Source: "Firefox"})
			return nil
		}))
		return w
	}
	w := imported()
	w.store("twin", "shop", "old")
	w.sync(Summary{Updated: 1, Added: 1})

	w = imported()
	w.rotate("new")
	w.sync(Summary{Updated: 1, WrittenBack: 1})
	w.agree("new")
	if a := w.first(); !a.HandBack || a.URL != "https://shop.example/in" {
		t.Errorf("Firefox is still owed the password, at its own address: %+v", a)
	}

	w = imported()
	w.edit("shop", "unrelated")
	w.sync(Summary{Added: 1})
}

func TestSyncFollowsAnItemStoredAgain(t *testing.T) {
	w := linkedWorld(t, "shop")
	w.drop("shop")
	w.store("again", "shop", "theirs")
	w.sync(Summary{Updated: 1})
	w.agree("theirs")
}

func TestMissingItem(t *testing.T) {
	for name, c := range map[string]struct {
		happen     func(*world)
		want       Summary
		kept, gone bool
	}{
		"deleted":       {func(*world) {}, Summary{Unchanged: 1, Removed: 1}, false, false},
		"with history":  {func(w *world) { w.rotate("new") }, Summary{Unchanged: 1, Removed: 1, Missed: 1}, true, true},
		"with settings": {func(w *world) { w.change(func(a *vault.Account) { a.Days = 30 }) }, Summary{Unchanged: 1, Removed: 1}, true, true},
		"empty keyring": {func(w *world) { w.drop("bank") }, Summary{Removed: 2}, true, true},
		"other keyring": {func(w *world) { w.drop("bank"); w.store("mail", "mail", "x") }, Summary{Added: 1, Removed: 2}, true, true},
		"item withheld": {func(w *world) { w.listing.Unreadable = []string{"shop"} }, Summary{Unchanged: 1, Unreadable: 1}, true, false},
		"no longer a login": {
			func(w *world) { w.listing.Others, w.listing.Skipped = 1, []string{"shop"} },
			Summary{Unchanged: 1, Unreadable: 1, NoLongerLogins: 1}, true, false,
		},
		"locked": {
			func(w *world) { w.listing = Listing{Locked: []string{"login"}} }, Summary{Unreadable: 2, Locked: 1}, true, false,
		},
	} {
		t.Run(name, func(t *testing.T) {
			w := linkedWorld(t, "shop", "bank")
			w.drop("shop")
			c.happen(w)
			w.sync(c.want)
			if link := w.first().Link; (link.Item == "shop") != c.kept || link.Gone != c.gone {
				t.Errorf("the first link is %+v", link)
			}
			writes := w.writes
			if _, err := w.linker().sync(t.Context(), false); err != nil || w.writes != writes {
				t.Errorf("a second Sync wrote again, or failed: %v", err)
			}
		})
	}
}

func TestStaleItemNeverReplacesANewerPassword(t *testing.T) {
	t.Run("lost write", func(t *testing.T) {
		w := linkedWorld(t, "shop")
		before := *w.item("shop")
		w.rotate("new")
		must(t, w.writeBack(false))
		*w.item("shop") = before
		w.sync(Summary{Updated: 1, WrittenBack: 1})
		w.agree("new")
	})
	t.Run("write-back during the listing", func(t *testing.T) {
		w := linkedWorld(t, "shop")
		w.meanwhile = func() { w.rotate("new"); must(t, w.writeBack(false)) }
		w.sync(Summary{Unchanged: 1})
		w.agree("new")
	})
	t.Run("later sync during the listing", func(t *testing.T) {
		w := linkedWorld(t, "shop")
		w.edit("shop", "second")
		w.meanwhile = func() {
			w.edit("shop", "third")
			w.store("bank", "bank", "old")
			w.sync(Summary{Added: 1, Updated: 1})
		}
		w.sync(Summary{Unchanged: 1})
		w.agree("third")
	})
	for name, happen := range map[string]func(*world){
		"restored backup":   func(w *world) { w.item("shop").Password, w.item("shop").Modified = "ancient", w.now.AddDate(-1, 0, 0) },
		"set back by owner": func(w *world) { w.edit("shop", "old") },
	} {
		t.Run(name, func(t *testing.T) {
			w := linkedWorld(t, "shop")
			w.rotate("new")
			must(t, w.writeBack(false))
			happen(w)
			w.sync(Summary{Updated: 1, Owed: 1, Conflicts: 1})
			if a := w.first(); a.Password != "new" || !a.Link.Conflict {
				t.Errorf("got %q, %+v", a.Password, a.Link)
			}
		})
	}
}

func TestUnconfirmedChangeIsLeftAlone(t *testing.T) {
	staged := func() *world {
		w := linkedWorld(t, "shop")
		w.change(func(a *vault.Account) { must(t, a.Stage("new", vault.RouteGuided, w.tick())) })
		w.edit("shop", "new") // the browser offered to save it
		writes := w.writes
		if w.sync(Summary{Unchanged: 1}); w.writes != writes {
			t.Fatalf("the account became %+v", w.first())
		}
		return w
	}
	w := staged()
	w.rotate("new")
	must(t, w.writeBack(false))
	w.agree("new")

	w = staged()
	w.change(func(a *vault.Account) { a.Discard("new", w.tick()) })
	w.sync(Summary{Updated: 1, Owed: 1, Conflicts: 1})
	if a := w.first(); a.Password != "old" || !a.Link.Conflict {
		t.Errorf("a refused password was taken: %q, %+v", a.Password, a.Link)
	}
}

// BenchmarkMerge links every item to an imported account, all for one site and user.
func BenchmarkMerge(b *testing.B) {
	for _, n := range []int{1000, 10000} {
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			w, c := newWorld(b), &vault.Contents{}
			for i := range n {
				w.store(fmt.Sprint(i), "shop", fmt.Sprint(i))
				c.Add(&vault.Account{URL: "shop.example", Username: "ada", Password: fmt.Sprint(i)})
			}
			for b.Loop() {
				if got := merge(clone(c), "keyring", nil, w.listing, w.now).Updated; got != n {
					b.Fatalf("linked %d", got)
				}
			}
		})
	}
}
