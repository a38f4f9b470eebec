package tracefile

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/weir-ndn/weir/internal/text"
)

// The columns of a table without a header.
var (
	idsAlone       = inOrder(asObject)
	timeIDSize     = inOrder(asTime, asObject, asSize)
	timeNodeObject = inOrder(asTime, asNode, asObject)
)

// guessColumns gives roles to the columns of a sheet without a header. stated is the format that the user gave, if any.
func guessColumns(s sheet, stated Format, isNode func(string) bool) (columns, error) {
	switch {
	case s.width == 1 && stated == "" && len(s.sample) > 0:
		return idsAlone, checkList(cellsIn(s.sample, 0))
	case s.width == 0, s.width == 1 && stated != TimeIDSize:
		return idsAlone, nil
	case s.width >= 3 && stated == TimeIDSize:
		return timeIDSize, nil
	case s.width < 4 || len(s.sample) == 0 || !isTimeOfDay(s.sample[0][1]) || !isDate(s.sample[0][0]):
		return guessAfterTime(s, stated, isNode)
	}
	rest := s
	rest.width, rest.sample = s.width-1, nil
	for _, row := range s.sample {
		rest.sample = append(rest.sample, row[1:])
	}
	c, err := guessAfterTime(rest, stated, isNode)
	for r, column := range c {
		if column >= 0 {
			c[r]++
		}
	}
	c[asDate] = 0
	return c, err
}

var errAmbiguous = errors.New("without a header, these columns may be time,node,object or time,object,size; " +
	"add one, or give `columns: {time: 1, node: 2, object: 3}` or `columns: {time: 1, object: 2, size: 3}`")

// guessAfterTime tells time,node,object[,size] from time,object,size. Blanks between cells speak for the latter.
func guessAfterTime(s sheet, stated Format, isNode func(string) bool) (columns, error) {
	withNodes, spaced := timeNodeObject, s.separator == text.Blanks
	if s.width == 4 {
		withNodes[asSize] = 3
	}
	if s.width < 3 || s.width > 4 && !spaced {
		return columns{}, needHeader(s, "")
	}
	if stated == CSV {
		return withNodes, nil
	}
	second := cellsIn(s.sample, 1)
	nodes, numbers, sizes := all(second, isNode), all(second, isNumber), all(cellsIn(s.sample, 2), isNumber)
	if doubt := doubtAbout(s, nodes && !numbers); doubt != "" {
		return columns{}, needHeader(s, doubt)
	}
	kept, changed := followThird(s.sample)
	// Those who ask are named like it, or are few and ask for many things.
	clients := all(second, looksLikeClient) || changed > kept && (nodes || changed >= max(2, len(second)/2))
	switch {
	case clients && s.width == 4 && !numbers:
		return withNodes, nil
	case spaced && (s.width > 4 || sizes && (numbers || !nodes)):
	case nodes, !sizes, changed > kept, s.width == 4 && !numbers:
		if !nodes && (all(second, looksLikeURL) || allOfSeveral(cellsIn(s.sample, 2), func(cell string) bool { return !sizes && (isNode(cell) || isAddress(cell)) })) {
			return columns{}, needHeader(s, "the second seems to hold the objects")
		}
		return withNodes, nil
	case s.width > 3, kept == 0 && s.separator != '\t' && s.separator != bar:
		return columns{}, errAmbiguous
	}
	if clients {
		return columns{}, errAmbiguous
	}
	return timeIDSize, nil
}

// doubtAbout says what speaks against every usual order of columns, if anything does. Names of nodes outweigh that.
func doubtAbout(s sheet, namesNodes bool) string {
	first, second, third := cellsIn(s.sample, 0), cellsIn(s.sample, 1), cellsIn(s.sample, 2)
	switch {
	case namesNodes:
		return ""
	case allOfSeveral(first, isNumber) && areShuffled(first):
		return "the first is in no order, so it is hardly a time"
	case s.format == CSV && s.separator == text.Blanks && !areTimes(first):
		return "the first is not a time"
	case len(first) == 1 && s.width > 4 && all(s.sample[0], isNumber):
		return "there is only one row, which may be a list of ids"
	case areRisingFractions(second):
		return "the second looks like the time"
	case areRisingFractions(third), !areStamps(first) && s.width <= 4 && areUnixTimes(cellsIn(s.sample, s.width-1)):
		return "a later one looks like the time"
	case all(second, isNumber) && allOfSeveral(third, func(cell string) bool { return cell == "0" || cell == "-1" }) && (s.width > 3 || slices.Contains(third, "-1")):
		return "the third is never above 0, so it is hardly a size or an object"
	}
	for column := 1; column < min(s.width, maxColumns); column++ {
		if allOfSeveral(cellsIn(s.sample, column), func(cell string) bool { return isOperation(cell) && isBareOperation(cell) }) {
			return fmt.Sprintf("one holds operations, as `columns: {op: %d}` would say", column+1)
		}
	}
	return ""
}

// isBareOperation is false of a name that only starts like one, such as data_17 or getStarted.
func isBareOperation(cell string) bool {
	return verbOf(cell) == strings.ToLower(cell) || strings.HasPrefix(cell, "REST.")
}

// allOfSeveral is false of one cell, which proves little.
func allOfSeveral(cells []string, is func(string) bool) bool { return len(cells) > 1 && all(cells, is) }

func rise(numbers []string) bool {
	return slices.IsSortedFunc(numbers, compareNumbers) && numbers[0] != numbers[len(numbers)-1]
}

func areRisingFractions(cells []string) bool {
	return len(cells) > 2 && all(cells, isNumber) && rise(cells) && mostly(cells, func(cell string) bool { return math.Mod(valueOf(cell), 1) != 0 })
}

// areUnixTimes is true of numbers of the years from 1995 on. Sizes would be rounder, or more varied.
func areUnixTimes(cells []string) bool {
	const year1995 = 7.9e8
	isRound := func(cell string) bool { return math.Mod(valueOf(cell), 1000) == 0 || math.Mod(valueOf(cell), 512) == 0 }
	return len(cells) > 3 && all(cells, func(cell string) bool { return valueOf(cell) >= year1995 && valueOf(cell) <= lastUnixTime }) && !mostly(cells, isRound)
}

func looksLikeURL(cell string) bool {
	return strings.HasPrefix(cell, "/") || strings.Contains(cell, "://")
}

func needHeader(s sheet, doubt string) error {
	if doubt != "" {
		doubt = ", and " + doubt
	}
	return fmt.Errorf("there are %d columns and no header such as time,node,object%s; add one, "+
		"or name the columns, like `columns: {time: 1, object: 2}`, or give `format: id-per-line` if each line is one id", s.width, doubt)
}

var clientName = regexp.MustCompile(`(?i)^(user|client|host|node|consumer)[-_ ]?\d+$`)

func looksLikeClient(cell string) bool { return isAddress(cell) || clientName.MatchString(cell) }

// followThird counts how often a name that recurs in the second column keeps its third cell, as an object keeps its size.
func followThird(rows [][]string) (kept, changed int) {
	third := map[string]string{}
	for _, row := range rows {
		switch earlier, seen := third[row[1]]; {
		case !seen, row[2] == "0" && earlier != "0", earlier == "0" && row[2] != "0": // A size of 0 says nothing.
		case earlier == row[2]:
			kept++
		default:
			changed++
		}
		third[row[1]] = row[2]
	}
	return kept, changed
}

var colonRow = regexp.MustCompile(`^(\d+(?:\.\d+)?):.*:[^:]+$`)

// checkList refuses a single column that looks like something else than ids.
func checkList(cells []string) error {
	const advice = ", or give `format: id-per-line` if they are ids"
	var leading []string
	for _, cell := range cells {
		if parts := colonRow.FindStringSubmatch(cell); parts != nil && !isAddress(cell) {
			leading = append(leading, parts[1])
		}
	}
	switch {
	case len(cells) < 2:
	case all(cells, func(cell string) bool { return strings.Contains(cell, ":") && isDate(cell) }), areRisingFractions(cells):
		return errors.New("the lines look like times without objects; add a column of objects" + advice)
	case len(leading) >= max(2, len(cells)-1) && (rise(leading) || mostly(cells, func(cell string) bool { return strings.Count(cell, "::") > 1 })):
		return errors.New("the lines look like rows with colons between cells; put commas in their place" + advice)
	}
	return nil
}

var (
	plainWords = regexp.MustCompile(`^\pL[\pL_ -]+$`)
	idHeading  = regexp.MustCompile(`^((\pL+[_ -])*(?i:id|name|key|url|hash|object|request)|\pL+\p{Ll}(Id|ID|Name|Key|Url|URL|Hash))s?$`)
	hexID      = regexp.MustCompile(`^(0x[[:xdigit:]]+|[[:xdigit:]-]{8,})$`)
)

// isMarker is true of the lines that part the phases of a LIRS trace.
func isMarker(cell string) bool { return cell == "*" }

// startsWithHeading reports whether a word stands above ids that are all of another kind.
func startsWithHeading(ids []string) bool {
	if ids = slices.DeleteFunc(ids, isMarker); len(ids) < 2 || !plainWords.MatchString(ids[0]) || hexID.MatchString(ids[0]) {
		return false
	}
	first, rest := ids[0], ids[1:]
	stem := func(id string) string { return strings.TrimRight(id, "0123456789") }
	numbered := func(id string) bool { return stem(id) != id && stem(id) == stem(rest[0]) }
	return idHeading.MatchString(first) && !slices.ContainsFunc(rest, idHeading.MatchString) ||
		allOfSeveral(rest, isNumber) || allOfSeveral(rest, hexID.MatchString) || allOfSeveral(rest, looksLikeURL) || len(rest) > 2 && all(rest, numbered)
}
