package tracefile

import (
	"fmt"
	"io"
	"strings"

	"github.com/weir-ndn/weir/internal/text"
)

// entry is a line of a web server's or proxy's log.
type entry struct {
	Record
	method, status string
}

// log reads the requests that a cache could have answered with a whole object: GET with status 200.
type log struct {
	*text.Lines
	format Format
	parse  func(line string) (entry, bool)

	// Of the lines with text, these many were left out for each reason.
	lines, unreadable, otherMethod, otherStatus int
	firstUnreadable                             int
}

func openLog(file text.File, format Format, parse func(string) (entry, bool)) (Reader, error) {
	lines, err := file.Lines(text.AnySize)
	if err != nil {
		return nil, err
	}
	return &log{Lines: lines, format: format, parse: parse}, nil
}

func (l *log) Timed() bool { return true }

func (l *log) Read(r *Record) error {
	for l.Next() {
		line := strings.TrimSpace(l.Text())
		if isEmptyOrComment(line) {
			continue
		}
		l.lines++
		switch e, ok := l.parse(line); {
		case !ok, e.Object == "" && strings.EqualFold(e.method, "GET") && e.status == "200":
			if l.unreadable++; l.unreadable == 1 {
				l.firstUnreadable = l.Number()
			}
		case !strings.EqualFold(e.method, "GET"):
			l.otherMethod++
		case e.status != "200":
			l.otherStatus++
		default:
			e.Line, e.Size = l.Number(), max(e.Size, 1)
			*r = e.Record
			return nil
		}
	}
	return l.end()
}

func (l *log) end() error {
	switch left := l.unreadable + l.otherMethod + l.otherStatus; {
	case l.Err() != nil:
		return l.Err()
	case 2*l.unreadable > l.lines:
		return l.Errorf(l.firstUnreadable, "%d of %d lines, from this one on, are not in the format %s; give each format a file of its own, and check `format`",
			l.unreadable, l.lines, l.format)
	case left > 0 && left == l.lines:
		return l.Errorf(0, "no line is a GET with status 200, so there are no requests: %s", l.reasons())
	case left > 0:
		l.Notef(0, "%d of %d lines were left out: %s", left, l.lines, l.reasons())
	}
	return io.EOF
}

func (l *log) reasons() string {
	var reasons []string
	add := func(count int, reason string) {
		if count > 0 {
			reasons = append(reasons, fmt.Sprint(count, " ", reason))
		}
	}
	add(l.otherMethod, "not GET")
	add(l.otherStatus, "with a status other than 200")
	add(l.unreadable, fmt.Sprintf("not readable as %s, first on line %d", l.format, l.firstUnreadable))
	return strings.Join(reasons, ", ")
}
