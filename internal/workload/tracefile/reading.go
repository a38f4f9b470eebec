package tracefile

import (
	"fmt"
	"slices"
	"strings"

	"github.com/weir-ndn/weir/internal/suggest"
	"github.com/weir-ndn/weir/internal/text"
)

// mostUnused is how many of the columns that were not used a note names.
const mostUnused = 12

// used is the table's columns, less one of dates that the times do not need.
func (t *table) used() casting {
	c := t.roles
	if !t.clock.joined {
		c.columns[asDate] = -1
	}
	return c
}

func (t *table) Layout() Layout {
	c := t.used()
	l := Layout{Format: t.format, Timed: c.columns[asTime] >= 0, Tick: t.clock.step(), Web: t.sieve.web, Columns: map[string]string{}}
	switch {
	case t.format == CSV && t.width == 1:
		l.Format = IDPerLine
	case t.format == TimeIDSize && c.columns != timeIDSize:
		l.Format = CSV
	}
	for r, column := range c.columns {
		if column >= 0 {
			l.Columns[Roles[r]] = fmt.Sprint(column + 1)
		}
		if column >= 0 && column < len(c.header) && c.header[column] != "" {
			l.Columns[Roles[r]] = c.header[column]
		}
	}
	return l
}

// noteReading says in one line how the table was read, if anything was guessed or left out.
func (t *table) noteReading(o Options) {
	c := t.used()
	var parts []string
	switch {
	case t.header == nil && len(o.Columns) == 0 && t.width > 1 && (o.Format != TimeIDSize || t.width > 3):
		parts = append(parts, "there is no header, so the columns were read as "+c.inFileOrder(t.width))
	case c.guessed() != "":
		parts = append(parts, "the columns were read as "+c.guessed())
	}
	if t.clock.guess != "" {
		parts = append(parts, "the times were read as "+t.clock.guess+" (`time_unit` overrules that)")
	}
	if c.columns[asCount] >= 0 && c.columns[asTime] < 0 {
		parts = append(parts, "a row's requests follow one another, so a table of totals would give far too many hits")
	}
	if unused := c.describeUnused(); unused != "" {
		parts = append(parts, "columns not used: "+unused)
	}
	if len(parts) > 0 {
		t.Notef(0, "%s", strings.Join(parts, "; "))
	}
	if ids := cellsIn(t.sample, c.columns[asObject]); t.header == nil && !t.headed && c.columns[asTime] < 0 && len(ids) > 1 &&
		isNumber(ids[1]) && !isNumber(ids[0]) && !isMarker(ids[0]) {
		t.Notef(0, "the first row was read as a request for %.60q; if it is a header, give `columns: {object: %.60[1]q}`", ids[0])
	}
}

func (c *casting) inFileOrder(width int) string {
	names := slices.Repeat([]string{"(not used)"}, width)
	for r, column := range c.columns {
		if column >= 0 {
			names[column] = Roles[r]
		}
	}
	return strings.Join(names, ",")
}

// guessed lists the roles as the key columns would give them. It is empty if each has its own name, or the user's.
func (c *casting) guessed() string {
	var roles []string
	guessed := false
	for r, column := range c.columns {
		if column < 0 || column >= len(c.header) {
			continue
		}
		roles = append(roles, Roles[r]+": "+c.header[column])
		guessed = guessed || c.spelling[r] != "" && (c.spelling[r] != Roles[r] || !c.isSure(role(r)))
		if symbol := c.unit(role(r)); role(r) == asSize && !strings.Contains(c.header[column], symbol) {
			roles[len(roles)-1], guessed = roles[len(roles)-1]+" (in "+symbol+")", true
		}
	}
	if !guessed {
		return ""
	}
	return "{" + strings.Join(roles, ", ") + "}"
}

func (c *casting) describeUnused() string {
	var open text.Header
	for r := range asSize + 1 {
		if c.columns[r] < 0 {
			open = append(open, r.String())
		}
	}
	unused := c.unused()
	for i, name := range unused {
		_, given := c.given[asOp.String()]
		if near, ok := suggest.Nearest(name, open); ok && !slices.Contains(Roles[:], keyOf(name)) {
			unused[i] += " (did you mean " + near + "?)"
		} else if key := keyOf(name); c.columns[asOp] < 0 && !given && (strings.HasPrefix(key, "op") && slices.Contains(spellings[asOp].likely, key)) {
			unused[i] += " (its operations are not known, so every row is a request)"
		}
	}
	more := ""
	if len(unused) > mostUnused {
		unused, more = unused[:mostUnused], fmt.Sprintf(" and %d more", len(unused)-mostUnused)
	}
	return strings.Join(unused, ", ") + more
}
