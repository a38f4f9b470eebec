// Package text is the one way in for users' files. It undoes compression, encodings and line endings as it reads,
// and splits tables into cells. Its errors are of type *Error.
package text

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"hash"
	"io"
	"io/fs"
	"os"
	"strings"

	"github.com/klauspost/compress/zstd"
)

// File is a user's file.
type File struct {
	Path string
	// Encoding is the value of an `encoding` key, such as windows-1250, or empty to tell it from the content.
	Encoding string
	// held is the content, or nil if that is still to be read from Path.
	held *string
	// hash may be nil.
	hash hash.Hash
}

// Hashed is the file, such that h always sums up what has been read of it since it was last opened, before any unpacking.
func (f File) Hashed(h hash.Hash) File {
	f.hash = h
	return f
}

const (
	bufferSize = 64 << 10
	// maxWindow bounds the memory that a zstd header can ask for. It is the zstd command's own default limit.
	maxWindow = 128 << 20

	gzipMark, zstdMark = "\x1f\x8b\x08", "\x28\xb5\x2f\xfd"
	// pzstdMark is of the skippable frame that pzstd starts with.
	pzstdMark = "\x50\x2a\x4d\x18"
)

// ReadAll returns a whole file as UTF-8 with \n after each line, and notes for the user. It refuses more than limit bytes.
func (f File) ReadAll(limit int) (content []byte, notes []string, err error) {
	lines, err := f.lines(int64(limit), limit+1)
	if err != nil {
		return nil, nil, err
	}
	defer lines.Close()
	for lines.Next() {
		content = append(append(content, lines.Text()...), '\n')
	}
	return content, lines.Notes(), lines.Err()
}

// Bytes is a file's content with gzip or zstd undone.
type Bytes struct {
	*bufio.Reader
	// Close releases the file. Nothing was written, so nothing can fail.
	Close func()
}

// Open is for binary formats, and for a look at a file's first bytes. Text goes through Lines or Table.
func (f File) Open() (*Bytes, error) {
	file, err := f.source()
	if err != nil {
		return nil, f.Unreadable(err)
	}
	var raw io.Reader = file
	if f.hash != nil {
		f.hash.Reset()
		raw = io.TeeReader(file, f.hash)
	}
	content := &Bytes{bufio.NewReaderSize(raw, bufferSize), func() { _ = file.Close() }}
	if err := content.decompress(); err != nil {
		content.Close()
		return nil, f.Unreadable(err)
	}
	head, err := content.Peek(bufferSize)
	if err != nil && !errors.Is(err, io.EOF) {
		content.Close()
		return nil, f.Unreadable(err)
	}
	for _, c := range containers {
		if bytes.HasPrefix(head[min(c.offset, len(head)):], []byte(c.mark)) {
			content.Close()
			return nil, f.Errorf(0, "this is %s", c.advice)
		}
	}
	return content, nil
}

const unpack = "; unpack it first, as only gzip and zstd are read directly"

// containers are the kinds of file that users bring but that have to be opened by another program.
var containers = []struct {
	offset       int
	mark, advice string
}{
	{0, "PK\x03\x04", "a zip archive or a spreadsheet; unpack it, or save the sheet as CSV"},
	{0, "\xd0\xcf\x11\xe0\xa1\xb1", "a spreadsheet or another office document; save it as CSV"},
	{0, "{\\rtf", "rich text; save it as plain text"},
	{0, "version https://git-lfs", "a pointer of Git LFS; fetch the file itself with `git lfs pull`"},
	{0, "\xfd7zXZ\x00", "an xz archive" + unpack},
	{0, "7z\xbc\xaf\x27\x1c", "a 7z archive" + unpack},
	{4, "1AY&SY", "a bzip2 archive" + unpack},
	{257, "ustar\x00", "a tar archive" + unpack},
	{257, "ustar  \x00", "a tar archive" + unpack},
}

func (f File) source() (io.ReadCloser, error) {
	if f.held != nil {
		return io.NopCloser(strings.NewReader(*f.held)), nil
	}
	return os.Open(f.Path)
}

func (b *Bytes) decompress() error {
	head, err := b.Peek(4)
	starts := func(mark string) bool {
		shared := min(len(head), len(mark))
		return shared >= 2 && string(head[:shared]) == mark[:shared]
	}
	switch {
	case err != nil && !errors.Is(err, io.EOF):
		return err
	case starts(gzipMark):
		plain, err := gzip.NewReader(b.Reader)
		if err != nil {
			return err
		}
		b.Reader = bufio.NewReaderSize(plain, bufferSize)
	case len(head) < len(zstdMark) && starts(zstdMark):
		return io.ErrUnexpectedEOF
	case starts(zstdMark), string(head) == pzstdMark:
		plain, err := zstd.NewReader(b.Reader, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxWindow))
		if err != nil {
			return err
		}
		closeFile := b.Close
		b.Reader, b.Close = bufio.NewReaderSize(plain, bufferSize), func() { plain.Close(); closeFile() }
	}
	return nil
}

// Unreadable explains an error in reading the file's [Bytes].
func (f File) Unreadable(err error) error {
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		return f.Errorf(0, "%w", pathError.Err)
	}
	if errors.Is(err, zstd.ErrWindowSizeExceeded) {
		return f.Errorf(0, "the archive needs a window past the limit of 128 MiB; pack it again without zstd's --long")
	}
	return f.Errorf(0, "the compressed data is damaged or cut short (%w)", err)
}
