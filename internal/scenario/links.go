package scenario

import (
	"fmt"

	"github.com/weir-ndn/weir/internal/topology"
	"github.com/weir-ndn/weir/internal/unit"
)

// readLink reads an item of topology.links.
func readLink(v value) topology.Edit {
	v.as("links").exclude("between", "between is for both directions, and from and to for one", "from", "to")
	edit := topology.Edit{
		OneWay: v.get("from").given() || v.get("to").given(),
		Remove: read(v.get("remove"), false, flag),
		Values: topology.Values{
			Capacity: read(v.get("capacity"), 0, positive(unit.ParseBitRate)),
			Weight:   read(v.get("weight"), 0, topology.ParseWeight),
			Delay:    readIfGiven(v.get("delay"), unit.ParseSeconds),
			Buffer:   readIfGiven(v.get("buffer"), parseBuffer),
			Loss:     readIfGiven(v.get("loss"), topology.ParseLoss),
		},
	}
	if edit.Remove {
		v.exclude("remove", "a link that goes needs no values", topology.Quantities...)
		v.exclude("remove", "Data returns the way that its Interest came, so remove both directions with between", "from", "to")
	}
	if edit.OneWay {
		edit.From, edit.To = v.need("from", "a").text(), v.need("to", "b").text()
	} else {
		ends := v.need("between", "[a, b]").ends()
		edit.From, edit.To = ends[0].text(), ends[1].text()
	}
	return edit
}

// ends returns the two nodes that name a link.
func (v value) ends() []value {
	ends := v.items()
	if len(ends) != 2 {
		v.refuse("%s is not a link; name its two ends, like [a, b]", v.shown())
	}
	return ends
}

// readIfGiven is read for a value that is nil if its key is left out.
func readIfGiven[T any](v value, parse func(string) (T, error)) *T {
	if !v.given() {
		return nil
	}
	return new(read(v, *new(T), parse))
}

func parseBuffer(text string) (topology.Queue, error) {
	queue, err := topology.ParseQueue(text)
	if err == nil && queue == (topology.Queue{}) {
		err = fmt.Errorf("%q must be above zero", text)
	}
	if err != nil {
		err = fmt.Errorf("%w; or write unlimited, or a count like 20 packets", err)
	}
	return queue, err
}
