package main

import (
	"bufio"
	"compress/gzip"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"time"
)

const (
	// The shorter trace has traceLines requests, a thousand a second, for the objects of trace.yaml.
	traceLines, traceObjects = 200_000, 50_000
	// Ten times the requests may take this many times the CPU time, and the memory.
	mostTime, mostMemory = 12, 1.5
)

// traceFormats write the nth request of a trace.
var traceFormats = []struct {
	file  string
	write func(w io.Writer, n, object, size int)
}{
	{"table.csv", func(w io.Writer, n, object, size int) {
		if n == 0 {
			fmt.Fprintln(w, "time,object,size")
		}
		fmt.Fprintf(w, "%d.%03d,%d,%d\n", n/1000, n%1000, object, size)
	}},
	{"ids.txt", func(w io.Writer, _, object, _ int) { fmt.Fprintln(w, object) }},
	{"common.log.gz", func(w io.Writer, n, object, size int) {
		date := time.Unix(int64(n/1000), 0).UTC().Format("02/Jan/2006:15:04:05 -0700")
		fmt.Fprintf(w, "host%d - - [%s] \"GET /%d HTTP/1.1\" 200 %d\n", n%500, date, object, size)
	}},
	{"oracleGeneral.bin", func(w io.Writer, n, object, size int) { writeOracle(w, n/1000, uint64(object), size) }},
}

func writeOracle(w io.Writer, second int, id uint64, size int) {
	le := binary.LittleEndian
	record := le.AppendUint32(le.AppendUint64(le.AppendUint32(make([]byte, 0, 24), uint32(second)), id), uint32(size))
	_, _ = w.Write(le.AppendUint64(record, 1<<64-1)) // An error sticks, and Flush returns it.
}

// traces shows that demand is streamed: time follows the requests, and memory does not.
func traces(l *lab) error {
	table := newTable("demand", "requests", "CPU s", "peak MB", "ten times: CPU s", "peak MB", "time", "memory")
	var misses []error
	compare := func(name string, requests int, few, many string) error {
		samples, err := l.fastest([]subject{l.simulation(name, "trace.yaml", few), l.simulation(name, "trace.yaml", many)})
		if err != nil {
			return err
		}
		a, b := samples[0], samples[1]
		longer, larger := b.cpu().Seconds()/a.cpu().Seconds(), peakMB(b.process)/peakMB(a.process)
		fmt.Fprintf(table, "%s\t%d\t%.2f\t%.1f\t%.2f\t%.1f\t%.1f×\t%.2f×\n",
			name, requests, a.cpu().Seconds(), peakMB(a.process), b.cpu().Seconds(), peakMB(b.process), longer, larger)
		if longer > mostTime || larger > mostMemory {
			misses = append(misses, fmt.Errorf("%s is past the bounds of %d× the time and %g× the memory", name, mostTime, mostMemory))
		}
		return nil
	}
	for _, format := range traceFormats {
		few, many := filepath.Join(l.scratch, "few-"+format.file), filepath.Join(l.scratch, "many-"+format.file)
		if err := errors.Join(writeTrace(few, traceLines, format.write), writeTrace(many, 10*traceLines, format.write)); err != nil {
			return err
		}
		if err := compare(format.file, traceLines, "demand.trace="+few, "demand.trace="+many); err != nil {
			return err
		}
	}
	if err := compare("Poisson", 1_000_000, "demand.duration=1000 s", "demand.duration=10000 s"); err != nil {
		return err
	}
	return errors.Join(append(misses, table.Flush())...)
}

// writeTrace asks for each object once, so that traces of any length have the same ones, and then favours the first.
func writeTrace(path string, lines int, write func(w io.Writer, n, object, size int)) error {
	return writeFile(path, func(w io.Writer) {
		random := rand.New(rand.NewPCG(1, 2))
		for n := range lines {
			object := n
			if n >= traceObjects {
				object = random.IntN(1 + random.IntN(traceObjects))
			}
			write(w, n, object, 1000+object%20_000)
		}
	})
}

// writeFile packs a file whose name ends in .gz.
func writeFile(path string, write func(io.Writer)) error {
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	out, finish := bufio.NewWriter(file), func() error { return nil }
	if filepath.Ext(path) == ".gz" {
		packer := gzip.NewWriter(file)
		out, finish = bufio.NewWriter(packer), packer.Close
	}
	write(out)
	return errors.Join(out.Flush(), finish(), file.Close())
}
