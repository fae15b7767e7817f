package main

import (
	"runtime"
	"runtime/debug"
	"testing"
	"time"
)

func TestTheMemoryLimitFollowsWhatIsInUse(t *testing.T) {
	await := func(what string, holds func(limit int64) bool) {
		for deadline := time.Now().Add(time.Minute); !holds(debug.SetMemoryLimit(-1)); runtime.GC() {
			if time.Now().After(deadline) {
				t.Fatalf("the limit never %s: it is %d", what, debug.SetMemoryLimit(-1))
			}
		}
	}
	paceCollector()
	large := make([]byte, ordinaryMemory)
	await("rose", func(limit int64) bool { return limit >= ordinaryMemory*3/2 })
	runtime.KeepAlive(large)
	await("fell back", func(limit int64) bool { return limit == ordinaryMemory })
}
