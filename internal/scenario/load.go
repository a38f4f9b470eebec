package scenario

import (
	"fmt"
	"path/filepath"
	"strings"

	"github.com/weir-ndn/weir/internal/sim"
	"github.com/weir-ndn/weir/internal/workload"
	"github.com/weir-ndn/weir/policy"
)

// loader holds what the points of one scenario share.
type loader struct {
	Scenario
	registry policy.Registry
	networks map[string]*network
	demands  map[string]*demand
	traces   workload.Recordings
	// paths has the absolute form of each path.
	paths map[written]string

	builtin bool
	// remarks are in the order in which they were first made.
	remarks  []*remark
	remarked map[remarkID]*remark
}

// written identifies a scalar across the copies that edits make.
type written struct {
	at   place
	text string
}

func newLoader(registry policy.Registry) *loader {
	return &loader{
		registry: registry,
		networks: map[string]*network{},
		demands:  map[string]*demand{},
		paths:    map[written]string{},
		remarked: map[remarkID]*remark{},
	}
}

func (l *loader) load(src Source, sets []string) {
	l.Name, l.Text, l.builtin = src.Name, string(src.Text), src.builtin
	l.note(src.notes...)
	root := flattenSweep(parseSource(src))
	edits := make([]edit, len(sets))
	for i, set := range sets {
		edits[i] = parseSet(set)
		root = applySet(root, edits[i], l.registry)
	}
	l.Seeds = readSeeds(top(root).as("").get("seeds"))
	l.Figures = readFigures(top(root).get("figures"))
	axes, points := readSweep(top(root).get("sweep"))
	for _, values := range axes {
		l.Keys = append(l.Keys, values[0].key)
	}
	for i := range points {
		sweep := combination(axes, i)
		err := try(func() { l.addPoint(top(applySweep(root, edits, sweep, l.registry)).as(""), sweep, points) })
		if err != nil {
			// What is wrong at the first point is seldom the sweep's doing, and the message has its place.
			if i > 0 {
				err = fmt.Errorf("%w (where the sweep has %s)", err, describe(sweep))
			}
			panic(refusal{err})
		}
	}
	l.conclude()
	if len(sets) > 0 {
		l.Text = l.withAbsolutePaths(root).document()
	}
}

func parseSource(src Source) *node {
	file := place{name: src.Name, dir: src.Dir}
	if len(src.Text) > maxFileSize {
		refuse(file, "", "a scenario may have at most %d bytes", maxFileSize)
	}
	root := parse(strings.TrimPrefix(string(src.Text), "\ufeff"), place{src.Name, 1, src.Dir})
	if root.blank() {
		refuse(file, "", "the scenario is empty; `weir init` writes one to start from")
	}
	if root.kind != mapping {
		refuse(root.at, "", "this is not a scenario, which has keys such as topology and schemes; `weir init` writes one to start from")
	}
	return root
}

func describe(sweep []edit) string {
	words := make([]string, len(sweep))
	for i, e := range sweep {
		words[i] = e.key + "=" + e.value.String()
	}
	return printable(strings.Join(words, ", "))
}

func (l *loader) addPoint(root value, sweep []edit, points int) {
	schemes := readSchemes(root, l.registry)
	if int64(points)*int64(len(l.Seeds))*int64(len(schemes)) > maxRuns {
		blame(root.get("seeds"), root.get("schemes")).refuse("%d points × %d seeds × %d schemes are too many runs; the limit is %d",
			points, len(l.Seeds), len(schemes), maxRuns)
	}
	s := l.readSetting(root)
	point := Point{Config: s.Config, Resolved: s.resolved(), Moments: readMoments(root.get("events"))}
	for _, e := range sweep {
		point.Values, point.Labels = append(point.Values, e.value.String()), append(point.Labels, e.label)
	}
	for _, scheme := range schemes {
		if err := sim.Check(s.Config, scheme.Scheme); err != nil {
			scheme.source.refuse("%s cannot run here: %w", scheme.Name, err)
		}
		point.Schemes = append(point.Schemes, scheme.Scheme)
	}
	l.review(s, schemes, sweep)
	point.written = standalone{root.node, l.paths}
	l.Points = append(l.Points, point)
}

// usePath records that a value has turned out to be a file's name.
func (l *loader) usePath(v value) {
	if path, err := filepath.Abs(v.path()); err == nil {
		l.paths[written{v.at, v.text()}] = path
	}
}

// withAbsolutePaths rewrites the paths of every --set, so that the text means the same from the scenario's directory.
func (l *loader) withAbsolutePaths(root *node) *node {
	root.find(func(n *node) bool {
		if path, ok := l.paths[written{n.at, n.text}]; ok && n.at.line == 0 {
			n.text = path
		}
		return false
	})
	return root
}
