package changelog

import (
	"cmp"
	"io"

	"github.com/zeebo/xxh3"

	"github.com/redate/redate/internal/container"
	"github.com/redate/redate/internal/container/edit"
)

// texts stands between a job and its document, and hashes the text before and after the edits.
type texts struct {
	before, after xxh3.Hasher
	splicer       *edit.Splicer
	below         edit.Sink
	isRead        bool // to its end
}

// begin starts a document. The hashers are large, so one texts serves all members of an archive.
func (t *texts) begin(doc container.Document) {
	t.before.Reset()
	t.after.Reset()
	t.below, t.isRead = doc.Edits, false
	t.splicer = edit.NewSplicer(&t.after, io.TeeReader(doc.Src, &t.before))
}

func (t *texts) Read(p []byte) (int, error) {
	n, err := t.splicer.Read(p)
	t.isRead = err == io.EOF
	return n, err
}

func (t *texts) Edit(e edit.Edit) error { return cmp.Or(t.below.Edit(e), t.splicer.Edit(e)) }
func (t *texts) Settle(offset int64) error {
	return cmp.Or(t.below.Settle(offset), t.splicer.Settle(offset))
}

// digests returns empty texts for a document that was refused before its end, as on a stream.
func (t *texts) digests() (before, after string, err error) {
	if !t.isRead {
		return "", "", nil
	}
	err = t.splicer.Finish()
	return textOf(t.before.Sum128().Bytes()), textOf(t.after.Sum128().Bytes()), err
}

func (t *texts) close() { t.splicer.Close() }
