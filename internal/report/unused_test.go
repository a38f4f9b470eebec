package report

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/weir-ndn/weir/internal/scenario"
	"github.com/weir-ndn/weir/internal/scheme"
)

// square has two paths from the user to the server, and is busy enough for queues.
const square = `
topology: {from: square.csv, capacity: 8 Mb/s}
catalog: {objects: 60, size: 20 kB, sources: server}
cache: {nodes: [user, left], size: 5 objects}
demand: {nodes: user, rate: 60, zipf: 0.8, duration: 4 s}
schemes: [vip]
`

var squareFiles = map[string]string{
	"square.csv": "a,b\nuser,left\nuser,right\nleft,server\nright,server\n",
	"chain.csv":  "a,b\nuser,left\nleft,server\n",
	"own.csv":    "a,b,capacity,delay,buffer,weight\nuser,left,8 Mb/s,1 ms,1 GB,3\nleft,server,8 Mb/s,2 ms,1 GB,1\n",
	"some.csv":   "a,b,capacity,delay\nuser,left,8 Mb/s,1 ms\nleft,server,,\n",
	"timed.csv":  "time,node,object,size\n0,user,1,20000\n1,user,2,30000\n2,user,1,20000\n",
	"bare.txt":   "a\nb\na\n",
}

// withSets runs the square, and returns the columns of its runs and its notes of no effect.
func withSets(t *testing.T, dir string, sets ...string) (results []float64, notes []string) {
	t.Helper()
	for i, set := range sets {
		sets[i] = strings.ReplaceAll(set, "@", filepath.ToSlash(dir)+"/")
	}
	loaded, err := scenario.Load(scenario.Source{Name: "s.yaml", Text: []byte(square), Dir: dir}, sets, scheme.Builtin())
	if err != nil {
		t.Fatal(err)
	}
	in := runAll(t, loaded)
	for _, r := range in.Records {
		for _, c := range slices.Concat(firstColumns, addedColumns) {
			results = append(results, c.Of(&r))
		}
	}
	return results, slices.DeleteFunc(slices.Concat(in.Notes, in.Warnings()), func(note string) bool { return !strings.Contains(note, "no effect") })
}

func squareDir(t *testing.T) string {
	dir := t.TempDir()
	for name, content := range squareFiles {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	return dir
}

func equalButForRounding(a, b float64) bool {
	return math.Abs(a-b) <= 1e-9*math.Abs(a) || math.IsNaN(a) && math.IsNaN(b)
}

// The simulator is the judge: the last set of each line gets a note exactly if the runs are the same without it.
func TestNoEffectIsSaidExactlyWhenItIsTrue(t *testing.T) {
	const (
		own, chain, timed = "topology.from=@own.csv; ", "topology.from=@chain.csv; ", "demand={trace: \"@timed.csv\"}; "
		bare, chunks      = "demand={trace: \"@bare.txt\", nodes: user, rate: 1}; ", "catalog.chunk=5 kB; "
		device            = "cache={nodes: user, tiers: [{size: 5 objects, read: 500, admit_cost: 2}]}; "
		down              = "events=[{at: 1 s, link: [user, left], state: down}]"
		plain             = "schemes=[lce-lru, lce-fifo, lce-unif, lce-bias, lcd-lru, age, potential-lru, aimd-lru, lce-queuedelay, lce-pi, lce-rtt, " +
			"{forwarding: ecmp, caching: sieve}, {forwarding: lrt, caching: s3-fifo}]; "
		slotted = "schemes=[vip, price, mindelay, lfu]; "
	)
	dir := squareDir(t)
	for _, line := range []string{
		own + "topology.capacity=1 Mb/s", own + "topology.delay=5 ms", own + "topology.buffer=20 kB", own + "topology.capacity_by=weight",
		own + "topology.metric=weight", own + "topology.units=[ms]", own + "topology.ignore=[delay]", "topology.ignore=[delay]",
		"topology.from=@some.csv; topology.capacity=1 Mb/s", "topology.from=@some.csv; topology.delay=5 ms",
		"topology.buffer=1 GB", "topology.buffer=20 kB", "topology.delay=1 ms; topology.metric=delay",
		"warmup=3 s; events=[{at: 0 s, rate: 900}, {at: 1 s, rate: 2}]; cache.size=30 objects; topology.buffer=20 kB",
		"warmup=3 s; topology.buffer=1 GB", "warmup=3 s; loss.lifetime=9 s",
		"warmup=3 s; events=[{at: 0 s, rate: 900}, {at: 0.2 s, rate: 9}]; loss.retries=0; loss.lifetime=100 ms",
		"events=[{at: 2 s, rate: 60}]", "routing=single", chain + "routing=single", "schemes=[lce-lru]; routing=single",

		timed + "catalog.objects=9", timed + "catalog.size=1 MB", bare + "catalog.size=1 MB", "catalog.chunk=20 kB", "catalog.chunk=19 kB",
		timed + "catalog.chunk=25 kB", timed + "demand.zipf=1", timed + "demand.rate=3", timed + "demand.duration=1 s", timed + "demand.nodes=left",
		timed + "demand.time_scale=2", bare + "demand.time_scale=2", bare + "demand.rate=3", bare + "demand.nodes=left",

		"cache.nodes=server", "schemes=[no-cache]; cache.size=9 objects", "cache.size=9 objects", "cache.max_object=1 MB",
		slotted + "cache.nodes=server; cache.size=9 objects", "cache=[{size: 1 objects}, {size: 5 objects}]; cache.0.size=9 objects",

		plain + "slot=1 s", plain + device + "slot=1 s", "slot=1 s", "schemes=[lfu]; cache=null; slot=1 s",
		"loss.retries=0", "loss.reroute=1 s", "loss.lifetime=9 s", "loss.lifetime=30 ms", "topology.buffer=1 GB; loss.retries=0",
		"topology.buffer=20 kB; loss.retries=0", down + "; loss.reroute=1 s",
		down, strings.Replace(down, "1 s", "99 s", 1), strings.Replace(down, "down", "up", 1), "events=[{at: 1 s, link: [user, left], capacity: 8 Mb/s}]",
		"demand.rate=400; " + strings.Replace(down, "1 s", "4.1 s", 1), "events=[{at: 5 s, rate: 1}]", "events=[{at: 2 s, popularity: reshuffle}]",

		"schemes.omega=5", device + "schemes.omega=5", "schemes=[lfu]; schemes.omega=5", "schemes=[lfu]; cache=null; schemes.window=2",
		"schemes.beta=0.9", "schemes=[scaled-vip]; slot=1 s; schemes.beta=0.9", "schemes.scale_scores=true", "schemes.scale_rates=false",
		"schemes.fill_devices=false", "cache=null; schemes.virtual_cache=counts", "cache=null; schemes.cache_by=counts",
		chain + "schemes.ties=first", "schemes.ties=first", chain + chunks + "schemes.per_chunk=true", chunks + "schemes.per_chunk=true",
		"schemes.per_chunk=true", "aggregation=false; schemes=[lfum-pi, lfum-rtt]; schemes.per_chunk=true",
		"catalog.objects=1; demand.zipf=2", "catalog.objects=2; demand.zipf=2",
		"schemes=[lce-singlepath]; schemes.q_max=9", chain + "schemes=[lce-rtt]; schemes.rtt_weight=1",
		"packets=false; schemes.virtual_cache=counts; catalog.interest=1 kB", "packets=false; schemes.virtual_cache=counts; schemes.ties=first",
	} {
		sets := strings.Split(line, "; ")
		key, _, _ := strings.Cut(sets[len(sets)-1], "=")
		without, _ := withSets(t, dir, sets[:len(sets)-1]...)
		with, notes := withSets(t, dir, sets...)
		noted := slices.ContainsFunc(notes, func(note string) bool {
			return strings.Contains(note, " "+key+":") || strings.Contains(note, " "+key+",") || strings.Contains(note, " "+key+".0:")
		})
		if same := slices.EqualFunc(with, without, equalButForRounding); noted != same {
			t.Errorf("%s: the runs are the same is %t, and the notes are %q", line, same, notes)
		}
	}
}

func TestRunsShowWhatHadNoEffect(t *testing.T) {
	dir := squareDir(t)
	for line, want := range map[string]string{
		"seeds=2":                                   "",
		"sweep.cache.size=[1 GB, 2 GB]":             "cache.size: no effect, because every value gave the same runs",
		"sweep.cache.size=[1 GB, 100 kB]":           "",
		"sweep.schemes=[[lce-lru], [vip]]":          "",
		"sweep.topology.buffer=[1 GB, 20 kB]":       "",
		"schemes=[vip, {preset: vip, window: 9e9}]": "schemes.1.window: no effect, because vip(window=9e9) gave the same runs as vip",
		"schemes=[vip, {preset: vip, window: 2}]":   "",
		"catalog.objects=null; catalog.size=null; demand={trace: \"@timed.csv\"}; schemes=[lce-lru]; seeds=2": "seeds: no effect, because every seed gave the same runs",
	} {
		_, notes := withSets(t, dir, strings.Split(line, "; ")...)
		if got := strings.Join(notes, "\n"); !strings.HasSuffix(got, want) || len(notes) != min(len(want), 1) {
			t.Errorf("%s: the notes are %q", line, notes)
		}
	}
}
