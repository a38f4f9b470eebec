package topology

import (
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/weir-ndn/weir/internal/suggest"
	"github.com/weir-ndn/weir/internal/text"
)

// format is a kind of file. sign matches the start of one, less its comments, and named matches its usual names.
type format struct {
	name        string
	read        func(*reader) error
	sign, named string
}

// comments matches those of C.
const comments = `((//[^\n]*|/\*.*?\*/)\s*)*`

// The formats, in the order of trial. Signs are compiled when a file is read, to keep start-up fast.
var formats = []format{
	{"sndlib-xml", readSNDlibXML, `(?is)\A<.*<(\w+:)?networkStructure\b`, ``},
	{"gexf", readGEXF, `(?is)\A(<[?!].*?>\s*)*<(\w+:)?gexf\b`, `\.gexf$`},
	{"graphml", readGraphML, `(?is)\A<(\?xml|!|.*\bgraphml\b)`, `\.(graphml|xml)$`},
	{"node-link-json", readNodeLink, `\A(\{\s*["}]|\[\s*[\[{])`, `\.json$`},
	{"dot", readDOT, `(?is)\A` + comments + `(strict\s+)?(di)?graph\b\s*("[^"]*"|[^\s"\[{]*)\s*` + comments + `\{`, `\.(dot|gv)$`},
	{"ned", readNED, `(?m)^network\s+\w+(\s+(extends|like)\s+[\w.]+)*\s*(//.*\s*)*\{`, `\.ned$`},
	{"pajek", readPajek, `(?im)^\*vertices\s+\d`, `\.paj$`},
	{"repetita", readREPETITA, `(?im)^NODES(\s+\d+)?\nlabel\s`, ``},
	{"caida", readCAIDA, `(?m)\A(\d+\|\d+\|(-1|[012])(\|.*)?|("?-?\d+"?[|,;\t] *){3}"?(bgp|mlp)"?)$`, ``},
	{"gml", readGML, `(?im)(^|["\d]\s+)graph\s*\[`, `\.gml$`},
	{"sndlib-native", readSNDlib, `(?im)^(\?SNDlib|NODES\s*\($)`, ``},
	{"brite", readBRITE, `(?im)^(Topology:\s*\(|Nodes:\s*\(\s*\d)`, `\.brite$`},
	{"minindn", readMiniNDN, `(?im)^\[\s*(nodes|switches|links)\s*\]`, `\.conf$`},
	{"ndnsim", readNdnSIM, `(?im)^(router|link)(\s+#.*)?$`, ``},
	{"rocketfuel-cch", readCCH, `(?m)^\d+\s+@.*->`, `\.cch$`},
	{"rocketfuel-weights", rocketfuelOf(weight), ``, ``},
	{"rocketfuel-latencies", rocketfuelOf(delay), ``, ``},
	{"inet", readInet, ``, ``},
	{"matrix", readMatrix, ``, ``},
	{"csv", readCSV, ``, ``},
	{"edgelist", readEdgeList, ``, ``},
}

// Formats lists the values of Spec.Format.
func Formats() []string {
	var names []string
	for _, f := range formats {
		names = append(names, f.name)
	}
	return names
}

// OptionError is a fault in one of a Spec's options for reading a file.
type OptionError struct {
	// Key is format, columns, units, ignore or delay_by.
	Key string
	error
}

func badOption(key, format string, args ...any) error {
	return &OptionError{key, fmt.Errorf(format, args...)}
}

// readFile reads a held file.
func (s Spec) readFile(file text.File) (*Map, error) {
	r, err := s.newReader(file)
	if err != nil {
		return nil, err
	}
	if strings.TrimSpace(r.content) == "" {
		return nil, r.errorf(0, "there is no link, as the file is empty")
	}
	if r.Format == "" {
		if r.Format, err = r.detect(); err != nil {
			return nil, err
		}
	}
	if len(r.columns) > 0 && !matchesAny(r.Format, "csv", "edgelist", "matrix") {
		return nil, badOption("columns", "only a list of links has columns, and %s is read as %s", file.Path, r.Format)
	}
	if err := formats[slices.Index(Formats(), r.Format)].read(r); err != nil {
		return nil, err
	}
	r.noteGuesses()
	r.noteLeftovers()
	return r.Map, nil
}

func (s Spec) newReader(file text.File) (*reader, error) {
	r := &reader{
		Map: newMap(file), columns: s.Columns, decimal: decimalPoint,
		measures: map[string]measure{}, labels: map[attribute]Values{}, isUnused: map[string]bool{},
	}
	if r.Format = strings.ToLower(s.Format); r.Format != "" && !slices.Contains(Formats(), r.Format) {
		return nil, badOption("format", "unknown format %q%s", s.Format, suggest.Hint(s.Format, Formats()))
	}
	for _, name := range s.Ignore {
		q := slices.Index(Quantities, strings.ToLower(strings.TrimSpace(name)))
		if q < 0 {
			return nil, badOption("ignore", "a link has no value %q%s", name, suggest.Hint(name, Quantities))
		}
		r.ignored[q] = true
	}
	for _, symbol := range s.Units {
		if err := r.setUnit(strings.TrimSpace(symbol)); err != nil {
			return nil, err
		}
	}
	r.guess(loss, "probability")
	content, notes, err := file.ReadAll(MaxFile)
	r.content, r.Notes = string(content), notes
	return r, err
}

func (r *reader) setUnit(symbol string) error {
	if strings.EqualFold(symbol, "degrees") {
		r.degrees = true
		return nil
	}
	for q := range quantities {
		if !q.hasUnit(symbol) {
			continue
		}
		if r.units[q] != "" {
			return badOption("units", "%s and %s are both units of %s; give one", r.units[q], symbol, Quantities[q])
		}
		r.units[q] = symbol
		return nil
	}
	return badOption("units", "unknown unit %q; write it like Mb/s, ms, kB, packets, percent or degrees", symbol)
}

// detect goes by the content, and then by the file's name.
func (r *reader) detect() (string, error) {
	const mostLines, mostBytes = 200, 64 << 10
	var (
		lines []string
		total int
	)
	for _, line := range r.lines("#%;") {
		if total++; total <= mostLines {
			lines = append(lines, line[:min(len(line), mostBytes)])
		}
	}
	start := strings.Join(lines, "\n")
	start = start[:min(len(start), mostBytes)]
	name := strings.ToLower(filepath.Base(r.origin.Path))
	name = strings.TrimSuffix(strings.TrimSuffix(name, ".gz"), ".zst")
	if matches(`(?i)\A<(!DOCTYPE html|html)`, start) {
		return "", r.errorf(0, "this is a web page, not the network itself; download the raw file")
	}
	if len(r.columns) <= 1 {
		if _, sure := r.findMatrix(); sure {
			return "matrix", nil
		}
	}
	if len(lines) > 0 && isHeaderLine(lines[0]) {
		return "csv", nil
	}
	for _, f := range formats {
		if matches(f.sign, start) {
			return f.name, nil
		}
	}
	if len(r.columns) == 0 && len(lines) > 0 && isInet(lines, total) {
		return "inet", nil
	}
	if len(r.columns) == 0 && (mostMatch(rocketfuelLine, lines) || strings.HasSuffix(name, ".intra")) {
		return r.rocketfuelKind(name)
	}
	// Where tabs part the cells, a name may have a space.
	if countMatches(`^[^{]*\t[^{]*$`, lines) == len(lines) && countMatches(edgeListLine, lines) < len(lines) {
		return "csv", nil
	}
	if mostMatch(edgeListLine, lines) || mostMatch(rocketfuelLine, lines) {
		return "edgelist", nil
	}
	for _, f := range formats {
		if matches(f.named, name) {
			return f.name, nil
		}
	}
	if mostMatch(`[,;|\t]`, lines) || slices.ContainsFunc(lines, isHeaderLine) {
		return "csv", nil
	}
	return "edgelist", nil
}

func matches(pattern, s string) bool {
	return pattern != "" && regexp.MustCompile(pattern).MatchString(s)
}

func countMatches(pattern string, lines []string) int {
	return len(lines) - len(slices.DeleteFunc(slices.Clone(lines), regexp.MustCompile(pattern).MatchString))
}

func mostMatch(pattern string, lines []string) bool {
	return 2*countMatches(pattern, lines) > len(lines)
}
