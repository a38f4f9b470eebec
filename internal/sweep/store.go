package sweep

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/weir-ndn/weir/internal/fault"
	"github.com/weir-ndn/weir/internal/outdir"
)

// A stored file is one line with its format and the checksum of the rest, which is JSON.
// Format rises when older versions could no longer read the JSON.
const (
	sealText = "weir record, format %d, sha256 %s"
	format   = 1
)

// ErrDamaged says that a stored file is not as it was written.
var ErrDamaged = errors.New("it is damaged")

// Seal gives the stored form of a value.
func Seal[T any](value T) ([]byte, error) {
	body, err := json.Marshal(value)
	body = append(body, '\n')
	return append(fmt.Appendf(nil, sealText+"\n", format, digest(body)), body...), err
}

// Unseal reads a file that holds what Seal gave. One of a newer format is bad input.
func Unseal[T any](path string) (value T, err error) {
	content, err := os.ReadFile(path)
	if err != nil {
		return value, err
	}
	seal, body, _ := bytes.Cut(content, []byte("\n"))
	var found int
	var sum string
	_, _ = fmt.Sscanf(string(seal), sealText, &found, &sum) // a line that does not parse leaves no checksum
	if found > format {
		return value, fault.Input(fmt.Errorf("%s has format %d, and this weir knows only %d; update weir or name another directory", path, found, format))
	}
	if found < 1 || sum != digest(body) || json.Unmarshal(body, &value) != nil {
		return value, fmt.Errorf("cannot read %s: %w", path, ErrDamaged)
	}
	return value, nil
}

// Store keeps a file for each finished run. Any number of processes may add to it at once.
type Store struct{ Dir *outdir.Dir }

// stored is a record with the text that its key digests.
type stored struct {
	Inputs string
	Record Record
}

const recordDir, recordSuffix = "records", ".rec"

func recordName(key Key) string { return recordDir + "/" + string(key) + recordSuffix }

// Save stores the record of a job.
func (s Store) Save(job Job, record Record) error {
	content, err := Seal(stored{job.inputs(), record})
	if err != nil {
		return fmt.Errorf("cannot store the run of %v: %w", job.Label(), err)
	}
	return s.Dir.Write(recordName(job.Key()), content)
}

// Load returns a record, with the label that it was first made under. It fails with fs.ErrNotExist if there is none.
func (s Store) Load(key Key) (Record, error) {
	path := s.Dir.Path(recordName(key))
	found, err := Unseal[stored](path)
	if err == nil && Key(digest([]byte(found.Inputs))) != key {
		err = fmt.Errorf("cannot read %s: %w", path, ErrDamaged)
	}
	found.Record.Key = key
	_, _ = fmt.Sscanf(found.Inputs, modelLine, &found.Record.Model) // the first model's records say it nowhere else
	return found.Record, err
}

// Keys lists the runs that have a file, whole or not.
func (s Store) Keys() (keys []Key) {
	entries, _ := os.ReadDir(s.Dir.Path(recordDir)) // it comes with the first record
	for _, entry := range entries {
		keys = append(keys, Key(strings.TrimSuffix(entry.Name(), recordSuffix)))
	}
	return keys
}
