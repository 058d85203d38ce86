package container

import (
	"bufio"
	"io"
	"sync"

	"github.com/redate/redate/internal/edit"
)

// headSize is how many bytes it takes to recognize a format or a content.
const headSize = tarBlock

// A small buffer serves to look ahead; large reads go past it.
var (
	smallBuffers = sync.Pool{New: func() any { return bufio.NewReaderSize(nil, 4<<10) }}
	largeBuffers = sync.Pool{New: func() any { return bufio.NewReaderSize(nil, 128<<10) }}
	scratches    = sync.Pool{New: func() any { return new([128 << 10]byte) }}
)

func borrow(pool *sync.Pool, src io.Reader) *bufio.Reader {
	b := pool.Get().(*bufio.Reader)
	b.Reset(src)
	return b
}

func giveBack(pool *sync.Pool, b *bufio.Reader) {
	b.Reset(nil)
	pool.Put(b)
}

// cursor is a reader that can look ahead, and knows its offset. It repeats its
// first error, so that one which a job has swallowed is met again.
type cursor struct {
	src    *bufio.Reader
	offset int64
	err    error
}

func newCursor(src io.Reader) *cursor { return &cursor{src: borrow(&smallBuffers, src)} }

func (c *cursor) close() { giveBack(&smallBuffers, c.src) }

// head returns the next headSize bytes, or as many as there are, without consuming them.
func (c *cursor) head() ([]byte, error) {
	head, err := c.src.Peek(headSize)
	if err == io.EOF {
		return head, nil
	}
	c.err = err
	return head, err
}

func (c *cursor) Read(p []byte) (n int, err error) {
	if c.err == nil {
		n, c.err = c.src.Read(p)
		c.offset += int64(n)
	}
	return n, c.err
}

// skipTo reads up to an offset, or gives io.EOF. What it has read is settled, unless edits is nil.
func (c *cursor) skipTo(offset int64, edits edit.Sink) error {
	scratch := scratches.Get().(*[128 << 10]byte)
	defer scratches.Put(scratch)
	for c.offset < offset {
		_, err := c.Read(scratch[:min(offset-c.offset, int64(len(scratch)))])
		if err != nil && (err != io.EOF || c.offset < offset) {
			return err
		}
		if edits == nil {
			continue
		}
		if err := edits.Settle(c.offset); err != nil {
			return err
		}
	}
	return nil
}

// drain is skipTo for the whole rest.
func (c *cursor) drain(edits edit.Sink) error {
	const farthest = 1<<63 - 1
	if err := c.skipTo(farthest, edits); err != io.EOF {
		return err
	}
	return nil
}

// text is a file or a member with its compression taken off.
type text struct {
	*cursor
	name    string
	codec   *format
	content content
	archive *format           // if the content is archived
	wide    bool              // it is in UTF-16 or UTF-32, so it holds zero bytes
	unsure  bool              // only its name or a block of zeros suggests that archive
	file    *io.SectionReader // the same bytes, for an archive that packs itself
}

// recognize tells what src holds. The name serves where the content is not clear.
func recognize(src *cursor, name string, codec *format) (*text, error) {
	head, err := src.head()
	if err != nil {
		return nil, err
	}
	t := &text{cursor: src, name: name, codec: codec, content: archived, archive: sniffArchive(head)}
	if t.archive != nil {
		return t, nil
	}
	t.content, t.wide = sniffContent(head), isWide(head)
	if t.content != binaryData && t.content != looseText {
		return t, nil
	}
	switch named := namedArchive(name); {
	case named != nil && named.packsItself:
		t.content, t.archive, t.unsure = archived, named, true // a zip may follow a program that extracts it
	case len(head) == tarBlock && isZero(head) && !IsDocumentName(name) && !t.lacksNamedCodec():
		t.content, t.archive, t.unsure = archived, formatNamed(tarName), true // an empty tar is only zeros
	}
	return t, nil
}

func (t *text) lacksNamedCodec() bool {
	_, named := SplitName(t.name)
	return named != Plain && t.codec == plain
}

// isMarkup reports whether the text begins as XML or as an archive does.
func (t *text) isMarkup() bool {
	return t.content == markup || t.content == serverText || t.content == archived && !t.unsure
}

// misnamed reports a file whose name promises a container that is not there.
// XML under such a name is fine: browsers decompress what they download.
func (t *text) misnamed() error {
	if t.content == markup || t.content >= appleDouble {
		return nil
	}
	promised := t.promised()
	if promised == "" {
		return nil
	}
	if t.content == empty {
		return cutOff(promised)
	}
	if t.content == htmlPage || t.content == serverText {
		return formatErrorf("it is an HTML page or a server's error message, and not %s data; the download has probably failed", promised)
	}
	return notAsNamed(promised)
}

// promised returns the container that a document's name promises and its content lacks, or "".
func (t *text) promised() string {
	if _, codec := SplitName(t.name); t.lacksNamedCodec() {
		return string(codec)
	}
	if archive := namedArchive(t.name); archive != nil {
		return archive.name
	}
	return ""
}

// ifBinary returns the outcome for a document that turns into binary data after its
// head. It may be a script or a server's warning with an archive behind it, which an edit would break.
func (t *text) ifBinary() error {
	if promised := t.promised(); promised != "" {
		return formatErrorf("it begins as XML and goes on as binary data; %s data after markup is not supported", promised)
	}
	return &Refusal{Cause: errBinary}
}

// isInDoubt reports a text whose name or start does not say XML, so that any zero byte makes it binary.
func (t *text) isInDoubt() bool {
	return t.promised() != "" || t.content == looseText && !IsDocumentName(t.name)
}

func notAsNamed(promised string) error {
	return formatErrorf("it is cut off, corrupt, or not %s data as its name says", promised)
}
