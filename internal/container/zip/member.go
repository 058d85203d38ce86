package zip

import (
	"bytes"
	"io"

	"github.com/redate/redate/internal/container/codec"
)

// zipMember is a member whose local header agrees with the directory.
type zipMember struct {
	record, local zipHeader
	numbers       zipNumbers
	at, dataAt    int64 // in the file
	descriptor    zipDescriptor
	descriptorLen int64 // 0 if it has none
}

func (m *zipMember) method() codec.Codec {
	if m.record.field(zipMethodAt) == zipDeflated && m.numbers[packedSize] > 0 {
		return codec.Deflate
	}
	return codec.Plain
}

// readHeaders reads a member's local header and, if its data is to be read, its descriptor.
func (w *zipWalk) readHeaders(m *zipMember, withData bool) error {
	err := w.readLocal(m, withData)
	if err == nil && withData && whyUnreadInZip(m.record) == nil && m.local.field(zipFlagsAt)&zipHasDescriptor != 0 {
		return w.readDescriptor(m)
	}
	return err
}

// readLocal reads a member's local header, and holds it against the directory.
func (w *zipWalk) readLocal(m *zipMember, withData bool) error {
	wanted := int64(usualHeaderLen)
	if withData {
		wanted += m.numbers[packedSize] + maxDescriptorLen
	}
	if err := w.zip.window.move(m.at, wanted); err != nil {
		return err
	}
	local, err := w.zip.readHeader(zipLocal, m.at, w.buf)
	if err != nil {
		return err
	}
	w.buf, m.local, m.dataAt = local.raw, local, m.at+int64(len(local.raw))
	flags, numbers := local.field(zipFlagsAt), local.numbers()
	isDeferred := flags&zipHasDescriptor != 0 // the descriptor has the checksum and the sizes
	var differs string
	switch {
	case !bytes.Equal(local.name(), m.record.name()):
		differs = "name"
	case m.numbers[plainSize] == 0 && numbers[plainSize] == 0:
		return nil // the other fields of a folder or an empty file often differ, and do not matter
	case local.field(zipMethodAt) != m.record.field(zipMethodAt):
		differs = "compression method"
	case (flags^m.record.field(zipFlagsAt))&zipEncrypted != 0:
		differs = "encryption"
	case isDeferred:
		return nil
	case local.crc() != m.record.crc():
		differs = "checksum"
	case numbers[plainSize] != m.numbers[plainSize], numbers[packedSize] != m.numbers[packedSize]:
		differs = "size"
	default:
		return nil
	}
	return codec.Corrupt(Name, "the member's header and the directory differ in its "+differs)
}

func (w *zipWalk) readDescriptor(m *zipMember) error {
	var buf [maxDescriptorLen]byte
	raw, err := w.zip.read(buf[:], m.dataAt+m.numbers[packedSize], len(buf)) // the directory follows, so there is that much
	if err != nil {
		return err
	}
	var found bool
	m.descriptor, m.descriptorLen, found = findDescriptor(raw, m.record.crc(), m.numbers)
	if !found {
		return codec.Corrupt(Name, "the member's descriptor and the directory differ in its checksum or size")
	}
	return nil
}

// checkedReader holds a member's text against its size and checksum.
type checkedReader struct {
	src       io.Reader
	got, want codec.Sum
}

func (r *checkedReader) Read(p []byte) (int, error) {
	n, err := r.src.Read(p)
	_, _ = r.got.Write(p[:n])
	switch {
	case r.got.Size > r.want.Size, err == io.EOF && r.got.Size < r.want.Size:
		return 0, codec.Corrupt(Name, "its size is not what the directory says")
	case err == io.EOF && r.got != r.want:
		return 0, codec.Corrupt(Name, codec.ErrChecksum.Error())
	}
	return n, err
}
