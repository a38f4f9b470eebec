package outdir

import (
	"context"
	"errors"
	"fmt"
	"os"
	"syscall"
	"time"

	"github.com/gofrs/flock"
)

// tryLock is a variable for tests, which have no file system that refuses locks.
var tryLock = (*flock.Flock).TryLock

func (d *Dir) acquire(ctx context.Context, note func(string)) error {
	if err := d.checkPlain(lockName); err != nil {
		return err
	}
	// NFS locks only a file that is open for writing.
	d.lock = flock.New(d.Path(lockName), flock.SetFlag(os.O_CREATE|os.O_RDWR), flock.SetPermissions(0o666))
	locked, err := tryLock(d.lock)
	switch {
	case hasNoLocks(err):
		note(fmt.Sprintf("the file system of %s has no locks; run only one command at a time on it", d.path))
		return nil
	case err == nil && !locked:
		note(fmt.Sprintf("another weir command is using %s; waiting for it to end", d.path))
		_, err = d.lock.TryLockContext(ctx, 100*time.Millisecond)
	}
	return err
}

// hasNoLocks knows NFS without its lock manager, and the kernel's own ENOTSUPP, which some file systems let out.
func hasNoLocks(err error) bool {
	const enotsupp = syscall.Errno(524)
	return errors.Is(err, errors.ErrUnsupported) || errors.Is(err, syscall.ENOLCK) || errors.Is(err, enotsupp)
}
