package topology

import (
	"slices"
	"strconv"
	"strings"
)

// ned reads a network of OMNeT++, as ccnSim has them. It follows connections, loops, whole-number parameters and channels.
type ned struct {
	*reader
	tokens []string
	lineOf []int
	// at is the next token, and steps counts those that have been read, in every turn of a loop.
	at, steps int
	numbers   map[string]int
	channels  map[string][]attribute
}

func readNED(r *reader) error {
	n := ned{reader: r, numbers: map[string]int{}, channels: map[string][]attribute{}}
	tokens := scanner{rest: r.content, line: 1, marks: "{}[]()<>;,:.=+-*/%@", operators: []string{"<-->", "-->", "<--", "++", ".."}, likeC: true}
	err := r.survey(tokens, func(token string, line int) { n.tokens, n.lineOf = append(n.tokens, token), append(n.lineOf, line) })
	networks := 0
	for err == nil && n.peek(0) != "" {
		switch token := n.next(); {
		case token == "network" && n.peek(0) != ";" && n.peek(0) != ".":
			if networks++; networks > 1 {
				return n.fault("a second network starts here; put each in its own file")
			}
		case token == "channel":
			name := n.next()
			n.accept("extends")
			n.channels[name] = n.channel()
		case token == "connections" && networks > 0:
			n.accept("allowunconnected")
			n.accept(":")
			err = n.connections()
		case n.peek(0) == "=" && n.peek(-2) != ".":
			n.next()
			n.accept("default")
			if x, ok := n.sum(0); ok && n.accept(";") {
				n.numbers[token] = x
			}
		}
	}
	return err
}

func (n *ned) peek(ahead int) string {
	if i := n.at + ahead; i >= 0 && i < len(n.tokens) {
		return n.tokens[i]
	}
	return ""
}

func (n *ned) next() string {
	n.at, n.steps = n.at+1, n.steps+1
	return n.peek(-1)
}

func (n *ned) accept(token string) bool {
	if n.peek(0) != token {
		return false
	}
	n.next()
	return true
}

func (n *ned) line() int { return n.lineOf[min(max(n.at-1, 0), len(n.lineOf)-1)] }

func (n *ned) fault(message string) error { return n.errorf(n.line(), "%s", message) }

// connections reads up to a closing brace.
func (n *ned) connections() (err error) {
	const mostSteps = 10 * MaxValues
	for err == nil && !n.accept("}") {
		if n.accept("for") {
			err = n.loop()
		} else {
			err = n.connection()
		}
	}
	if n.steps > mostSteps {
		return n.tooManyValues(n.line())
	}
	return err
}

// loop reads: i = 0..n-1 { connections }
func (n *ned) loop() error {
	const turn = 10 // the steps that a turn counts for
	name, _ := n.next(), n.accept("=")
	first, hasFirst := n.sum(0)
	hasRange := n.accept("..")
	last, hasLast := n.sum(0)
	if !hasFirst || !hasRange || !hasLast || !n.accept("{") {
		return n.fault("a loop is read if it is like for i = 0..n-1 {, and its numbers are set above it in this file")
	}
	body := n.at
	for depth := 1; depth > 0 && n.peek(0) != ""; {
		switch n.next() {
		case "{":
			depth++
		case "}":
			depth--
		}
	}
	for i := first; i <= last; i++ {
		n.at, n.numbers[name], n.steps = body, i, n.steps+turn
		if err := n.connections(); err != nil {
			return err
		}
	}
	return nil
}

// connection reads: node[0].face++ <--> { delay = 1ms; } <--> node[1].face++;
func (n *ned) connection() error {
	a, hasA := n.gate()
	arrow, afterArrow := n.next(), n.at
	b, hasB := n.gate()
	var values []attribute
	if !hasB || n.peek(0) == arrow || n.peek(0) == "{" {
		n.at = afterArrow
		values = n.channel()
		if hasB = n.accept(arrow); hasB {
			b, hasB = n.gate()
		}
	}
	if !hasA || !hasB || !slices.Contains([]string{"<-->", "-->", "<--"}, arrow) || !n.accept(";") {
		return n.fault("a connection is read if it is like node[0].face++ <--> { delay = 1ms; } <--> node[i+1].face++; " +
			"with no condition, and with numbers that are set above it in this file")
	}
	if arrow == "<--" {
		a, b = b, a
	}
	// ccnSim has n nodes, with or without links.
	if len(n.Nodes) == 0 && (isNumeric(a) || isNumeric(b)) {
		if err := n.number(n.line(), 0, n.numbers["n"]); err != nil {
			return err
		}
	}
	n.steps += len(values)
	return n.link(n.line(), a, b, directedIf(arrow != "<-->"), values...)
}

// gate returns the name of the module whose gate it reads: 3 for node[3], and client3 for client[3].
func (n *ned) gate() (module string, ok bool) {
	if module = n.next(); n.accept("[") {
		index, ok := n.sum(0)
		if !ok || !n.accept("]") {
			return "", false
		}
		if module == "node" {
			module = ""
		}
		module += strconv.Itoa(index)
	}
	if !n.accept(".") || n.next() == "" {
		return "", false
	}
	if n.accept("[") {
		_, ok := n.sum(0)
		return module, ok && n.accept("]")
	}
	n.accept("++")
	return module, true
}

// channel reads a type, parameters in braces, or both.
func (n *ned) channel() (values []attribute) {
	kind := n.join("{", ";", "<-->", "-->", "<--")
	inherited, known := n.channels[kind]
	if !known && !matchesAny(strings.TrimPrefix(kind, "ned."), "", "IdealChannel", "DelayChannel", "DatarateChannel") {
		n.leaveUnused("the channel " + kind + ", which is defined elsewhere")
	}
	for open := n.accept("{"); open && n.peek(0) != "" && !n.accept("}"); n.accept(";") {
		if n.accept("parameters") {
			n.accept(":")
		}
		if name := n.join("=", ";", "}"); n.accept("=") {
			values = append(values, nedValue(name, n.join(";", "}")))
		}
	}
	const most = 20 // far above a channel's parameters
	values = values[:min(len(values), most)]
	for _, a := range inherited {
		if len(values) < most && !slices.ContainsFunc(values, func(own attribute) bool { return own.name == a.name }) {
			values = append(values, a)
		}
	}
	return values
}

func nedValue(name, value string) attribute {
	if inner, ok := strings.CutPrefix(value, "default("); ok {
		value = strings.TrimSuffix(inner, ")")
	}
	switch {
	case name == "per":
		name = "loss (probability)"
	case name == "datarate" && isNoLink(value): // 0 is no limit.
		value = ""
	}
	return attribute{name, value}
}

// join returns the text up to one of the tokens.
func (n *ned) join(ends ...string) string {
	var text strings.Builder
	for n.peek(0) != "" && !slices.Contains(ends, n.peek(0)) {
		text.WriteString(n.next())
	}
	return text.String()
}

// sum evaluates whole numbers and parameters with + - * % and brackets. NED's / gives fractions, so it is not read.
func (n *ned) sum(depth int) (x int, ok bool) {
	x, ok = n.product(depth)
	for ok && (n.peek(0) == "+" || n.peek(0) == "-") {
		var y int
		sign := 1
		if n.next() == "-" {
			sign = -1
		}
		y, ok = n.product(depth)
		x += sign * y
	}
	return x, ok
}

func (n *ned) product(depth int) (x int, ok bool) {
	x, ok = n.factor(depth)
	for ok && (n.peek(0) == "*" || n.peek(0) == "%") {
		var y int
		operator := n.next()
		if y, ok = n.factor(depth); operator == "*" {
			x *= y
		} else if ok = ok && y != 0; ok {
			x %= y
		}
	}
	return x, ok
}

func (n *ned) factor(depth int) (x int, ok bool) {
	token := n.next()
	if token == "(" && depth < MaxDepth {
		x, ok = n.sum(depth + 1)
		return x, ok && n.accept(")")
	}
	if x, ok = n.numbers[token]; ok {
		return x, true
	}
	x, err := strconv.Atoi(token)
	return x, err == nil
}
