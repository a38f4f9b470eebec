package scenario

import (
	"fmt"
	"slices"
	"strings"

	"github.com/weir-ndn/weir/internal/unit"
)

// A Doubt is a setting of the user's that has an effect only if the runs bear it out.
type Doubt struct {
	// Where is the place and the key, as a note starts.
	Where string
	Needs Need
	// At is the time of an event, Axis indexes Scenario.Keys, and Twin is the scheme that lacks Scheme's parameter.
	At           unit.Seconds
	Axis         int
	Scheme, Twin string
}

// Need is what runs must show for a setting to have had an effect.
type Need int

// The needs.
const (
	ADrop Need = iota
	ARetry
	AMessage
	// TrafficAt is a request that is still under way at the Doubt's time.
	TrafficAt
	// The rest are runs that differ: between seeds, along the Doubt's Axis, and between its Scheme and Twin.
	SeedsDiffer
	ValuesDiffer
	TwinsDiffer
)

// NoEffect is the note for keys that had none.
func NoEffect(where, why string) string { return where + ": no effect, because " + why }

// remark is something to say of a key. It is found point by point, and worded once the whole sweep is known.
type remark struct {
	kind remarkKind
	at   place
	key  string
	text string
	// doubt is set if the runs are to decide.
	doubt Doubt
	// ofRuns is set if the remark holds for simulated runs, but perhaps not for the network's capacity.
	ofRuns bool

	// first describes the first point at which it holds. It varies if its text differs at another.
	first  string
	points int
	varies bool
}

type remarkKind int

const (
	// A warning is given even if it holds at only some points.
	warning remarkKind = iota
	// An idleWarning that holds at all points also says that the key has no effect.
	idleWarning
	// A general remark, like the kinds that follow, is given only if it holds at all points.
	general
	idle
	doubtful
)

func (l *loader) note(notes ...string) {
	for _, note := range notes {
		if note = printable(note); !slices.Contains(l.Notes, note) {
			l.Notes = append(l.Notes, note)
		}
	}
}

// review gathers the remarks on one point.
type review struct {
	setting
	loader  *loader
	schemes []scheme
	found   []remark
	ofRuns  bool
	// idleUses has the keys at which a value has no effect. An edit may have put it in several places.
	idleUses map[*node][]string
}

func (r *review) add(kind remarkKind, v value, text string) *remark {
	r.found = append(r.found, remark{kind: kind, at: v.at, key: v.written(), text: text, ofRuns: r.ofRuns})
	return &r.found[len(r.found)-1]
}

// written is the key as the user wrote it.
func (v value) written() string {
	if v.given() && v.node.editedAs != "" {
		return v.node.editedAs
	}
	return v.key
}

// gave reports whether a value is the user's, and not one of the default scenario.
func (l *loader) gave(v value) bool { return v.given() && (!l.builtin || v.at.line == 0) }

// idle says that a key has no effect here, if that is so and the user gave it.
func (r *review) idle(v value, so bool, format string, args ...any) {
	if !so || !r.loader.gave(v) {
		return
	}
	if !slices.Contains(r.idleUses[v.node], v.key) {
		r.idleUses[v.node] = append(r.idleUses[v.node], v.key)
	}
	if v.node.editedAs == "" || len(r.idleUses[v.node]) >= r.uses(v.node) {
		r.add(idle, v, fmt.Sprintf(format, args...))
	}
}

func (r *review) uses(of *node) (count int) {
	r.root.node.find(func(n *node) bool {
		if n == of {
			count++
		}
		return false
	})
	return count
}

// doubt leaves it to the runs whether a key has an effect.
func (r *review) doubt(v value, d Doubt) {
	if r.loader.gave(v) {
		r.add(doubtful, v, d.Scheme+"\n"+d.Twin).doubt = d
	}
}

// keep merges the remarks on a point with those on earlier ones.
func (l *loader) keep(found []remark, point string) {
	seen := map[*remark]bool{}
	for _, r := range found {
		id := remarkID{r.kind, strings.ToLower(r.key)}
		known := l.remarked[id]
		if known == nil {
			r.first = point
			known, l.remarked[id], l.remarks = &r, &r, append(l.remarks, &r)
		}
		if !seen[known] {
			seen[known], known.points = true, known.points+1
			known.varies, known.ofRuns = known.varies || known.text != r.text, known.ofRuns || r.ofRuns
			known.doubt.At = min(known.doubt.At, r.doubt.At)
		}
	}
}

type remarkID struct {
	kind remarkKind
	key  string
}

// holdsEverywhere reports whether a kind of remark on a key was made at every point.
func (l *loader) holdsEverywhere(kind remarkKind, key string) bool {
	r := l.remarked[remarkID{kind, strings.ToLower(key)}]
	return r != nil && r.points == len(l.Points)
}

// conclude words the remarks, once every point has been read.
func (l *loader) conclude() {
	var said []remark
	for _, r := range l.remarks {
		switch everywhere := r.points == len(l.Points); {
		case !everywhere && r.kind >= general, r.kind != idle && l.holdsEverywhere(idle, r.key):
		case r.kind == doubtful:
			if r.doubt.Where = locate(r.at, r.key); !r.varies {
				l.Doubts = append(l.Doubts, r.doubt)
			}
		default:
			// Keys that are idle for one reason share a line.
			i := slices.IndexFunc(said, func(o remark) bool {
				return o.kind == idle && r.kind == idle && o.text == r.text && o.at.name == r.at.name && o.varies == r.varies
			})
			if i < 0 {
				said = append(said, *r)
			} else {
				said[i].key += ", " + r.key
			}
		}
	}
	for _, r := range said {
		if line := printable(r.line(len(l.Points))); r.ofRuns {
			l.RunNotes = append(l.RunNotes, line)
		} else {
			l.note(line)
		}
	}
}

func (r *remark) line(points int) string {
	where, text := locate(r.at, r.key), r.text
	if r.points < points || r.varies {
		text += " (where the sweep has " + r.first
		if r.points > 1 {
			text += fmt.Sprintf("; the like holds at %d of %d points", r.points, points)
		}
		text += ")"
	}
	switch {
	case r.kind == idle:
		return NoEffect(where, text)
	case r.kind == idleWarning && r.points == points:
		text += "; so this has no effect"
	}
	return where + ": " + text
}
