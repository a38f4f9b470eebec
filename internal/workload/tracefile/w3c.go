package tracefile

import (
	"regexp"
	"strings"
)

const fieldsDirective = "#Fields:"

// w3cFields matches a directive with a field such as cs-uri-stem, and so no comment that merely lists columns.
var w3cFields = regexp.MustCompile(`^` + fieldsDirective + `.*\s(c|cs|sc)-[a-z]`)

// w3cParser reads the W3C Extended Log File Format, in which a directive names the fields of the lines below it:
//
//	#Fields: date time c-ip cs-method cs-uri-stem sc-status sc-bytes
//	2024-01-31 12:00:00 192.0.2.1 GET /path 200 6245
type w3cParser struct{ names []string }

func (p *w3cParser) parse(fields []field, line string) ([]field, error) {
	if names, ok := strings.CutPrefix(line, fieldsDirective); ok {
		p.names = strings.Fields(names)
	}
	if line[0] == '#' {
		return fields, nil
	}
	if p.names == nil {
		return nil, malformed("no line above it starts with " + fieldsDirective)
	}
	// CloudFront has tabs, and IIS spaces.
	separator := " "
	if line = strings.TrimSpace(line); strings.Contains(line, "\t") {
		separator = "\t"
	}
	for _, name := range p.names {
		if line == "" {
			return nil, malformed("the line has fewer fields than " + fieldsDirective + " names")
		}
		var value string
		value, line = cutField(line, separator)
		fields = append(fields, field{name, value})
	}
	if line != "" {
		return nil, malformed("the line has more fields than " + fieldsDirective + " names")
	}
	return fields, nil
}

// cutField splits off the first field, which may be in quotes.
func cutField(line, separator string) (value, rest string) {
	value, rest, _ = strings.Cut(line, separator)
	if quoted, ok := strings.CutPrefix(line, `"`); ok && separator == " " {
		value, rest, _ = strings.Cut(quoted, `" `)
		value = strings.TrimSuffix(value, `"`)
	}
	return value, strings.TrimLeft(rest, " ")
}
