// Package tracefile reads the requests of a trace one at a time, as its file gives them. Each format has a reader.
// Order, nodes and objects are handled alike for all formats, by package workload.
package tracefile

import (
	"slices"
	"strings"

	"github.com/weir-ndn/weir/internal/text"
	"github.com/weir-ndn/weir/internal/unit"
)

// Format is a kind of trace file. The zero value stands for whichever the content shows.
type Format string

// The formats.
const (
	CSV           Format = "csv"
	IDPerLine     Format = "id-per-line"
	TimeIDSize    Format = "time-id-size"
	OracleGeneral Format = "oracleGeneral"
	CommonLog     Format = "common-log"
	CombinedLog   Format = "combined-log"
	SquidNative   Format = "squid-native"
)

// Formats lists every Format.
var Formats = []Format{CSV, IDPerLine, TimeIDSize, OracleGeneral, CommonLog, CombinedLog, SquidNative}

// Options settle what a file leaves open. Each may be left out.
type Options struct {
	Format Format
	// Columns maps time, node, object or size to what a table's header calls it, or to a column's number from 1.
	Columns map[string]string
	// TimeUnit is what a time of 1 stands for.
	TimeUnit  unit.Seconds
	DateOrder DateOrder
}

// Record is one request.
type Record struct {
	// Line counts from 1. In a binary file it counts records.
	Line int
	Time Stamp
	// Client is empty and Size 0 where the file gives none. An empty object has 1 B.
	Client, Object string
	// Number stands for an empty Object, in a format whose ids are numbers.
	Number uint64
	Size   unit.Bytes
}

// Reader reads one format. Its errors, other than io.EOF, are of type *text.Error.
type Reader interface {
	// Timed reports whether the records have times.
	Timed() bool
	// Read fills in the next record. It returns io.EOF after the last.
	Read(*Record) error
	// Notes are lines for the user on how the file was read. They are complete after the last record.
	Notes() []string
	Close()
}

// ReadBatch fills a batch, or as much of it as comes before an error.
func ReadBatch(records Reader, batch []Record) (count int, err error) {
	for i := range batch {
		if err := records.Read(&batch[i]); err != nil {
			return i, err
		}
	}
	return len(batch), nil
}

// Open starts to read a trace. isNode tells a column of nodes from one of ids, in a table without a header.
func Open(file text.File, o Options, isNode func(name string) bool) (_ Reader, err error) {
	format := o.Format
	if format == "" {
		if format, err = detect(file); err != nil {
			return nil, err
		}
	}
	switch {
	case format == CSV, format == IDPerLine, format == TimeIDSize:
		return openTable(file, format, o, isNode)
	case len(o.Columns) > 0:
		return nil, file.Errorf(0, "a trace in the format %s has no columns to name; remove `columns`", format)
	case format == OracleGeneral:
		return openOracle(file, o.TimeUnit)
	case o.TimeUnit != 0:
		return nil, file.Errorf(0, "a log in the format %s has its own unit of time; remove `time_unit`, and change the pace with `time_scale`", format)
	case format == SquidNative:
		return openLog(file, format, parseSquid)
	}
	return openLog(file, format, new(commonParser).parse)
}

// sampleLines is how many lines of text tell a file's format.
const sampleLines = 100

// detect finds the format that at least half of the first lines have. What is left is a table, if only of one column.
func detect(file text.File) (Format, error) {
	if is, err := startsLikeOracle(file); is || err != nil {
		return OracleGeneral, err
	}
	sample, err := firstLines(file)
	most := func(fits func(line string) bool) bool {
		return len(sample) > 0 && 2*len(slices.DeleteFunc(slices.Clone(sample), fits)) <= len(sample)
	}
	switch {
	case most(func(line string) bool { _, ok := new(commonParser).parse(line); return ok }):
		return CommonLog, err
	case most(func(line string) bool { _, ok := parseSquid(line); return ok }):
		return SquidNative, err
	case most(startsWithNumberAndBlank) && !slices.ContainsFunc(sample[:len(sample)/2], isSeparatedHeader):
		return TimeIDSize, err
	}
	return CSV, err
}

func firstLines(file text.File) (sample []string, err error) {
	lines, err := file.Lines(text.AnySize)
	if err != nil {
		return nil, err
	}
	defer lines.Close()
	for len(sample) < sampleLines && lines.Next() {
		if line := strings.TrimSpace(lines.Text()); !isEmptyOrComment(line) {
			sample = append(sample, line)
		}
	}
	return sample, lines.Err()
}

func isEmptyOrComment(line string) bool { return line == "" || line[0] == '#' }

// startsWithNumberAndBlank is false where the blank only pads another separator, or stands in a date such as 2 Jan 2024.
func startsWithNumberAndBlank(line string) bool {
	first, rest, _ := strings.Cut(line, " ")
	rest = strings.TrimLeft(rest, " ")
	_, isNumber := parseNumber(first, 1)
	return isNumber && rest != "" && !strings.ContainsAny(rest[:1], ",;\t") && !startsWithDate(line)
}

func startsWithDate(line string) bool { return len(cellsOf(line)) > 1 && isDate(cellsOf(line)[0]) }

func isSeparatedHeader(line string) bool {
	return len(cellsOf(line)) > 1 && isHeader(cellsOf(line), nil)
}

// cellsOf is a rough split, for telling formats apart.
func cellsOf(line string) []string {
	return strings.FieldsFunc(line, func(r rune) bool { return strings.ContainsRune(`,;"`+"\t", r) })
}
