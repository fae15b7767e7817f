package rotation_test

import (
	"errors"
	"net/http"
	"testing"

	"keyturn/internal/demo/sapiserver"
	"keyturn/internal/ledger"
	"keyturn/internal/survey"
	"keyturn/vault"
)

// expectApproval fails unless a change stops to ask about host, and reports
// whether a redirect is the reason given.
func (w *world) expectApproval(id, host string) (redirected bool) {
	w.t.Helper()
	r := w.process().SAPI.Change(w.t.Context(), id, "", nil)
	needed, ok := errors.AsType[*survey.ApprovalError](r.Err)
	if !ok || needed.Names() != host {
		w.t.Fatalf("approval of %s was not asked for: %+v", host, r)
	}
	return needed.Redirected
}

// forgetOrigins makes the cached verdicts those of format 1.
func (w *world) forgetOrigins() {
	check(w.t, w.Vault.Update(func(c *vault.Contents) error {
		for _, found := range c.Sites {
			found.SAPIOrigin = ""
		}
		return nil
	}))
}

func TestAnAPIFoundByARedirectNeedsApproval(t *testing.T) {
	for name, document := range map[string]interceptor{"document": nil, "default path": answer(404, "")} {
		t.Run(name, func(t *testing.T) {
			w := newWorld(t)
			corp := w.serve("corp.example", sapiserver.Config{})
			corp.on("sapi-password", document)
			w.internet.Handle("forum.corp.example", http.HandlerFunc(func(rw http.ResponseWriter, r *http.Request) {
				http.Redirect(rw, r, "https://corp.example"+r.URL.Path, http.StatusFound)
			}))
			id := w.add("forum.corp.example", user)
			if !w.expectApproval(id, "corp.example") {
				t.Error("the redirect is not given as the reason")
			}
			if w.forgetOrigins(); survey.Approval(w.item(id)) == nil {
				t.Error("a verdict of format 1 is trusted")
			}
			w.expectApproval(id, "corp.example")
			check(t, w.Survey.Approve(t.Context(), id, []string{"corp.example"}))
			expectOutcome(t, w.SAPI.Change(t.Context(), id, "", nil), ledger.Changed)
		})
	}
}

func TestAHostThatTheSiteItselfNamesInItsDomainNeedsNoApproval(t *testing.T) {
	w := newWorld(t)
	front, id := w.account(sapiserver.Config{})
	w.serve("api.site.example", sapiserver.Config{})
	front.on("sapi-password", answer(200, `{"api_base":"https://api.site.example`+sapiserver.Base+`"}`))
	check(t, w.Survey.Scan(t.Context(), false, nil))
	w.forgetOrigins()
	expectOutcome(t, w.process().SAPI.Change(t.Context(), id, "", nil), ledger.Changed)
}

func TestAnApprovalIsForOnePortAndLapsesWhenTheAPIMoves(t *testing.T) {
	w := newWorld(t)
	front, id := w.account(sapiserver.Config{})
	w.serve("vendor.example", sapiserver.Config{})
	publish := func(document interceptor) {
		front.on("sapi-password", document)
		check(t, w.Survey.Scan(t.Context(), true, nil))
	}
	moveTo := func(host string) { publish(answer(200, `{"api_base":"https://`+host+sapiserver.Base+`"}`)) }
	trust := func(named string) { check(t, w.Survey.Approve(t.Context(), id, []string{named})) }

	moveTo("vendor.example")
	trust("vendor.example")
	w.forgetOrigins()
	publish(answer(503, ""))
	moveTo("vendor.example")
	expectOutcome(t, w.SAPI.Change(t.Context(), id, "", nil), ledger.Changed)

	moveTo("site.example")
	moveTo("vendor.example")
	w.expectApproval(id, "vendor.example")
	trust("vendor.example")

	for host, named := range map[string]string{"vendor.example:8443": "vendor.example:8443", "vendor.example:9443": "Vendor.example"} {
		moveTo(host)
		trust("vendor.example:443")
		w.expectApproval(id, host)
		trust(named)
		expectOutcome(t, w.SAPI.Change(t.Context(), id, "", nil), ledger.Changed)
	}
}
