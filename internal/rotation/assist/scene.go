package assist

import (
	"slices"

	"keyturn/internal/forms"
)

// scene is a page, with what is made of it once for all the rules.
type scene struct {
	forms.Page
	// shown holds the visible forms.
	shown    []forms.Form
	obstacle forms.Obstacle
	// hidesChange is set if a change form is in the page, out of sight.
	hidesChange bool
}

func newScene(page forms.Page) scene {
	s := scene{Page: page, obstacle: page.Obstacle()}
	for _, form := range page.Forms() {
		if form.Visible {
			s.shown = append(s.shown, form)
		} else if form.Kind == forms.Change {
			s.hidesChange = true
		}
	}
	return s
}

// ofKind returns the visible forms of the kinds, in the order of the kinds.
func (s scene) ofKind(kinds ...forms.Kind) (found []forms.Form) {
	for _, kind := range kinds {
		for _, form := range s.shown {
			if form.Kind == kind {
				found = append(found, form)
			}
		}
	}
	return found
}

// formOf returns the visible form that a field is in.
func (s scene) formOf(field forms.Ref) (forms.Form, bool) {
	return find(s.shown, func(f forms.Form) bool { return f.Has(field) })
}

// asksToSignIn reports a form that is recognised as a sign-in, or as its first step.
func (s scene) asksToSignIn(n forms.Names) bool {
	return slices.ContainsFunc(s.ofKind(forms.SignIn, forms.Identify), func(f forms.Form) bool {
		return s.SignInDoubt(f, n, false).None()
	})
}

// ownChangeForms returns the forms that set the user's own password, if reached by way.
func (s scene) ownChangeForms(n forms.Names, way forms.Way) []forms.Form {
	return slices.DeleteFunc(s.ofKind(forms.Change), func(f forms.Form) bool { return !s.ChangeDoubt(f, n, way).None() })
}

// drawn reports a page whose content is there, as against a frame around a spinner.
func (s scene) drawn() bool {
	if s.Dialog != "" || s.Failed() {
		return true
	}
	lines := 0
	for _, line := range s.Lines {
		if line.Region == "" && line.Heading > 0 {
			return true
		}
		if line.Region == "" {
			lines++
		}
	}
	hasField := slices.ContainsFunc(s.Fields, func(f forms.Field) bool { return f.Visible && f.Region == "" })
	hasControl := slices.ContainsFunc(s.Controls, func(c forms.Control) bool { return c.Visible && c.Region == "" })
	return lines > 1 || hasField || hasControl
}

// addsTo reports another page than before, or the same one with a field or control that was not in view.
func (s scene) addsTo(before scene) bool {
	if s.Document != before.Document || s.URL != before.URL || s.Dialog != "" {
		return true
	}
	newField := slices.ContainsFunc(s.Fields, func(f forms.Field) bool {
		_, shown := before.Field(f.Ref)
		return f.Visible && !shown
	})
	return newField || slices.ContainsFunc(s.Controls, func(c forms.Control) bool { return c.Visible && !before.Shows(c.Ref) })
}

// sightings holds the controls that a window has had, by key, and whether each was in plain view.
type sightings map[string]bool

func (seen sightings) add(page forms.Page) {
	for _, c := range page.Controls {
		key := c.Key()
		seen[key] = seen[key] || (c.Visible && !c.Behind)
	}
}

// has reports a control that was seen before, and at least as plainly as now.
func (seen sightings) has(c forms.Control) bool {
	plainly, found := seen[c.Key()]
	return plainly || (found && !c.Visible)
}

func find[T any](all []T, wanted func(T) bool) (found T, ok bool) {
	if i := slices.IndexFunc(all, wanted); i >= 0 {
		return all[i], true
	}
	return found, false
}
