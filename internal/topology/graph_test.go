package topology

import (
	"fmt"
	"testing"
)

func TestALinkHasTwoWays(t *testing.T) {
	up, down := Way{Capacity: 1e6, Buffer: 5, Weight: 1, Loss: 0.5}, Way{Capacity: 8e6, Delay: 1, Buffer: 7, Weight: 2}
	g := Graph{Links: []Link{newLink(0, 1, up, up), newLink(2, 1, up, down)}}
	got := [...]Way{g.Way(0), g.Way(1), g.Way(2), g.Way(3), g.Links[1].From(2), g.Links[1].From(1), g.Links[0].Back}
	if want := [...]Way{up, up, up, down, up, down, {}}; got != want {
		t.Errorf("got %v, want %v", got, want)
	}
}

// The first text is what Go prints for the six fields that a link had in b6a8ef3.
func TestLinksKeepTheirDigest(t *testing.T) {
	plain := Link{A: 1, B: 2, Capacity: 5e8, Delay: 0.001, Buffer: 4000, Weight: 1}
	const want = "[]topology.Link{topology.Link{A:1, B:2, Capacity:5e+08, Delay:0.001, Buffer:4000, Weight:1}}"
	if got := fmt.Sprintf("%#v", []Link{plain}); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	lossy, uneven := plain, plain
	lossy.Loss, uneven.Back = 0.1, Way{Capacity: 1}
	if lossy.GoString() == plain.GoString() || uneven.GoString() == plain.GoString() {
		t.Error("loss or direction leaves the digest as it was")
	}
}
