package cli

import (
	"bufio"
	"net/http"
	"os"
	"strings"
	"testing"

	"keyturn/internal/demo"
	"keyturn/internal/demo/sapiserver"
	"keyturn/internal/ledger"
	"keyturn/internal/testkit/testenv"
	"keyturn/internal/workflow"
	"keyturn/vault"
)

func TestARunAsksAboutAPairAtItsTurnAndEndsWithWhatIsLeft(t *testing.T) {
	const reused = "hV3-qq8w-Zk2p-71xy"
	v, err := vault.Create(vault.Config{Dir: t.TempDir(), Keyring: &demo.MemoryKeyring{}})
	testenv.Check(t, err)
	internet, clock := testenv.Internet(t), &testenv.Clock{}
	s := workflow.New(workflow.Config{Vault: v, Net: internet.Network(), Clock: clock})

	var said strings.Builder
	// Terminal only says that a person is there; the answers come from in.
	c := &cli{Env: Env{Terminal: os.Stdin, Stdout: &said, Stderr: &said, Clock: clock}, ctx: t.Context()}
	c.in = bufio.NewReader(strings.NewReader("y\nyes\n"))
	r := &rotating{driving: driving{cli: c}, due: true, service: s, results: map[string]ledger.Result{}, planned: map[string]ledger.Result{}}
	apis := map[string]*sapiserver.Server{}
	for _, host := range []string{"paired.example", "mail.paired.example", "zalone.example", "pages.example"} {
		if host == "paired.example" || host == "zalone.example" {
			apis[host] = sapiserver.New(sapiserver.Config{Host: host, Now: clock.Now})
			apis[host].SetPassword("me", reused)
			internet.Handle(host, apis[host])
		} else {
			internet.Handle(host, http.NotFoundHandler())
		}
		id, err := s.Ledger.Add(ledger.Edit{URL: &host, Username: new("me"), Password: new(reused)})
		testenv.Check(t, err)
		r.ids = append(r.ids, id)
	}
	plan, err := s.Runs.Plan(t.Context(), r.ids, false, nil)
	testenv.Check(t, err)
	r.expect(plan)
	testenv.Check(t, r.carryOut(plan))
	testenv.Check(t, r.report())

	rest := said.String()
	for _, want := range []string{
		"Change 4 passwords?", "Changing me at zalone.example", "Is me one login for both the site paired.example and the site mail.paired.example?",
		"Changing me at paired.example", "Changed 2 passwords; 1 left.", "pages.example: left to do", "2 new passwords are not yet in your password manager",
	} {
		_, after, found := strings.Cut(rest, want)
		if !found {
			t.Fatalf("%q is missing, or out of order, in:\n%s", want, &said)
		}
		rest = after
	}
	mail, err := s.Ledger.Item(r.ids[1])
	if err != nil || mail.Password == reused || mail.Password != apis["paired.example"].Password("me") {
		t.Errorf("the other entry did not follow its login: %v\n%s", err, &said)
	}
}
