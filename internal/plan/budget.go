package plan

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/weir-ndn/weir/internal/unit"
	"github.com/weir-ndn/weir/internal/workload"
)

// Budget is the room to be shared out. It remembers the unit that it was written in, and sizes are given in that.
type Budget struct {
	unit.Space
	symbol string
	// factor is the part of the Amount that one of the symbol stands for.
	factor int64
}

// ParseBudget reads a size above zero, such as 400 TB or 5000 objects.
func ParseBudget(text string) (Budget, error) {
	space, err := unit.ParseSpace(text)
	switch {
	case err != nil:
		return Budget{}, err
	case space.Amount == 0:
		return Budget{}, fmt.Errorf("%q leaves nothing to share out; write it like 5 GB or 1000 objects", text)
	case space.InObjects:
		return Budget{space, "objects", 1}, nil
	}
	text = strings.TrimSpace(text)
	symbol := text[len(strings.TrimRightFunc(text, unicode.IsLetter)):]
	factor, err := unit.ParseBytes("1 " + symbol)
	return Budget{space, symbol, int64(factor)}, err
}

func (b Budget) String() string { return b.format(b.Amount) }

func (b Budget) format(amount int64) string {
	if b.InObjects && amount == 1 {
		return "1 object"
	}
	return strconv.FormatFloat(float64(amount)/float64(b.factor), 'f', -1, 64) + " " + b.symbol
}

// grid cuts a budget into the equal steps that the search moves about.
type grid struct {
	Budget
	step  int64
	steps int
	// rest is what the steps leave over. It goes to the largest cache.
	rest int64
}

// newGrid takes the largest round step that leaves enough of them. Where objects are all alike, it holds whole ones.
func newGrid(b Budget, content workload.Summary, candidates int) grid {
	grain, base := int64(1), int64(10)
	if !b.InObjects && content.SmallestObject == content.LargestObject {
		grain = int64(content.LargestObject)
	} else if b.factor%1024 == 0 && b.factor%10 != 0 {
		base = 2
	}
	step, enough := grain, int64(max(200, 4*candidates))
	for b.Amount/step/base >= enough {
		step *= base
	}
	return grid{b, step, int(b.Amount / step), b.Amount % step / grain * grain}
}

// amounts gives each node's room, in the budget's objects or bytes.
func (g grid) amounts(s shares) []int64 {
	amounts := make([]int64, len(s))
	for node, steps := range s {
		amounts[node] = int64(steps) * g.step
	}
	if s.total() == g.steps {
		amounts[slices.Index(s, slices.Max(s))] += g.rest
	}
	return amounts
}

// shares has each node's room, in steps.
type shares []int

func (s shares) total() (steps int) {
	for _, n := range s {
		steps += n
	}
	return steps
}

// sites lists the nodes that have room, the largest first.
func (s shares) sites() (nodes []int) {
	for node, steps := range s {
		if steps > 0 {
			nodes = append(nodes, node)
		}
	}
	slices.SortStableFunc(nodes, func(a, b int) int { return cmp.Compare(s[b], s[a]) })
	return nodes
}

// largest keeps only so many sites.
func (s shares) largest(sites int) shares {
	kept, all := slices.Clone(s), s.sites()
	for _, node := range all[min(sites, len(all)):] {
		kept[node] = 0
	}
	return kept
}

// scaled has the same proportions and another total, by largest remainders. No shares stay none.
func (s shares) scaled(total int) shares {
	scaled, nodes, sum := make(shares, len(s)), s.sites(), s.total()
	for _, node := range nodes {
		scaled[node] = s[node] * total / sum
	}
	slices.SortStableFunc(nodes, func(a, b int) int { return cmp.Compare(s[b]*total%sum, s[a]*total%sum) })
	for _, node := range nodes[:min(len(nodes), total-scaled.total())] {
		scaled[node]++
	}
	return scaled
}

func (s shares) plus(t shares) shares {
	sum := slices.Clone(s)
	for node, steps := range t {
		sum[node] += steps
	}
	return sum
}

// with returns a copy in which a node has so many steps.
func (s shares) with(node, steps int) shares {
	changed := slices.Clone(s)
	changed[node] = steps
	return changed
}
