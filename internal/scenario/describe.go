package scenario

import (
	"slices"
	"strconv"
	"strings"

	"github.com/weir-ndn/weir/internal/topology"
	"github.com/weir-ndn/weir/internal/workload/tracefile"
)

// description is what figures, editors and shells say of a key. The caption labels an axis along which it is swept.
type description struct {
	caption string
	form    form
	doc     string
}

// form is what a value may look like. It errs on the wide side: only loading a scenario checks it.
type form struct {
	kind formKind
	// words are all the values of a choice, and examples for any other kind.
	words []string
}

type formKind int

const (
	anyText formKind = iota
	number
	// amount is a number with a unit, or 0.
	amount
	choice
	truth
	// texts is one text, or lists of them.
	texts
	// subsection has the keys of the section that is named as its key is.
	subsection
	anything
)

func like(kind formKind, words ...string) form { return form{kind, words} }

var (
	timeForm    = like(amount, "80 ms", "100 s")
	bytesForm   = like(amount, "125 B", "5 MB")
	rateForm    = like(amount, "500 Mb/s", "10 Gb/s")
	spaceForm   = like(amount, "5 GB", "1000 objects", "10%", "unlimited")
	bufferForm  = like(amount, "50 MB", "20 packets", "unlimited")
	speedForm   = like(anyText, "20 objects/s", "2 GB/s")
	lengthForm  = like(amount, "8.5 cm", "3.5 in")
	nodesForm   = like(texts, "all", "leaves", "highest-degree(3)")
	scaleForm   = like(choice, "linear", "log")
	textForm    = like(anyText)
	numberForm  = like(number)
	truthForm   = like(truth, "true", "false")
	textsForm   = like(texts)
	sectionForm = like(subsection)
)

// descriptions has the keys of keysOf, each after its section and a dot. What holds in every section is under "*".
var descriptions = map[string]description{
	"*.name":     {"Name", textForm, "A name for the item, which --set and sweep can use."},
	"*.encoding": {"Encoding", like(anyText, "utf-8", "windows-1250"), "The file's encoding. By default it follows from the content."},

	".topology":    {"Network", sectionForm, "The nodes and links."},
	".routing":     {"Routing", like(choice, routings...), "The next hops that a scheme may use. By default loop-free."},
	".catalog":     {"Catalogue", sectionForm, "The content: one catalogue, or a list."},
	".cache":       {"Caches", sectionForm, "A group of nodes with caches, or a list. A node gets the last group that names it."},
	".demand":      {"Demand", sectionForm, "A class of users, or a list."},
	".warmup":      {"Warm-up", timeForm, "Requests made before this are not counted."},
	".aggregation": {"Aggregation", truthForm, "Whether an Interest joins a pending one for the same chunk. By default true."},
	".slot":        {"Slot length", timeForm, "How often neighbours exchange messages."},
	".messages":    {"Messages", like(choice, "free", "in-band"), "Whether neighbours' messages use the links. By default they are free."},
	".loss":        {"Recovery from loss", sectionForm, "How the network gets over a lost packet."},
	".packets":     {"Packets", truthForm, "false runs the virtual plane alone."},
	".events":      {"Events", sectionForm, "Failures, repairs and changes of demand."},
	".schemes":     {"Schemes", sectionForm, "The schemes to compare: presets, or parts with parameters."},
	".sweep":       {"Sweep", like(anything), "Dotted keys, each with a list of values. Every combination is run."},
	".seeds":       {"Seeds", textsForm, "A count, such as 3 for the seeds 1, 2 and 3, or a list."},
	".figures":     {"Figures", sectionForm, "More figures, and changes to weir's own."},

	"topology.from":        {"Network", textsForm, "A built-in, a generator such as line(5), a file, or a list of files of one network."},
	"topology.capacity":    {"Link capacity", rateForm, "For each direction of the links that have none."},
	"topology.capacity_by": {"Capacity by", like(choice, "none", "weight"), "weight divides the capacity by each link's weight."},
	"topology.delay":       {"Link delay", timeForm, "For the links that have none."},
	"topology.delay_by":    {"Delay by", like(choice, "none", "distance"), "distance gives links the delay of light in fibre."},
	"topology.buffer":      {"Link buffer", bufferForm, "For each direction of the links that have none. By default unlimited."},
	"topology.loss":        {"Link loss", like(anyText, "1%"), "The probability that a link loses a packet."},
	"topology.links":       {"Changed links", sectionForm, "Changes, adds or removes single links."},
	"topology.metric":      {"Routing metric", like(choice, metrics...), "What makes a path short. By default hops."},
	"topology.format":      {"File format", like(anyText, topology.Formats()...), "By default it follows from the file's content and name."},
	"topology.columns":     {"Columns", textsForm, "Names for the columns of a link list: [a, b, weight]."},
	"topology.units":       {"Units", textsForm, "Of the file's bare numbers: [Mb/s, ms]."},
	"topology.ignore":      {"Values ignored", like(texts, topology.Quantities...), "Values not to take from the file."},

	"links.between":  {"Link", textsForm, "The two ends, for both directions: [a, b]."},
	"links.from":     {"Sender", textForm, "With to, one direction."},
	"links.to":       {"Receiver", textForm, "With from, one direction."},
	"links.capacity": {"Link capacity", rateForm, "The link's capacity."},
	"links.delay":    {"Link delay", timeForm, "The link's delay."},
	"links.buffer":   {"Link buffer", bufferForm, "The link's buffer."},
	"links.weight":   {"Link weight", numberForm, "The link's weight."},
	"links.loss":     {"Link loss", like(anyText, "1%"), "The probability that it loses a packet."},
	"links.remove":   {"Link removed", truthForm, "true takes the link away."},

	"catalog.objects":   {"Number of objects", numberForm, "They are named 0, 1, ... by falling popularity. A trace names its own."},
	"catalog.births":    {"Birth rate", textForm, "New objects a second, in place of a number of objects. Each is asked for less as it ages."},
	"catalog.lifetime":  {"Object lifetime", timeForm, "With births: an object's mean age at a request."},
	"catalog.locality":  {"Locality", numberForm, "With births: the share of an object's requests that is set aside for one node. By default 0."},
	"catalog.size":      {"Object size", bytesForm, "The size of each object. A trace's sizes win."},
	"catalog.chunk":     {"Chunk size", bytesForm, "The size of a Data packet. By default the whole object."},
	"catalog.interest":  {"Interest size", bytesForm, "By default 125 B."},
	"catalog.freshness": {"Freshness period", timeForm, "How long a copy may answer. By default for ever."},
	"catalog.sources":   {"Sources", nodesForm, "The nodes that each object's source is drawn from, or a CSV file of object,node."},

	"cache.nodes":      {"Nodes with caches", nodesForm, "By default all."},
	"cache.size":       {"Cache size", spaceForm, "One tier at each node, which answers at once."},
	"cache.tiers":      {"Tiers", sectionForm, "A list of storage devices."},
	"cache.shares":     {"Cache share", like(anything), "A tier for each catalogue: {video: 4 GB, web: 1 GB}."},
	"cache.caching":    {"Caching policy", textForm, "A policy that these nodes use under every scheme."},
	"cache.catalog":    {"Catalogues cached", textsForm, "Sets the cache aside for some catalogues."},
	"cache.max_object": {"Largest object cached", bytesForm, "The size of the largest object that the cache admits."},

	"tiers.size":       {"Tier size", spaceForm, "A tier of size 0 is left out."},
	"tiers.read":       {"Read speed", speedForm, "By default a read takes no time."},
	"tiers.write":      {"Write speed", speedForm, "By default the speed of reading."},
	"tiers.admit_cost": {"Admission cost", numberForm, "Summed in the column penalty."},
	"tiers.evict_cost": {"Eviction cost", numberForm, "Summed in the column penalty."},
	"tiers.catalog":    {"Catalogues cached", textsForm, "Sets the tier aside for some catalogues."},
	"tiers.max_object": {"Largest object cached", bytesForm, "The size of the largest object that the tier admits."},

	"demand.catalog":    {"Catalogue", textForm, "The catalogue that the class asks for."},
	"demand.nodes":      {"Nodes with users", nodesForm, "By default all, or those that a trace names."},
	"demand.rate":       {"Request rate", textForm, "Requests per node and second, Poisson."},
	"demand.zipf":       {"Zipf exponent", numberForm, "0 is uniform. By default 0.75."},
	"demand.plateau":    {"Zipf plateau", numberForm, "Rank k has the weight (k + plateau)^−zipf."},
	"demand.duration":   {"Duration", timeForm, "When the class stops. A trace plays to its end."},
	"demand.trace":      {"Trace", textForm, "A table, a web log or a binary trace to replay."},
	"demand.format":     {"Trace format", like(choice, wordsOf(tracefile.Formats...)...), "By default it follows from the trace's content."},
	"demand.columns":    {"Columns", sectionForm, "What the trace's header calls each column, or its number from 1."},
	"demand.time_unit":  {"Unit of time", like(anyText, "s", "ms", "us"), "Of the trace's times."},
	"demand.time_scale": {"Time scale", numberForm, "0.5 replays the trace in half the time."},
	"demand.date_order": {"Order of dates", like(choice, wordsOf(tracefile.DayFirst, tracefile.MonthFirst)...), "Whether the day or the month comes first."},
	"demand.spread":     {"Requests spread", truthForm, "Whether requests that share a coarse time are spread over it."},

	"loss.lifetime": {"Interest lifetime", timeForm, "Turns real timers on, which a long queue trips too."},
	"loss.retries":  {"Retries", numberForm, "How often a consumer asks again for one chunk. By default 10."},
	"loss.reroute":  {"Time to reroute", timeForm, "How long routes take to follow a failure. By default 100 ms."},

	"events.at":         {"Time of the event", timeForm, "When it happens."},
	"events.link":       {"Link of the event", textsForm, "The link's two ends: [a, b]."},
	"events.node":       {"Node of the event", textForm, "The node that fails or returns."},
	"events.state":      {"State", like(choice, "down", "up"), "The new state of the link or node."},
	"events.capacity":   {"Capacity after the event", rateForm, "The link's new capacity."},
	"events.rate":       {"Request rate after the event", textForm, "The new rate, in requests per node and second."},
	"events.popularity": {"Change of popularity", like(choice, "reshuffle"), "Gives the objects new ranks."},
	"events.class":      {"Class of the event", textForm, "The class whose demand changes. By default every one."},

	"schemes.preset":     {"Scheme", textForm, "The preset to start from."},
	"schemes.forwarding": {"Forwarding policy", textForm, "By default the preset's, or shortest."},
	"schemes.caching":    {"Caching policy", textForm, "By default the preset's, or none."},
	"schemes.congestion": {"Congestion control", textForm, "By default the preset's, or none."},

	"figures.name":    {"", textForm, "The name of the figure's files. Without y, the figure to change."},
	"figures.y":       {"", textForm, "The column of runs.csv to draw."},
	"figures.x":       {"", textForm, "The swept key, or another column, to draw it against."},
	"figures.x_label": {"", textForm, "The label of the x axis. It may end in a unit, as in (GB)."},
	"figures.y_label": {"", textForm, "The label of the y axis. It may end in a unit, as in (ms) or (%)."},
	"figures.x_scale": {"", scaleForm, "The scale of the x axis: linear or log."},
	"figures.y_scale": {"", scaleForm, "The scale of the y axis: linear or log."},
	"figures.x_range": {"", textsForm, "The two ends of the x axis, as in [0, 5 GB]."},
	"figures.y_range": {"", textsForm, "The two ends of the y axis, as in [0, 50 ms]."},
	"figures.title":   {"", textForm, "The text above the figure. An empty one removes it."},
	"figures.schemes": {"", textsForm, "The schemes to show, in order."},
	"figures.width":   {"", lengthForm, "The figure's width, as in 8.5 cm."},
	"figures.height":  {"", lengthForm, "The chart's height with its legend, as in 6 cm."},
}

func wordsOf[Word ~string](words ...Word) (names []string) {
	for _, word := range words {
		names = append(names, string(word))
	}
	return names
}

func describeKey(section, key string) (description, bool) {
	if d, ok := descriptions[section+"."+key]; ok {
		return d, true
	}
	if !slices.Contains(keysOf[section], key) {
		return description{}, false
	}
	if section == "columns" {
		return description{"Column of " + key, textForm, "What the header calls the column, its number from 1, or none."}, true
	}
	if d, ok := descriptions["*."+key]; ok {
		return d, true
	}
	return description{caption: key, form: like(anything)}, true
}

// Caption words a dotted key for an axis, and gives the unit of its bare numbers if they have one.
func Caption(key string) (caption, bareUnit string) {
	var section, last string
	var items []string
	path := strings.Split(key, ".")
	for i, part := range path {
		d, known := describeKey(section, strings.ToLower(part))
		index, err := strconv.Atoi(part)
		switch {
		case known:
			if caption, last = d.caption, strings.ToLower(part); d.form.kind == subsection {
				section = last
			}
		case err == nil && section == "tiers":
			items = append(items, "tier "+strconv.Itoa(index+1))
		case err == nil:
			items = append(items, "item "+strconv.Itoa(index+1))
		case section == "schemes" && i == len(path)-1:
			caption = "Parameter " + part
		default:
			items = append(items, part)
		}
	}
	switch last {
	case "rate":
		bareUnit = "requests/s per node"
	case "read", "write":
		bareUnit = "objects/s"
	}
	if caption == "" {
		return key, ""
	}
	return strings.Join(append([]string{caption}, items...), ", "), bareUnit
}

// FigureKeys lists the keys of a figure, each with what it means.
func FigureKeys() (keys [][2]string) {
	for _, key := range keysOf["figures"] {
		d, _ := describeKey("figures", key)
		keys = append(keys, [2]string{key, d.doc})
	}
	return keys
}
