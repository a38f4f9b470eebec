package tracefile

import (
	"fmt"
	"strings"

	"github.com/weir-ndn/weir/internal/text"
)

// sieve keeps the lines that a cache could have answered with a whole object, and counts the others.
type sieve struct {
	format Format
	// web is set where a read is a GET.
	web bool

	lines, unreadable, otherOp, otherStatus int
	firstUnreadable                         int
	firstOtherOp                            string
}

func (s *sieve) skipUnreadable(line int) {
	s.lines++
	if s.unreadable++; s.unreadable == 1 {
		s.firstUnreadable = line
	}
}

// keeps is true of a read with the status 200.
func (s *sieve) keeps(op, status string) bool {
	s.lines++
	switch {
	case !isRead(op):
		if s.otherOp++; s.otherOp == 1 {
			s.firstOtherOp = op
		}
	case status != statusOK:
		s.otherStatus++
	default:
		return true
	}
	return false
}

const (
	opRead   = "GET"
	statusOK = "200"
)

// end gives a note on the lines that were left out, or else refuses the file for them.
func (s *sieve) end(file text.File) (note string, err error) {
	switch left := s.unreadable + s.otherOp + s.otherStatus; {
	case left == 0:
		return "", nil
	case 2*s.unreadable > s.lines:
		return "", file.Errorf(s.firstUnreadable, "%d of %d lines, from this one on, are not in the format %s; give each format a file of its own, and check `format`",
			s.unreadable, s.lines, s.format)
	case left == s.lines && s.web:
		return "", file.Errorf(0, "no line is a GET with status 200, so there are no requests: %s", s.reasons())
	case left == s.lines:
		return "", file.Errorf(0, "all lines were left out, so there are no requests: %s", s.reasons())
	default:
		return fmt.Sprintf("%d of %d lines were left out: %s", left, s.lines, s.reasons()), nil
	}
}

func (s *sieve) reasons() string {
	var reasons []string
	add := func(count int, reason string) {
		if count > 0 {
			reasons = append(reasons, fmt.Sprint(count, " ", reason))
		}
	}
	if s.web {
		add(s.otherOp, "not GET")
		add(s.otherStatus, "with a status other than 200")
	} else {
		add(s.otherOp, fmt.Sprintf("not reads, such as %.30q (`columns: {op: none}` keeps them)", s.firstOtherOp))
		add(s.otherStatus, "with a status other than 200 (`columns: {status: none}` keeps them)")
	}
	add(s.unreadable, fmt.Sprintf("not readable as %s, first on line %d", s.format, s.firstUnreadable))
	return strings.Join(reasons, ", ")
}
