package tracefile

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"github.com/weir-ndn/weir/internal/text"
	"github.com/weir-ndn/weir/internal/unit"
)

// Empty is the Size of a request that gives 0 B. That is often a miss or a reply cut off, and not the object's size.
const Empty unit.Bytes = -1

// FirstSize is an object's size after one more request: the first above 0, or else Empty if any gave that.
func FirstSize(known, given unit.Bytes) unit.Bytes {
	if known > 0 || given == 0 {
		return known
	}
	return given
}

// sizes reads a table's column of sizes.
type sizes struct {
	rows rows
	// unit is the header's, or empty.
	unit    string
	rounded int64
}

func isNoSize(cell string) bool {
	switch strings.ToLower(cell) {
	case "", "-", "-1", "na", "n/a", "nan", "null", "none":
		return true
	}
	return false
}

func (s *sizes) parse(cell string) (unit.Bytes, error) {
	if isNoSize(cell) {
		return 0, nil
	}
	if size, ok := parseByteCount(cell); ok && s.unit == "" {
		return cmp.Or(size, Empty), nil
	}
	written := cell
	cell = text.WithUnit(text.WithUnit(cell, s.unit), "B")
	inBytes := strings.HasSuffix(cell, " B")
	if inBytes && (text.MayBeGrouped(cell) || len(strings.Fields(cell)) > 2 && strings.Trim(written, "0123456789., \u202f") == "") {
		return 0, fmt.Errorf("the size %q seems to have a mark between thousands; write the number without it", written)
	}
	cell, err := s.rows.Decimal(cell)
	if err != nil {
		return 0, err
	}
	size, err := unit.ParseBytes(cell)
	if err != nil {
		return 0, fmt.Errorf("the size %w", err)
	}
	if exact, _ := unit.ParseNumber(strings.TrimSuffix(cell, " B")); inBytes && exact != float64(size) {
		s.rounded++
	}
	return cmp.Or(size, Empty), nil
}

// parseByteCount reads plain digits, up to a size that sums cannot overflow with.
func parseByteCount(digits string) (unit.Bytes, bool) {
	size, err := strconv.ParseUint(digits, 10, 59)
	return unit.Bytes(size), err == nil
}
