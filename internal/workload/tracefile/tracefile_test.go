package tracefile

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/klauspost/compress/zstd"

	"github.com/weir-ndn/weir/internal/text"
)

func fileOf(tb testing.TB, content string) text.File {
	tb.Helper()
	file := text.File{Path: filepath.Join(tb.TempDir(), "f")}
	if err := os.WriteFile(file.Path, []byte(content), 0o600); err != nil {
		tb.Fatal(err)
	}
	return file
}

// readAll reads up to 20,000 requests of a trace, on a network whose nodes are u and v.
func readAll(tb testing.TB, content string, o Options) (records []Record, notes string, err error) {
	tb.Helper()
	reader, err := Open(fileOf(tb, content), o, func(name string) bool { return name == "u" || name == "v" })
	if err != nil {
		return nil, "", err
	}
	defer reader.Close()
	for {
		var r Record
		err := reader.Read(&r)
		if errors.Is(err, io.EOF) || len(records) == 20_000 {
			return records, strings.Join(reader.Notes(), "\n"), nil
		} else if err != nil {
			return nil, "", err
		}
		if _, numbered := reader.(*oracle); numbered {
			r.Object = fmt.Sprint(r.Number)
		}
		if !reader.Layout().Timed {
			r.Time = Stamp{perSecond: 1}
		}
		records = append(records, r)
	}
}

// show writes each record as time|client|object|size, with times from the first, and -1 for an empty object.
func show(records []Record) string {
	var words []string
	for _, r := range records {
		words = append(words, fmt.Sprintf("%.10g|%s|%s|%d", float64(r.Time.Since(records[0].Time)), r.Client, r.Object, r.Size))
	}
	return strings.Join(words, " ")
}

func oracleOf(time uint32, id uint64, size uint32, next int64) string {
	le := binary.LittleEndian
	return string(le.AppendUint64(le.AppendUint32(le.AppendUint64(le.AppendUint32(nil, time), id), size), uint64(next)))
}

func logOf(lines ...string) string {
	var out strings.Builder
	for i, line := range lines {
		fmt.Fprintf(&out, "h - - [01/Jul/1995:00:00:%02d -0400] %s\n", i, line)
	}
	return out.String()
}

const squidLog = `1700000000.250    217 c1 TCP_MISS/200 1866 GET http://x/a - HIER_DIRECT/192.0.2.1 text/html
1700000000.500     51 c1 TCP_TUNNEL/200 0 CONNECT x:443 - HIER_DIRECT/192.0.2.1 -
1700000001.000      1 c2 TCP_IMS_HIT/304 300 GET http://x/a - HIER_NONE/- text/html
1700000001.251      0 c2 TCP_MEM_HIT/200 1870 GET http://x/a - HIER_NONE/- text/html
1700000002.000      0 c2 TCP_MISS/200 5 GET http://x/cu`

type example struct {
	content    string
	options    Options
	want, note string
}

var examples = map[Format][]example{
	CSV: {
		{"time,id,size\n1,a,5\n2,b,-", Options{}, "0||a|5 1||b|0", "read as {time: time, object: id, size: size}"},
		{"time,object\n1,\"a\n\"\"b\"\"\"\n2,c", Options{}, "0||a\n\"b\"|0 1||c|0", "runs on to line 3"},
		{"node,object\nu,a\nnode,object\nv,b", Options{}, "0|u|a|0 0|v|b|0", "repeat the header were left out: 1"},
		{"1,u,7\n2,v,8", Options{}, "0|u|7|0 1|v|8|0", "read as time,node,object"},
		{"1 , c , a\n2 , d , b", Options{}, "0|c|a|0 1|d|b|0", "read as time,node,object"},
		{"1,c,7\n2,c,8", Options{}, "0|c|7|0 1|c|8|0", "read as time,node,object"},
		{"1,5,7\n2,6,8", Options{Format: CSV}, "0|5|7|0 1|6|8|0", "read as time,node,object"},
		{"1\t5\t7\n2\t6\t8", Options{}, "0||5|7 1||6|8", "read as time,object,size"},
		{"time,object\n1700000000000,a\n1700000000080,a", Options{TimeUnit: 1e-3}, "0||a|0 0.08||a|0", ""},
		{"time (ticks),object\n128166372003061629,a\n128166372003061632,a", Options{TimeUnit: 1e-7}, "0||a|0 3e-07||a|0", ""},
		{"time,object\n45293.5,a\n45294,a", Options{TimeUnit: 86400}, "0||a|0 43200||a|0", ""},
		{"time,object\n01/02/2024,a\n13/02/2024,a", Options{}, "0||a|0 1036800||a|0", ""},
		{"time,object\n01/02/2024,a\n01/13/2024,a", Options{}, "0||a|0 950400||a|0", ""},
		{"time,object\n1/2/24 10:00,a\n2/2/24 10:00,a", Options{DateOrder: DayFirst}, "0||a|0 86400||a|0", ""},
		{"time,object\n1/2/24 10:00,a\n2/2/24 10:00,a", Options{DateOrder: MonthFirst}, "0||a|0 2678400||a|0", ""},
		{"2 Jan 2024,u,a\n3 Jan 2024,u,b", Options{}, "0|u|a|0 86400|u|b|0", "read as time,node,object"},
		{"object,size\n12 angry 5,1\n3 men 7,2", Options{}, "0||12 angry 5|1 0||3 men 7|2", ""},
		{"Time,,Content,\ntime,node,object,size\n1,u,a,5", Options{}, "0|u|a|5", "skipped as a title"},
		{"object,size\na,2.4\nb,3.0", Options{}, "0||a|2 0||b|3", "rounded to whole bytes: 1"},
		{"1,5,700\n2,6,800\n3,5,700", Options{}, "0||5|700 1||6|800 2||5|700", "read as time,object,size"},
		{"1 | a | 5\n2 | b,c | 6", Options{}, "0||a|5 1||b,c|6", "read as time,object,size"},
		{"time,object\n0,a|b|c\n1,d|e|f", Options{}, "0||a|b|c|0 1||d|e|f|0", ""},
		{"object size\n/a 5", Options{}, "0||/a|5", ""},
		{"ld 0xa 1\nst 0xb 1", Options{Columns: map[string]string{"object": "2"}}, "0||0xa|0 0||0xb|0", ""},
		{"user,/a\nuser,/b", Options{Columns: map[string]string{"node": "1", "object": "2"}}, "0|user|/a|0 0|user|/b|0", ""},
		{"Time Stamp,Client-IP,cacheKey,Content Length\n1,c,k,5", Options{}, "0|c|k|5", "{time: Time Stamp, node: Client-IP, object: cacheKey, size: Content Length}"},
		{"timestampMillis,url,size_in_kb\n0,a,2\n250,a,-1", Options{}, "0||a|2000 0.25||a|0", "size: size_in_kb (in kB)"},
		{"request_time,url\n0.3,a\n0.1,a\n0.4,a\n0.2,a\n0.3,a\n0.1,a\n0.5,a", Options{}, strings.TrimSpace(strings.Repeat("0||a|0 ", 7)), "not used: request_time"},
		{"time,object\n1700000000000,a\n1700000000080,a", Options{}, "0||a|0 0.08||a|0", "Unix times in ms"},
		{"time,object\n1700000000000000001,a\n1700000000000000003,a", Options{}, "0||a|0 2e-09||a|0", "Unix times in ns"},
		{"date,object\n20240229,a\n20240301.0,a", Options{}, "0||a|0 86400||a|0", "dates with the year first"},
		{"time,object\n20240229235959,a\n20240301000001,a", Options{}, "0||a|0 2||a|0", "dates with the year first"},
		{"time,object\n20240229,a\n20240301,a", Options{TimeUnit: 1}, "0||a|0 72||a|0", ""},
		{"Date;object\n45293,5;a\n45294;a", Options{}, "0||a|0 43200||a|0", "serial dates"},
		{"time,date,object\n23:59:59.5,31/01/2024,a\n0:00:01,01/02/2024,a", Options{}, "0||a|0 1.5||a|0", "date: date"},
		{"date,time,object\n20240131,235959,a\n20240201,000001,a", Options{}, "0||a|0 2||a|0", "date: date"},
		{"date,time,object\n2024-01-31,1706745599,a\n2024-02-01,1706745601,a", Options{}, "0||a|0 2||a|0", "not used: date"},
		{"2024-01-31 23:59:59 u a\n2024-02-01 00:00:01 v b", Options{}, "0|u|a|0 2|v|b|0", "read as date,time,node,object"},
		{"time,key,op,op_count\n1,a,GET_LEASE,2\n2,b,SET,1\n3,c,get,0\n4,d,gets,1.0", Options{}, "0||a|0 0||a|0 3||d|0", `1 of 4 lines were left out: 1 not reads, such as "SET"`},
		{"time,object,Type\n1,a,Write\n2,b,Read", Options{Columns: map[string]string{"op": "none"}}, "0||a|0 1||b|0", "not used: Type"},
		{"time,op,lbn\n1,2a,7\n2,28,8", Options{}, "0||7|0 1||8|0", "every row is a request"},
		{"ts,url,time\n1700000000,a,0.3\n1700000005,b,0.1", Options{}, "0||a|0 5||b|0", "not used: time"},
		{"count,object\n1,a\n2,b\n3,a\n4,a", Options{}, "0||a|0 0||b|0 0||a|0 0||a|0", "not used: count"},
		{"op_count,key\n1,a\n2,b\n3,c\n4,d", Options{}, "0||a|0 0||b|0 0||b|0" + strings.Repeat(" 0||c|0", 3) + strings.Repeat(" 0||d|0", 4), "count: op_count"},
		{"RequestCount,url\n7,a\n9,a\n8,a\n10,a\n11,a\n12,a\n13,a\n14,a\n15,a", Options{}, strings.TrimSpace(strings.Repeat("0||a|0 ", 9)), "not used: RequestCount"},
		{"request,content\n1,a\n2,b\n3,a\n4,a", Options{}, "0||a|0 0||b|0 0||a|0 0||a|0", "{object: content}"},
		{"time,type,name\n1,Interest,/a\n2,Data,/a\n3,Interest,/b", Options{}, "0||/a|0 2||/b|0", `1 not reads, such as "Data"`},
		{"object,type\na,download\nb,stream\nc,post", Options{}, "0||a|0 0||b|0 0||c|0", "not used: type"},
		{"op,object\nREST.GET.OBJECT,a\nREST.PUT.OBJECT,b", Options{}, "0||a|0", "1 not reads"},
		{"url,hits\n/a,9\n/b,2", Options{Columns: map[string]string{"count": "none"}}, "0||/a|0 0||/b|0", "not used: hits"},
		{"date,hour,object\n2024-01-30,1,a\n2024-01-31,5,a", Options{Columns: map[string]string{"time": "date"}}, "0||a|0 86400||a|0", "not used: hour"},
		{"time,object\n45293,a\n45294,a", Options{}, "0||a|0 1||a|0", "could be a spreadsheet's serial dates"},
		{"| time | object |\n|---|---:|\n| 1 | a |", Options{}, "0||a|0", ""},
		{"object,count\na,2", Options{}, "0||a|0 0||a|0", "table of totals"},
		{"host,time,method,path,code\n192.0.2.1,1,GET,/a,200\n192.0.2.1,2,GET,/b,404", Options{}, "0|192.0.2.1|/a|0", "1 with a status other than 200"},
	},
	IDPerLine: {
		{"*\n1\n2\n*\n1", Options{}, "0||1|0 0||2|0 0||1|0", "were left out: 2"},
		{"/a\n*\n/b", Options{}, "0||/a|0 0||*|0 0||/b|0", ""},
		{"5\na\nb\na\nc\na", Options{}, "0||5|0 0||a|0 0||b|0 0||a|0 0||c|0 0||a|0", "remove it if it is a count"},
		{"4\na\nb\na\nc\na", Options{}, "0||4|0 0||a|0 0||b|0 0||a|0 0||c|0 0||a|0", ""},
		{"Content Name\n/a", Options{}, "0||/a|0", "{object: Content Name}"},
		{"digest\n17\n4", Options{}, "0||17|0 0||4|0", "f:1: \"digest\" is unlike the ids below it"},
		{"trackId\nx\ny", Options{}, "0||x|0 0||y|0", "read as a header"},
		{"digest\n17\n4", Options{Format: IDPerLine}, "0||digest|0 0||17|0 0||4|0", "read as a request"},
		{"{7f-1}\nuser:1:name\n2001:db8::1", Options{}, "0||{7f-1}|0 0||user:1:name|0 0||2001:db8::1|0", ""},
		{"007\n\n# note\n7\n", Options{}, "0||007|0 0||7|0", ""},
		{"12 Monkeys\na,\"b", Options{Format: IDPerLine}, "0||12 Monkeys|0 0||a,\"b|0", ""},
	},
	TimeIDSize: {
		{"1 0 68\n  2.5   a\t 0\n", Options{}, "0||0|68 1.5||a|-1", "read as time,object,size"},
		{"time id size\n1 a 5", Options{}, "0||a|5", "object: id"},
		{"0 a 0\n1 a 5\n2 b 0\n3 b 6", Options{}, "0||a|-1 1||a|5 2||b|-1 3||b|6", "read as time,object,size"},
		{"1 9 68 3\n2 8 70 3", Options{}, "0||9|68 1||8|70", "read as time,object,size,(not used)"},
		{"1 u 7\n2 v 8", Options{}, "0|u|7|0 1|v|8|0", "read as time,node,object"},
		{"1 u 7\n2 v 8", Options{Format: TimeIDSize}, "0||u|7 1||v|8", ""},
		{"7 8 0 1\n9 8 0 2", Options{Columns: map[string]string{"object": "1"}}, "0||7|0 0||9|0", ""},
	},
	OracleGeneral: {
		{oracleOf(5, math.MaxUint64, 512, 3) + oracleOf(7, 1, 0, -1) + oracleOf(8, 2, 9, math.MaxInt64), Options{}, "0||18446744073709551615|512 2||1|-1 3||2|9", ""},
		{oracleOf(0xfeff, 1, 9, -1) + oracleOf(0xff00, 1, 9, -1), Options{TimeUnit: 1e-3}, "0||1|9 0.001||1|9", ""},
	},
	CommonLog: {
		{"c - - [2024-03-01T10:00:00+01:00] \"GET /a\" 200 5\nc - - 2024-03-01T09:00:02Z \"GET /b[1]\" 200 6", Options{}, "0|c|/a|5 2|c|/b[1]|6", ""},
		{logOf(`"GET /a" 200 5`, `"GET /b align=left HTTP/1.0" 200 -`, `"GET /"c" HTTP/1.0" 200 0`, `"GET /d\" 404 1 HTTP/1.1" 200 7`),
			Options{}, `0|h|/a|5 1|h|/b|-1 2|h|/"c"|-1 3|h|/d\"|7`, ""},
		{logOf(`"GET /a?b=1,2 HTTP/1.1" 200 5 "http://x/" "Agent [en]; \"x\" 404 1" 0.3`), Options{}, "0|h|/a?b=1,2|5", ""},
		{logOf(`"GET /a HTTP/1.0" 200 5`, `"HEAD /a HTTP/1.0" 200 0`, `"-" 408 -`, `"GET /a HTTP/1.0" 206 2`, `"GET /a HT`), Options{}, "0|h|/a|5",
			"4 of 5 lines were left out: 2 not GET, 1 with a status other than 200, 1 not readable as common-log, first on line 5"},
		{"::1 - Jo Ann [27/Oct/2024:02:59:59 +0200] \"GET /a\" 200 5\nx.example:80 c - - [27/Oct/2024:02:00:00.5 +0100] \"GET /a\" 200 6", Options{},
			"0|::1|/a|5 1.5|c|x.example/a|6", ""},
	},
	W3C: {
		{"#Software: IIS\n#Fields: date time cs-method cs-uri-stem cs-uri-query c-ip cs(User-Agent) sc-status\n" +
			"2024-01-31 23:59:59 GET /a - c \"An agent\" 200\n2024-01-31 23:59:59 POST /a - c - 200\n" +
			"#Fields: date time c-ip sc-status cs-method cs-uri-stem cs-uri-query\n2024-02-01 00:00:01 d 200 GET /a x=1\n2024-02-01 00:00:02 d 200 GET /cu",
			Options{}, "0|c|/a|0 2|d|/a?x=1|0", "2 of 4 lines were left out: 1 not GET, 1 not readable as w3c, first on line 7"},
		{"#Version: 1.0\n#Fields: date time sc-bytes c-ip cs-method cs(Host) cs-uri-stem sc-status cs-bytes time-taken\n" +
			"2024-01-31\t12:00:00\t512\tc\tGET\tx.example\t/a b\t200\t9\t0.1\n2024-01-31\t12:00:03\t-\tc\tGET\ty.example\t/a\t200\t9\t0.1",
			Options{}, "0|c|x.example/a b|512 3|c|y.example/a|-1", "columns not used: cs-bytes, time-taken"},
	},
	JSONLines: {
		{`{"time": 1, "object": 18446744073709551615, "size": null}` + "\n\n" + `{"size": 5, "object": "a\/\u00e9, b", "time": 2.5}`,
			Options{}, "0||18446744073709551615|0 1.5||a/é, b|5", ""},
		{`{"ts":1.5,"request":{"remote_ip":"c","method":"GET","host":"x.example","uri":"/a?b","headers":{"Date":["x"]}},"size":5,"status":200}` + "\n" +
			`{"ts":2,"msg":"reloading"}` + "\n" + `{"ts":3,"request":{"remote_ip":"c","method":"GET","uri":"/b"},"status":304}`,
			Options{}, "0|c|x.example/a?b|5", "1 with a status other than 200, 1 not readable as json-lines"},
		{`{"time_local":"31/Jan/2024:08:00:00 -0400","request":"GET /a HTTP/1.1","status":"200","body_bytes_sent":"7","request_time":"0.1"}` + "\n" +
			`{"time_local":"31/Jan/2024:08:00:01 -0400","request":"HEAD /a HTTP/1.1","status":"200","body_bytes_sent":"0","request_time":"0.1"}`,
			Options{}, "0||/a|7", "1 not GET"},
		{`{"url":"/a","http":{"request":{"body":{"bytes":1}},"response":{"body":{"bytes":5}}}}`, Options{}, "0||/a|5", "size: http.response.body.bytes"},
		{`{"a":{"b":"x"},"c":1}`, Options{Columns: map[string]string{"object": "a.b", "size": "c"}}, "0||x|1", ""},
	},
	SquidNative: {
		{squidLog, Options{}, "0|c1|http://x/a|1866 1.001|c2|http://x/a|1870", "3 of 5 lines were left out: 1 not GET, 1 with a status other than 200, 1 not readable"},
	},
}

func gzipped(s string) string {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	_, _ = w.Write([]byte(s))
	_ = w.Close()
	return out.String()
}

func asWindowsSaves(s string) string {
	var out []byte
	for _, u := range utf16.Encode([]rune("\ufeff" + strings.ReplaceAll(s, "\n", "\r\n"))) {
		out = binary.LittleEndian.AppendUint16(out, u)
	}
	return string(out)
}

func TestFormats(t *testing.T) {
	packer, _ := zstd.NewWriter(nil)
	for format, examples := range examples {
		for _, e := range examples {
			saved := []string{e.content, gzipped(e.content), string(packer.EncodeAll([]byte(e.content), nil))}
			if format != OracleGeneral {
				saved = append(saved, asWindowsSaves(e.content))
			}
			for way, content := range saved {
				records, notes, err := readAll(t, content, e.options)
				if got := show(records); got != e.want || err != nil || !strings.Contains(notes, e.note) || e.note == "" && notes != "" {
					t.Errorf("%q, saved in way %d:\n got %q, notes %q, error %v\nwant %q, note %q", e.content, way, got, notes, err, e.want, e.note)
				}
			}
		}
	}
}

func TestNoFormatIsTakenForAnother(t *testing.T) {
	tables := []Format{CSV, IDPerLine, TimeIDSize}
	for format, examples := range examples {
		for _, e := range examples {
			found, err := detect(fileOf(t, e.content))
			if err != nil || found != format && (!slices.Contains(tables, found) || !slices.Contains(tables, format)) {
				t.Errorf("%q is %s, but was taken for %s (%v)", e.content, format, found, err)
			}
			for _, other := range Formats {
				// Any text is a list of ids if the user says so, and the tables overlap.
				if other == format || other == IDPerLine || other == CombinedLog && format == CommonLog || slices.Contains(tables, other) && slices.Contains(tables, format) {
					continue
				}
				if records, _, err := readAll(t, e.content, Options{Format: other}); err == nil {
					t.Errorf("%q is %s, but %s read it as %s", e.content, format, other, show(records))
				}
			}
		}
	}
}

func TestSeparatorsMakeNoDifference(t *testing.T) {
	for content, want := range map[string]string{
		"time,node,object,size\n0.5,u,/a,5\n2,v,/b,6":     "0|u|/a|5 1.5|v|/b|6",
		"0,192.0.2.1,17,5":                                "0|192.0.2.1|17|5",
		"0.5,u,/a,5\n2,v,/b,6":                            "0|u|/a|5 1.5|v|/b|6",
		"0,a,5\n1,b,6\n2,a,5":                             "0||a|5 1||b|6 2||a|5",
		"key,op,op_count\nk,GET,2\nl,SET,1":               "0||k|0 0||k|0",
		"object,size\na,5":                                "0||a|5",
		"date,time,url\n2024-01-31,23:59:59,/a":           "0||/a|0",
		"2024-01-31,23:59:59,u,a\n2024-02-01,0:00:01,v,b": "0|u|a|0 2|v|b|0",
	} {
		for _, separator := range []string{",", ", ", ";", "\t", "|", " | ", " ", "   "} {
			saved := strings.ReplaceAll(content, ",", separator)
			if records, _, err := readAll(t, saved, Options{}); show(records) != want {
				t.Errorf("%q: got %q and error %v, want %q", saved, show(records), err, want)
			}
		}
	}
}

func TestDates(t *testing.T) {
	const noon = 1706702400 // 31 January 2024, 12:00 UTC
	for cell, after := range map[string]float64{
		"2024-01-31 12:00:00": 0, "2024-01-31t12:00:00z": 0, "2024-01-31": -43200, "2024/01/31 12:01": 60,
		"2024-01-31T12:00:00.25+05:30": -19799.75, "2024-01-31 12:00:00,5": 0.5, "2024-01-31 12:00:00-01": 3600,
		"2024-01-31 12:00:00 +0100": -3600, "2024-01-31 12:00:00.125 UTC": 0.125, "31/Jan/2024:08:00:00 -0400": 0,
		"31.01.2024 12:00:01": 1, "1/31/2024 12:30:00 AM": -41400, "1/31/2024, 1:00:00\u202fpm": 3600, "31 Jan 2024 12:00:00": 0,
		"Jan 31, 2024 12:00": 0, "Wed, 31 Jan 2024 12:00:00 GMT": 0, "Wed Jan 31 12:00:00 2024": 0, "1/1/2024 12:00": -30 * 86400,
	} {
		got, err := new(dates).parse(cell)
		if since := float64(got.Since(Stamp{noon, 0, 1})); since != after || err != nil {
			t.Errorf("%s: got noon %+g s, error %v; want %+g s", cell, since, err, after)
		}
	}
}

func TestRefusals(t *testing.T) {
	record, line := oracleOf(1, 2, 3, -1), logOf(`"GET /a" 200 5`)
	packed := gzipped(strings.Repeat(record, 10_000))
	for _, e := range []example{
		{content: "time,object\n01/02/2024,a", want: "f:2: the date \"01/02/2024\" may have the day or the month first; give `date_order"},
		{content: "time,object\n13/02/2024,a\n02/14/2024,a", want: `f:3: the date "02/14/2024" is not day-first`},
		{content: "time,object\n24-01-31,a", want: "year of two digits"},
		{content: "time,object\n2024-02-30,a", want: "is not a time"},
		{content: "time,object\n2024-01-31 12:00:00 EST,a", want: "is not a time"},
		{content: "time,object\n2024-01-31,a\n5,a", want: "f:3: some times are numbers and some are dates"},
		{content: "time,object\n128166372003061629,a", want: "`time_unit: ms`"},
		{content: "time_us,object\n1,a", options: Options{TimeUnit: 1e-3}, want: "the header has times in us"},
		{content: "id,time,name\n1,0,a", want: "no column is called object"},
		{content: "1,5,700\n2,6,800", want: "may be time,node,object or time,object,size"},
		{content: "0 192.0.2.1 17\n1 192.0.2.2 18", want: "may be time,node,object or time,object,size"},
		{content: "0\tuser1\t17\n1\tuser2\t18", want: "may be time,node,object or time,object,size"},
		{content: "0 x 17\n1 y 18\n2 x 19\n3 y 17", want: "may be time,node,object or time,object,size"},
		{content: "0 R 17\n1 W 18", want: "`columns: {op: 2}`"},
		{content: "90 8 0 1\n98 8 0 2", want: "the third is never above 0"},
		{content: "1|2|-1\n2|3|0", want: "the third is never above 0"},
		{content: "op_time,key\n1,a\nn/a,b\n3,c", want: `f:3: "n/a" is not a time`},
		{content: "7 0.25 a -\n8 0.5 b -\n9 0.75 a -", want: "the second looks like the time"},
		{content: "0,/a,200,512\n1,/b,404,10", want: "the second seems to hold the objects"},
		{content: "0,a,u\n1,b,v", want: "the second seems to hold the objects"},
		{content: "5 1 7\n2 2 7\n8 3 7\n1 4 7\n9 5 7\n3 6 7", want: "the first is in no order"},
		{content: "1 2 3 1 2 4", want: "only one row"},
		{content: "1 900 0.1\n2 800 0.5\n3 900 0.7", want: "a later one looks like the time"},
		{content: "1\t1\t5\t874965758\n1\t2\t3\t876893171\n1\t3\t4\t878542960\n2\t1\t4\t888550871", want: "a later one looks like the time"},
		{content: "1 REST.GET.OBJECT a 5\n2 REST.PUT.OBJECT b 6", want: "`columns: {op: 2}`"},
		{content: "url,hits\n/a,9\n/b,2", want: "a table of totals"},
		{content: "date,hour,object\n2024-01-30,1,a", want: `a part of the time is in the column "hour"`},
		{content: "year,month,day,object\n2024,1,30,a", want: `a part of the time is in the column "year"`},
		{content: "day,object\n1,a\n2,a", want: "`time_unit: d`"},
		{content: "date,object\n240131,a\n240201,a", want: "hardly in seconds"},
		{content: "0:a:5\n1:b:5", want: "colons between cells"},
		{content: "0.5\n0.75\n1.25", want: "times without objects"},
		{content: "time,object\n45293.5,a\n45294,a", want: "serial dates; give `time_unit: d`"},
		{content: "date,time,object\n45293,0.5,a", want: "spreadsheet's serial number"},
		{content: "date,time,object\n2024-01-31,86399,a\n2024-02-01,1,a", want: "f:3: the time starts again with the date"},
		{content: "object,count\na,1e7", want: "not a whole number from 0 to 1000000"},
		{content: "object,op\na,SET", want: "`columns: {op: none}` keeps them"},
		{content: "object,kind\na,28", options: Options{Columns: map[string]string{"op": "kind"}}, want: `the operation "28" is not known`},
		{content: `[{"object":"a"},{"object":"b"}]`, want: "looks like JSON"},
		{content: "{\n\"object\":\"a\"\n}", want: "looks like JSON"},
		{content: `{"object":"a"}` + "\n" + `{"object":"b`, want: "f:2: the line is not one JSON object"},
		{content: `{"when":1,"what":"a"}`, want: "no column is called object"},
		{content: "<!DOCTYPE html>\n<html>", want: "web page"},
		{content: "1 a 5\n2 6\n", want: "f:2: the row has fewer than 3 cells"},
		{content: "a\nb", options: Options{Format: TimeIDSize}, want: "1 columns and no header"},
		{content: "object,size\na,1 200", want: "between thousands"},
		{content: "1|a|5\n2|b", want: "f:1: this is neither"},
		{content: "when,what,len\n1,a,5", want: "if this row is a header"},
		{content: "a\n\x01\x02", want: "f:2: this is neither"},
		{content: record + record[:9], want: "cut short: record 2 has 9 of the 24 bytes"},
		{content: packed[:len(packed)-4], want: "damaged or cut short"},
		{content: strings.Repeat(record, 9) + strings.Repeat("\x00", 24), want: "record 10 is not one of oracleGeneral"},
		{content: strings.Repeat("1 2 3\n", 4), options: Options{Format: OracleGeneral}, want: "record 1 is not one of"},
		{content: line, options: Options{Format: SquidNative}, want: "f:1: 1 of 1 lines, from this one on, are not in the format squid-native"},
		{content: "Jul 1 00:00:00 host web: " + line, options: Options{Format: CommonLog}, want: "not in the format"},
		{content: logOf(`"GET /a" 404 5`), want: "no line is a GET with status 200"},
		{content: line, options: Options{TimeUnit: 1e-3}, want: "remove `time_unit`"},
		{content: line, options: Options{Columns: map[string]string{"object": "7"}}, want: "remove `columns`"},
	} {
		if _, _, err := readAll(t, e.content, e.options); !strings.Contains(fmt.Sprint(err), e.want) {
			t.Errorf("%.80q: got %v, want %s", e.content, err, e.want)
		}
	}
}
