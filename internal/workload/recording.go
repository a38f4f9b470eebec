package workload

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/weir-ndn/weir/internal/text"
	"github.com/weir-ndn/weir/internal/unit"
	"github.com/weir-ndn/weir/internal/workload/tracefile"
)

// recording is a trace as parsed. It does not depend on catalogues, nodes or pace, so the points of a sweep share it.
type recording struct {
	digest Digest
	layout tracefile.Layout
	// base is the first line's time. From it, the requests span earliest to latest.
	base             tracefile.Stamp
	earliest, latest unit.Seconds
	objects          dictionary
	// clients are in order of appearance. A trace without any has one without a name.
	clients []client
	// rows are in order of time.
	rows spool

	requests int64
	// notes say how the file was read.
	notes []string
	// allTicks is nil until a class needs it.
	allTicks *ticks
	// wasNode has the names by which the columns of a table without a header were guessed.
	wasNode map[string]bool
}

type client struct {
	name      string
	firstLine int
}

// Recordings spares the Specs that share it from parsing a trace again. The zero value is ready.
type Recordings struct{ byFile map[string][]*recording }

// of returns a class's trace as parsed. vet may refuse a client, so that a long trace fails early.
func (all *Recordings) of(c Class, isNode func(string) bool, vet func(client) error) (*recording, error) {
	key := fmt.Sprintf("%#v %#v", c.Trace, c.Options)
	for _, r := range all.byFile[key] {
		if r.holdsFor(isNode) {
			return r, nil
		}
	}
	r, err := record(c.Trace, c.Options, isNode, vet)
	if err != nil {
		return nil, err
	}
	if all.byFile == nil {
		all.byFile = map[string][]*recording{}
	}
	all.byFile[key] = append(all.byFile[key], r)
	return r, nil
}

func (r *recording) holdsFor(isNode func(string) bool) bool {
	for name, was := range r.wasNode {
		if isNode(name) != was {
			return false
		}
	}
	return true
}

// batchSize is how many requests are handled together, so that their waits for memory overlap.
const batchSize = 256

// recorder is what it takes to make a recording.
type recorder struct {
	*recording
	file          text.File
	vet           func(client) error
	clientNumbers map[string]int64
	order         sorter

	late, resized int64
	firstResized  string
}

func record(file text.File, o tracefile.Options, isNode func(string) bool, vet func(client) error) (*recording, error) {
	if info, err := os.Stat(file.Path); err == nil && !info.Mode().IsRegular() {
		return nil, file.Errorf(0, "the start of a trace is read more than once, so it must be a plain file")
	}
	r := recorder{recording: &recording{wasNode: map[string]bool{}}, file: file, vet: vet, clientNumbers: map[string]int64{}}
	content := sha256.New()
	records, err := tracefile.Open(file.Hashed(content), o, func(name string) bool {
		r.wasNode[name] = isNode(name)
		return r.wasNode[name]
	})
	if err != nil {
		return nil, err
	}
	defer records.Close()
	r.layout = records.Layout()
	if err := r.readAll(records); err != nil {
		return nil, err
	}
	if r.requests == 0 {
		return nil, file.Errorf(0, "the trace has no requests; write a header time,node,object and then a request a row")
	}
	r.digest, r.layout, r.notes = Digest(content.Sum(nil)), records.Layout(), records.Notes()
	r.addNotes()
	return r.recording, r.order.keepOnly(0, &r.rows)
}

// suspectBurst is how many requests a trace must have before one time for all of them is worth a warning.
const suspectBurst = 10

func (r *recorder) addNotes() {
	note := noter(r.file, &r.notes)
	note(r.late > 0, "requests that were out of order and were sorted by time: %d", r.late)
	note(r.resized > 0, "objects keep their first size; requests that give another: %d, such as %s", r.resized, r.firstResized)
	note(r.layout.Timed && r.requests >= suspectBurst && r.latest == r.earliest,
		"all %d requests have the same time; check the column of times, which a spreadsheet may have rounded", r.requests)
}

// noter returns a function that adds a note about a file, if it applies.
func noter(file text.File, notes *[]string) func(applies bool, format string, args ...any) {
	return func(applies bool, format string, args ...any) {
		if applies {
			*notes = append(*notes, file.Errorf(0, format, args...).Error())
		}
	}
}

func (r *recorder) readAll(records tracefile.Reader) error {
	batch := make([]tracefile.Record, batchSize)
	for {
		count, stop := tracefile.ReadBatch(records, batch)
		if err := r.addBatch(batch[:count]); err != nil {
			return err
		}
		if errors.Is(stop, io.EOF) {
			return nil
		} else if stop != nil {
			return stop
		}
	}
}

func (r *recorder) addBatch(batch []tracefile.Record) error {
	var names [batchSize]name
	var hashes [batchSize]uint32
	for i := range batch {
		if names[i].number = batch[i].Number; batch[i].Object != "" {
			names[i] = parseName(batch[i].Object)
		}
		hashes[i] = names[i].hash()
	}
	r.objects.reserve(len(batch))
	r.objects.expect(hashes[:len(batch)])
	for i := range batch {
		if err := r.add(&batch[i], r.objects.add(names[i], hashes[i])); err != nil {
			return r.file.Errorf(batch[i].Line, "%w", err)
		}
	}
	return r.order.release(&r.rows)
}

func (r *recorder) add(request *tracefile.Record, object int32) (err error) {
	next := row{who: r.requests, object: object}
	if r.layout.Timed {
		if next.at, err = r.addTime(request.Time); err != nil {
			return err
		}
	}
	if request.Client != "" {
		next.who, err = r.addClient(request)
	} else if r.requests == 0 {
		_, err = r.addClient(request)
	}
	switch {
	case err != nil:
		return err
	case object >= MaxObjects:
		return errTooManyObjects
	case !r.order.push(next):
		return fmt.Errorf("this request is earlier than more than %d of those above it; sort the trace by time", MaxDisorder)
	}
	if known := &r.objects.entries[object]; known.size <= 0 {
		known.size = tracefile.FirstSize(known.size, request.Size)
	} else if request.Size != known.size && request.Size > 0 {
		if r.resized++; r.resized == 1 {
			r.firstResized = fmt.Sprintf("%q on line %d", known.name, request.Line)
		}
	}
	r.requests++
	return nil
}

func (r *recorder) addTime(stamp tracefile.Stamp) (unit.Seconds, error) {
	if r.requests == 0 {
		r.base = stamp
	}
	at := stamp.Since(r.base)
	if at < r.latest {
		r.late++
		r.earliest = min(r.earliest, at)
	} else {
		r.latest = at
	}
	if r.latest-r.earliest > unit.MaxSeconds {
		return 0, fmt.Errorf("the times span more than the limit of %g s; if they are not seconds, say what they count, like `time_unit: us`", float64(unit.MaxSeconds))
	}
	return at, nil
}

func (r *recorder) addClient(request *tracefile.Record) (int64, error) {
	number, known := r.clientNumbers[request.Client]
	if known {
		return number, nil
	}
	c := client{strings.Clone(request.Client), request.Line}
	number = int64(len(r.clients))
	r.clientNumbers[c.name], r.clients = number, append(r.clients, c)
	return number, r.vet(c)
}
