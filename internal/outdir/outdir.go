// Package outdir guards the directories that weir writes to: it takes only its own, serves one command at a time,
// and never leaves a file half written.
package outdir

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/gofrs/flock"

	"github.com/weir-ndn/weir/internal/fault"
)

// The marker tells a directory of results from anyone else's. After its first line it lists the published files.
// Format rises when older versions could no longer use a directory.
const (
	markerName = ".weir"
	markerText = "weir results, format %d\n"
	format     = 1
	lockName   = ".weir-lock"
)

// Dir is a directory that weir may write to.
type Dir struct {
	path      string
	lock      *flock.Flock
	published []string
}

// Claim takes a directory that is new, empty or already weir's, and proves that it can be written to.
// It refuses any other, and leaves it as it was. If another command has it, Claim says so and waits.
func Claim(ctx context.Context, path string, note func(string)) (*Dir, error) {
	d := At(path)
	if err := d.claim(ctx, note); err != nil {
		d.Close()
		if ctx.Err() != nil {
			return nil, fmt.Errorf("interrupted while waiting for %s: %w", path, ctx.Err())
		}
		return nil, fault.Input(fmt.Errorf("cannot write results to %s: %w", path, cause(err)))
	}
	return d, nil
}

// At returns a directory without claiming it, for a process that works for the command that has.
func At(path string) *Dir { return &Dir{path: filepath.Clean(path)} }

// Close lets the next command in. So does the end of the process, however it comes.
func (d *Dir) Close() {
	if d.lock != nil {
		_ = d.lock.Close() // nothing was written to it
	}
}

// Path is where a file of the directory lies. Names have forward slashes.
func (d *Dir) Path(name string) string { return filepath.Join(d.path, filepath.FromSlash(name)) }

// Marked reports whether some command has claimed the directory before.
func (d *Dir) Marked() bool {
	info, err := os.Lstat(d.Path(markerName))
	return err == nil && info.Mode().IsRegular()
}

func (d *Dir) claim(ctx context.Context, note func(string)) error {
	if err := d.markIfEmpty(); err != nil {
		return err
	}
	// The first reading keeps the lock file out of others' directories. The second sees what the last holder left.
	if err := d.readMarker(); err != nil {
		return err
	}
	if err := d.acquire(ctx, note); err != nil {
		return err
	}
	if err := d.readMarker(); err != nil {
		return err
	}
	for _, name := range slices.Concat(d.published, alwaysOurs) {
		if err := d.checkPlain(name); err != nil {
			return err
		}
	}
	d.removeLeftovers()
	return d.writeMarker(d.published)
}

func (d *Dir) markIfEmpty() error {
	if info, err := os.Stat(d.path); err == nil && !info.IsDir() {
		return errors.New("it is a file; name a new or empty directory")
	}
	if err := os.MkdirAll(d.path, 0o777); err != nil {
		return err
	}
	if entries, err := os.ReadDir(d.path); err != nil || len(entries) > 0 {
		return err
	}
	// The marker comes before any other file, so that a command cut short leaves a directory that is ours.
	marker, err := os.OpenFile(d.Path(markerName), os.O_CREATE|os.O_WRONLY, 0o666)
	if err != nil {
		return err
	}
	return marker.Close()
}

func (d *Dir) readMarker() error {
	foreign := errors.New("it holds files that weir did not write; name a new or empty directory")
	if !d.Marked() {
		return foreign
	}
	text, err := os.ReadFile(d.Path(markerName))
	if err != nil {
		return err
	}
	var found int
	if _, err := fmt.Sscanf(string(text), markerText, &found); err != nil && len(text) > 0 {
		return foreign
	}
	if found > format {
		return fmt.Errorf("it has format %d, and this weir knows only %d; update weir or name another directory", found, format)
	}
	d.published = slices.DeleteFunc(strings.Split(string(text), "\n")[1:], func(name string) bool { return !isName(name) })
	return nil
}

func (d *Dir) writeMarker(published []string) error {
	text := fmt.Appendf(nil, markerText, format)
	for _, name := range published {
		text = fmt.Appendln(text, name)
	}
	err := d.Write(markerName, text)
	if err == nil {
		d.published = published
	}
	return err
}

// cause drops the system call and the path, often that of a temporary file, from an error.
func cause(err error) error {
	if inPath, ok := errors.AsType[*fs.PathError](err); ok {
		return inPath.Err
	}
	if inLink, ok := errors.AsType[*os.LinkError](err); ok {
		return inLink.Err
	}
	return err
}
