package price

import "github.com/weir-ndn/weir/policy"

// budget keeps the messages under 1% of the Data, however small the objects. Both ends of a link earn from the
// Data that will cross it, and news waits while a node has nothing to spend.
type budget struct {
	credit float64 // bytes
	fresh  float64 // of it, what has come since the last grant
	node   policy.Node
	out    []policy.Message
}

const (
	earning = 0.0045
	// mostPerObject caps what a large object earns. More notes than that cost CPU time and bring little.
	mostPerObject = 300
)

// earn takes in the share of part of an object.
func (b *budget) earn(part, whole policy.Bytes) {
	b.accept(float64(part) * min(earning, mostPerObject/float64(whole)))
}

// allows reports whether there is enough for the most that one piece of news can take: two notes on every face.
func (b *budget) allows() bool { return b.covers(2) }

func (b *budget) ample() bool { return b.covers(50) }

func (b *budget) covers(notes int) bool {
	alone := policy.Message{Objects: make([]policy.ObjectNote, 1)}.Size()
	var faces int
	for _, l := range b.node.Links() {
		if !l.Down {
			faces++
		}
	}
	return b.credit >= float64(alone)*float64(notes*faces)
}

func (b *budget) tell(f policy.Face, o policy.Origin, kind uint8, value float64) {
	if b.node.Links()[f].Down {
		return
	}
	m := &b.out[f]
	b.credit += float64(m.Size())
	m.Origins = append(m.Origins, policy.OriginNote{Origin: o, Kind: kind, Value: value})
	b.credit -= float64(m.Size())
}

func (b *budget) tellOf(f policy.Face, k policy.Object, kind uint8, value float64) {
	if b.node.Links()[f].Down {
		return
	}
	m := &b.out[f]
	b.credit += float64(m.Size())
	m.Objects = append(m.Objects, policy.ObjectNote{Object: k, Kind: kind, Value: value})
	b.credit -= float64(m.Size())
}

// grant passes a share of the income up the pool's tree. A source sees no requests, and would otherwise have none.
func (b *budget) grant(parent policy.Face) {
	const share, worthANote = 0.1, 200
	if gift := min(share*b.fresh, b.credit/2); gift >= worthANote && b.allows() {
		b.credit, b.fresh = b.credit-gift, 0
		b.tell(parent, 0, grantNote, gift)
	}
}

func (b *budget) accept(gift float64) { b.credit, b.fresh = b.credit+gift, b.fresh+gift }
