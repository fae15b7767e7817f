package assist

import (
	"context"
	"fmt"

	"keyturn/internal/forms"
	"keyturn/internal/hint"
	"keyturn/internal/site"
)

// Inspect reads pages as a change would, and reports each in turn. It fills in and presses nothing.
func Inspect(ctx context.Context, launcher Launcher, addresses []string, report func(address string, page forms.Page, err error)) error {
	for _, address := range addresses {
		if _, err := site.URL(address); err != nil {
			return hint.New(fmt.Sprintf("%q is not a web address", site.WithoutPassword(address)), "give a host such as shop.example, or an http or https URL")
		}
	}
	b, err := launcher.Start(ctx)
	if err != nil {
		return err
	}
	defer b.Close()
	v := &visit{}
	for _, address := range addresses {
		// A dialog would hold up the next page.
		if v.window == nil || v.page.Dialog != "" {
			if v.window, err = b.Open(ctx); err != nil {
				return err
			}
		}
		u, _ := site.URL(address)
		v.page = forms.Page{}
		err := v.open(ctx, u.String())
		if err != nil && !unreachable(err) {
			return err
		}
		report(address, v.page, err)
	}
	return nil
}
