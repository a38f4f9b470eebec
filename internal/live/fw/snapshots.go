package fw

import (
	"slices"
	"time"

	"github.com/weir-ndn/weir/internal/live/ndn"
)

// snapshots are the versions of datasets that may still be being fetched, oldest first.
type snapshots struct {
	kept    []snapshot
	bytes   int
	version uint64
}

type snapshot struct {
	// name ends with the version.
	name    ndn.Name
	content []byte
	taken   time.Time
}

const (
	snapshotLife     = 10 * time.Second
	maxSnapshots     = 256
	maxSnapshotBytes = 32 << 20
	// statusFreshness is NFD's, for datasets and events.
	statusFreshness = time.Second
)

// serveDataset takes a snapshot for a name without a version, and cuts any other's segment from the snapshot of that version.
func (n *Node) serveDataset(q *question, write dataset) {
	versioned, segment, _ := q.name.SplitSegment()
	if _, last := versioned.Split(); last.Type != ndn.Version && q.CanBePrefix && len(versioned) == len(q.name) {
		content, err := write(n, q.name.At(4).Value)
		if err != nil || len(q.name) > segmentBytes/16 {
			n.respond(q, response{Code: codeMalformed, Text: "the filter is malformed, or the name too long"})
			return
		}
		versioned = n.snapshots.add(q.name, content, n.now)
	}
	i := slices.IndexFunc(n.snapshots.kept, func(s snapshot) bool { return s.name.Equal(versioned) })
	if i < 0 || segment > n.snapshots.kept[i].final() || !q.CanBePrefix && len(versioned) == len(q.name) {
		n.turnAway(q, ndn.NackNoRoute)
		return
	}
	s := &n.snapshots.kept[i]
	rest := s.content[segment*segmentBytes:]
	n.answer(q, ndn.Data{
		Name: s.name.AppendNumber(ndn.Segment, segment), Freshness: statusFreshness,
		FinalBlock: ndn.Name{}.AppendNumber(ndn.Segment, s.final()), Content: rest[:min(len(rest), segmentBytes)],
	})
}

func (s *snapshot) final() uint64 { return uint64(max(len(s.content)-1, 0) / segmentBytes) }

func (all *snapshots) add(name ndn.Name, content []byte, now time.Time) ndn.Name {
	for len(all.kept) >= maxSnapshots || len(all.kept) > 0 && all.bytes+len(content) > maxSnapshotBytes {
		all.dropOldest()
	}
	all.version = max(all.version+1, uint64(now.UnixMilli()))
	name = name.AppendNumber(ndn.Version, all.version)
	all.kept, all.bytes = append(all.kept, snapshot{name, content, now}), all.bytes+len(content)
	return name
}

func (all *snapshots) expire(now time.Time) {
	for len(all.kept) > 0 && now.Sub(all.kept[0].taken) > snapshotLife {
		all.dropOldest()
	}
}

func (all *snapshots) dropOldest() {
	all.bytes -= len(all.kept[0].content)
	all.kept = slices.Delete(all.kept, 0, 1)
}
