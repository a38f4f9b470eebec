package container_test

import (
	"cmp"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/weir-ndn/weir/internal/container"
)

// Each test drives a container and a plain map or slice with the same seeded steps.

const steps = 20_000

func seeded() *rand.Rand { return rand.New(rand.NewPCG(1, 2)) }

func TestZeroed(t *testing.T) {
	old := []int{1, 2, 3}
	if got := container.Zeroed(old[:1], 2); !slices.Equal(got, []int{0, 0}) || &got[0] != &old[0] {
		t.Errorf("got %v, want two zeros in the old memory", got)
	}
	if got := container.Zeroed(old, 4); !slices.Equal(got, make([]int, 4)) {
		t.Errorf("got %v, want four zeros", got)
	}
}

func TestRing(t *testing.T) {
	var ring container.Ring[int]
	var want []int
	random := seeded()
	for step := range steps {
		switch op := random.IntN(20); {
		case op < 12 || len(want) < 3:
			ring.Push(step)
			want = append(want, step)
		default:
			if got := ring.Pop(); got != want[0] {
				t.Fatalf("popped %d, want %d", got, want[0])
			}
			want = want[1:]
		}
		if i := random.IntN(len(want)); ring.Len() != len(want) || *ring.At(i) != want[i] {
			t.Fatalf("step %d: item %d of %d is %d, want %d of %d", step, i, ring.Len(), *ring.At(i), want[i], len(want))
		}
	}
}

func TestIndex(t *testing.T) {
	for _, keys := range []int32{7, 300} {
		var index container.Index[int32]
		random, want := seeded(), map[int32]int32{}
		for step := range steps {
			k := (random.Int32N(keys) - 3) * 4096
			handle, there := want[k]
			if !there {
				handle = -1
			}
			ok := index.Find(k) == handle
			if random.IntN(2) == 0 {
				ok = index.Delete(k) == handle && ok
				delete(want, k)
			} else {
				got, added := index.Add(k)
				ok = ok && added != there && (added || got == handle) && got < keys && index.Key(got) == k
				want[k] = got
			}
			if !ok || index.Len() != len(want) || step%50 == 0 && !maps.Equal(maps.Collect(index.All()), want) {
				t.Fatalf("step %d, on key %d: the index departs from a map", step, k)
			}
		}
	}
}

// Many keys that lie close together move to the array, and those that come later go to the hash table again.
func TestIndexOfManyKeys(t *testing.T) {
	var index container.Index[int32]
	want, random := map[int32]int32{}, seeded()
	for step := range 500_000 {
		k := random.Int32N(int32(1 + step))
		if step > 400_000 && step%2 == 0 {
			k = int32(random.Uint32())
		}
		index.Expect(k)
		if handle, there := want[k]; !there {
			want[k], _ = index.Add(k)
		} else if delete(want, k); index.Delete(k) != handle {
			t.Fatalf("step %d: key %d has lost its handle", step, k)
		}
	}
	for k, handle := range want {
		if index.Find(k) != handle || index.Len() != len(want) {
			t.Fatalf("key %d has lost its handle", k)
		}
	}
}

func TestTable(t *testing.T) {
	var table container.Table[uint32, int]
	random, want, places := seeded(), map[uint32]int{}, map[uint32]*int{}
	for step := range steps {
		k := random.Uint32N(500)
		table.Expect(k, step%3) // must change nothing, whether or not the table has k or anything
		if table.Get(k) != want[k] || table.Find(k) != places[k] || table.Len() != len(want) {
			t.Fatalf("step %d: key %d has %d, want %d in the same place as before", step, k, table.Get(k), want[k])
		}
		if random.IntN(3) == 0 {
			table.Delete(k)
			delete(want, k)
			delete(places, k)
		} else {
			places[k] = table.At(k)
			*places[k] += step
			want[k] += step
		}
	}
	got := map[uint32]int{}
	for k, v := range table.All() {
		got[k] += *v
		table.Delete(k)
	}
	if !maps.Equal(got, want) || table.Len() != 0 {
		t.Errorf("deleting while ranging gave %v and left %d, want %v", got, table.Len(), want)
	}
}

func TestTableReusesWhatADeletedKeyLeft(t *testing.T) {
	var table container.Table[int32, string]
	*table.At(1) = "buffer"
	table.Delete(1)
	if v, added := table.Reuse(2); !added || *v != "buffer" {
		t.Errorf("got %q, %v", *v, added)
	}
}

func TestFew(t *testing.T) {
	var few container.Few[int32, int]
	random, want := seeded(), map[int32]int{}
	for step := range steps {
		k := random.Int32N(int32(1 + step/1000))
		if got := *few.At(k); got != want[k] {
			t.Fatalf("step %d: key %d has %d, want %d", step, k, got, want[k])
		}
		*few.At(k), want[k] = step, step
	}
}

func TestHeap(t *testing.T) {
	type item struct {
		key   int32
		score float64
	}
	var heap container.Heap[int32]
	var want []item // oldest first
	random := seeded()
	for step := range steps {
		k, score := random.Int32N(60), float64(random.IntN(8))
		i := slices.IndexFunc(want, func(it item) bool { return it.key == k })
		var there bool
		switch op := random.IntN(500); {
		case op == 0:
			heap.Clear()
			want, there = nil, i >= 0
		case op < 10:
			rescore := func(key int32) float64 { return float64((key + k) % 5) }
			heap.Rescore(func(place int, key int32) float64 {
				if at := heap.At(place); at != key {
					t.Fatalf("Rescore gave key %d for place %d, which has %d", key, place, at)
				}
				return rescore(key)
			})
			for j := range want {
				want[j].score = rescore(want[j].key)
			}
			there = i >= 0
		case op < 150:
			if _, there = heap.Remove(k); i >= 0 {
				want = slices.Delete(want, i, i+1)
			}
		case op < 200:
			var standing container.Ranked
			if standing, there = heap.Remove(k); there {
				heap.Restore(k, standing)
			}
		case i >= 0:
			there, want[i].score = heap.Update(k, score), score
		default:
			there, want = heap.Update(k, -1), append(want, item{k, score})
			heap.Set(k, score)
		}
		if there != (i >= 0) || heap.Len() != len(want) {
			t.Fatalf("step %d: the heap has the wrong keys", step)
		}
		if len(want) == 0 {
			continue
		}
		least := slices.MinFunc(want, func(a, b item) int { return cmp.Compare(a.score, b.score) })
		if k, score := heap.Min(); (item{k, score}) != least {
			t.Fatalf("step %d: the first is %d at %g, want %v", step, k, score, least)
		}
	}
}

func TestList(t *testing.T) {
	type item struct {
		key   int32
		stamp uint64
	}
	var list container.List[int32]
	var want []item // in the order of setting
	random := seeded()
	for step := range steps {
		k := random.Int32N(40)
		if len(want) > 0 && random.IntN(3) == 0 {
			k, _ = list.Oldest()
		}
		want = slices.DeleteFunc(want, func(it item) bool { return it.key == k })
		if random.IntN(3) == 0 {
			list.Remove(k)
		} else {
			stamp := uint64(max(0, step/4-random.IntN(2)*random.IntN(30)))
			list.Set(k, stamp)
			want = append(want, item{k, stamp})
		}
		if len(want) == 0 {
			continue
		}
		oldest := slices.MinFunc(want, func(a, b item) int { return cmp.Compare(a.stamp, b.stamp) })
		if k, stamp := list.Oldest(); (item{k, stamp}) != oldest {
			t.Fatalf("step %d: the oldest is %d at %d, want %v", step, k, stamp, oldest)
		}
	}
}

func TestListLooksAhead(t *testing.T) {
	var list container.List[int32]
	const length = 100
	for k := range int32(2 * length) {
		list.Expect(k+2, int(k%3))
		list.Expect(k-length+5, int(k%3))
		if list.Set(k, uint64(k)); k >= length {
			oldest, _ := list.Oldest()
			if second, third := list.Runners(); oldest != k-length || second != oldest+1 || third != oldest+2 {
				t.Fatalf("after key %d the oldest are %d, %d and %d", k, oldest, second, third)
			}
			list.Remove(oldest)
		}
	}
}

func TestWindow(t *testing.T) {
	type addition struct {
		period int64
		key    int32
		amount float64
	}
	for _, span := range []int64{0, 1, 7} {
		random, window := seeded(), container.Window[int32]{Span: span}
		var log []addition
		before := map[int32]float64{}
		for now := int64(0); now < 500; now += random.Int64N(2) * random.Int64N(10) {
			a, fell := addition{now, random.Int32N(6), float64(random.IntN(9)) / 4}, map[int32]bool{}
			window.Slide(now, func(k int32) { fell[k] = true })
			window.Add(now, a.key, a.amount)
			log, before[a.key] = append(log, a), before[a.key]+a.amount

			want := map[int32]float64{}
			for _, a := range log {
				if a.amount > 0 && (span == 0 || a.period > now-span) {
					want[a.key] += a.amount
				}
			}
			for k := range int32(6) {
				if window.Sum(k) != want[k] || fell[k] != (want[k] < before[k]) || window.Sums().Len() != len(want) {
					t.Fatalf("span %d, period %d: key %d has %g, want %g; fell: %v", span, now, k, window.Sum(k), want[k], fell[k])
				}
			}
			before = want
		}
	}
}

func TestWindowKeepsItsLeastBeyondItsSpan(t *testing.T) {
	window := container.Window[int32]{Span: 2, Least: 3}
	for k, amount := range []float64{1, 2, 0.5, 1} {
		window.Add(0, int32(k), amount)
	}
	if window.Slide(1, nil); window.Sums().Len() != 4 || !window.Shrinks() {
		t.Fatal("the span must count whole, and then shrink")
	}
	if window.Slide(99, nil); window.Sum(0) != 0 || window.Sum(1) != 2 || window.Shrinks() {
		t.Fatal("3.5 must stay, since 1.5 is too little")
	}
	window.Add(99, 4, 1.5)
	if window.Slide(99, nil); window.Sum(1) != 0 || window.Sum(2) != 0.5 {
		t.Fatal("exactly 3 must stay")
	}
}

func TestWindowForgetsFractionsWithoutATrace(t *testing.T) {
	window := container.Window[int32]{Span: 3}
	for now, amount := range []float64{0.1, 1e4 / 3, 0.7} {
		window.Add(int64(now), 1, amount)
	}
	window.Add(2, 2, 0.7)
	if window.Slide(4, nil); window.Sum(1) != window.Sum(2) || window.Sum(1) == 0 {
		t.Errorf("equal amounts give %v and %v", window.Sum(1), window.Sum(2))
	}
}
