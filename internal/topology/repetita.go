package topology

import (
	"strconv"
	"strings"
)

// readREPETITA reads the sections NODES and EDGES, each with its count and a header. An edge gives places in the list of nodes.
func readREPETITA(r *reader) error {
	r.guess(capacity, "kb/s")
	// Its maps from Rocketfuel keep that project's milliseconds.
	if strings.Contains(r.content, ",+") {
		r.guess(delay, "ms")
	}
	r.guess(delay, "µs")
	var (
		section string
		header  []string
		counts  = map[string]string{}
	)
	for number, line := range r.lines("#") {
		var err error
		switch fields := strings.Fields(line); {
		case len(fields) <= 2 && (strings.EqualFold(fields[0], "nodes") || strings.EqualFold(fields[0], "edges")):
			section, header = strings.ToLower(fields[0]), nil
			counts[section] = strings.Join(fields[1:], "")
		case section == "":
			r.leaveUnused("the text above NODES")
		case header == nil:
			if header = fields; !strings.EqualFold(fields[0], "label") || len(fields) < 3 {
				err = r.errorf(number, "a header belongs here: label x y for nodes, and label src dest weight bw delay for edges")
			}
		case len(fields) != len(header):
			err = r.errorf(number, "this line has %s, but its header has %d; check that the file is whole", plural(len(fields), "value"), len(header))
		case section == "nodes":
			var at *Position
			if at, err = r.positionUnlessZero(number, fields[1], fields[2]); err == nil {
				err = r.declare(number, strconv.Itoa(len(r.Nodes)), fields[0], at)
			}
		default:
			err = r.connect(number, fields[1], fields[2], oneWay, attributesOf(header[3:], fields[3:])...)
		}
		if err != nil {
			return err
		}
	}
	// Early files have no counts.
	if given := wholeNumbers([]string{counts["nodes"], counts["edges"]}); given != nil {
		return r.checkListed(given[0], given[1])
	}
	return nil
}

func attributesOf(names, values []string) []attribute {
	all := make([]attribute, len(names))
	for i, name := range names {
		all[i] = attribute{name, values[i]}
	}
	return all
}
