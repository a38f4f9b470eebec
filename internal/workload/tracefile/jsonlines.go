package tracefile

import (
	"strings"

	"github.com/tidwall/gjson"

	"github.com/weir-ndn/weir/internal/text"
)

// maxNesting is how many objects deep a field may lie.
const maxNesting = 4

func isJSONObject(line string) bool { return strings.HasPrefix(line, "{") && gjson.Valid(line) }

// parseJSON names the fields of inner objects like request.uri, and passes over arrays.
func parseJSON(fields []field, line string) ([]field, error) {
	switch line = strings.TrimSpace(line); {
	case isEmptyOrComment(line):
		return fields, nil
	case !isJSONObject(line):
		return fields, malformed("the line is not one JSON object")
	}
	if fields = flatten(fields, "", gjson.Parse(line), maxNesting); len(fields) == 0 {
		return fields, malformed("the line has no fields")
	}
	return fields, nil
}

func flatten(fields []field, prefix string, object gjson.Result, depth int) []field {
	object.ForEach(func(key, value gjson.Result) bool {
		switch name := prefix + key.Str; {
		case value.IsObject() && depth > 1 && len(name) < longestHeading:
			fields = flatten(fields, name+".", value, depth-1)
		case value.Type == gjson.String, value.Type == gjson.Null:
			fields = append(fields, field{name, text.Name(value.Str)})
		case value.Type != gjson.JSON:
			fields = append(fields, field{name, value.Raw})
		}
		return true
	})
	return fields
}
