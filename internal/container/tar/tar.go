// Package tar edits the members of a tar archive. archive/tar reads each member's
// headers, but the edits go to the archive's own bytes, so every dialect survives.
package tar

import (
	"archive/tar"
	"bytes"
	"errors"
	"fmt"
	"io"
	"path"
	"strings"

	"github.com/redate/redate/internal/container/codec"
	"github.com/redate/redate/internal/container/edit"
)

const Name = "tar"

// tarWalk is the reading of one tar.
type tarWalk struct {
	visitor codec.Visitor
	text    *codec.Cursor
	edits   codec.Sink
	headers tarHeaders // of the current member
	held    heldEdits
	latest  string // the name of the last member whose headers were read
}

// heldEdits keeps a member's edits until its verdict: its header comes first, and needs its new size.
type heldEdits struct {
	edit.Journal
	archive codec.Sink
}

func (h *heldEdits) Expect() error { return h.archive.Expect() }

func (h *heldEdits) Edit(e edit.Edit) error {
	if err := h.Expect(); err != nil {
		return err
	}
	return h.Journal.Edit(e)
}

// Walk passes the members through a visitor. edits is nil when nothing is written.
func Walk(text *codec.Cursor, edits codec.Sink, visitor codec.Visitor) error {
	w := &tarWalk{visitor: visitor, text: text, edits: edits, held: heldEdits{archive: edits}}
	defer w.held.Close()
	src := io.TeeReader(&codec.Medium{Src: text}, &w.headers)
	for {
		header, err := w.next(src)
		switch {
		case w.headers.at == 0 && codec.IsZero(w.headers.raw[:min(tarBlock, len(w.headers.raw))]):
			return w.zeros()
		case err == io.EOF:
			return w.end()
		case err != nil && !errors.Is(err, tar.ErrInsecurePath):
			return w.badHeader(err)
		}
		w.latest = header.Name
		if err := w.entry(header); err == io.EOF || err == errTarCut {
			return codec.Errorf("%v within the member %s", errTarCut, header.Name)
		} else if err != nil {
			return err
		}
	}
}

var errTarCut = codec.CutOff(Name)

// badHeader explains a failure to read the current headers, and gives their place if the fault is the tar's.
func (w *tarWalk) badHeader(err error) error {
	if failure, isMedium := errors.AsType[codec.MediumError](err); isMedium {
		return failure.Err
	}
	if errors.Is(err, tar.ErrHeader) {
		err = errors.New("invalid header")
	}
	if w.headers.at == 0 {
		return codec.Errorf("%v at its start", codec.Explain(Name, err))
	}
	return codec.Errorf("%v at offset %d, after the member %s", codec.Explain(Name, err), w.headers.at, w.latest)
}

// next reads a member's headers from src, which copies them to w.headers.
func (w *tarWalk) next(src io.Reader) (*tar.Header, error) {
	w.headers = tarHeaders{at: w.text.Offset, raw: w.headers.raw[:0]}
	head, _ := w.text.Head() // the cursor repeats a failure
	if isSolarisHeader(head) {
		block := make([]byte, tarBlock)
		if _, err := io.ReadFull(src, block); err != nil {
			return nil, err
		}
		setTarType(block, tar.TypeXHeader)
		src = io.MultiReader(bytes.NewReader(block), src)
	}
	return tar.NewReader(src).Next()
}

// entry handles what follows a member's headers, up to the end of its padding.
func (w *tarWalk) entry(header *tar.Header) error {
	end, err := w.headers.dataEnd(header, w.text.Offset)
	if err != nil {
		return err
	}
	if header.Typeflag == tar.TypeLink {
		w.visitor.Link(header.Name, header.Linkname)
	} else if header.Typeflag == tar.TypeSymlink && !path.IsAbs(header.Linkname) {
		w.visitor.Link(header.Name, path.Join(path.Dir(header.Name), header.Linkname))
	}
	unread := whyUnread(header)
	isPlainFile := unread == nil && (header.Typeflag == tar.TypeReg || header.Typeflag == tar.TypeCont)
	opens := (isPlainFile || unread != nil) && w.visitor.Opens(header.Name)
	if opens && isPlainFile {
		if err := w.document(header); err != nil {
			return err
		}
	}
	if err := w.text.SkipTo(end+padding(end), w.edits); err != nil {
		return err
	}
	if opens && !isPlainFile {
		w.visitor.Refuse(header.Name, unread)
	}
	if w.edits == nil {
		return nil
	}
	return w.edits.Settle(w.text.Offset)
}

var errSparse = errors.New("the tar member is stored as a sparse file, which is not supported")

// whyUnread returns an error for a member that has a file's data in a form that is not read.
func whyUnread(h *tar.Header) error {
	const dumpDirectory = 'D' // the list of names in an incremental GNU archive
	if h.Typeflag == tar.TypeXGlobalHeader || h.Typeflag == dumpDirectory || hasNoData(h) {
		return nil
	}
	for key := range h.PAXRecords {
		if strings.HasPrefix(key, "GNU.sparse.") {
			return errSparse
		}
	}
	switch {
	case h.Typeflag == tar.TypeGNUSparse:
		return errSparse
	case h.Typeflag == tar.TypeReg, h.Typeflag == tar.TypeCont, h.Size == 0:
		return nil
	}
	return fmt.Errorf("the tar member has type %q, which is not supported", h.Typeflag)
}

// document passes a member through the job, and sends the edits of its headers, its data and its padding.
func (w *tarWalk) document(header *tar.Header) error {
	start, size := w.text.Offset, header.Size
	data := codec.NewCursor(&tarData{w.text, start + size})
	defer data.Close()
	if w.edits == nil {
		_, err := w.visitor.Member(header.Name, data, nil)
		return err
	}
	w.held.Close()
	applied, err := w.visitor.Member(header.Name, data, &w.held)
	switch {
	case err != nil || !applied || w.held.Empty():
		return err
	case w.held.End() > size:
		return edit.ErrOrder
	}
	newSize := size + w.held.Growth()
	if err := w.text.SkipTo(start+size+padding(size), nil); err != nil {
		return err
	}
	if err := w.headers.resize(w.edits, size, newSize); err != nil {
		return err
	}
	if err := w.held.Replay(w.edits, start); err != nil {
		return err
	}
	return repad(w.edits, start+size, size, newSize)
}

// tarData reads a member's data.
type tarData struct {
	archive *codec.Cursor
	end     int64
}

func (d *tarData) Read(p []byte) (int, error) {
	if d.archive.Offset == d.end {
		return 0, io.EOF
	}
	n, err := d.archive.Read(p[:min(int64(len(p)), d.end-d.archive.Offset)])
	if err == io.EOF && d.archive.Offset < d.end {
		err = errTarCut
	}
	return n, err
}

// end demands the two empty blocks that end a tar: without them it may have
// been cut between members. A long name or PAX records before them belong to a
// member that is lost. What follows them is carried over.
func (w *tarWalk) end() error {
	raw := w.headers.raw
	if len(raw) != 2*tarBlock || !codec.IsZero(raw) {
		return w.badHeader(io.ErrUnexpectedEOF)
	}
	onlyZeros, err := w.readRest()
	if err == nil && !onlyZeros {
		w.visitor.Warn("", "the data after the end of the tar archive is carried over unread")
	}
	return err
}

// zeros handles a file that begins with an empty block. An empty tar is two such
// blocks, or twenty where the writer fills its record. Any other number is more
// likely what a crash or a failed download has left.
func (w *tarWalk) zeros() error {
	onlyZeros, err := w.readRest()
	blocks, isWhole := w.text.Offset/tarBlock, padding(w.text.Offset) == 0
	switch {
	case err != nil:
		return err
	case !onlyZeros || !codec.IsZero(w.headers.raw):
		return codec.Error("it begins with a block of zeros, so it is corrupt, or neither XML nor an archive")
	case !isWhole || blocks != 2 && blocks != 20:
		return codec.Error("it holds only zeros; the download or the copy has probably failed")
	}
	w.visitor.Warn("", "the tar archive is empty")
	return nil
}

func (w *tarWalk) readRest() (onlyZeros bool, err error) {
	onlyZeros = true
	for block := make([]byte, 32*tarBlock); err == nil; {
		var n int
		n, err = w.text.Read(block)
		onlyZeros = onlyZeros && codec.IsZero(block[:n])
		if err == nil && w.edits != nil {
			err = w.edits.Settle(w.text.Offset)
		}
	}
	if err == io.EOF {
		return onlyZeros, nil
	}
	return false, err
}
