// Package zip edits a zip where it stands: a changed member's header, data and
// descriptor, and then the directory. Every other byte survives.
package zip

import (
	"errors"
	"fmt"
	"io"
	"path"

	"github.com/redate/redate/internal/container/codec"
	"github.com/redate/redate/internal/spool"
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
	free    int64        // the offset after the members so far
	buf     []byte       // for a local header
	packed  spool.Buffer // the new data of a member
	changes zipChanges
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
	w := &zipWalk{visitor: visitor, packer: packer, inPlace: inPlace, zip: zip, edits: edits, packed: spool.Buffer{Limit: codec.SpoolMemory}}
	defer w.packed.Close()
	defer w.changes.Close()
	err = zip.eachMember(func(record zipHeader) error {
		if err := w.entry(record); err != nil {
			return fmt.Errorf("%s: %w", record.name(), err)
		}
		return nil
	})
	if err != nil || w.changes.count == 0 {
		return err
	}
	return w.editDirectory()
}

func (w *zipWalk) entry(record zipHeader) error {
	name := string(record.name())
	opens := record.isFile() && w.visitor.Opens(name)
	m := zipMember{record: record, numbers: record.numbers()}
	m.at = w.zip.base + m.numbers[localOffset]
	m.dataAt = m.at + int64(zipLocal.fixed)         // at the least
	if opens || w.edits != nil || record.isLink() { // a check reads nothing of the other members
		if err := w.readLocal(&m, opens); err != nil {
			return err
		}
	}
	unread := whyUnreadInZip(record)
	if opens && unread == nil && m.local.field(zipFlagsAt)&zipHasDescriptor != 0 {
		if err := w.readDescriptor(&m); err != nil {
			return err
		}
	}
	end := m.dataAt + m.numbers[packedSize] + m.descriptorLen
	if m.at < w.free || end > w.zip.base+w.zip.offset {
		return codec.Corrupt(Name, "the member overlaps another, or the directory")
	}
	w.free = end
	switch {
	case record.isLink():
		target, err := w.zip.read(make([]byte, m.numbers[packedSize]), m.dataAt, int(m.numbers[packedSize]))
		if err == nil && !path.IsAbs(string(target)) {
			w.visitor.Link(name, path.Join(path.Dir(name), string(target)))
		}
		return err
	case !opens:
		return nil
	case unread != nil:
		w.visitor.Refuse(name, unread)
		return nil
	}
	return w.document(name, m)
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

// document passes a member through the job, and sends its edits.
func (w *zipWalk) document(name string, m zipMember) error {
	open := func() io.Reader { return io.NewSectionReader(&w.zip.window, m.dataAt, m.numbers[packedSize]) }
	var dst *codec.Target
	if w.edits != nil {
		dst = &codec.Target{InPlace: w.inPlace, Sums: true, Create: func(_, _ codec.Codec) (io.Writer, error) {
			w.packed.Close()
			return &w.packed, nil
		}}
	}
	method := codec.Plain
	if m.record.field(zipMethodAt) == zipDeflated && m.numbers[packedSize] > 0 {
		method = codec.Deflate
	}
	l, err := w.packer.OpenLayer(method, codec.Source{Size: m.numbers[packedSize], First: open(), Again: open}, dst)
	if err != nil {
		return err
	}
	defer l.Close()
	data := codec.NewCursor(&checkedReader{src: l, want: codec.Sum{CRC: m.record.crc(), Size: m.numbers[plainSize]}})
	defer data.Close()
	applied, err := w.visitor.Member(name, data, l.Sink())
	if err != nil || !applied {
		return err
	}
	written, err := l.Finish(func(message string) { w.visitor.Warn(name, message) })
	if err != nil || !written {
		return err
	}
	return w.editMember(m, l.NewSum())
}
