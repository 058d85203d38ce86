package container

import (
	"errors"
	"fmt"
	"io"

	"github.com/redate/redate/internal/spool"
)

const zipName = "zip"

func isZip(head []byte) bool {
	return beginsLike(head, zipLocal.mark) || beginsLike(head, zipEndMark) || beginsLike(head, zipDescriptorMark)
}

// zipWalker edits a zip where it stands: a changed member's header, data and
// descriptor, and then the directory. Every other byte survives.
type zipWalker struct{}

// zipWalk is the reading of one zip.
type zipWalk struct {
	*visit
	zip     *zipFile
	edits   sink
	free    int64        // the offset after the members so far
	buf     []byte       // for a local header
	packed  spool.Buffer // the new data of a member
	changes zipChanges
}

func (zipWalker) walk(v *visit, t *text, edits sink) error {
	release, err := t.makeSeekable()
	if err != nil {
		return err
	}
	defer release()
	zip, err := openZip(t.file)
	if err != nil {
		return err
	}
	if !isZero(zip.trailing) {
		v.job.Warn("", "the data after the end of the zip is carried over unread")
	}
	w := &zipWalk{visit: v, zip: zip, edits: edits, packed: spool.Buffer{Limit: spoolMemory}}
	defer w.packed.Close()
	defer w.changes.close()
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
	opens := record.isFile() && w.opens(name)
	m := zipMember{record: record, numbers: record.numbers()}
	m.at = w.zip.base + m.numbers[localOffset]
	m.dataAt = m.at + int64(zipLocal.fixed) // at the least
	if opens || w.edits != nil {            // a check reads nothing of the other members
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
		return corrupt(zipName, "the member overlaps another, or the directory")
	}
	w.free = end
	switch {
	case !opens:
		return nil
	case unread != nil:
		w.refuse(name, unread)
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
	var dst *Target
	if w.edits != nil {
		dst = &Target{InPlace: w.inPlace, Create: func(_, _ Codec) (io.Writer, error) {
			w.packed.Close()
			return &w.packed, nil
		}}
	}
	codec := plain
	if m.record.field(zipMethodAt) == zipDeflated && m.numbers[packedSize] > 0 {
		codec = rawDeflate
	}
	l, err := w.packer.openLayer(codec, Source{Size: m.numbers[packedSize], First: open(), Again: open}, dst)
	if err != nil {
		return err
	}
	defer l.close()
	l.sums = true
	data := newCursor(&checkedReader{src: l, want: sum{m.record.crc(), m.numbers[plainSize]}})
	defer data.close()
	applied, err := w.member(name, data, l.sink())
	if err != nil || !applied {
		return err
	}
	written, err := l.finish(func(message string) { w.job.Warn(name, message) })
	if err != nil || !written {
		return err
	}
	return w.editMember(m, l.stage.out.sum)
}
