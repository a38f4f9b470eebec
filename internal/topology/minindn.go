package topology

import (
	"math"
	"regexp"
	"strings"
)

var (
	iniSection = regexp.MustCompile(`^\[\s*(.*?)\s*\]\s*([#;].*)?$`)
	iniSpaces  = regexp.MustCompile(`\s*=\s*`)
	iniLink    = regexp.MustCompile(`^([^\s:=]+)\s*:\s*([^\s:=]+)(?:\s+(.*))?$`)
	iniNode    = regexp.MustCompile(`^([^\s:=]+)\s*(?::|\s|$)(.*)$`)
)

// readMiniNDN reads the sections [nodes], [switches] and [links]. As in Mini-NDN, names match in any letter case.
func readMiniNDN(r *reader) error {
	r.assume(capacity, "Mb/s")
	r.assume(loss, "%")
	var (
		section string
		links   []row
		widths  widths
	)
	for number, line := range r.lines("#;") {
		if parts := iniSection.FindStringSubmatch(line); parts != nil {
			section = strings.ToLower(parts[1])
			continue
		}
		switch section {
		case "nodes", "switches":
			if err := r.miniNDNNode(number, line); err != nil {
				return err
			}
			if section == "switches" {
				r.leaveUnused("the difference between switches and nodes")
			}
		case "links":
			parts := iniLink.FindStringSubmatch(line)
			if parts == nil {
				return r.errorf(number, "this is not a link such as a:b delay=10ms; check that the file is whole")
			}
			links = append(links, row{line: number, cells: parts[1:]})
		case "":
			r.leaveUnused("the text above the first section")
		default:
			r.leaveUnused("the section [" + section + "]")
		}
	}
	for _, link := range links {
		values, err := r.settings(link.line, link.cells[2])
		if err != nil {
			return err
		}
		widths.add(link.line, 1+len(values))
		if err := r.connect(link.line, strings.ToLower(link.cells[0]), strings.ToLower(link.cells[1]), twoWay, values...); err != nil {
			return err
		}
	}
	return r.checkEnd(widths)
}

// settings reads key=value key=value, in which _ stands for none.
func (r *reader) settings(line int, written string) ([]attribute, error) {
	var values []attribute
	for _, word := range words(iniSpaces.ReplaceAllString(strings.Trim(written, `"`), "=")) {
		key, value, _ := strings.Cut(word, "=")
		switch {
		case word[0] == ';':
			return values, nil
		case word == "_":
		case key == "" || value == "":
			return nil, r.errorf(line, "%.60q is not a setting such as delay=10ms; check that the file is whole", word)
		default:
			values = append(values, attribute{key, strings.Trim(value, `"'`)})
		}
	}
	return values, nil
}

var iniPlace = regexp.MustCompile(`(?i)(?:^|\s)(radius|angle|position)\s*=\s*(\S+)`)

// miniNDNNode places a node by position=x,y,z, or else by the radius and angle of hyperbolic routing.
func (r *reader) miniNDNNode(line int, written string) error {
	parts := iniNode.FindStringSubmatch(written)
	if parts == nil || written[0] == '[' {
		return r.errorf(line, "this is not a node such as a: _; check that the file is whole")
	}
	given := map[string]string{}
	for _, setting := range iniPlace.FindAllStringSubmatch(strings.Trim(parts[2], ` "`), -1) {
		given[strings.ToLower(setting[1])] = strings.Trim(setting[2], `"'`)
	}
	xy := append(strings.Split(given["position"], ","), "")
	at, err := r.position(line, xy[0], xy[1], false)
	if at == nil && err == nil {
		// An angle in more than two dimensions is a list, whose first part will do for a drawing.
		angle := given["angle"]
		if strings.Contains(angle, ".") {
			angle, _, _ = strings.Cut(angle, ",")
		}
		if at, err = r.position(line, given["radius"], angle, false); at != nil {
			at.X, at.Y = at.X*math.Cos(at.Y), at.X*math.Sin(at.Y)
		}
	}
	if err != nil {
		return err
	}
	return r.declare(line, strings.ToLower(parts[1]), parts[1], at)
}
