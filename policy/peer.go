package policy

// Slot numbers the periods between exchanges of messages, from 0.
type Slot int64

// Peer is state that a node keeps up together with its neighbours. It may implement the observer interfaces too.
//
// At the turn of a slot every node runs EndSlot, the messages are delivered, and every node runs StartSlot.
// So a decision in StartSlot rests on what the neighbours said in EndSlot, or on what they said before where messages
// take time, as with `messages: in-band` and in a live forwarder.
// Both methods send by appending to
// out, which has a Message for each face. Messages are not lost or reordered without a Resync.
//
// Idle time is skipped. Once no peer of a node is busy, its slots stop until something reaches it. StartSlot
// then comes first, with the number of the slot under way, unless what reaches it is a message.
type Peer interface {
	StartSlot(t Slot, out []Message)
	// EndSlot reports whether the peer has work in the next slot even if nothing happens.
	EndSlot(t Slot, out []Message) (busy bool)
	// Receive hands over a neighbour's message, which is valid until it returns.
	Receive(from Face, m Message)
	// Resync reports that the link behind a face, or the routes over it, changed. Both ends hear it. Each must
	// forget what the other has said, and say everything again.
	Resync(f Face)
}

// Message is what a peer tells a neighbour. It has one shape for all policies, so that a host can size,
// translate and check it without knowing them. Values are finite and not negative.
type Message struct {
	Objects []ObjectNote
	Origins []OriginNote
}

// ObjectNote is a number about an object. What each Kind means is up to the peer.
type ObjectNote struct {
	Object Object
	Kind   uint8
	Value  float64
}

// OriginNote is a number about all the objects of an origin.
type OriginNote struct {
	Origin Origin
	Kind   uint8
	Value  float64
}

// Size is what the message counts for in control_bytes: a header of 8 B, and 13 B for each note.
// An empty message is not sent.
func (m Message) Size() Bytes {
	const header, note = 8, 4 + 1 + 8
	if notes := len(m.Objects) + len(m.Origins); notes > 0 {
		return Bytes(header + note*notes)
	}
	return 0
}

// VirtualPlane is a Peer whose state the results report, and which can run without packets.
type VirtualPlane interface {
	Peer
	// Backlog is the node's count of virtual Interests, over all objects.
	Backlog() float64
	// Penalty is the sum of the costs that its virtual cache has paid.
	Penalty() float64
}

// Share returns the node's peer on a topic, and builds it if this is the first policy to ask.
// Messages go to the neighbours' peers on the same topic.
func Share[P Peer](n Node, topic string, build func(Node) P) P {
	peer, ok := n.Peer(topic, func() Peer { return build(n) }).(P)
	if !ok {
		panic("two kinds of peer use the topic " + topic)
	}
	return peer
}
