// Package sim is the packet-level simulator. docs/model.md gives its rules.
//
// Everything that takes time is a FIFO whose finishing times are known on entry: a link, a storage device, the
// timers of one lifetime. Each is a lane of the agenda, which therefore orders lanes and not packets, and a
// packet costs one event a hop. Packets are values in shared pages, and pending chunks are bits or reused tokens,
// so a run in its stride allocates nothing.
//
// A request starts in consumer.go. Its Interests and Data meet a node's rules in forward.go, which rests on
// pending.go and cache.go, and they travel by link.go. slots.go drives the policies' peers, loss.go and
// events.go deal with what goes wrong, and measure.go fills in the Result. burst.go, coast.go and single.go are
// short cuts, which the tests hold to a plain reference engine, and ahead.go prefetches for the last of them.
package sim
