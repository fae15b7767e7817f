package main

import (
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

// ordinaryMemory is ample for a scan of 10,000 accounts.
const ordinaryMemory = 112 << 20

// paceCollector lets short commands hardly collect garbage, and keeps long ones
// within ordinaryMemory. The limit stays half above what is in use: against a
// limit that it cannot meet, the collector would run without pause.
func paceCollector() {
	debug.SetGCPercent(300)
	var follow func(struct{})
	follow = func(struct{}) {
		live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
		metrics.Read(live)
		debug.SetMemoryLimit(max(ordinaryMemory, int64(live[0].Value.Uint64())*3/2))
		runtime.AddCleanup(new(*int), follow, struct{}{}) // runs after the next collection
	}
	follow(struct{}{})
}
