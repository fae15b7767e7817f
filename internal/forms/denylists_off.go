//go:build nodenylists

package forms

// The lists of denylists.go, emptied for the tests that show that the rules hold without them.
var (
	foreignWords = words("")
	harmWords    = words("")
	actWords     = words("")
)
