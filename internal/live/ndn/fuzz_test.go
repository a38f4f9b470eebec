package ndn

import (
	"bytes"
	"slices"
	"testing"
	"time"
)

// FuzzDecode reads its input as a stream of frames, as a URI and as control messages.
func FuzzDecode(f *testing.F) {
	for _, seed := range []string{
		fullInterest, withParams, signedAsk, digestData, hmacData, nack, "2f612f7365673d31", "650c 6601c8 6807 0700 6901016a00",
		"6416 5108 0000000000000008 520100 530102 5004 05050703  6415 5108 0000000000000009 520101 530102 5003 080161",
	} {
		f.Add(unhex(seed))
	}
	f.Fuzz(func(t *testing.T, input []byte) {
		_ = new(ControlParameters).Parse(input)
		_ = new(ControlResponse).Parse(input)
		if name, err := ParseName(string(input)); err == nil {
			checkName(t, name)
		}
		r := Reassembler{MaxPacket: 100}
		for stream := bytes.Clone(input); len(stream) > 0; {
			size, err := FrameSize(stream)
			if err != nil || size == 0 || size > int64(len(stream)) {
				size = int64(len(stream))
			}
			var frame Frame
			if err = frame.Parse(stream[:size]); err == nil && frame.Count > 1 {
				frame.Header, frame.Payload, err = r.Add(&frame, time.Time{})
			}
			if p := new(Packet); err == nil && p.Parse(frame.Header, frame.Payload) == nil {
				checkPacket(t, p, frame.Payload)
			}
			stream = stream[size:]
		}
	})
}

func checkName(t *testing.T, name Name) {
	if again, err := ParseName(name.String()); err != nil || !again.Equal(name) || name.check() != nil {
		t.Fatalf("%x is written %s, which reads back as %x, %v", []byte(name), name, []byte(again), err)
	}
}

// checkPacket requires that a packet is the same to the next hop, after the edits that a forwarder makes.
func checkPacket(t *testing.T, p *Packet, wire []byte) {
	in := &p.Interest
	checkName(t, slices.Concat(in.Name, p.Data.Name))
	if p.Kind != KindData {
		in.SetHopLimit(3)
		wire = in.WithNonce(7)
	}
	next, err := parse((&Frame{Header: p.Header, Payload: wire}).Append(nil))
	out := &next.Interest
	if err != nil || next.Kind != p.Kind || next.Nack != p.Nack || next.Trip != p.Trip || next.Detour != p.Detour || !bytes.Equal(next.PitToken, p.PitToken) ||
		!bytes.Equal(next.Data.Wire, p.Data.Wire) || next.Data.Verify(Key{}) != p.Data.Verify(Key{}) ||
		!out.Name.Equal(in.Name) || out.HopLimit != in.HopLimit || out.Lifetime != in.Lifetime || out.Verify(Key{}) != in.Verify(Key{}) ||
		p.Kind != KindData && out.Nonce != 7 {
		t.Fatalf("%+v\nbecame %+v, %v", p, next, err)
	}
}
