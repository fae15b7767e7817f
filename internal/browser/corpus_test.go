package browser_test

import (
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"keyturn/internal/forms"
	"keyturn/internal/testkit/browsertest"
	"keyturn/internal/testkit/testenv"
)

// The saved pages are from duckduckgo/duckduckgo-autofill, and are not part of this repository.
const corpus = "../../../shared/forms"

func TestFieldsOfSavedPages(t *testing.T) {
	manifest, err := os.ReadFile(filepath.Join(corpus, "manifest.json"))
	if err != nil {
		t.Skip("the labelled pages are not beside the repository")
	}
	var pages []struct {
		File, Kind string
		Inputs     []struct {
			Index int
			Role  forms.Role
		}
		NotCredentials []int `json:"not_credentials"`
	}
	testenv.Check(t, json.Unmarshal(manifest, &pages))
	server := httptest.NewServer(http.FileServer(http.Dir(corpus)))
	defer server.Close()
	w := window(t, browsertest.Launcher(t, nil))

	floor := map[string]float64{"sign-in": 0.95, "change": 1}
	right, all, mislabelled := map[string]int{}, map[string]int{}, map[string]int{}
	for _, saved := range pages {
		if floor[saved.Kind] == 0 {
			continue
		}
		page := load(t, w, server.URL+"/"+saved.File)
		roles := map[int]forms.Role{}
		for _, form := range page.Forms() {
			for _, f := range form.Fields {
				if f.Index != nil {
					roles[*f.Index] = f.Role
				}
			}
		}
		var faults []string
		trap := false
		for _, input := range saved.Inputs {
			if input.Role == forms.NewPassword && slices.ContainsFunc(page.Fields, func(f forms.Field) bool {
				return f.Index != nil && *f.Index == input.Index && f.Type == "text" && !f.Visible && roles[input.Index] == ""
			}) {
				trap = true
				t.Logf("%s: input %d is labelled as a new password, but is a hidden text field, a trap for robots", saved.File, input.Index)
			} else if roles[input.Index] != input.Role {
				faults = append(faults, fmt.Sprintf("input %d is %q, want %q", input.Index, roles[input.Index], input.Role))
			}
		}
		for _, index := range saved.NotCredentials {
			if role := roles[index]; role == forms.CurrentPassword || role == forms.NewPassword {
				faults = append(faults, fmt.Sprintf("input %d is %q, and takes no password", index, role))
			}
		}
		if all[saved.Kind]++; faults == nil && trap {
			mislabelled[saved.Kind]++
		} else if faults == nil {
			right[saved.Kind]++
		} else {
			t.Log(saved.Kind, saved.File, faults)
		}
	}
	for kind, least := range floor {
		t.Logf("%s: every labelled field is right on %d of %d pages", kind, right[kind], all[kind])
		if all[kind] == 0 || float64(right[kind]) < least*float64(all[kind]-mislabelled[kind]) {
			t.Errorf("%s: want at least %.0f%%", kind, 100*least)
		}
	}
}
