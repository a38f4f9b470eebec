package plan

import (
	"cmp"
	"slices"
)

// move makes other shares of some.
type move func(shares) shares

// flows says how requests pass the candidates when nothing is cached.
type flows struct {
	// through counts the requests that pass each, and first those that have passed no other.
	through, first shares
	// from counts, for each, those that have passed another candidate, and straight those that have passed it last.
	from, straight []map[int]int
}

func newFlows(q *requests, candidates []int, nodes int) flows {
	f := flows{make(shares, nodes), make(shares, nodes), make([]map[int]int, nodes), make([]map[int]int, nodes)}
	for _, node := range candidates {
		f.from[node], f.straight[node] = map[int]int{}, map[int]int{}
	}
	uses := make([]float64, len(q.paths))
	for _, o := range q.objects {
		for _, r := range o.requests {
			uses[r.path] += o.weight
		}
	}
	for i, path := range q.paths {
		var passed []int
		for _, h := range path {
			if node := int(h.node); f.from[node] != nil {
				f.add(node, passed, int(uses[i]))
				passed = append(passed, node)
			}
		}
	}
	return f
}

func (f flows) add(node int, passed []int, requests int) {
	if f.through[node] += requests; len(passed) == 0 {
		f.first[node] += requests
		return
	}
	f.straight[node][passed[len(passed)-1]] += requests
	for _, earlier := range passed {
		f.from[node][earlier] += requests
	}
}

// jumps lists the moves that change which level of the network caches, those that shift the most room first.
// Small steps do not get there: under LRU, a cache is of little use behind others until it is larger than they are.
func (f flows) jumps(s shares, sites int) []move {
	type jump struct {
		move
		shifted int
	}
	var all []jump
	for node := range s {
		for _, m := range []move{f.gather(node, f.from[node]), f.gather(node, f.straight[node]), f.scatter(node, sites)} {
			var shifted int
			for other, steps := range m(s) {
				shifted += max(steps-s[other], 0)
			}
			if shifted > 0 && len(m(s).sites()) <= sites {
				all = append(all, jump{m, shifted})
			}
		}
	}
	slices.SortStableFunc(all, func(a, b jump) int { return cmp.Compare(b.shifted, a.shifted) })
	moves := make([]move, len(all))
	for i, j := range all {
		moves[i] = j.move
	}
	return moves
}

// gather gives a node the room of those that send it most of their requests.
func (f flows) gather(node int, senders map[int]int) move {
	return func(s shares) shares {
		s = slices.Clone(s)
		for sender, requests := range senders {
			if 2*requests >= f.through[sender] {
				s[node], s[sender] = s[node]+s[sender], 0
			}
		}
		return s
	}
}

// scatter gives a node's room to those just before it, by their requests.
func (f flows) scatter(node, sites int) move {
	return func(s shares) shares {
		if s[node] == 0 || len(f.straight[node]) == 0 {
			return s
		}
		weights := make(shares, len(s))
		for sender, requests := range f.straight[node] {
			weights[sender] = requests
		}
		return s.with(node, 0).plus(weights.scaled(s[node])).largest(sites).scaled(s.total())
	}
}
