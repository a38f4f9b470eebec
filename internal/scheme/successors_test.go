package scheme_test

// What the papers behind grd, gp, asf and pcon claim, in the simulator.

import "testing"

// The round trip is 2 ms for the object that has 90% of the requests, and 200 ms for the other. The cache holds one.
func TestGRDKeepsTheCostlyObjectWhereLRUAndLFUDoNot(t *testing.T) {
	got := simulate(t, `
topology: {from: links.csv, capacity: 1000 Gb/s}
catalog:
  - {name: near, objects: 1, size: 1 kB, sources: [near]}
  - {name: far, objects: 1, size: 1 kB, sources: [far]}
cache: {nodes: [user], size: 1 objects}
demand:
  - {catalog: near, nodes: [user], rate: 0.09, duration: 100000 s}
  - {catalog: far, nodes: [user], rate: 0.01, duration: 100000 s}
schemes: [grd, lfu, lce-lru]
`, "links.csv", "a,b,delay\nuser,near,1 ms\nuser,far,100 ms\n")
	about(t, "grd's completion time", got["grd"].completion(), 0.9*0.002, 0.0001)
	about(t, "lfu's", got["lfu"].completion(), 0.1*0.2, 0.002)
	about(t, "lce-lru's", got["lce-lru"].completion(), 0.9*0.1*(0.002+0.2), 0.002)
}

const twoWays = `a,b,capacity,delay
user,north,20 Mb/s,5 ms
user,south,10 Mb/s,5 ms
north,server,1 Gb/s,5 ms
south,server,1 Gb/s,5 ms
`

// The least cost of 16 Mb/s has 20ρ + 10σ = 16, and (1 + 2ρ + 3ρ²)/20 = (1 + 2σ + 3σ²)/10.
func TestGPFindsTheSplitOfLeastCost(t *testing.T) {
	got := simulate(t, `
topology: {from: links.csv}
catalog: {objects: 20, size: 10 kB, interest: 0, sources: [server]}
demand: {nodes: [user], rate: 200, duration: 100 s}
aggregation: false
schemes: [gp]
`, "links.csv", twoWays)["gp"]
	about(t, "ρ", got.toUser("north").Load, 0.658, 0.02)
	about(t, "σ", got.toUser("south").Load, 0.284, 0.02)
}

// Routing goes by hops, and ranks the way of 200 ms before that of 20 ms. One probe a minute takes the long way.
func TestASFMendsAPoorRoute(t *testing.T) {
	got := simulate(t, `
topology: {from: links.csv, capacity: 1000 Gb/s}
catalog: {objects: 1000, size: 1 kB, sources: [server]}
demand: {nodes: [user], rate: 5, duration: 610 s}
warmup: 10 s
schemes: [asf, no-cache]
`, "links.csv", "a,b,delay\nuser,north,50 ms\nuser,south,5 ms\nnorth,server,50 ms\nsouth,server,5 ms\n")
	about(t, "the route's completion time", got["no-cache"].completion(), 0.2, 0.001)
	about(t, "asf's", got["asf"].completion(), 0.02+0.18/300, 0.0002)
}

// 100 MB take 40 s over the better way, and 26.7 s over both. The buffers hold 200 ms and 400 ms.
func TestPCONUsesBothWaysAndKeepsQueuesShort(t *testing.T) {
	got := simulate(t, `
topology: {from: links.csv, buffer: 500 kB}
catalog: {size: 100 MB, chunk: 10 kB, sources: [server]}
demand: {trace: once.csv}
schemes:
  - {name: pcon, preset: pcon, per_chunk: true}
  - {name: unmarked, preset: pcon, per_chunk: true, codel_target: 100 s}
`, "links.csv", twoWays, "once.csv", "time,node,object\n0,user,x\n")
	marked, unmarked := got["pcon"], got["unmarked"]
	if time := marked.completion(); time < 26.7 || time > 35 {
		t.Errorf("the download takes %.1f s", time)
	}
	if with, without := marked.toUser("north").MeanQueue, unmarked.toUser("north").MeanQueue; with > without/3 {
		t.Errorf("%.0f B wait on average, and %.0f B without marks", with, without)
	}
}
