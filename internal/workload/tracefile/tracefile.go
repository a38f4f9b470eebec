// Package tracefile reads the requests of a trace one at a time, as its file gives them. Formats with columns
// become a sheet, whose columns get roles, by which a table makes requests. The others have readers of their own.
// Order, nodes and objects are handled alike for all formats, by package workload.
package tracefile

import (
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
	W3C           Format = "w3c"
	JSONLines     Format = "json-lines"
)

// Formats lists every Format.
var Formats = []Format{CSV, IDPerLine, TimeIDSize, OracleGeneral, CommonLog, CombinedLog, SquidNative, W3C, JSONLines}

// Options settle what a file leaves open. Each may be left out.
type Options struct {
	Format Format
	// Columns maps some of Roles to what a table's header calls them, to a column's number from 1, or to none.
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
	// Client is empty and Size 0 where the file gives none. Size may be Empty.
	Client, Object string
	// Number stands for an empty Object, in a format whose ids are numbers.
	Number uint64
	Size   unit.Bytes
}

// Layout is how a file was read.
type Layout struct {
	Format Format
	// Columns is as in Options, and nil for a format without any.
	Columns map[string]string
	Timed   bool
	// Tick is what the times count in, such as 60 s for dates without seconds. They may have fractions of it.
	Tick unit.Seconds
	// Web is set for the log of a web server or proxy.
	Web bool
}

// Reader reads one format. Its errors, other than io.EOF, are of type *text.Error.
type Reader interface {
	// Layout is complete after the last record. Only its Tick may change until then.
	Layout() Layout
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
	var s sheet
	switch format {
	case CSV, IDPerLine, TimeIDSize:
		s, err = openSeparated(file, format, o.Columns)
	case JSONLines:
		s, err = openLabelled(file, format, parseJSON)
	case W3C:
		s, err = openLabelled(file, format, new(w3cParser).parse)
	default:
		return openFixed(file, format, o)
	}
	if err != nil {
		return nil, err
	}
	return openTable(s, o, isNode)
}

// openFixed opens the formats that leave no doubt about their fields.
func openFixed(file text.File, format Format, o Options) (Reader, error) {
	switch {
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
