package assist

import (
	"cmp"
	"context"
)

func newJob(l login, b book, person Person) *job {
	return &job{login: l, book: b, person: person, refused: map[string]string{}}
}

// change returns nil if the staged password has been proved.
func (j *job) change(ctx context.Context, launcher Launcher) error { return j.run(ctx, launcher) }

// staged returns the new password, if there is one yet, and whether the site may have it.
func (j *job) staged() (password string, exposed bool) {
	if len(j.candidates) == 0 {
		return "", false
	}
	return j.candidates[len(j.candidates)-1], j.exposed
}

// report returns what was pressed and sent, and the recording.
func (j *job) report() (acts []string, recording []byte) { return nil, nil }

// verify returns nil if a password signs in, and a *deniedError if the site turns it away.
func (j *job) verify(ctx context.Context, launcher Launcher, password string) (err error) {
	j.begin(SignIn, "starting the browser")
	if j.browser, err = launcher.Start(ctx); err != nil {
		return err
	}
	defer j.browser.Close()
	j.doing("signing in at " + j.Homes[0].Display())
	j.changePage = lasting(j.Address)
	if len(j.Pages) > 0 {
		j.changePage = j.Pages[0]
	}
	err = j.prove(ctx, password)
	switch {
	case password != j.Password:
		return err
	case err == nil:
		return j.book.SignedIn(nil)
	case denied(err):
		return cmp.Or(j.book.TurnedAway(), err)
	}
	return err
}
