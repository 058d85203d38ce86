// Package zip edits a zip where it stands: a changed member's header, data and
// descriptor, and then the directory. Every other byte survives.
package zip

import (
	"errors"
	"fmt"
	"io"
	"path"

	"github.com/redate/redate/internal/container/codec"
)

const Name = "zip"

func IsStart(head []byte) bool {
	return codec.BeginsLike(head, zipLocal.mark) || codec.BeginsLike(head, zipEndMark) || codec.BeginsLike(head, zipDescriptorMark)
}

// zipWalk is the reading of one zip.
type zipWalk struct {
	visitor codec.Visitor
	packer  *codec.Packer
	inPlace bool
	zip     *zipFile
	edits   codec.Sink
	free    int64  // the offset after the members so far
	buf     []byte // for a local header
	changes zipChanges

	ahead, behind []*queued // see queue.go
}

// Walk passes the members through a visitor. edits is nil when nothing is written.
// inPlace has each patched member read back.
func Walk(file *io.SectionReader, edits codec.Sink, visitor codec.Visitor, packer *codec.Packer, inPlace bool) error {
	zip, err := openZip(file)
	if err != nil {
		return err
	}
	if !codec.IsZero(zip.trailing) {
		visitor.Warn("", "the data after the end of the zip is carried over unread")
	}
	w := &zipWalk{visitor: visitor, packer: packer, inPlace: inPlace, zip: zip, edits: edits}
	defer w.changes.Close()
	leave := packer.Crew.Join()
	defer leave()
	defer w.abandon()
	if err := zip.eachMember(w.enqueue); err != nil {
		return err
	}
	if err := w.drain(); err != nil || w.changes.count == 0 {
		return err
	}
	return w.editDirectory()
}

// visit tells the visitor of a member. applied says that its layer is open, and has edits to keep, if any.
func (w *zipWalk) visit(m *queued) (applied bool, err error) {
	opens := m.record.isFile() && w.visitor.Opens(m.name)
	if m.task == nil && (opens || w.edits != nil || m.record.isLink()) { // a check reads nothing of the other members
		if err := w.readHeaders(&m.zipMember, opens); err != nil {
			return false, err
		}
	}
	end := m.dataAt + m.numbers[packedSize] + m.descriptorLen
	if m.at < w.free || end > w.zip.base+w.zip.offset {
		return false, codec.Corrupt(Name, "the member overlaps another, or the directory")
	}
	w.free = end
	switch unread := whyUnreadInZip(m.record); {
	case m.record.isLink():
		target, err := w.zip.read(make([]byte, m.numbers[packedSize]), m.dataAt, int(m.numbers[packedSize]))
		if err == nil && !path.IsAbs(string(target)) {
			w.visitor.Link(m.name, path.Join(path.Dir(m.name), string(target)))
		}
		return false, err
	case !opens:
		return false, nil
	case unread != nil:
		w.visitor.Refuse(m.name, unread)
		return false, nil
	}
	return w.document(m)
}

func whyUnreadInZip(record zipHeader) error {
	switch method := record.field(zipMethodAt); {
	case record.field(zipFlagsAt)&zipEncrypted != 0:
		return errors.New("the zip member is encrypted")
	case method != zipStored && method != zipDeflated:
		return fmt.Errorf("the zip member has compression method %d; only stored and deflated members are read", method)
	}
	return nil
}

// document passes a member through the job.
func (w *zipWalk) document(m *queued) (applied bool, err error) {
	if m.wait(); m.layer == nil {
		m.buffers = spareBuffers.Get().(*buffers)
		if err := w.openLayer(m, func() io.Reader { return io.NewSectionReader(&w.zip.window, m.dataAt, m.numbers[packedSize]) }); err != nil {
			return false, err
		}
	}
	data := codec.NewCursor(&checkedReader{src: m.layer, want: codec.Sum{CRC: m.record.crc(), Size: m.numbers[plainSize]}})
	defer data.Close()
	return w.visitor.Member(m.name, data, m.layer.Sink())
}

// openLayer sets m.layer. open gives the member's packed data.
func (w *zipWalk) openLayer(m *queued, open func() io.Reader) (err error) {
	var dst *codec.Target
	if w.edits != nil {
		dst = &codec.Target{InPlace: w.inPlace, Sums: true, Create: func(_, _ codec.Codec) (io.Writer, error) {
			m.new.Close()
			return &m.new, nil
		}}
	}
	m.layer, err = w.packer.OpenLayer(m.method(), codec.Source{Size: m.numbers[packedSize], First: open(), Again: open, Serial: m.reserved > 0}, dst)
	return err
}
