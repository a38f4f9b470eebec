package sim

import "iter"

// requests holds every request under way, and keeps the place of one that has ended for the next.
// They lie in blocks, so that finding one by its port does not wait for memory.
type requests struct {
	blocks [][]request
	places int
	spare  []*request
}

const blockSize = 256

func (rs *requests) at(p port) *request {
	return &rs.blocks[uint32(^p)/blockSize][uint32(^p)%blockSize]
}

// take returns a place, with what the last request left there.
func (rs *requests) take() *request {
	if last := len(rs.spare) - 1; last >= 0 {
		r := rs.spare[last]
		rs.spare = rs.spare[:last]
		return r
	}
	if rs.places%blockSize == 0 {
		rs.blocks = append(rs.blocks, make([]request, blockSize))
	}
	p := ^port(rs.places)
	rs.places++
	rs.at(p).port = p
	return rs.at(p)
}

func (rs *requests) free(r *request) { rs.spare = append(rs.spare, r) }

func (rs *requests) underWay() iter.Seq[*request] {
	return func(yield func(*request) bool) {
		for i := range rs.places {
			if r := rs.at(^port(i)); r.open && !yield(r) {
				return
			}
		}
	}
}
