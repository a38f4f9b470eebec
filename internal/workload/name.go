package workload

import (
	"hash/maphash"
	"strconv"
)

// name is what a catalogue calls an object. Names are text, but one that spells a number in the usual way is kept
// as that number, with no text: it is quicker to compare and takes no memory of its own. 007 and +7 are not 7.
type name struct {
	text   string
	number uint64
}

func parseName(text string) name {
	if text == "0" || text != "" && text[0] >= '1' && text[0] <= '9' {
		if number, ok := parseDigits(text); ok {
			return name{number: number}
		}
	}
	return name{text: text}
}

// parseDigits looks before it parses, since strconv allocates its errors.
func parseDigits(text string) (uint64, bool) {
	for i := range len(text) {
		if text[i] < '0' || text[i] > '9' {
			return 0, false
		}
	}
	number, err := strconv.ParseUint(text, 10, 64)
	return number, err == nil
}

func (n name) String() string {
	if n.text != "" {
		return n.text
	}
	return strconv.FormatUint(n.number, 10)
}

var nameSeed = maphash.MakeSeed()

func (n name) hash() uint32 {
	if n.text != "" {
		return uint32(maphash.String(nameSeed, n.text))
	}
	return uint32(mix(n.number))
}
