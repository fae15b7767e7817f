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
	v := &visit{}
	for i, address := range addresses {
		// A dialog would hold up the next page.
		if v.window == nil || v.page.Dialog != "" {
			if v.window, err = b.Open(ctx); err != nil {
				return err
			}
		}
		v.page = forms.Page{}
		err := v.open(ctx, full[i])
		if err != nil && !unreachable(err) {
			return err
		}
		report(address, v.page, err)
	}
	return nil
}
