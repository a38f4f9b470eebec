// Package policy defines what a forwarding, caching or congestion policy implements, and what it may see.
//
// A policy is the logic of one node. It has no clock, no I/O and no view of other nodes, so the same code can
// run under any host. The host calls it from one goroutine, and does three things with it.
//
// It asks for decisions. A [Forwarder] picks a next hop, a [Cacher] decides what to keep, and a [Controller]
// paces the node's own requests. One of each makes a scheme.
//
// It tells it what happened. A policy hears of requests, Interests, Data and changes to the cache if it also
// implements [RequestObserver], [ForwardObserver], [InterestObserver], [DataObserver] or [CacheObserver].
// What nobody observes costs nothing.
//
// It carries its messages. State that neighbours keep up together is a [Peer]. The policies of a node reach it
// through [Share], so that forwarding and caching can work from the same numbers.
//
// A policy may also send packets off their route as a [Detourer], mark them as a [Tagger], or keep them from the
// cache as a [Gate]. The last two are cheaper if they are [Steady].
//
// [MapOf] gives what an operator knows of the network, and [SeerOf] what no real node can.
//
// A [Registry] gives policies their names and parameters. Pass one to weir.Main to add your own.
package policy
