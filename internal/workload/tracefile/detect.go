package tracefile

import (
	"regexp"
	"slices"
	"strings"

	"github.com/weir-ndn/weir/internal/text"
)

// sampleLines is how many lines of text tell a file's format.
const sampleLines = 100

var (
	jsonDocument = regexp.MustCompile(`^(\[\s*($|[{\["])|\{\s*($|"))`)
	markup       = regexp.MustCompile(`(?i)^<(\?xml|!doctype|html)`)
)

// detect finds the format that at least half of the first lines have. What is left is a table, if only of one column.
func detect(file text.File) (Format, error) {
	if is, err := startsLikeOracle(file); is || err != nil {
		return OracleGeneral, err
	}
	sample, hasFields, err := firstLines(file)
	switch {
	case hasFields:
		return W3C, err
	case len(sample) == 0:
	case mostly(sample, isJSONObject):
		return JSONLines, err
	case jsonDocument.MatchString(sample[0]):
		return "", file.Errorf(0, "this looks like JSON, but not with one object a line; write it so, as jq -c '.[]' does, or give the `format`")
	case markup.MatchString(sample[0]):
		return "", file.Errorf(0, "this is a web page or XML, not a trace; if it was downloaded, fetch the raw file")
	case mostly(sample, func(line string) bool { _, ok := new(commonParser).parse(line); return ok }):
		return CommonLog, err
	case mostly(sample, func(line string) bool { _, ok := parseSquid(line); return ok }):
		return SquidNative, err
	case mostly(sample, startsWithNumberAndBlank) && !slices.ContainsFunc(sample[:len(sample)/2], isSeparatedHeader):
		return TimeIDSize, err
	}
	return CSV, err
}

// firstLines leaves out comments, but reports whether one among them names the fields of a W3C log.
func firstLines(file text.File) (sample []string, hasFields bool, err error) {
	lines, err := file.Lines(text.AnySize)
	if err != nil {
		return nil, false, err
	}
	defer lines.Close()
	for len(sample) < sampleLines && lines.Next() {
		if line := strings.TrimSpace(lines.Text()); isEmptyOrComment(line) {
			hasFields = hasFields || w3cFields.MatchString(line)
		} else {
			sample = append(sample, line)
		}
	}
	return sample, hasFields, lines.Err()
}

func isEmptyOrComment(line string) bool { return line == "" || line[0] == '#' }

// startsWithNumberAndBlank is false where the blank only pads another separator, or stands in a date such as 2 Jan 2024.
func startsWithNumberAndBlank(line string) bool {
	first, rest, _ := strings.Cut(line, " ")
	rest = strings.TrimLeft(rest, " ")
	_, isNumber := parseNumber(first, 1)
	return isNumber && rest != "" && !strings.ContainsAny(rest[:1], ",;|\t") && !startsWithDate(line)
}

func startsWithDate(line string) bool { return len(cellsOf(line)) > 1 && isDate(cellsOf(line)[0]) }

func isSeparatedHeader(line string) bool {
	return len(cellsOf(line)) > 1 && isHeader(cellsOf(line), nil)
}

// cellsOf is a rough split, for telling formats apart.
func cellsOf(line string) []string {
	return strings.FieldsFunc(line, func(r rune) bool { return strings.ContainsRune(`,;|"`+"\t", r) })
}
