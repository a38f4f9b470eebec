package sim

import (
	"github.com/weir-ndn/weir/internal/container"
	"github.com/weir-ndn/weir/internal/unit"
	"github.com/weir-ndn/weir/policy"
)

// fetch is a node's pending entries for the chunks of one object, or without aggregation of one request.
// It outlives them until the last chunk has passed, so that a request keeps its path.
type fetch struct {
	key   fetchKey
	face  policy.Face
	epoch int32 // of the routes under which face was chosen
	count int32 // of pending chunks
	// finished is set once the last chunk has been asked for, until a first one is.
	finished bool
	// chunks is rows of words bits each: the pending chunks, then those that each asker waits for.
	// Most fetches fit in fewChunks and oneAsker, which keeps them in one place in memory.
	chunks container.Bits
	// joiners takes the place of askers for chunks that travel singly.
	joiners   joiners
	fewChunks [4]uint64
	words     int
	askers    []asker
	oneAsker  [1]asker
	// sent is kept, by chunk, only if there are timers or observers to need it.
	sent []forwarded
}

// asker is a face or a local request that waits for some chunks.
type asker struct {
	port  port
	flow  flow
	count int32
	marks marks
}

type forwarded struct {
	at   unit.Seconds
	face policy.Face
}

// fetchKey is an object's number, or without aggregation a request's.
type fetchKey uint32

func (s *sim) keyOf(p *packet) fetchKey {
	if s.cfg.Aggregation {
		return fetchKey(p.object)
	}
	return fetchKey(p.flow)
}

const noEpoch = -1

// open returns the node's fetch for an object of so many chunks, and starts one if need be.
func (s *sim) open(n *node, key fetchKey, chunks int32) *fetch {
	if f := n.fetch(key); f != nil {
		return f
	}
	f, _ := n.fetches.Reuse(key)
	f.key, f.epoch, f.finished, f.words = key, noEpoch, false, container.Words(chunks)
	if f.chunks == nil {
		f.chunks, f.askers = f.fewChunks[:], f.oneAsker[:0]
	}
	f.chunks = f.chunks[:0]
	f.addRow()
	if n.timesChunks && !s.paced && len(f.sent) < int(chunks) {
		f.sent = make([]forwarded, chunks)
	}
	n.latestKey, n.latest = key, f
	s.fetches++
	return f
}

// fetch finds an open fetch. Chunks come in runs, so it is mostly the one found last.
func (n *node) fetch(key fetchKey) *fetch {
	if n.latestKey != key || n.latest == nil {
		n.latestKey, n.latest = key, n.fetches.Find(key)
	}
	return n.latest
}

// settle counts off a chunk that has been answered.
func (s *sim) settle(n *node, f *fetch) {
	if f.count--; f.count == 0 && f.finished {
		s.close(n, f.key)
	}
}

func (s *sim) close(n *node, key fetchKey) {
	n.fetches.Delete(key)
	n.latest = nil
	s.fetches--
}

func (f *fetch) addRow() {
	for range f.words {
		f.chunks = append(f.chunks, 0)
	}
}

func (f *fetch) row(asker int) container.Bits { return f.chunks[(asker+1)*f.words:] }

// join notes that a port waits for a span of chunks, from the packet's on.
func (f *fetch) join(from port, p *packet, span int32) {
	i := f.find(from, p.flow, p.marks&counted)
	if i < 0 {
		i, f.askers = len(f.askers), append(f.askers, asker{port: from, flow: p.flow, marks: p.marks & counted})
		f.addRow()
	}
	f.askers[i].count += f.row(i).AddRange(p.chunk, span)
}

// find tells local requests apart by flow, since a failed one may have left its place to another.
func (f *fetch) find(from port, flow flow, marks marks) int {
	i := len(f.askers) - 1
	for ; i >= 0; i-- {
		if a := &f.askers[i]; a.port == from && a.marks == marks && (from >= 0 || a.flow == flow) {
			break
		}
	}
	return i
}

// askOnce is for a face that may have asked for a chunk from both sides of the warm-up. It gets one Data, which counts.
func (f *fetch) askOnce(from port, chunk int32) {
	early, late := f.find(from, 0, 0), f.find(from, 0, counted)
	if early >= 0 && late >= 0 && f.row(late).Has(chunk) {
		f.release(early, chunk)
	}
}

// release ends asker i's wait for a chunk, and reports whether it was waiting. Those after it may move down.
func (f *fetch) release(i int, chunk int32) bool {
	if !f.row(i).Remove(chunk) {
		return false
	}
	if f.askers[i].count--; f.askers[i].count == 0 {
		f.askers = append(f.askers[:i], f.askers[i+1:]...)
		f.chunks = append(f.chunks[:(i+1)*f.words], f.row(i+1)...)
	}
	return true
}

// sweepFetches closes the fetches of requests that are over, whose last chunk went another way or was lost.
// It waits until their number has doubled, so each costs a constant.
func (s *sim) sweepFetches() {
	if s.cfg.Aggregation || s.fetches < s.sweepAt {
		return
	}
	var underWay container.Index[flow]
	for r := range s.requests.underWay() {
		underWay.Add(r.flow)
	}
	for _, n := range s.nodes {
		for key, f := range n.fetches.All() {
			if f.count == 0 && underWay.Find(flow(key)) < 0 {
				s.close(n, key)
			}
		}
	}
	s.sweepAt = 2*s.fetches + s.requests.places + 16*len(s.nodes)
}
