package workload

import (
	"bytes"
	"cmp"
	"compress/gzip"
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/weir-ndn/weir/internal/topology"
	"github.com/weir-ndn/weir/internal/unit"
)

type wish struct {
	at     unit.Seconds
	node   topology.NodeID
	object string
}

// longTrace is too long for memory and a little out of order. Two nodes take its lines in turn.
func longTrace(t *testing.T) (Spec, []wish) {
	random, content := rand.New(rand.NewPCG(1, 2)), []byte("time,object\n")
	wishes := make([]wish, 3*spoolMemory/12)
	for i := range wishes {
		w := wish{unit.Seconds(i/2 + random.IntN(min(i+1, 4))), topology.NodeID(i % 2), []string{"", "0", "x"}[random.IntN(3)] + strconv.Itoa(random.IntN(20_000))}
		wishes[i], content = w, fmt.Appendf(content, "%d,%s\n", int(w.at), w.object)
	}
	slices.SortStableFunc(wishes, func(a, b wish) int { return cmp.Compare(a.at, b.at) })
	return tracedSpec(write(t, string(content)), Class{Nodes: nodeSet{0, 1}}), wishes
}

func TestLongTraceGoesThroughANamelessFile(t *testing.T) {
	spec, want := longTrace(t)
	scratch := t.TempDir()
	t.Setenv("TMPDIR", scratch)
	w, first := open(t, spec, 1)
	second, err := w.Open(2)
	if left, _ := os.ReadDir(scratch); err != nil || w.classes[0].trace.rows.filed == 0 || len(left) > 0 {
		t.Fatalf("want a file without a name; got %v and %v", left, err)
	}
	for _, stream := range []Stream{first, second} {
		var got []wish
		ids := map[string]ObjectID{}
		for _, r := range drain(t, stream) {
			name := stream.Name(r.Object)
			if id, seen := ids[name]; seen && id != r.Object {
				t.Fatalf("%s has two ids", name)
			}
			got, ids[name] = append(got, wish{r.At, r.Node, name}), r.Object
		}
		if !slices.Equal(got, want) {
			t.Error("the requests are not the file's")
		}
	}

	t.Setenv("TMPDIR", filepath.Join(scratch, "absent"))
	if _, err := New(spec); !strings.Contains(fmt.Sprint(err), "set TMPDIR") {
		t.Errorf("without a directory: got %v", err)
	}
}

func TestSpecsShareOneReading(t *testing.T) {
	file, shared := write(t, "time,node,object\n0,u,A\n2,x,7\n"), &Recordings{}
	spec := func(c Class) Spec {
		s := tracedSpec(file, c)
		s.Recordings = shared
		return s
	}
	if got, _ := played(t, spec(Class{Nodes: nodeSet{1}})); got != "0/u/A/1000 2/v/7/1000" {
		t.Errorf("got %s", got)
	}
	if err := os.Remove(file.Path); err != nil {
		t.Fatal(err)
	}
	other := spec(Class{Nodes: nodeSet{3}, TimeScale: 2})
	other.Catalogs[0].Objects, other.Catalogs[0].Size = 0, 5
	if got, _ := played(t, other); got != "0/u/A/5 4/t/7/5" {
		t.Errorf("got %s", got)
	}
	if _, err := New(spec(Class{})); !strings.Contains(fmt.Sprint(err), `f.csv:3: unknown node "x"`) {
		t.Errorf("got %v", err)
	}
}

func TestGuessedColumnsFollowTheNodes(t *testing.T) {
	spec := tracedSpec(write(t, "0\tu\t5\n1\tu\t5\n"), Class{Nodes: nodeSet{1}})
	spec.Recordings = &Recordings{}
	for _, c := range [][2]string{{"u", "0/u/5/1000 1/u/5/1000"}, {"w", "0/v/u/5 1/v/u/5"}} {
		spec.Graph.Nodes[0].Name = c[0]
		if got, _ := played(t, spec); got != c[1] {
			t.Errorf("with a node %s: got %s", c[0], got)
		}
	}
}

func TestBinaryAndTextTracesShareObjects(t *testing.T) {
	le := binary.LittleEndian
	record := le.AppendUint64(le.AppendUint32(le.AppendUint64(le.AppendUint32(nil, 0), 1<<64-1), 7), 1)
	spec := tracedSpec(write(t, string(record)), Class{Nodes: nodeSet{0}})
	spec.Classes = append(spec.Classes, Class{Trace: write(t, "time,node,object,size\n1,v,18446744073709551615,8\n2,v,18446744073709551616,9")})
	got, notes := played(t, spec)
	if got != "0/u/18446744073709551615/7 1/v/18446744073709551615/7 2/v/18446744073709551616/9" || !strings.Contains(notes, "an earlier trace gives another: 1") {
		t.Errorf("got %s and notes %q", got, notes)
	}
}

func TestDigestsAreOfTheWholeFiles(t *testing.T) {
	var packed bytes.Buffer
	packer := gzip.NewWriter(&packed)
	fmt.Fprint(packer, strings.Repeat("0,u,A\n", 50_000))
	if err := packer.Close(); err != nil {
		t.Fatal(err)
	}
	const sources = "A,s\n"
	spec := tracedSpec(write(t, packed.String()), Class{})
	spec.Catalogs[0].Objects, spec.Catalogs[0].SourcesFile = 0, write(t, sources)
	w, _ := open(t, spec, 1)
	if w.TraceDigest(0) != sha256.Sum256(packed.Bytes()) || w.SourcesDigest(0) != sha256.Sum256([]byte(sources)) {
		t.Error("a digest is not the file's")
	}
}

func TestDictionaryTellsApartNamesWithOneHash(t *testing.T) {
	var d dictionary
	for round := range 2 {
		for i := range 100 {
			d.reserve(1)
			if got := d.add(name{number: uint64(i)}, 1<<32-1); got != int32(i) {
				t.Fatalf("round %d: name %d has entry %d", round, i, got)
			}
		}
	}
}
