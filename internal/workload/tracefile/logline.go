package tracefile

import (
	"regexp"
	"strings"
	"time"

	"github.com/weir-ndn/weir/internal/unit"
)

var isoDate = regexp.MustCompile(`^\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d`)

// commonParser keeps the last date, since many lines in a row have the same.
type commonParser struct {
	date  string
	stamp Stamp
	// others reads the dates that nginx may be told to write, such as ISO 8601's.
	others dates
}

// parse reads a line of the Common Log Format, and skips what follows, such as the Combined one's two fields:
//
//	client ident user [01/Jul/1995:00:00:01 -0400] "GET /path HTTP/1.0" 200 6245
func (p *commonParser) parse(line string) (e entry, ok bool) {
	who, date, rest := cutDate(line)
	rest, quoted := strings.CutPrefix(strings.TrimLeft(rest, blanks), `"`)
	host, client, known := parseWho(who)
	if !quoted || !known || !p.parseDate(date) {
		return e, false
	}
	e.Time, e.Client = p.stamp, client
	// Old servers leave quotes in a request as they are, so it ends at the first quote before a status and a size.
	for end := range len(rest) {
		if rest[end] != '"' || isEscaped(rest[:end]) {
			continue
		}
		if e.status, e.Size, ok = parseReply(rest[end+1:]); ok {
			// As for the server, the path ends at a space, and the protocol may be missing.
			e.method, rest = word(rest[:end])
			if e.Object, _ = word(rest); e.Object != "" {
				e.Object = host + e.Object
			}
			break
		}
	}
	return e, ok
}

// cutDate takes the date from its brackets, or else from just before the request.
func cutDate(line string) (before, date, after string) {
	before, after, _ = strings.Cut(line, "[")
	if quote := strings.Index(before, ` "`); quote >= 0 {
		if start := strings.LastIndexByte(line[:quote], ' '); start >= 0 && startsWithDigit(line[start+1:]) {
			return line[:start], line[start+1 : quote], line[quote:]
		}
	}
	date, after, _ = strings.Cut(after, "]")
	return before, date, after
}

func (p *commonParser) parseDate(date string) bool {
	if date != p.date || date == "" {
		when, err := time.Parse("2/Jan/2006:15:04:05 -0700", date)
		stamp := stampOf(when)
		if err != nil && isoDate.MatchString(date) {
			stamp, err = p.others.parse(date)
		}
		if err != nil {
			return false
		}
		p.date, p.stamp = date, stamp
	}
	return true
}

// parseWho reads "client ident user". Apache's vhost_combined puts host:port before it, and a user's name may have spaces.
func parseWho(who string) (host, client string, ok bool) {
	switch words := strings.Fields(who); {
	case len(words) < 3:
		return "", "", false
	case len(words) == 3, words[1] == "-":
		return "", words[0], true
	default:
		host, _, _ = strings.Cut(words[0], ":")
		return host, words[1], words[2] == "-" && !strings.HasSuffix(words[0], ",")
	}
}

func isEscaped(before string) bool { return (len(before)-len(strings.TrimRight(before, `\`)))%2 == 1 }

// parseReply reads a status and a size, which is - for an empty reply.
func parseReply(reply string) (status string, size unit.Bytes, ok bool) {
	if reply == "" || !strings.ContainsAny(reply[:1], blanks) {
		return "", 0, false
	}
	status, reply = word(reply)
	bytes, _ := word(reply)
	if size, ok = parseByteCount(bytes); !ok {
		size, ok = 0, bytes == "-"
	}
	return status, size, ok && isStatus(status)
}

func isStatus(code string) bool { return len(code) == 3 && strings.Trim(code, "0123456789") == "" }

// parseSquid reads a line of Squid's native log, up to the URL:
//
//	1522663794.122 217 client TCP_MISS/200 186660 GET http://host/path - HIER_DIRECT/192.0.2.1 text/html
func parseSquid(line string) (e entry, ok bool) {
	var words [7]string
	for i := range words {
		words[i], line = word(line)
	}
	_, e.status, _ = strings.Cut(words[3], "/")
	e.Client, e.method, e.Object = words[2], words[5], words[6]
	var timed, sized bool
	e.Time, timed = parseNumber(words[0], 1)
	e.Size, sized = parseByteCount(words[4])
	// A line that ends with its URL was cut, perhaps inside it.
	return e, timed && sized && isStatus(e.status) && line != ""
}

const blanks = " \t"

// word splits off the first word of a text.
func word(text string) (first, rest string) {
	text = strings.TrimLeft(text, blanks)
	if end := strings.IndexAny(text, blanks); end >= 0 {
		return text[:end], text[end:]
	}
	return text, ""
}
