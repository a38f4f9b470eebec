package topology

import (
	"strings"
	"unicode"
)

// scanner cuts GML, DOT and NED into tokens.
type scanner struct {
	rest string
	line int
	// marks end a word. Each is a token, unless it starts one of the operators.
	marks     string
	operators []string
	// likeC adds its comments to those after #, and backslashes in strings. html makes a string of <...>.
	likeC, html bool
}

// next returns a mark, an operator, a word, a string with its quotes, a lone quote if that is never closed, or "" at the end.
func (s *scanner) next() string {
	s.skip()
	switch {
	case s.rest == "":
		return ""
	case s.rest[0] == '"':
		return s.take(s.quotedLength())
	case s.rest[0] == '<' && s.html:
		return s.take(s.htmlLength())
	}
	for _, operator := range s.operators {
		if strings.HasPrefix(s.rest, operator) {
			return s.take(len(operator))
		}
	}
	// Content ends in a line break, so every word ends.
	return s.take(max(1, strings.IndexFunc(s.rest, func(c rune) bool { return unicode.IsSpace(c) || c == '"' || strings.ContainsRune(s.marks, c) })))
}

// skip passes over spaces and comments.
func (s *scanner) skip() {
	for {
		s.take(len(s.rest) - len(strings.TrimLeftFunc(s.rest, unicode.IsSpace)))
		var after string
		switch {
		case strings.HasPrefix(s.rest, "#"), s.likeC && strings.HasPrefix(s.rest, "//"):
			_, after, _ = strings.Cut(s.rest, "\n")
		case s.likeC && strings.HasPrefix(s.rest, "/*"):
			_, after, _ = strings.Cut(s.rest[2:], "*/")
		default:
			return
		}
		s.take(len(s.rest) - len(after))
	}
}

func (s *scanner) quotedLength() int {
	for i := 1; i < len(s.rest); i++ {
		if s.rest[i] == '"' {
			return i + 1
		} else if s.rest[i] == '\\' && s.likeC {
			i++
		}
	}
	return 1
}

func (s *scanner) htmlLength() int {
	depth := 0
	for i, c := range s.rest {
		switch c {
		case '<':
			depth++
		case '>':
			depth--
		}
		if depth == 0 {
			return i + 1
		}
	}
	return len(s.rest)
}

func (s *scanner) take(n int) (token string) {
	token, s.rest = s.rest[:n], s.rest[n:]
	s.line += strings.Count(token, "\n")
	return token
}

// survey holds a file of braces to the limits, and checks that it is whole. It shows each token to visit.
func (r *reader) survey(s scanner, visit func(token string, line int)) error {
	depth, values := 0, 0
	for token := s.next(); token != ""; token = s.next() {
		switch {
		case token == `"`:
			return r.errorf(s.line, "the file is cut short, or a quote here is not closed")
		case token == "{":
			depth++
		case token == "}":
			depth--
		case !strings.Contains(s.marks, token[:1]):
			values++
		}
		switch {
		case depth < 0:
			return r.errorf(s.line, "this } closes nothing; look for a { that is missing above it")
		case depth > MaxDepth:
			return r.tooDeep(s.line)
		case values > MaxValues:
			return r.tooManyValues(s.line)
		}
		visit(token, s.line)
	}
	if depth > 0 {
		return r.errorf(s.line-1, "the file is cut short: a { is not closed")
	}
	return nil
}
