package workload

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"os"

	"github.com/weir-ndn/weir/internal/unit"
)

// row is a request in a trace's own terms, which hold for any scenario.
type row struct {
	// at counts from the time of the first line.
	at unit.Seconds
	// who numbers the client. In a trace without clients, it is the request's place in the file, from 0.
	who int64
	// object is an entry of the trace's dictionary.
	object int32
}

// A row is packed as its object, its time unless that is the last row's, and the change in who as a varint.
const (
	hasTime    = 1 << 31
	longestRow = 4 + 8 + binary.MaxVarintLen64
)

// spoolMemory is how many bytes of rows are worth a file.
const spoolMemory = 1 << 20

// spool keeps rows to be read many times: in memory if they are few, and otherwise in a temporary file.
type spool struct {
	// file has the first filed bytes, and packed the rest. The file is closed when the spool is collected.
	file   *os.File
	filed  int64
	packed []byte
	last   row
}

func (s *spool) add(rows []row) error {
	packed, last := s.packed, s.last
	for _, r := range rows {
		if r.at == last.at {
			packed = binary.LittleEndian.AppendUint32(packed, uint32(r.object))
		} else {
			packed = binary.LittleEndian.AppendUint32(packed, uint32(r.object)|hasTime)
			packed = binary.LittleEndian.AppendUint64(packed, math.Float64bits(float64(r.at)))
		}
		packed, last = binary.AppendVarint(packed, r.who-last.who), r
	}
	if s.packed, s.last = packed, last; len(packed) > spoolMemory {
		return s.spill()
	}
	return nil
}

func (s *spool) spill() (err error) {
	if s.file == nil {
		s.file, err = namelessFile()
	}
	if err == nil {
		_, err = s.file.Write(s.packed)
	}
	if err != nil {
		return fmt.Errorf("a long trace needs a temporary file of about 5 to 15 B a request; make room, or set TMPDIR to another directory (%w)", err)
	}
	s.filed, s.packed = s.filed+int64(len(s.packed)), s.packed[:0]
	return nil
}

// namelessFile leaves nothing behind, however the process ends.
func namelessFile() (*os.File, error) {
	file, err := os.CreateTemp("", "weir-trace")
	if err == nil {
		_ = os.Remove(file.Name()) // Where an open file must keep its name, it still serves.
	}
	return file, err
}

// spoolReader reads a finished spool. Several may do so at once.
type spoolReader struct {
	source io.Reader
	buffer [64 << 10]byte
	// buffer[from:to] is still to be unpacked.
	from, to int
	last     row
}

func (s *spool) open() *spoolReader {
	return &spoolReader{source: io.MultiReader(io.NewSectionReader(s.file, 0, s.filed), bytes.NewReader(s.packed))}
}

// read fills rows. The spool must have that many left, and they must fit in the buffer.
func (r *spoolReader) read(rows []row) error {
	if r.to-r.from < len(rows)*longestRow {
		kept := copy(r.buffer[:], r.buffer[r.from:r.to])
		got, err := io.ReadFull(r.source, r.buffer[kept:])
		if err != nil && err != io.EOF && err != io.ErrUnexpectedEOF {
			return fmt.Errorf("the trace's temporary file cannot be read: %w", err)
		}
		r.from, r.to = 0, kept+got
	}
	from, next := r.from, r.last
	for i := range rows {
		head := binary.LittleEndian.Uint32(r.buffer[from:])
		if from += 4; head&hasTime != 0 {
			next.at = unit.Seconds(math.Float64frombits(binary.LittleEndian.Uint64(r.buffer[from:])))
			from += 8
		}
		change, length := binary.Varint(r.buffer[from:])
		from += length
		next.object, next.who = int32(head&^hasTime), next.who+change
		rows[i] = next
	}
	r.from, r.last = from, next
	return nil
}
