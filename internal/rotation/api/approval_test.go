package api_test

import (
	"errors"
	"net/http"
	"testing"

	"keyturn/internal/demo/sapiserver"
	"keyturn/internal/ledger"
	"keyturn/internal/survey"
	"keyturn/internal/testkit/sapitest"
	"keyturn/vault"
)

// expectApproval fails unless a change stops to ask about host, and reports
// whether a redirect is the reason given.
func expectApproval(w *sapitest.World, id, host string) (redirected bool) {
	w.T.Helper()
	r := w.Process().SAPI.Change(w.T.Context(), id, "", nil)
	needed, ok := errors.AsType[*survey.ApprovalError](r.Err)
	if !ok || needed.Names() != host {
		w.T.Fatalf("approval of %s was not asked for: %+v", host, r)
	}
	return needed.Redirected
}

// forgetOrigins makes the cached verdicts those of format 1.
func forgetOrigins(w *sapitest.World) {
	check(w.T, w.Vault.Update(func(c *vault.Contents) error {
		for _, found := range c.Sites {
			found.SAPIOrigin = ""
		}
		return nil
	}))
}

func TestAnAPIFoundByARedirectNeedsApproval(t *testing.T) {
	for name, document := range map[string]sapitest.Interceptor{"document": nil, "default path": sapitest.Answer(404, "")} {
		t.Run(name, func(t *testing.T) {
			w := sapitest.New(t)
			corp := w.Serve("corp.example", sapiserver.Config{})
			corp.On("sapi-password", document)
			w.Internet.Handle("forum.corp.example", http.HandlerFunc(func(rw http.ResponseWriter, r *http.Request) {
				http.Redirect(rw, r, "https://corp.example"+r.URL.Path, http.StatusFound)
			}))
			id := w.Add("forum.corp.example", user)
			if !expectApproval(w, id, "corp.example") {
				t.Error("the redirect is not given as the reason")
			}
			if forgetOrigins(w); survey.Approval(w.Item(id)) == nil {
				t.Error("a verdict of format 1 is trusted")
			}
			expectApproval(w, id, "corp.example")
			check(t, w.Survey.Approve(t.Context(), id, []string{"corp.example"}))
			sapitest.ExpectOutcome(t, w.SAPI.Change(t.Context(), id, "", nil), ledger.Changed)
		})
	}
}

func TestAHostThatTheSiteItselfNamesInItsDomainNeedsNoApproval(t *testing.T) {
	w := sapitest.New(t)
	front, id := w.Account(sapiserver.Config{})
	w.Serve("api.site.example", sapiserver.Config{})
	front.On("sapi-password", sapitest.Answer(200, `{"api_base":"https://api.site.example`+sapiserver.Base+`"}`))
	check(t, w.Survey.Scan(t.Context(), false, nil))
	forgetOrigins(w)
	sapitest.ExpectOutcome(t, w.Process().SAPI.Change(t.Context(), id, "", nil), ledger.Changed)
}

func TestAnApprovalIsForOnePortAndLapsesWhenTheAPIMoves(t *testing.T) {
	w := sapitest.New(t)
	front, id := w.Account(sapiserver.Config{})
	w.Serve("vendor.example", sapiserver.Config{})
	publish := func(document sapitest.Interceptor) {
		front.On("sapi-password", document)
		check(t, w.Survey.Scan(t.Context(), true, nil))
	}
	moveTo := func(host string) { publish(sapitest.Answer(200, `{"api_base":"https://`+host+sapiserver.Base+`"}`)) }
	trust := func(named string) { check(t, w.Survey.Approve(t.Context(), id, []string{named})) }

	moveTo("vendor.example")
	trust("vendor.example")
	forgetOrigins(w)
	publish(sapitest.Answer(503, ""))
	moveTo("vendor.example")
	sapitest.ExpectOutcome(t, w.SAPI.Change(t.Context(), id, "", nil), ledger.Changed)

	moveTo("site.example")
	moveTo("vendor.example")
	expectApproval(w, id, "vendor.example")
	trust("vendor.example")

	for host, named := range map[string]string{"vendor.example:8443": "vendor.example:8443", "vendor.example:9443": "Vendor.example"} {
		moveTo(host)
		trust("vendor.example:443")
		expectApproval(w, id, host)
		trust(named)
		sapitest.ExpectOutcome(t, w.SAPI.Change(t.Context(), id, "", nil), ledger.Changed)
	}
}
