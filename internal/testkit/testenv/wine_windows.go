//go:build wine

package testenv

import _ "unsafe" // for linkname

// Wine 8 lacks the call by which Go deletes a folder, so t.TempDir could not
// clean up. Linking this needs -ldflags=-checklinkname=0.
//
//go:linkname deleteTheOldWay internal/syscall/windows.TestDeleteatFallback
var deleteTheOldWay bool

func init() { deleteTheOldWay = true }
