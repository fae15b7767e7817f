package discovery

import (
	"context"
	"net/http"
	"net/url"
	"strings"

	"keyturn/internal/site"
)

const (
	sapiPath       = "/.well-known/sapi-password"
	defaultBase    = "/sapi-password/v1"
	policyName     = "/compliance"
	compliancePath = defaultBase + policyName
	// outsidePath tests whether a site answers 401 to everything. The W3C's
	// probe will not do: servers often exempt /.well-known/ from sign-in.
	outsidePath = "/api-that-should-not-exist/v1" + policyName
)

func (v *visit) sapi(ctx context.Context) SAPI {
	if v.origin.Scheme != "https" {
		return SAPI{Status: Absent, Reason: "SAPI needs https, and this address is http"}
	}
	at := v.at(sapiPath)
	r := v.getDocument(ctx, at)
	if r.redirects() {
		// The site is likely to send every path to another host. Asking all
		// else here first takes two connections, not one for each path.
		if next := resolve(at, r.location); next != nil && originOf(next) != v.origin {
			v.get(ctx, v.at(compliancePath))
			v.scan.changePage.ask(ctx, v.visitor, v.origin)
		}
		at, r = v.getWithinSite(ctx, at)
	}

	var flaw string
	switch trouble := r.trouble(sapiPath); {
	case trouble != "":
		return SAPI{Status: Unknown, Reason: trouble}
	case r.redirects():
		flaw = sapiPath + " redirects off the site, or off https"
	case r.missing():
	case r.status != http.StatusOK:
		flaw = r.answers(sapiPath)
	case r.oversize:
		return SAPI{Status: Unknown, Reason: sapiPath + " is larger than 1 MiB"}
	case r.object == nil:
		flaw = sapiPath + " is not a JSON object"
	case !r.object.has("api_base"):
		flaw = sapiPath + " has no api_base"
	default:
		return readSAPI(at, r.object)
	}

	found := v.defaultSAPI(ctx)
	if found.Status == Absent {
		if flaw == "" {
			flaw = "no " + sapiPath
		}
		found.Reason = flaw + "; " + found.Reason
	}
	return found
}

// defaultSAPI looks for SAPI where a site without a document has it.
func (v *visit) defaultSAPI(ctx context.Context) SAPI {
	absent := func(reason string) SAPI { return SAPI{Status: Absent, Reason: reason} }
	at, r := v.getWithinSite(ctx, v.at(compliancePath))
	found := SAPI{Status: Supported, Source: SourceDefaultPath, Reason: compliancePath + " asks for sign-in"}
	switch trouble := r.trouble(compliancePath); {
	case trouble != "":
		return SAPI{Status: Unknown, Reason: trouble}
	case r.redirects(), !strings.HasSuffix(strings.TrimRight(at.Path, "/"), compliancePath):
		return absent(compliancePath + " redirects elsewhere")
	case r.status == http.StatusOK && r.oversize:
		return SAPI{Status: Unknown, Reason: compliancePath + " is larger than 1 MiB"}
	case r.status == http.StatusOK && member[bool](r.object, "compliance"):
		found.Reason = compliancePath + " serves a policy"
		found.readChannels(at, r.object)
	case r.status == http.StatusOK:
		return absent(compliancePath + ` lacks "compliance": true`)
	case r.status != http.StatusUnauthorized:
		return absent(r.answers(compliancePath))
	case member[string](r.object, "error") != "AUTH.UNAUTHORIZED":
		_, outside := v.getWithinSite(ctx, resolve(at, outsidePath))
		if trouble := outside.trouble(probeName); trouble != "" {
			return SAPI{Status: Unknown, Reason: "the site's 401 is untested: " + trouble}
		}
		if outside.status == http.StatusUnauthorized {
			return absent("every address answers 401, with no AUTH.UNAUTHORIZED")
		}
	}
	// Requests that carry a secret follow no redirect, so give the final address.
	found.Origin = originOf(at).String()
	found.PolicyEndpoint = found.Origin + at.EscapedPath()
	base := url.URL{Scheme: at.Scheme, Host: at.Host, Path: strings.TrimSuffix(strings.TrimRight(at.Path, "/"), policyName)}
	found.APIBase = href(&base)
	return found
}

// getWithinSite follows redirects over https within the registrable domain.
// It returns the last address asked and its reply, which is a redirect if
// that led anywhere else.
func (v *visit) getWithinSite(ctx context.Context, u *url.URL) (*url.URL, reply) {
	for range maxRedirects + 1 {
		r := v.getDocument(ctx, u)
		if !r.redirects() {
			return u, r
		}
		next := resolve(u, r.location)
		if next == nil || next.Scheme != "https" || site.Registrable(next.Hostname()) != site.Registrable(v.origin.Host) {
			return u, r
		}
		u = next
	}
	return u, reply{err: errLoop}
}
