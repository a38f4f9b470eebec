package topology

import (
	"strconv"
	"strings"

	"github.com/weir-ndn/weir/internal/text"
)

// pajek reads sections that each start with a line such as *Vertices 4. Nodes are numbered from 1.
type pajek struct {
	*reader
	section string
	// rows counts those of the section.
	rows   int
	widths widths
}

func readPajek(r *reader) error {
	p := pajek{reader: r}
	for number, line := range r.lines("%#") {
		cells, err := text.Split(line, text.Blanks)
		switch {
		case err != nil:
			err = r.errorf(number, "%w", err)
		case line[0] == '*':
			err = p.start(number, append(cells, ""))
		case len(cells) > 0:
			p.rows++
			err = p.row(number, cells)
		}
		if err != nil {
			return err
		}
	}
	if err := p.endSection(0); err != nil {
		return err
	}
	return r.checkEnd(p.widths)
}

func (p *pajek) start(line int, cells []string) error {
	if err := p.endSection(line); err != nil {
		return err
	}
	switch name := strings.ToLower(cells[0][1:]); {
	case name == "vertices" && p.section == "unused": // A partition or a vector has its own.
	case name == "vertices" && len(p.Nodes) > 0, name == "network" && len(p.Nodes) > 0:
		return p.errorf(line, "a second network starts here; put each in its own file")
	case name == "vertices":
		count, err := strconv.Atoi(cells[1])
		if err != nil {
			return p.errorf(line, "*Vertices needs their number, like *Vertices 4")
		}
		p.section = name
		return p.number(line, 1, count)
	case matchesAny(name, "network", "edges", "arcs", "edgeslist", "arcslist", "matrix"):
		p.section = name
	default:
		p.section = "unused"
		p.leaveUnused("the section " + cells[0])
	}
	return nil
}

func (p *pajek) endSection(line int) error {
	if p.section == "matrix" && p.rows != len(p.Nodes) {
		return p.errorf(line, "the matrix has %s for %s; check that the file is whole", plural(p.rows, "row"), plural(len(p.Nodes), "node"))
	}
	p.rows = 0
	return nil
}

func (p *pajek) row(line int, cells []string) (err error) {
	way := directedIf(strings.HasPrefix(p.section, "arcs"))
	switch p.section {
	case "vertices":
		return p.vertex(line, append(cells, "", "", ""))
	case "edges", "arcs":
		p.widths.add(line, len(cells))
		cells = append(cells, "")
		return p.connect(line, cells[0], cells[1], way, pajekValues(cells[2:])...)
	case "edgeslist", "arcslist":
		for i := 1; i < len(cells) && err == nil; i++ {
			err = p.connect(line, cells[0], cells[i], way)
		}
	case "matrix":
		if len(cells) != len(p.Nodes) {
			return p.errorf(line, "this row has %s for %s; check that the file is whole", plural(len(cells), "value"), plural(len(p.Nodes), "node"))
		}
		for i := 0; i < len(cells) && err == nil; i++ {
			if !isNoLink(cells[i]) {
				err = p.connect(line, strconv.Itoa(p.rows), strconv.Itoa(i+1), oneWay, attribute{"weight", cells[i]})
			}
		}
	case "", "network":
		p.leaveUnused("the text above *Vertices")
	}
	return err
}

// vertex reads: number label x y. NetworkX writes 0 0 for no position.
func (p *pajek) vertex(line int, cells []string) (err error) {
	n, known := p.ids[cells[0]]
	if !known {
		return p.errorf(line, "a vertex starts with its number, from 1 to %d, not with %.60q", len(p.Nodes), cells[0])
	}
	var at *Position
	if isNumeric(cells[2]) && isNumeric(cells[3]) {
		at, err = p.positionUnlessZero(line, cells[2], cells[3])
	}
	p.describe(n, cells[1], at)
	return err
}

// pajekValues reads a weight, and then pairs such as l "label" or delay 2ms.
func pajekValues(cells []string) (values []attribute) {
	if len(cells) > 0 && isNumeric(cells[0]) {
		values, cells = append(values, attribute{"weight", cells[0]}), cells[1:]
	}
	for ; len(cells) >= 2; cells = cells[2:] {
		if cells[0] == "l" {
			cells[0] = "label"
		}
		values = append(values, attribute{cells[0], cells[1]})
	}
	return values
}
