package topology

import (
	"regexp"
	"strings"
	"sync"
)

// readNdnSIM reads the sections router and link of ndnSIM's AnnotatedTopologyReader.
// Bare numbers have the units that a comment gives their columns, or else ns-3's.
func readNdnSIM(r *reader) error {
	r.unitsFromComments()
	r.guess(capacity, "b/s")
	r.guess(delay, "s")
	r.assume(buffer, "packets")
	var (
		section string
		widths  widths
	)
	for number, line := range r.lines("#") {
		var err error
		switch fields := words(line); {
		case section == "" && !strings.EqualFold(fields[0], "router"), section == "" && len(fields) > 1:
			r.leaveUnused("the text above the section router")
		case section == "":
			section = "router"
		case section == "router" && len(fields) == 1 && strings.EqualFold(fields[0], "link"):
			section = "link"
		case section == "router":
			err = r.ndnSIMRouter(number, append(fields, "", "", ""))
		default:
			widths.add(number, len(fields))
			err = r.ndnSIMLink(number, append(fields, make([]string, 6)...))
		}
		if err != nil {
			return err
		}
	}
	if section != "link" {
		return r.errorf(0, "an ndnSIM file has a line router, its nodes, a line link, and its links; check that this one is whole")
	}
	return r.checkEnd(widths)
}

// unitsFromComments looks for headers such as #x y capacity(kbps) OSPF.
func (r *reader) unitsFromComments() {
	const mostComments, longest = 1000, 200
	comments := 0
	for _, line := range r.lines("") {
		if line[0] != '#' || len(line) > longest {
			continue
		}
		if comments++; comments > mostComments {
			return
		}
		for _, name := range (row{cells: strings.Fields(strings.TrimLeft(line, "#"))}).names().cells {
			if m := measureOf(strings.TrimRight(name, ",;:")); m.symbol != "" && m.quantity.hasUnit(m.symbol) {
				r.guess(m.quantity, m.symbol)
			}
		}
	}
}

// ndnSIMRouter reads: name comment y x. ndnSIM takes 0 0 for no position.
func (r *reader) ndnSIMRouter(line int, fields []string) error {
	at, err := r.positionUnlessZero(line, fields[3], fields[2])
	if err != nil {
		return err
	}
	return r.declare(line, fields[0], "", at)
}

var queueSize = regexp.MustCompile(`(?i),(?:MaxPackets|MaxSize|(MaxBytes))=([^,]*)`)

// ndnSIMLink reads: from to bandwidth metric delay queue loss. The queue is a size, or an ns-3 class with attributes.
func (r *reader) ndnSIMLink(line int, fields []string) error {
	queue := fields[5]
	if class, _, _ := strings.Cut(queue, ","); strings.Contains(class, "::") {
		r.leaveUnused("the queue discipline " + class)
		queue = ""
		if size := queueSize.FindStringSubmatch(fields[5]); size != nil && size[1] != "" {
			queue = size[2] + " B"
		} else if size != nil {
			queue = size[2]
		}
	}
	return r.connect(line, fields[0], fields[1], unstated,
		attribute{"bandwidth", fields[2]}, attribute{"metric", fields[3]}, attribute{"delay", fields[4]}, attribute{"queue", queue},
		ndnSIMLoss(fields[6]))
}

var errorRate = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`,ErrorRate=([^,]+)`) })

// ndnSIMLoss reads a probability for each packet. By default, ns-3's rate is for each byte.
func ndnSIMLoss(model string) attribute {
	if model == "" || isNumeric(model) {
		return attribute{"loss", model}
	}
	rate, isOff := errorRate().FindStringSubmatch(model), strings.Contains(model, "IsEnabled=false")
	if rate == nil || isOff || !strings.HasPrefix(model, "ns3::RateErrorModel,") || !strings.Contains(model, "ErrorUnit=ERROR_UNIT_PACKET") {
		return attribute{"a loss model other than a rate for each packet", model}
	}
	return attribute{"loss (probability)", rate[1]}
}
