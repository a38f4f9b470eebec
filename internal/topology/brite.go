package topology

import (
	"regexp"
	"strconv"
	"strings"
)

var briteSection = regexp.MustCompile(`(?i)^(nodes|edges)\s*:\s*\(\s*(\d+)\s*\)`)

// readBRITE reads the output of the BRITE generator, which counts the rows of each section.
func readBRITE(r *reader) error {
	r.assume(capacity, "Mb/s")
	r.assume(delay, "ms")
	var (
		section string
		counts  = map[string]int{}
	)
	for number, line := range r.lines("#") {
		var err error
		switch parts, fields := briteSection.FindStringSubmatch(line), words(line); {
		case parts != nil:
			section = strings.ToLower(parts[1])
			counts[section], _ = strconv.Atoi(parts[2])
		case section == "nodes":
			err = r.briteNode(number, fields)
		case section == "edges":
			err = r.briteEdge(number, fields)
		}
		if err != nil {
			return err
		}
	}
	if len(counts) < 2 {
		return r.errorf(0, "a BRITE file has the sections Nodes: ( n ) and Edges: ( n ); check that this one is whole")
	}
	return r.checkListed(counts["nodes"], counts["edges"])
}

func (r *reader) briteNode(line int, fields []string) error {
	if len(fields) < 3 {
		return r.errorf(line, "a BRITE node starts with its id, x and y; check that the file is whole")
	}
	at, err := r.position(line, fields[1], fields[2], false)
	if err != nil {
		return err
	}
	return r.declare(line, fields[0], "", at)
}

func (r *reader) briteEdge(line int, fields []string) error {
	// With a seventh value, the sixth is known to be whole.
	if len(fields) < 7 {
		return r.errorf(line, "a BRITE edge has its id, two nodes, length, delay, bandwidth and AS numbers; check that the file is whole")
	}
	way := twoWay
	if strings.EqualFold(fields[len(fields)-1], "D") {
		way = oneWay
	}
	// BRITE writes -1 for the delay of a link between two ASes.
	if x, err := strconv.ParseFloat(fields[4], 64); err == nil && x == -1 {
		fields[4] = ""
	}
	return r.connect(line, fields[1], fields[2], way, attribute{"delay", fields[4]}, attribute{"bandwidth", fields[5]})
}
