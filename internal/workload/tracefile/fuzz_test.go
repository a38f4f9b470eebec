package tracefile

import (
	"errors"
	"math"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/weir-ndn/weir/internal/text"
)

// fuzz holds that any content is refused with its place, or else gives sound records, whichever line ends it has.
// The format is told by content, or stated.
func fuzz(f *testing.F, format Format) {
	for _, e := range examples[format] {
		f.Add(e.content, false)
		f.Add(e.content, true)
	}
	f.Add(gzipped(examples[format][0].content), false)
	f.Fuzz(func(t *testing.T, content string, stated bool) {
		var o Options
		if stated {
			o.Format = format
		}
		records, _, err := readAll(t, content, o)
		if err != nil {
			if _, placed := errors.AsType[*text.Error](err); !placed {
				t.Fatalf("%v names no file", err)
			}
			return
		}
		for i, r := range records {
			at := float64(r.Time.Since(records[0].Time))
			if r.Object == "" || !utf8.ValidString(r.Object+r.Client) || r.Size < Empty || math.IsNaN(at) || i > 0 && r.Line < records[i-1].Line {
				t.Fatalf("record %d is %+v", i, r)
			}
		}
		if utf8.ValidString(content) && !strings.ContainsAny(content, "\x00\r\ufeff") && content != "" {
			if again, _, err := readAll(t, "\ufeff"+strings.ReplaceAll(content, "\n", "\r\n"), o); show(again) != show(records) || err != nil {
				t.Fatalf("got %q, but %q and error %v as Notepad saves it", show(records), show(again), err)
			}
		}
	})
}

func FuzzCSV(f *testing.F)           { fuzz(f, CSV) }
func FuzzIDPerLine(f *testing.F)     { fuzz(f, IDPerLine) }
func FuzzTimeIDSize(f *testing.F)    { fuzz(f, TimeIDSize) }
func FuzzOracleGeneral(f *testing.F) { fuzz(f, OracleGeneral) }
func FuzzCommonLog(f *testing.F)     { fuzz(f, CommonLog) }
func FuzzSquidNative(f *testing.F)   { fuzz(f, SquidNative) }
func FuzzW3C(f *testing.F)           { fuzz(f, W3C) }
func FuzzJSONLines(f *testing.F)     { fuzz(f, JSONLines) }

// FuzzDetect holds that what is read without a format is read the same with the format that was found, and better by no other.
func FuzzDetect(f *testing.F) {
	for _, format := range Formats {
		for _, e := range examples[format] {
			f.Add(e.content)
		}
	}
	f.Fuzz(func(t *testing.T, content string) {
		records, _, err := readAll(t, content, Options{})
		if err != nil || len(records) == 0 {
			return
		}
		found, _ := detect(fileOf(t, content))
		if found == CSV || found == TimeIDSize {
			return // To state these is also to say what the columns are.
		}
		if stated, _, err := readAll(t, content, Options{Format: found}); show(stated) != show(records) {
			t.Fatalf("got %q, but %q and error %v as %s", show(records), show(stated), err, found)
		}
		for _, other := range []Format{OracleGeneral, CommonLog, SquidNative, W3C, JSONLines} {
			if again, _, _ := readAll(t, content, Options{Format: other}); other != found && len(again) > len(records) {
				t.Fatalf("%s finds %d requests, but it was taken for %s with %d", other, len(again), found, len(records))
			}
		}
	})
}
