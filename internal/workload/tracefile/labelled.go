package tracefile

import (
	"io"
	"slices"
	"strings"

	"github.com/weir-ndn/weir/internal/text"
)

// field is a value with its name.
type field struct{ name, value string }

// fieldParser appends the fields of a line. A comment has none. Its errors are of the type malformed.
type fieldParser func(fields []field, line string) ([]field, error)

// labelled is the rows of a format whose lines may differ in their fields. Its columns are those of the first lines.
type labelled struct {
	*text.Lines
	parse  fieldParser
	column map[string]int
	// ahead holds the lines that were sampled and are still to be handed out.
	ahead []parsedLine
	// fields and cells are reused from line to line.
	fields    []field
	cells     []string
	notedLate bool
}

type parsedLine struct {
	fields []field
	number int
	err    error
}

func openLabelled(file text.File, format Format, parse fieldParser) (sheet, error) {
	lines, err := file.Lines(text.AnySize)
	if err != nil {
		return sheet{}, err
	}
	l := &labelled{Lines: lines, parse: parse, column: map[string]int{}}
	s := sheet{rows: l, file: file, format: format, header: text.Header{}}
	for line, ok := l.readLine(); ok; line, ok = l.readLine() {
		for _, f := range line.fields {
			if _, known := l.column[f.name]; !known && len(s.header) < maxColumns {
				l.column[f.name], s.header = len(s.header), append(s.header, f.name)
			}
		}
		line.fields = slices.Clone(line.fields)
		if l.ahead = append(l.ahead, line); len(l.ahead) == sampleLines {
			break
		}
	}
	s.width, l.cells = len(s.header), make([]string, len(s.header))
	for _, line := range l.ahead {
		if line.err == nil {
			s.sample = append(s.sample, slices.Clone(l.place(line)))
		}
	}
	if err = l.Err(); err == nil && s.sample == nil && len(l.ahead) > 0 {
		err = file.Errorf(l.ahead[0].number, "this is not in the format %s: %w", format, l.ahead[0].err)
	}
	if err != nil {
		l.Close()
	}
	return s, err
}

func (l *labelled) readLine() (line parsedLine, ok bool) {
	for l.Next() {
		content := strings.Trim(l.Text(), " ")
		if strings.TrimSpace(content) == "" {
			continue
		}
		if l.fields, line.err = l.parse(l.fields[:0], content); len(l.fields) > 0 || line.err != nil {
			return parsedLine{l.fields, l.Number(), line.err}, true
		}
	}
	return line, false
}

func (l *labelled) place(line parsedLine) []string {
	clear(l.cells)
	for _, f := range line.fields {
		if column, known := l.column[f.name]; known {
			l.cells[column] = f.value
		} else if !l.notedLate {
			l.notedLate = true
			l.Notef(line.number, "fields that the first %d lines lack were not used, such as %.60q", sampleLines, f.name)
		}
	}
	return l.cells
}

func (l *labelled) next() ([]string, int, error) {
	var line parsedLine
	ok := len(l.ahead) > 0
	if ok {
		line, l.ahead = l.ahead[0], l.ahead[1:]
	} else {
		line, ok = l.readLine()
	}
	switch {
	case ok:
		return l.place(line), line.number, line.err
	case l.Err() != nil:
		return nil, 0, l.Err()
	}
	return nil, 0, io.EOF
}

func (l *labelled) Decimal(cell string) (string, error) { return cell, nil }
