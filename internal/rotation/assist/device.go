package assist

import (
	"context"
	"slices"

	"keyturn/internal/browser"
)

// mostSiftings bounds the page loads spent on choosing cookies.
const mostSiftings = 10

// deviceCookies returns those of this window's lasting cookies with which a
// fresh window is still signed out. One of them may mark the device as known,
// and spare the proof a second code and the user a second warning mail.
//
// Each trial costs a page load, so it sifts only if the sign-in met a challenge.
// The cookies stay in memory: a device cookie stands in for the second factor.
func (v *visit) deviceCookies(ctx context.Context) ([]browser.Cookie, error) {
	if len(v.signIn.challenges) == 0 {
		return nil, nil
	}
	all, err := v.window.Cookies(ctx)
	if err != nil {
		return nil, err
	}
	v.doing("keeping the cookies that make this device known")
	defer v.doing("signing in, in a fresh window")
	return sift(all, func(cookies []browser.Cookie) (bool, error) {
		fresh, g, err := v.openAsStranger(ctx, "", &reference{}, v.changePlace.address, cookies)
		if err != nil {
			return false, err
		}
		defer fresh.window.Close()
		return g.shut && !g.showsForm && !fresh.scene.SignsOut(), nil
	})
}

// sift returns as many of all as pass the test together. It halves a set that fails.
func sift[T any](all []T, passes func([]T) (bool, error)) (kept []T, err error) {
	pending := [][]T{all}
	for trials := 0; len(pending) > 0 && trials < mostSiftings; {
		part := pending[0]
		pending = pending[1:]
		if len(part) == 0 {
			continue
		}
		trials++
		ok, err := passes(slices.Concat(kept, part))
		switch {
		case err != nil:
			return nil, err
		case ok:
			kept = append(kept, part...)
		case len(part) > 1:
			pending = append(pending, part[:len(part)/2], part[len(part)/2:])
		}
	}
	return kept, nil
}
