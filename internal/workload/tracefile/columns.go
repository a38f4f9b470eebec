package tracefile

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/weir-ndn/weir/internal/suggest"
	"github.com/weir-ndn/weir/internal/text"
)

// noColumn, in Options.Columns, says that no column has a role.
const noColumn = "none"

// maxColumns is how many columns are searched for a name.
const maxColumns = 1000

// columns says where a table has each role, or -1.
type columns [len(Roles)]int

// inOrder gives the roles to the first columns.
func inOrder(roles ...role) (c columns) {
	for r := range c {
		c[r] = slices.Index(roles, role(r))
	}
	return c
}

// CheckColumns refuses a key that is not a role.
func CheckColumns(given map[string]string) error {
	for _, field := range slices.Sorted(maps.Keys(given)) {
		if !slices.Contains(Roles[:], field) {
			return fmt.Errorf("unknown field %q%s", field, suggest.Hint(field, Roles[:]))
		}
	}
	return nil
}

// casting gives the columns of a header their roles.
type casting struct {
	columns
	header text.Header
	// sample is nil if the names alone are to decide.
	sample [][]string
	given  map[string]string
	// spelling has the name by which each role was found, unless the user gave it.
	spelling [len(Roles)]string
}

// cast goes by the user's names or numbers, and then by the known spellings among the columns that are left.
func cast(header text.Header, sample [][]string, given map[string]string) casting {
	c := casting{columns: inOrder(), header: header[:min(len(header), maxColumns)], sample: sample, given: given}
	for r, field := range Roles {
		if name, ok := given[field]; ok {
			c.columns[r] = c.findGiven(role(r), name)
		}
	}
	c.takeTime()
	c.take(asObject, spellings[asObject].sure, nil)
	// A column such as request may only number the rows, so it is taken last.
	c.take(asObject, spellings[asObject].likely, func(cells []string) bool { return !areRunningCount(cells) })
	for r := asNode; r < asHost; r++ {
		c.take(r, spellings[r].sure, nil)
		c.take(r, spellings[r].likely, spellings[r].bearOut)
	}
	c.take(asOp, vagueOpNames, areAllOperations)
	// A host is the client in some logs, and the site in others.
	c.take(asNode, []string{"host"}, func(cells []string) bool { return len(cells) > 0 && all(cells, isAddress) })
	if slices.Contains(pathNames, c.spelling[asObject]) {
		hosts := spellings[asHost].likely
		if c.columns[asNode] < 0 {
			hosts = hosts[:len(hosts)-1]
		}
		c.take(asHost, hosts, spellings[asHost].bearOut)
		c.take(asQuery, spellings[asQuery].likely, spellings[asQuery].bearOut)
	}
	// Beside a column of unknown meaning, id may as well number the rows.
	if len(c.unused()) == 1 {
		c.take(asObject, []string{"id", "name"}, nil)
	}
	return c
}

func (c *casting) takeTime() {
	names := spellings[asTime]
	c.take(asTime, names.sure, nil)
	c.take(asTime, names.likely, names.bearOut)
	if c.spelling[asTime] == "" {
		return
	}
	// Beside a time stamp, a time that is in no order is how long the request took.
	if times := cellsIn(c.sample, c.columns[asTime]); !areStamps(times) && all(times, isNumber) && !slices.IsSortedFunc(times, compareNumbers) {
		if stamp := c.find(asTime, slices.Concat(names.sure, names.likely), areStamps); stamp.column >= 0 {
			c.columns[asTime], c.spelling[asTime] = stamp.column, stamp.name
		}
	}
}

func (c *casting) findGiven(r role, name string) int {
	if column := columnNumber(name); column >= 0 {
		return column
	}
	if column := c.header.Find(name); column >= 0 || keyOf(name) == "" {
		return column
	}
	return c.find(r, []string{keyOf(name)}, nil).column
}

// take gives an open role to the free column that has the earliest of the names.
func (c *casting) take(r role, names []string, bearOut func([]string) bool) {
	if _, given := c.given[r.String()]; !given && c.columns[r] < 0 {
		found := c.find(r, names, bearOut)
		c.columns[r], c.spelling[r] = found.column, found.name
	}
}

type match struct {
	column int
	name   string
}

func (c *casting) find(r role, names []string, bearOut func([]string) bool) match {
	best, bestRank := match{column: -1}, 3*len(names)
	for column, name := range c.header {
		h := headingOf(name, r)
		for form, key := range []string{h.whole, h.stem, h.leaf} {
			i := slices.Index(names, key)
			rank := 3*i + form
			isBetter := rank < bestRank || rank == bestRank && strings.Contains(h.whole, "resp") // response.size, not request.size
			if i >= 0 && isBetter && !slices.Contains(c.columns[:], column) && (bearOut == nil || c.sample == nil || bearOut(cellsIn(c.sample, column))) {
				best, bestRank = match{column, key}, rank
			}
		}
	}
	return best
}

// cellsIn returns the cells of a column that have a value.
func cellsIn(rows [][]string, column int) (cells []string) {
	for _, row := range rows {
		if column >= 0 && hasValue(row[column]) {
			cells = append(cells, row[column])
		}
	}
	return cells
}

func hasValue(cell string) bool { return cell != "" && cell != "-" }

// unit is what the header says that a role's cells count, or empty.
func (c *casting) unit(r role) string {
	column := c.columns[r]
	if column < 0 || column >= len(c.header) {
		return ""
	}
	h := headingOf(c.header[column], r)
	if _, given := c.given[r.String()]; given && unitOf(h.unit, r) == "" {
		return "" // The user may have named the column to get past its brackets.
	}
	return h.unit
}

func (c *casting) unused() (names []string) {
	for column, name := range c.header {
		if name != "" && !slices.Contains(c.columns[:], column) {
			names = append(names, name)
		}
	}
	return names
}

// isSure reports whether a role's column was named by the user, or has a name that is taken on trust.
func (c *casting) isSure(r role) bool {
	return c.columns[r] >= 0 && (c.spelling[r] == "" || slices.Contains(spellings[r].sure, c.spelling[r]))
}

// check refuses a table that lacks what the user says, or an object.
func (c *casting) check(width int) error {
	for r, column := range c.columns {
		switch name, given := c.given[Roles[r]]; {
		case given && column >= width:
			return fmt.Errorf("`columns` puts %s in column %s, but there are only %d", Roles[r], name, width)
		case given && column < 0 && !strings.EqualFold(name, noColumn):
			return fmt.Errorf("no header has the column %q that `columns` gives for %s%s", name, Roles[r], suggest.Hint(name, c.header))
		}
	}
	if c.columns[asObject] < 0 {
		return fmt.Errorf("no column is called object; say which one it is, like `columns: {object: NAME-OR-NUMBER}`%s", suggest.Hint("", c.header))
	}
	return c.checkUnused()
}

// checkUnused refuses a table whose requests would be others if a column that has no role were heeded.
func (c *casting) checkUnused() error {
	_, countGiven := c.given[asCount.String()]
	objects := cellsIn(c.sample, c.columns[asObject])
	if total := c.find(asCount, totalNames, func(cells []string) bool { return allOfSeveral(cells, isNumber) }).column; total >= 0 &&
		!countGiven && c.columns[asCount] < 0 && c.columns[asTime] < 0 && c.sample != nil && !haveRepeats(objects) {
		return fmt.Errorf("this looks like a table of totals, with a row for each object and no order of requests; model it with demand.zipf, "+
			"or give `columns: {count: none}` if each row is one request in spite of %.60q", c.header[total])
	}
	if part := c.find(asTime, []string{"year", "month", "hour"}, nil); part.column >= 0 && c.sample != nil {
		times := cellsIn(c.sample, c.columns[asTime])
		lacksPart := all(times, isNumber) && !areStamps(times) || part.name == "hour" && !areStamps(times)
		if lacksPart && (c.spelling[asTime] == "date" || c.spelling[asTime] == "day") {
			return fmt.Errorf("a part of the time is in the column %.60q; join the parts like 2024-01-31 12:00, or give `columns: {time: %s}` to do without it",
				c.header[part.column], c.header[c.columns[asTime]])
		}
	}
	return nil
}

// columnNumber turns a number from 1 into an index, and anything else into -1.
func columnNumber(name string) int {
	number, _ := strconv.Atoi(name)
	return max(number, 0) - 1
}

// isHeader is true of a row without numbers and dates that names the object, two roles, or one for sure.
func isHeader(row text.Header, given map[string]string) bool {
	if slices.ContainsFunc(row, isNumber) {
		return false
	}
	named := maps.Clone(given)
	maps.DeleteFunc(named, func(_, name string) bool { return columnNumber(name) >= 0 || strings.EqualFold(name, noColumn) })
	c, evidence := cast(row, nil, named), 0
	for r, column := range c.columns {
		switch {
		case column < 0:
		case role(r) == asObject, c.isSure(role(r)):
			evidence += 2
		default:
			evidence++
		}
	}
	return evidence >= 2 && !slices.ContainsFunc(row, isDate)
}
