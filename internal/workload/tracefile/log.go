package tracefile

import (
	"cmp"
	"io"
	"strings"

	"github.com/weir-ndn/weir/internal/text"
)

// entry is a line of a web server's or proxy's log.
type entry struct {
	Record
	method, status string
}

// log reads a web log whose fields are fixed.
type log struct {
	*text.Lines
	parse func(line string) (entry, bool)
	sieve sieve
}

func openLog(file text.File, format Format, parse func(string) (entry, bool)) (Reader, error) {
	lines, err := file.Lines(text.AnySize)
	if err != nil {
		return nil, err
	}
	return &log{lines, parse, sieve{format: format, web: true}}, nil
}

func (l *log) Layout() Layout { return Layout{Format: l.sieve.format, Timed: true, Tick: 1, Web: true} }

func (l *log) Read(r *Record) error {
	for l.Next() {
		line := strings.TrimSpace(l.Text())
		if isEmptyOrComment(line) {
			continue
		}
		switch e, ok := l.parse(line); {
		case !ok, e.Object == "" && isRead(e.method) && e.status == statusOK:
			l.sieve.skipUnreadable(l.Number())
		case l.sieve.keeps(e.method, e.status):
			e.Line, e.Size = l.Number(), cmp.Or(e.Size, Empty)
			*r = e.Record
			return nil
		}
	}
	note, err := l.sieve.end(l.File)
	if note != "" {
		l.Notef(0, "%s", note)
	}
	return cmp.Or(l.Err(), err, io.EOF)
}
