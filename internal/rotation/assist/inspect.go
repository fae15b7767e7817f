package assist

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"keyturn/internal/forms"
	"keyturn/internal/hint"
	"keyturn/internal/site"
)

// Inspect reads pages as a change would, and reports each in turn. It fills in and presses nothing.
func Inspect(ctx context.Context, launcher Launcher, addresses []string, report func(address string, page forms.Page, err error)) error {
	full := slices.Clone(addresses)
	for i, address := range addresses {
		if u, err := site.URL(address); err == nil {
			full[i] = u.String()
		} else if !strings.HasPrefix(address, "file:///") {
			return hint.New(fmt.Sprintf("%q is not a web address", site.WithoutPassword(address)), "give a host such as shop.example, or an http, https or file URL")
		}
	}
	b, err := launcher.Start(ctx)
	if err != nil {
		return err
	}
	defer b.Close()
	j := newJob(login{}, nil, Person{})
	j.browser = b
	var v *visit
	for i, address := range addresses {
		// A dialog would hold up the next page.
		if v == nil || v.scene.Dialog != "" {
			if v, err = j.newVisit(ctx, "", nil); err != nil {
				return err
			}
		}
		v.scene = scene{}
		err := v.open(ctx, full[i])
		if err != nil && !unreachable(err) {
			return err
		}
		report(address, v.scene.Page, err)
	}
	return nil
}
