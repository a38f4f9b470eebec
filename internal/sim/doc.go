// Package sim is the packet-level simulator. docs/model.md gives its rules, and docs/architecture.md follows a
// request through it.
//
// Each part owns its state, and uses only parts above it in this list.
//
//	agenda, alarms   the clock, and what happens next
//	catalog, routing the objects, and the ways to their sources
//	arrivals         the next few requests
//	meters           the counts behind a Result
//	link             a queue and a wire
//	pendingTable     who waits for which chunks
//	policies, slots  a node's scheme, and the messages between its peers
//	contentStore     the cache and its devices
//	consumers        the users' requests
//	node             the forwarder: one rule for Interests and one for Data, in forward.go
//	network          builds the parts, runs the events, and measures and audits the result
//
// The rules work on a run of chunks. runs.go says when that may be longer than one packet, which no result can tell.
package sim
