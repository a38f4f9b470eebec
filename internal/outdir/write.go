package outdir

import (
	"cmp"
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

// temporary starts the name of a file that is still being written.
const temporary = ".weir-tmp-"

// alwaysOurs are weir's in a marked directory, whether or not the marker lists them.
var alwaysOurs = []string{"runs.csv", "summary.csv"}

// Publish puts files in the place of those published before. It replaces no file that weir did not write.
func (d *Dir) Publish(files map[string][]byte) error {
	names := slices.Sorted(maps.Keys(files))
	for _, name := range names {
		if err := d.checkOurs(name); err != nil {
			return fmt.Errorf("cannot write results to %s: %w", d.path, err)
		}
	}
	stale := slices.DeleteFunc(slices.Clone(d.published), func(name string) bool { return slices.Contains(names, name) })

	// Everything is on the disk before anything is replaced, so a full disk leaves the earlier results whole.
	staged := map[string]string{}
	defer func() {
		for _, file := range staged {
			_ = os.Remove(file) // it is gone if all went well
		}
	}()
	for _, name := range names {
		file, err := d.stage(files[name], 0o666)
		if err != nil {
			return d.unwritten(name, err)
		}
		staged[name] = file
	}
	// A file is listed for as long as it may exist, so the next command can tidy up after one that was killed.
	if err := d.writeMarker(slices.Concat(names, stale)); err != nil {
		return err
	}
	for _, name := range stale {
		if err := d.remove(name); err != nil {
			return d.unwritten(name, err)
		}
	}
	for _, name := range names {
		if err := d.install(staged[name], name); err != nil {
			return d.unwritten(name, err)
		}
	}
	return d.writeMarker(names)
}

// Write replaces a file in one step, and returns when it would outlast a power cut. Publish leaves such a file alone.
func (d *Dir) Write(name string, content []byte) error { return d.write(name, content, 0o666) }

// WriteProgram is Write for a file that is to be run.
func (d *Dir) WriteProgram(name string, content []byte) error { return d.write(name, content, 0o777) }

// Create starts a file that others may read while it grows, as a log. Publish leaves it alone.
func (d *Dir) Create(name string) (*os.File, error) {
	if err := d.Write(name, nil); err != nil {
		return nil, err
	}
	return os.OpenFile(d.Path(name), os.O_WRONLY, 0)
}

func (d *Dir) write(name string, content []byte, mode fs.FileMode) error {
	file, err := d.stage(content, mode)
	if err != nil {
		return d.unwritten(name, err)
	}
	if err := d.install(file, name); err != nil {
		_ = os.Remove(file)
		return d.unwritten(name, err)
	}
	return nil
}

func (d *Dir) unwritten(name string, err error) error {
	return fmt.Errorf("cannot write %s: %w", d.Path(name), cause(err))
}

// stage puts content on the disk under a temporary name.
func (d *Dir) stage(content []byte, mode fs.FileMode) (string, error) {
	file, err := os.OpenFile(d.Path(temporary+rand.Text()), os.O_CREATE|os.O_EXCL|os.O_WRONLY, mode)
	if err != nil {
		return "", err
	}
	_, err = file.Write(content)
	if err = cmp.Or(err, file.Sync(), file.Close()); err != nil {
		_ = os.Remove(file.Name())
	}
	return file.Name(), err
}

func (d *Dir) install(staged, name string) error {
	if err := d.checkPlain(name); err != nil {
		return err
	}
	parent := filepath.Dir(d.Path(name))
	if err := os.MkdirAll(parent, 0o777); err != nil {
		return err
	}
	if err := os.Rename(staged, d.Path(name)); err != nil {
		return err
	}
	if dir, err := os.Open(parent); err == nil {
		_, _ = dir.Sync(), dir.Close() // some systems cannot sync a directory
	}
	return nil
}

// remove takes away a file, and the directories that it leaves empty.
func (d *Dir) remove(name string) error {
	if err := d.checkPlain(name); err != nil {
		return err
	}
	if err := os.Remove(d.Path(name)); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	for parent := path.Dir(name); parent != "."; parent = path.Dir(parent) {
		_ = os.Remove(d.Path(parent)) // it fails unless the directory is empty
	}
	return nil
}

// removeLeftovers spares young files, which a task on a cluster may still be writing.
// Their dates are by the file server's clock, which may be minutes off.
func (d *Dir) removeLeftovers() {
	entries, _ := os.ReadDir(d.path)
	for _, entry := range entries {
		if info, err := entry.Info(); err == nil && strings.HasPrefix(entry.Name(), temporary) && time.Since(info.ModTime()) > time.Hour {
			_ = os.Remove(d.Path(entry.Name()))
		}
	}
}

func (d *Dir) checkOurs(name string) error {
	if !isName(name) {
		return fmt.Errorf("%q is not the name of a file within it", name)
	}
	if _, err := os.Lstat(d.Path(name)); err == nil && !slices.Contains(d.published, name) && !slices.Contains(alwaysOurs, name) {
		return fmt.Errorf("weir did not write its %s; move that away and run the command again", name)
	}
	return d.checkPlain(name)
}

// checkPlain refuses a name that leads through a link, or to anything but a file.
func (d *Dir) checkPlain(name string) error {
	for part, want := name, fs.FileMode(0); part != "."; part, want = path.Dir(part), fs.ModeDir {
		if info, err := os.Lstat(d.Path(part)); err == nil && info.Mode().Type() != want {
			return fmt.Errorf("its %s is a link or something else that weir did not make; move that away or name another directory", part)
		}
	}
	return nil
}

func isName(name string) bool {
	return name != "." && fs.ValidPath(name) && filepath.IsLocal(name) && !strings.Contains(name, "\n")
}
