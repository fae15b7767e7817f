package discovery

import (
	"net/http"
	"strings"
	"sync/atomic"
	"testing"
)

// meeting answers none of its first n requests until all have arrived.
func meeting(n int32, then http.HandlerFunc) http.HandlerFunc {
	var arrived atomic.Int32
	all := make(chan struct{})
	return func(w http.ResponseWriter, r *http.Request) {
		if arrived.Add(1) == n {
			close(all)
		}
		select {
		case <-all:
			then(w, r)
		case <-r.Context().Done():
		}
	}
}

func TestHTTP2AsksTogetherOnOneConnection(t *testing.T) {
	in := startInternet(t, routes{
		"shop.example":     meeting(5, redirect("https://www.shop.example{path}")),
		"www.shop.example": meeting(4, http.NotFound),
	}, ecdsaKey(t), http2)
	r := in.Check(t.Context(), shop)
	if r.ChangePassword.Status != Absent || r.SAPI.Status != Absent || len(in.dials) != 2 || in.asked("") != 9 {
		t.Errorf("got %+v after dialling %v and asking %v", r, in.dials, in.requests)
	}
}

func TestHTTP2AsksAnotherSiteOnlyWhatIsNeeded(t *testing.T) {
	in := startInternet(t, routes{"shop.example": redirect("https://id.example{path}")}, ecdsaKey(t), http2)
	if in.Check(t.Context(), shop); in.asked("id.example") != 1 {
		t.Errorf("asked %v", in.requests)
	}
}

func TestHTTP2KeepsDocumentsOfAnySize(t *testing.T) {
	for _, padding := range []int{0, 2 * maxEarly, 4 * shortBody} {
		in := startInternet(t, routes{sapiPath: jsonReply(`{"api_base":"/v1"` + strings.Repeat(" ", padding) + "}")}, ecdsaKey(t), http2)
		if got := in.Check(t.Context(), shop).SAPI; got.APIBase != shop+"/v1" {
			t.Errorf("with %d bytes more, got %+v", padding, got)
		}
	}
}

func TestASiteWithBrokenHTTP2IsAskedOverHTTP1(t *testing.T) {
	only1 := func(w http.ResponseWriter, r *http.Request) {
		if r.ProtoMajor != 1 {
			panic(http.ErrAbortHandler)
		}
		form(w, r)
	}
	for _, sites := range []routes{{changePath: only1}, {changePath: redirect("/pw"), "/pw": only1}} {
		got := startInternet(t, sites, ecdsaKey(t), http2).Check(t.Context(), shop).ChangePassword
		wantVerdict(t, got.Status, got.Reason, Supported, "")
	}
}
