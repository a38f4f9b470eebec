package scenario

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"net"
	"os"
	"slices"

	"github.com/weir-ndn/weir/internal/fault"
	"github.com/weir-ndn/weir/internal/live/face"
	"github.com/weir-ndn/weir/internal/live/fw"
	"github.com/weir-ndn/weir/internal/live/ndn"
	"github.com/weir-ndn/weir/internal/unit"
	"github.com/weir-ndn/weir/policy"
)

// NodeFile is the settings of a live forwarder. It shares its schemes, tiers and units with scenarios.
type NodeFile struct {
	fw.Config
	// Metrics is where to serve them, or empty.
	Metrics string
	// Notes are warnings of one line each.
	Notes []string
}

// NodeAddress is where a node listens unless told otherwise.
const NodeAddress = "tcp://127.0.0.1:6363"

// nodeKeys lists the keys of each section of a node's file.
var nodeKeys = map[string][]string{
	"": {
		"name", "listen", "metrics", "key_file", "map", "neighbors", "routes", "strategies", "regions", "scheme", "cache",
		"slot", "aggregation", "seed", "object_size", "limits",
	},
	"neighbors": {"name", "address", "capacity", "delay", "buffer", "emulate"},
	"routes":    {"prefix", "via", "sources"},
	"cache":     {"tiers", "size", "dir", "read", "write", "admit_cost", "evict_cost", "max_object"},
	"tiers":     {"size", "dir", "read", "write", "admit_cost", "evict_cost", "max_object"},
	"limits":    {"objects", "review", "pending", "pending_bytes", "nonces", "faces", "prefixes", "queue"},
}

// LoadNode reads a node's file, which may be empty. Every error is a [fault.Input].
func LoadNode(src Source, registry policy.Registry) (file NodeFile, err error) {
	err = try(func() {
		root := parse(string(bytes.TrimPrefix(src.Text, []byte("\ufeff"))), place{src.Name, 1, src.Dir})
		file = readNode(value{root, "", place{name: src.Name, dir: src.Dir}}.only(nodeKeys[""]), registry)
	})
	file.Notes = append(file.Notes, src.notes...)
	return file, fault.Input(err)
}

func readNode(root value, registry policy.Registry) NodeFile {
	f := NodeFile{Config: fw.Default(), Metrics: read(root.get("metrics"), "", HostPort)}
	f.Name = read(root.get("name"), "", nodeName)
	for _, v := range root.get("listen").items() {
		f.Listen = append(f.Listen, read(v, "", listener))
	}
	if len(f.Listen) == 0 {
		f.Listen = []string{NodeAddress}
	}
	if v := root.get("key_file"); v.given() {
		root.need("name", "a")
		f.Key = readKey(v)
	}
	f.Neighbors = readNeighbors(root.get("neighbors"), &f.Config)
	f.Atlas = readAtlas(root, f.Neighbors, registry)
	f.Routes = readRoutes(root.get("routes"), f.Neighbors)
	f.Strategies = readStrategies(root.get("strategies"))
	for _, v := range root.get("regions").items() {
		f.Regions = append(f.Regions, read(v, nil, ndn.ParseName))
	}
	if cache := root.get("cache"); cache.given() {
		f.Tiers = readNodeTiers(cache.only(nodeKeys["cache"]))
	}
	if f.Slot = read(root.get("slot"), f.Slot, policy.Duration); f.Slot < 1e-3 || f.Slot > 3600 {
		root.get("slot").refuse("%v is not from 1 ms to an hour", f.Slot)
	}
	f.Aggregation = read(root.get("aggregation"), f.Aggregation, flag)
	f.Seed = uint64(read(root.get("seed"), int64(f.Seed), policy.Count(0, 1<<53)))
	f.ObjectSize = read(root.get("object_size"), f.ObjectSize, positive(wholeBytes))
	readLimits(root.get("limits").only(nodeKeys["limits"]), &f.Limits)

	v := root.get("scheme")
	if !v.given() {
		v.node = &node{text: "lce-lru"}
	} else if v.node.kind == list {
		v.refuse("a node runs one scheme; write it like scheme: vip")
	}
	f.Scheme = readScheme(v, registry, nil).Scheme
	if err := fw.Check(f.Config); errors.Is(err, fw.ErrNoKey) {
		v.refuse("%w; add key_file: weir.key here and at the neighbours", err)
	} else if errors.Is(err, fw.ErrNoMap) {
		v.refuse("%w; add map: scenario.yaml, a scenario that has the network and its caches", err)
	} else {
		v.check(err)
	}
	if name := f.Scheme.Congestion.Name; name != "none" {
		f.Notes = append(f.Notes, fmt.Sprintf("the node does not run the congestion controller %s: applications pace themselves", name))
	}
	return f
}

func nodeName(text string) (string, error) {
	if text != printable(text) || len(text) > maxKeyLength {
		return "", fmt.Errorf("%.60q must have at most %d bytes, and no control character", text, maxKeyLength)
	}
	return text, nil
}

func address(text string) (string, error) {
	_, err := face.ParseURI(text)
	return text, err
}

func listener(text string) (string, error) {
	_, err := face.ParseListener(text)
	return text, err
}

// HostPort checks the address of an HTTP server. The host must be given, so that none is open to all by mistake.
func HostPort(text string) (string, error) {
	host, port, err := net.SplitHostPort(text)
	if _, badPort := policy.Count(0, math.MaxUint16)(port); err != nil || badPort != nil || host == "" {
		return "", fmt.Errorf("%q needs a host and a port, like 127.0.0.1:9363", text)
	}
	return text, nil
}

func readKey(v value) []byte {
	key, err := ReadKey(v.path())
	v.check(err)
	return key
}

// ReadKey reads a shared secret from a file, without the white space round it.
func ReadKey(path string) ([]byte, error) {
	const shortest, longest, advice = 16, 4096, "make a key with: openssl rand -hex 32 > weir.key"
	file, err := os.Open(path)
	if err != nil {
		return nil, fmt.Errorf("%w; %s", err, advice)
	}
	whole, err := io.ReadAll(io.LimitReader(file, longest+1))
	if err = cmp.Or(err, file.Close()); err != nil {
		return nil, err
	}
	key := bytes.TrimSpace(whole)
	if len(whole) > longest || len(key) < shortest {
		return nil, fmt.Errorf("the key in %s must have %d to %d bytes; %s", path, shortest, longest, advice)
	}
	return key, nil
}

func readNodeTiers(cache value) []fw.Tier {
	cache.exclude("tiers", "move it into a tier", nodeKeys["tiers"]...)
	items := []value{cache}
	if cache.get("tiers").given() {
		items = cache.get("tiers").items()
	}
	if len(items) > maxTiers {
		cache.refuse("the cache has %d tiers; the limit is %d", len(items), maxTiers)
	}
	var tiers []fw.Tier
	for _, v := range items {
		v.only(nodeKeys["tiers"]).need("size", "256 MiB")
		spec := readTier(v, nil, wholeSpace)
		t := fw.Tier{Tier: spec.Tier, MaxObject: spec.MaxObject}
		if dir := v.get("dir"); dir.given() {
			if t.Dir = dir.path(); slices.ContainsFunc(tiers, func(other fw.Tier) bool { return other.Dir == t.Dir }) {
				dir.refuse("another tier is in %s; give each its own directory", dir.shown())
			}
		}
		if t.Size.InObjects && t.MaxObject == 0 {
			v.get("size").refuse("a size in objects sets no limit on bytes; add max_object: 10 MB, or write it like 256 MiB")
		}
		if t.Size.Amount > 0 {
			tiers = append(tiers, t)
		}
	}
	return tiers
}

func readLimits(v value, l *fw.Limits) {
	count := func(key string, n *int) { *n = int(read(v.get(key), int64(*n), policy.Count(1, 1e8))) }
	count("objects", &l.Objects)
	count("pending", &l.Pending)
	count("nonces", &l.Nonces)
	count("faces", &l.Faces)
	count("prefixes", &l.Prefixes)
	l.Review = read(v.get("review"), l.Review, policy.Duration)
	l.PendingBytes = read(v.get("pending_bytes"), l.PendingBytes, packetRoom)
	l.Queue = read(v.get("queue"), l.Queue, packetRoom)
}

// packetRoom parses the size of something that must hold packets.
func packetRoom(text string) (unit.Bytes, error) {
	const least, most unit.Bytes = 40e3, 1e12
	size, err := wholeBytes(text)
	if err == nil && (size < least || size > most) {
		err = fmt.Errorf("%q is not from %v to %v", text, least, most)
	}
	return size, err
}
