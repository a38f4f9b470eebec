package tracefile

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"unicode"

	"github.com/weir-ndn/weir/internal/text"
)

// maxRepeats is how many requests one row may stand for.
const maxRepeats = 1_000_000

// table turns the rows of a sheet into requests, by the roles of its columns.
type table struct {
	sheet
	roles casting
	clock *clock
	sizes sizes
	sieve sieve

	// bare is set if little but its width says that this is a list of ids, and numbered if those are numbers.
	bare, numbered bool
	// headed is set if the first row is a heading of unknown name, and requestLines if objects are written like GET /a HTTP/1.1.
	headed, requestLines bool

	// last is the latest record, which is still to be given repeats times.
	last             Record
	repeats          int
	headers, markers int64
}

func openTable(s sheet, o Options, isNode func(string) bool) (_ Reader, err error) {
	t := &table{sheet: s, roles: cast(s.header, s.sample, o.Columns)}
	if err = t.settle(o, isNode); err != nil {
		t.Close()
		return nil, t.file.Errorf(t.headerLine, "%w", err)
	}
	t.noteReading(o)
	return t, nil
}

func (t *table) settle(o Options, isNode func(string) bool) (err error) {
	c := &t.roles.columns
	if t.width == 0 || t.header == nil && len(o.Columns) == 0 {
		*c, err = guessColumns(t.sheet, o.Format, isNode)
	} else {
		err = t.roles.check(t.width)
	}
	if err != nil {
		return err
	}
	if c[asTime] < 0 && o.Columns[asTime.String()] == "" {
		c[asTime], c[asDate] = c[asDate], -1
	}
	if t.clock, err = newClock(t.sheet, t.roles, o); err != nil {
		return err
	}
	if ops := cellsIn(t.sample, c[asOp]); len(ops) > 0 && !slices.ContainsFunc(ops, isOperation) {
		return fmt.Errorf("the operation %.30q is not known; write reads as GET, read or R, or remove op from `columns`", ops[0])
	}
	objects := cellsIn(t.sample, c[asObject])
	t.requestLines = t.roles.spelling[asObject] != "" && t.width > 1 && len(objects) > 0 && mostly(objects, requestLine.MatchString)
	t.bare = t.width == 1 && t.format != IDPerLine && t.format != JSONLines && len(o.Columns) == 0 && (t.header == nil || !t.roles.isSure(asObject))
	t.numbered = t.width == 1 && mostly(objects, func(id string) bool { return isMarker(id) || isNumber(id) })
	t.headed = t.header == nil && c[asTime] < 0 && o.Format != IDPerLine && startsWithHeading(objects)
	t.sizes = sizes{rows: t.rows, unit: t.roles.unit(asSize)}
	t.sieve = sieve{format: t.format, web: t.format == W3C || t.format == JSONLines && c[asStatus] >= 0}
	return nil
}

func (t *table) Read(r *Record) error {
	for t.repeats == 0 {
		row, line, err := t.next()
		if err == nil {
			err = t.take(row, line)
		} else if _, ofLine := errors.AsType[malformed](err); !ofLine {
			return t.end(err)
		}
		if err == nil {
			continue
		}
		switch _, ofLine := errors.AsType[malformed](err); {
		case ofLine && t.sieve.web:
			t.sieve.skipUnreadable(line)
		case t.header == nil && t.sieve.lines <= 1 && t.width > 1:
			return t.file.Errorf(line, "%w (if this row is a header, say what its names mean, like `columns: {time: NAME, object: NAME}`)", err)
		default:
			return t.file.Errorf(line, "%w", err)
		}
	}
	*r = t.last
	t.repeats--
	return nil
}

// take sets last and repeats from a row, unless that is no request.
func (t *table) take(row []string, line int) (err error) {
	c := &t.roles.columns
	object, op, status := row[c[asObject]], opRead, statusOK
	if t.requestLines {
		method, rest := word(object)
		if object, _ = word(rest); t.roles.given[asOp.String()] == "" {
			op = method
		}
	}
	if c[asOp] >= 0 {
		op = row[c[asOp]]
	}
	if c[asStatus] >= 0 {
		status = strings.TrimSuffix(strings.TrimSuffix(row[c[asStatus]], ".0"), ",0")
	}
	switch {
	case t.headed:
		t.headed, t.header = false, slices.Clone(row)
		t.Notef(line, "%.60q is unlike the ids below it, so it was read as a header; if it is a request, give `format: id-per-line`", object)
	case slices.Equal(row, t.header):
		t.headers++
	case t.numbered && isMarker(object):
		t.markers++
	case t.separator == text.Blanks && row[t.width-1] == "":
		return fmt.Errorf("the row has fewer than %d cells, and blanks do not show which is missing", t.width)
	case object == "" && !t.requestLines, object == "" && isRead(op), object == "-" && t.sieve.web:
		return malformed("the row has no object; remove a row of totals, and write units in the header, like time (ms)")
	case t.bare && strings.ContainsFunc(object, mayPartCells):
		return errors.New("this is neither a list of ids nor a table nor a known log; remove any title, or put a header such as time,node,object above the rows, " +
			"or give `format: id-per-line` if ids hold spaces, commas or bars")
	case t.sieve.keeps(op, status):
		if t.last, err = t.record(row, object); err == nil {
			t.last.Line = line
			t.repeats, err = t.count(row)
		}
	}
	return err
}

func mayPartCells(r rune) bool {
	return r == ',' || r == ';' || r == bar || r == '，' || unicode.IsSpace(r) || unicode.IsControl(r)
}

func cellAt(row []string, column int) string {
	if column < 0 {
		return ""
	}
	return row[column]
}

func (t *table) record(row []string, object string) (r Record, err error) {
	c := &t.roles.columns
	r = Record{Client: cellAt(row, c[asNode]), Object: object}
	if query := cellAt(row, c[asQuery]); hasValue(query) && !strings.Contains(object, "?") {
		r.Object += "?" + strings.TrimPrefix(query, "?")
	}
	if host := cellAt(row, c[asHost]); hasValue(host) && !strings.Contains(object, "://") {
		r.Object = host + r.Object
	}
	if r.Client == "" && c[asNode] >= 0 {
		if t.roles.isSure(asNode) {
			return r, errors.New("the row has no node")
		}
		r.Client = "-" // as a log writes a user who is not known
	}
	if c[asTime] >= 0 {
		if r.Time, err = t.clock.parse(cellAt(row, c[asDate]), row[c[asTime]]); err != nil {
			return r, err
		}
	}
	size := cellAt(row, c[asSize])
	if size == "-" && t.sieve.web {
		size = "0"
	}
	r.Size, err = t.sizes.parse(size)
	return r, err
}

func (t *table) count(row []string) (int, error) {
	if t.roles.columns[asCount] < 0 {
		return 1, nil
	}
	cell := cmp.Or(row[t.roles.columns[asCount]], "1")
	count := valueOf(cell)
	if !isNumber(cell) || text.MayBeGrouped(cell) || count != math.Trunc(count) || count < 0 || count > maxRepeats {
		return 0, fmt.Errorf("the count %.30q is not a whole number from 0 to %d; if it does not repeat the request, give `columns: {count: none}`", cell, maxRepeats)
	}
	return int(count), nil
}

// startsWithCount is for a list of ids that has been read to its end. In a very short one, that could well be chance.
func (t *table) startsWithCount() bool {
	const fewest = 5
	below := t.sieve.lines - 1
	return t.width == 1 && t.header == nil && below >= fewest && t.sample[0][0] == fmt.Sprint(below)
}

// end says what only the whole file shows, unless reading has failed.
func (t *table) end(stop error) error {
	if !errors.Is(stop, io.EOF) {
		return stop
	}
	if err := t.clock.end(); err != nil {
		return t.file.Errorf(0, "%w", err)
	}
	left, err := t.sieve.end(t.file)
	note := func(when bool, format string, args ...any) {
		if when {
			t.Notef(0, format, args...)
		}
	}
	note(left != "", "%s", left)
	note(t.startsWithCount(), "the first line is the number of those below it, and was read as a request; remove it if it is a count")
	note(t.headers > 0, "rows that repeat the header were left out: %d", t.headers)
	note(t.markers > 0, "lines with only a *, as LIRS traces have them, were left out: %d", t.markers)
	note(t.sizes.rounded > 0, "sizes that were rounded to whole bytes: %d; if they are not in bytes, put the unit in the header, like size (kB)", t.sizes.rounded)
	return cmp.Or(err, io.EOF)
}
