package relations

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/weir-ndn/weir/internal/unit"
	"github.com/weir-ndn/weir/policy"
)

// world is a scenario that is easy to change. Nodes and objects are indexes, and a zero leaves a key to its default.
type world struct {
	nodes           []node
	links           []link
	metric, routing string

	// Under Poisson demand, all objects are as large as the first, and each is at one of its sources.
	objects         []object
	chunk, interest unit.Bytes
	// traces has a class for each file. Without any, demand is poisson.
	traces  [][]request
	poisson poisson

	events        []event
	loss          loss
	warmup, slot  unit.Seconds
	noAggregation bool

	scheme policy.Preset
	seed   int
	// The rest is YAML to add: keys of the scheme and of each trace, and items of catalog and demand.
	parameters, traceKeys, catalogs, classes string
}

type node struct {
	name  string
	tiers []tier
	// plain writes its one tier as a size.
	plain bool
}

type tier struct {
	objects         int
	size, maxObject unit.Bytes
	read            unit.BitRate
	cost            float64
}

type link struct {
	a, b     int
	capacity unit.BitRate
	delay    unit.Seconds
	buffer   unit.Bytes
	weight   int
}

type object struct {
	name    string
	size    unit.Bytes
	sources []int
}

type request struct {
	at           unit.Seconds
	node, object int
}

type poisson struct {
	nodes    []int
	rate     float64
	duration unit.Seconds
}

// event sets the state or capacity of a link, the state of a node, or the rate of demand, or reshuffles popularity.
type event struct {
	at unit.Seconds
	// place has a node, or the ends of a link.
	place     []int
	state     string
	capacity  unit.BitRate
	rate      float64
	reshuffle bool
}

type loss struct {
	lifetime, reroute unit.Seconds
	retries           int
}

// clone copies all that a change may write to.
func (w *world) clone() *world {
	c := *w
	c.nodes, c.links, c.objects = slices.Clone(w.nodes), slices.Clone(w.links), slices.Clone(w.objects)
	c.events, c.traces = slices.Clone(w.events), slices.Clone(w.traces)
	each(c.nodes, func(n *node) { n.tiers = slices.Clone(n.tiers) })
	each(c.traces, func(t *[]request) { *t = slices.Clone(*t) })
	return &c
}

func each[T any](items []T, change func(*T)) {
	for i := range items {
		change(&items[i])
	}
}

func (w *world) eachTier(change func(*tier)) { each(w.nodes, func(n *node) { each(n.tiers, change) }) }

func (w *world) eachRequest(change func(*request)) {
	each(w.traces, func(t *[]request) { each(*t, change) })
}

func (w *world) canLose() bool {
	return slices.ContainsFunc(w.links, func(l link) bool { return l.buffer > 0 }) ||
		slices.ContainsFunc(w.events, func(e event) bool { return e.state == "down" })
}

const scenarioFile = "scenario.yaml"

// files gives the text of the scenario and of the files that it names.
func (w *world) files() map[string]string {
	files := map[string]string{"links.csv": w.linkList()}
	catalog := []string{key("chunk", w.chunk), "interest: " + text(w.interest)}
	var classes []string
	if len(w.traces) == 0 {
		catalog = append(catalog, key("objects", len(w.objects)), key("size", w.objects[0].size), "sources: "+w.names(w.objects[0].sources))
		p := w.poisson
		classes = append(classes, section("catalog: main", "nodes: "+w.names(p.nodes), key("rate", p.rate), key("duration", p.duration)))
	} else {
		catalog, files["sources.csv"] = append(catalog, "sources: sources.csv"), w.sourceList()
	}
	for i, requests := range w.traces {
		name := fmt.Sprintf("trace%d.csv", i)
		classes, files[name] = append(classes, section("catalog: main", key("trace", name), w.traceKeys)), w.trace(requests)
	}
	files[scenarioFile] = join("\n",
		"topology: "+section("from: links.csv", key("metric", w.metric)), key("routing", w.routing),
		list("catalog", section("name: main", join(", ", catalog...)), w.catalogs), list("cache", w.caches()...),
		list("demand", append(classes, w.classes)...), list("events", w.eventItems()...),
		"loss: "+section(key("lifetime", w.loss.lifetime), key("retries", w.loss.retries), key("reroute", w.loss.reroute)),
		key("warmup", w.warmup), key("slot", w.slot), fmt.Sprint("aggregation: ", !w.noAggregation),
		list("schemes", w.schemeItem()), list("seeds", text(w.seed)),
	)
	return files
}

func (w *world) schemeItem() string {
	p := w.scheme
	if p.Name != "" {
		return section("name: tested", key("preset", p.Name), w.parameters)
	}
	return section("name: tested", key("forwarding", p.Forwarding), key("caching", p.Caching), key("congestion", p.Congestion), w.parameters)
}

// linkList lists the nodes first, which fixes their order.
func (w *world) linkList() string {
	rows := []string{"node,a,b,capacity,delay,buffer,weight"}
	for _, n := range w.nodes {
		rows = append(rows, n.name+",,,,,,")
	}
	for _, l := range w.links {
		buffer := "unlimited"
		if l.buffer > 0 {
			buffer = text(l.buffer)
		}
		rows = append(rows, ","+join(",", w.nodes[l.a].name, w.nodes[l.b].name, text(l.capacity), text(l.delay), buffer, text(l.weight)))
	}
	return join("\n", rows...) + "\n"
}

func (w *world) sourceList() string {
	rows := []string{"object,node"}
	for _, o := range w.objects {
		for _, source := range o.sources {
			rows = append(rows, o.name+","+w.nodes[source].name)
		}
	}
	return join("\n", rows...) + "\n"
}

func (w *world) trace(requests []request) string {
	rows := []string{"time,node,object,size"}
	for _, r := range requests {
		o := w.objects[r.object]
		rows = append(rows, join(",", text(float64(r.at)), w.nodes[r.node].name, o.name, text(o.size)))
	}
	return join("\n", rows...) + "\n"
}

func (w *world) caches() (groups []string) {
	for i, n := range w.nodes {
		var tiers []string
		for _, t := range n.tiers {
			size := text(t.size)
			if t.objects > 0 {
				size = fmt.Sprint(t.objects, " objects")
			}
			tiers = append(tiers, join(", ", key("size", size), key("max_object", t.maxObject), key("read", t.read),
				key("admit_cost", t.cost), key("evict_cost", t.cost)))
		}
		if len(tiers) > 0 && !n.plain {
			tiers = []string{list("tiers", "{"+join("}, {", tiers...)+"}")}
		}
		if len(tiers) > 0 {
			groups = append(groups, section("nodes: "+w.names([]int{i}), tiers[0]))
		}
	}
	return groups
}

func (w *world) eventItems() (items []string) {
	for _, e := range w.events {
		var what string
		switch {
		case len(e.place) == 1:
			what = "node: " + strconv.Quote(w.nodes[e.place[0]].name)
		case len(e.place) == 2:
			what = "link: " + w.names(e.place)
		case e.reshuffle:
			what = "popularity: reshuffle"
		}
		items = append(items, section("at: "+text(e.at), what, key("state", e.state), key("capacity", e.capacity), key("rate", e.rate)))
	}
	return items
}

func (w *world) names(nodes []int) string {
	var names []string
	for _, i := range nodes {
		names = append(names, strconv.Quote(w.nodes[i].name))
	}
	return "[" + join(", ", names...) + "]"
}

// text writes a value with every digit.
func text[T comparable](value T) string {
	switch v := any(value).(type) {
	case unit.Seconds:
		return text(float64(v)) + " s"
	case unit.BitRate:
		return text(float64(v)) + " b/s"
	case unit.Bytes:
		return fmt.Sprint(int64(v), " B")
	case float64:
		return strconv.FormatFloat(v, 'f', -1, 64)
	}
	return fmt.Sprint(value)
}

func key[T comparable](name string, value T) string {
	var zero T
	if value == zero {
		return ""
	}
	return name + ": " + text(value)
}

func section(keys ...string) string { return "{" + join(", ", keys...) + "}" }

func list(name string, items ...string) string {
	if all := join(", ", items...); all != "" {
		return name + ": [" + all + "]"
	}
	return ""
}

// join leaves out the empty parts.
func join(separator string, parts ...string) string {
	return strings.Join(slices.DeleteFunc(slices.Clone(parts), func(p string) bool { return p == "" }), separator)
}
