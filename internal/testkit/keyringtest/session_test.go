package keyringtest

import (
	"reflect"
	"testing"
)

func TestItemsSurviveLockAndRestart(t *testing.T) {
	s := Start(t)
	want := Item{Label: "Shop", Attributes: map[string]string{"xdg:schema": "test.Login", "user": "ada"}, Secret: "one"}
	path := s.Store(t, want)
	s.Lock(t)
	if s.item(path).Call(itemInterface+".GetSecret", 0, s.open(t)).Err == nil {
		t.Error("a locked keyring gave up its secret")
	}
	s.Restart(t)
	if got := s.Read(t, path); !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, want %+v", got, want)
	}
}
