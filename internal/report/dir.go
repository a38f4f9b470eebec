package report

import (
	"errors"
	"fmt"
	"io/fs"

	"github.com/weir-ndn/weir/internal/fault"
	"github.com/weir-ndn/weir/internal/outdir"
	"github.com/weir-ndn/weir/internal/scenario"
	"github.com/weir-ndn/weir/internal/sim"
	"github.com/weir-ndn/weir/internal/sweep"
)

const indexName = "records/index"

// index says which of a directory's records the report is about, and holds the rest of its Input.
type index struct {
	Input Input
	Runs  []indexedRun
}

type indexedRun struct {
	sweep.Label
	Key sweep.Key
}

// Save writes the report of stored records in place of an earlier one, with all that [Redraw] needs.
func Save(dir *outdir.Dir, s *scenario.Scenario, records []sweep.Record) error {
	return publish(dir, NewInput(s, records))
}

// Redraw writes the report that was last saved again, from the directory alone, and returns what it is made from.
func Redraw(dir *outdir.Dir) (Input, error) {
	in, err := load(dir)
	if err != nil {
		return in, err
	}
	return in, publish(dir, in)
}

// AddFigure is Redraw with one more item among the scenario's figures. It returns the figures that the item names,
// as paths within the directory that lack .svg and .pdf.
func AddFigure(dir *outdir.Dir, f scenario.Figure) (in Input, files []string, err error) {
	if in, err = load(dir); err != nil {
		return in, nil, err
	}
	if in, files, err = in.withFigure(f); err != nil {
		return in, nil, err
	}
	return in, files, publish(dir, in)
}

func load(dir *outdir.Dir) (Input, error) {
	const mend = "repeat the 'weir run' command, which makes only the runs that are missing"
	found, err := sweep.Unseal[index](dir.Path(indexName))
	if errors.Is(err, fs.ErrNotExist) {
		return Input{}, fault.Input(fmt.Errorf("%s holds no finished sweep; %s. Of a study, name one experiment's directory", dir.Path("."), mend))
	}
	for i := 0; err == nil && i < len(found.Runs); i++ {
		var record sweep.Record
		if record, err = (sweep.Store{Dir: dir}).Load(found.Runs[i].Key); err != nil {
			err = fmt.Errorf("the run of %v: %w", found.Runs[i].Label, err)
		}
		record.Label = found.Runs[i].Label
		found.Input.Records = append(found.Input.Records, record)
	}
	if errors.Is(err, fs.ErrNotExist) || errors.Is(err, sweep.ErrDamaged) {
		err = fault.Input(fmt.Errorf("%w; %s", err, mend))
	}
	if err != nil {
		return Input{}, err
	}
	return found.Input, nil
}

// Superseded returns a note if the directory's report is of an older model, whose runs a sweep cannot use.
func Superseded(dir *outdir.Dir) (notes []string) {
	found, err := sweep.Unseal[index](dir.Path(indexName))
	if err != nil || len(found.Runs) == 0 {
		return nil
	}
	if r, err := (sweep.Store{Dir: dir}).Load(found.Runs[0].Key); err == nil && r.Model < sim.ModelVersion {
		notes = append(notes, fmt.Sprintf("%s holds runs of an older model, version %d; none is reused, and its tables and figures are replaced when this sweep ends",
			dir.Path("."), r.Model))
	}
	return notes
}

func publish(dir *outdir.Dir, in Input) error {
	if _, err := sweep.Unseal[index](dir.Path(indexName)); fault.IsInput(err) {
		return err // a newer weir wrote it
	}
	files, err := in.Files()
	if err != nil {
		return err
	}
	list := index{Input: in}
	list.Input.Records = nil
	for _, record := range in.Records {
		list.Runs = append(list.Runs, indexedRun{record.Label, record.Key})
	}
	if files[indexName], err = sweep.Seal(list); err != nil {
		return err
	}
	return dir.Publish(files)
}
