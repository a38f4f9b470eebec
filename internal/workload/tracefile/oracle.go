package tracefile

import (
	"cmp"
	"encoding/binary"
	"errors"
	"io"
	"math"
	"slices"

	"github.com/weir-ndn/weir/internal/text"
	"github.com/weir-ndn/weir/internal/unit"
)

// oracleRecord is a record of libCacheSim's oracleGeneral: a 32-bit time, a 64-bit id, a 32-bit size and the
// 64-bit position of the object's next request, all little-endian. The file has no header.
type oracleRecord [oracleSize]byte

const oracleSize = 24

// plausible goes by the position, which is -1 or the largest number where there is no next request.
// Text in any encoding reads as a position of 2³⁷ or more, and a failed copy leaves zeros.
func (r *oracleRecord) plausible() bool {
	next := int64(binary.LittleEndian.Uint64(r[16:]))
	return (next >= -2 && next < 1<<37 || next == math.MaxInt64) && (next != 0 || *r != oracleRecord{})
}

func startsLikeOracle(file text.File) (bool, error) {
	content, err := file.Open()
	if err != nil {
		return false, err
	}
	defer content.Close()
	head, _ := content.Peek(8 * oracleSize) // Open has read further.
	for record := range slices.Chunk(head[:len(head)-len(head)%oracleSize], oracleSize) {
		if !(*oracleRecord)(record).plausible() {
			return false, nil
		}
	}
	return len(head) >= oracleSize, nil
}

type oracle struct {
	file      text.File
	content   *text.Bytes
	perSecond float64
	// ahead holds whole records that are in the buffer of content.
	ahead []byte
	count int
}

func openOracle(file text.File, tick unit.Seconds) (Reader, error) {
	content, err := file.Open()
	if err != nil {
		return nil, err
	}
	return &oracle{file: file, content: content, perSecond: ticksPerSecond(tick)}, nil
}

func (o *oracle) Read(r *Record) error {
	if len(o.ahead) == 0 {
		if err := o.readAhead(); err != nil {
			return err
		}
	}
	record := (*oracleRecord)(o.ahead)
	o.ahead = o.ahead[oracleSize:]
	if o.count++; !record.plausible() {
		return o.file.Errorf(0, "record %d is not one of %s; the file is damaged, or in another format", o.count, OracleGeneral)
	}
	r.Line, r.Client, r.Object = o.count, "", ""
	r.Time = Stamp{whole: int64(binary.LittleEndian.Uint32(record[0:])), perSecond: o.perSecond}
	r.Number = binary.LittleEndian.Uint64(record[4:])
	r.Size = cmp.Or(unit.Bytes(binary.LittleEndian.Uint32(record[12:])), Empty)
	return nil
}

func (o *oracle) readAhead() error {
	switch next, err := o.content.Peek(oracleSize); {
	case errors.Is(err, io.EOF) && len(next) == 0:
		return io.EOF
	case errors.Is(err, io.EOF):
		return o.file.Errorf(0, "the file is cut short: record %d has %d of the %d bytes of %s", o.count+1, len(next), oracleSize, OracleGeneral)
	case err != nil:
		return o.file.Unreadable(err)
	}
	// Neither call reads, so neither fails, and the bytes stay in place until the next Peek.
	o.ahead, _ = o.content.Peek(o.content.Buffered() / oracleSize * oracleSize)
	_, _ = o.content.Discard(len(o.ahead))
	return nil
}

func (o *oracle) Layout() Layout {
	return Layout{Format: OracleGeneral, Timed: true, Tick: unit.Seconds(1 / o.perSecond)}
}

func (o *oracle) Notes() []string { return nil }
func (o *oracle) Close()          { o.content.Close() }
