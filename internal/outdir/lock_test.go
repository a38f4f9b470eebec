package outdir

import (
	"strings"
	"syscall"
	"testing"

	"github.com/gofrs/flock"
)

func TestFileSystemWithoutLocksGivesAWarning(t *testing.T) {
	defer func(usual func(*flock.Flock) (bool, error)) { tryLock = usual }(tryLock)
	for answer, goesOn := range map[syscall.Errno]bool{syscall.ENOLCK: true, syscall.ENOSYS: true, syscall.EOPNOTSUPP: true, 524: true, syscall.EIO: false} {
		tryLock = func(*flock.Flock) (bool, error) { return false, answer }
		var noted string
		d, err := Claim(t.Context(), t.TempDir(), func(text string) { noted += text })
		if (err == nil) != goesOn || strings.Contains(noted, "has no locks") != goesOn {
			t.Errorf("at %q, the error is %v and the note %q", answer, err, noted)
		}
		if err == nil {
			d.Close()
		}
	}
}
