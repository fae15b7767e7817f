package browser

import "errors"

// Refusal is the reason why nothing was written or pressed.
type Refusal string

// The refusals. The script returns them by these words.
const (
	Gone        Refusal = "gone"
	WrongOrigin Refusal = "origin"
	WrongField  Refusal = "field"
	TooLong     Refusal = "length"
	Hidden      Refusal = "hidden"
	// Covered is a doubt that the person may overrule.
	Covered     Refusal = "covered"
	WrongTarget Refusal = "target"
	InAddress   Refusal = "get"
	Disabled    Refusal = "disabled"
)

func (r Refusal) Error() string {
	return map[Refusal]string{
		Gone:        "the page changed",
		WrongOrigin: "the form is on, or framed by, a host that is not approved",
		WrongField:  "the field is not one for this password",
		TooLong:     "the password is longer than the field allows",
		Hidden:      "the form is hidden, or something lies over it",
		Covered:     "something seems to lie over the form",
		WrongTarget: "the form posts to a host that is not approved",
		InAddress:   "the form would put the password in a web address",
		Disabled:    "the form's button stays disabled",
	}[r]
}

// ErrAltered reports a field that was written, and then held something else.
var ErrAltered = errors.New("the page altered what was filled in")
