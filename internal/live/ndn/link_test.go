package ndn

import (
	"bytes"
	"math"
	"math/rand/v2"
	"reflect"
	"testing"
	"time"
)

const (
	shortInterest = "0505 0703080161"
	nack          = "6416 6202abcd fd032005 fd03210196 5007" + shortInterest
	fragment      = "6414 5108 0000000000000009 520101 530102 5002 c0c1"
)

func TestFrames(t *testing.T) {
	in := unhex(shortInterest)
	for wire, frame := range map[string]Frame{
		shortInterest: {Count: 1, Payload: in},
		"6400":        {Count: 1},
		nack:          {Header: Header{PitToken: []byte{0xab, 0xcd}, Nack: NackNoRoute}, Count: 1, Payload: in},
		fragment:      {Sequence: 9, Index: 1, Count: 2, Payload: []byte{0xc0, 0xc1}},

		"640d fd032000 5007" + shortInterest: {Header: Header{Nack: NackUnspecified}, Count: 1, Payload: in},
		"641b fd03400101 fd03ac09 00000000000003e8 02 5007" + shortInterest: {
			Header: Header{CongestionMark: 1, HasTrip: true, Trip: Trip{QueueDelay: time.Microsecond, Hops: 2}}, Count: 1, Payload: in,
		},
		"6422 fd03ac09 0000000000000000 03 fd03b000 fd03b404 02070001 5007" + shortInterest: {
			Header: Header{HasTrip: true, Trip: Trip{Hops: 3, Cacheless: true, Answer: Answer{ByCache, 7, 0, 1}}}, Count: 1, Payload: in,
		},
		"642c fd03ac09 0000000000000000 00 fd03b808 3fc00000 0002 0003 fd03bc06 00000105 0004 5007" + shortInterest: {
			Header: Header{HasTrip: true, Trip: Trip{Tag: 0x3fc00000_0002_0003}, Detour: Detour{261, 4}}, Count: 1, Payload: in,
		},
	} {
		same(t, frame.Append(nil), wire)
		var got Frame
		if err := got.Parse(unhex(wire)); err != nil || !reflect.DeepEqual(got, frame) {
			t.Errorf("%s: %+v, %v", wire, got, err)
		}
	}
}

// fullHeader has every field at its longest.
var fullHeader = Header{
	PitToken: bytes.Repeat([]byte{7}, 32), Nack: NackCongestion, CongestionMark: math.MaxUint64, Detour: Detour{1, 1},
	HasTrip: true, Trip: Trip{Cacheless: true, Answer: Answer{By: ByCache}, Tag: 1},
}

func TestEveryFieldFitsTheRoomThatPeersAllow(t *testing.T) {
	frame := Frame{Header: fullHeader, Payload: make([]byte, MaxPacket)}
	if size := len(frame.Append(nil)); size > MaxPacket+MaxHeader {
		t.Errorf("the frame has %d bytes", size)
	}
}

func TestFrameSize(t *testing.T) {
	for stream, want := range map[string]int64{"": 0, "06": 0, "06fd01": 0, "0600ff": 2, "06fd0100": 260, "06feffffffff": 6 + math.MaxUint32} {
		if got, err := FrameSize(unhex(stream)); got != want || err != nil {
			t.Errorf("%s: %d, %v", stream, got, err)
		}
	}
}

func TestFragmentsJoinInAnyOrder(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	header := fullHeader
	for range 200 {
		mtu, packet := 300+random.IntN(1200), make([]byte, 1500+random.IntN(7300))
		for i := range packet {
			packet[i] = byte(random.Uint32())
		}
		var wires [][]byte
		for frame := range Fragments(header, packet, mtu, math.MaxUint64-1) {
			wires = append(wires, frame.Append(nil))
		}
		random.Shuffle(len(wires), func(i, j int) { wires[i], wires[j] = wires[j], wires[i] })
		r := Reassembler{MaxPacket: MaxPacket}
		for i, wire := range append([][]byte{bytes.Clone(wires[0])}, wires...) {
			var frame Frame
			if err := frame.Parse(wire); err != nil || len(wire) > mtu {
				t.Fatalf("%d bytes for an MTU of %d, %v", len(wire), mtu, err)
			}
			gotHeader, got, err := r.Add(&frame, time.Time{})
			clear(wire)
			if last := i == len(wires); err != nil || last != (got != nil) || last && (!bytes.Equal(got, packet) || !reflect.DeepEqual(gotHeader, header)) {
				t.Fatalf("after %d of %d: %d bytes, %v", i, len(wires), len(got), err)
			}
		}
	}
}

func TestReassemblyIsBounded(t *testing.T) {
	r, now := Reassembler{MaxPacket: 10}, time.Time{}
	add := func(first, index, count uint64, size int) (bool, error) {
		_, packet, err := r.Add(&Frame{Sequence: first + index, Index: index, Count: count, Payload: make([]byte, size)}, now)
		return packet != nil, err
	}
	for first := uint64(0); first < 1000; first += 10 {
		_, _ = add(first, 0, 2, 5)
	}
	if whole, _ := add(0, 1, 2, 5); whole || len(r.partial) != maxPartial {
		t.Errorf("%d unfinished packets are held", len(r.partial))
	}
	if whole, _ := add(990, 1, 2, 5); !whole {
		t.Error("the newest was dropped")
	}
	for why, bad := range map[string][4]uint64{"too large": {980, 1, 2, 6}, "another count": {970, 2, 3, 1}, "a huge count": {5, 0, 1 << 40, 1}} {
		if _, err := add(bad[0], bad[1], bad[2], int(bad[3])); err == nil {
			t.Errorf("%s: accepted", why)
		}
	}
	now = now.Add(time.Second)
	if whole, _ := add(960, 1, 2, 5); whole {
		t.Error("an old fragment was kept")
	}
}
