package gzpatch

import (
	"bufio"
	"encoding/binary"
	"io"

	"github.com/redate/redate/internal/spool"
)

// memberMode is what becomes of the current member's blocks.
type memberMode uint8

const (
	inHeader     memberMode = iota // there are none yet
	passing                        // the header is written, and the blocks follow it
	buffersIndex                   // they are buffered, because the first edit takes an index out of the header
	buffersBGZF                    // they are buffered, because the header must give their size
	splitsBGZF                     // they are dropped, because the text has outgrown one member
)

// memberWriter puts headers and trailers around the blocks.
type memberWriter struct {
	dst       *bufio.Writer
	format    Format
	anyEdited bool // this member or an earlier one has had an edit

	mode     memberMode
	edited   bool
	header   spool.Buffer // the input's, whole
	front    []byte       // its start, up to the end of the extra field
	buffered spool.Buffer
	bgzf     bgzfMember
	sum      Sum // of the member's new text
	earlier  Sum // of the new text before it
}

func (w *memberWriter) reset(dst io.Writer, format Format) {
	if w.dst == nil {
		w.dst = bufio.NewWriterSize(nil, 128<<10)
		w.header.Limit, w.buffered.Limit = spoolMemory, spoolMemory
	}
	w.dst.Reset(dst)
	w.format, w.anyEdited, w.earlier = format, false, Sum{}
	w.forgetMember()
}

func (w *memberWriter) forgetMember() {
	w.mode, w.edited, w.sum, w.front = inHeader, false, Sum{}, w.front[:0]
	w.header.Close()
	w.buffered.Close()
}

func (w *memberWriter) release() {
	w.forgetMember()
	w.dst.Reset(nil)
}

// addHeader takes the next part of a header. The first ends with the extra field.
func (w *memberWriter) addHeader(b []byte) error {
	if len(w.front) == 0 {
		w.front = append(w.front, b...)
	}
	_, err := w.header.Write(b)
	return err
}

// beginBody is called before each block. The first call ends the header.
func (w *memberWriter) beginBody() error {
	switch {
	case w.mode != inHeader:
	case w.format == Deflate:
		w.mode = passing
	case isBGZF(w.front, w.header.Len()):
		w.mode = buffersBGZF
		return w.bgzf.begin(w.front, &w.header)
	case hasIndex(w.front):
		w.mode = buffersIndex
	default:
		return w.writeBuffered()
	}
	return nil
}

// writeBuffered writes the header as it was, and the blocks so far.
func (w *memberWriter) writeBuffered() error {
	if _, err := w.header.WriteTo(w.dst); err != nil {
		return err
	}
	return w.writeBufferedBlocks()
}

func (w *memberWriter) writeBufferedBlocks() error {
	w.mode = passing
	if w.buffered.Len() == 0 {
		return nil
	}
	_, err := w.buffered.WriteTo(w.dst)
	return err
}

// markEdited is called before the first block of a member that has an edit.
func (w *memberWriter) markEdited() error {
	w.edited, w.anyEdited = true, true
	if w.mode != buffersIndex {
		return nil
	}
	if err := writeWithoutIndex(w.dst, w.front, &w.header); err != nil {
		return err
	}
	return w.writeBufferedBlocks()
}

// Write takes the member's blocks.
func (w *memberWriter) Write(p []byte) (int, error) {
	switch w.mode {
	case passing:
		return w.dst.Write(p)
	case splitsBGZF:
		return len(p), nil
	}
	return w.buffered.Write(p)
}

// addText takes the text that those blocks stand for.
func (w *memberWriter) addText(text []byte) error {
	w.sum.add(text)
	if w.mode == buffersBGZF && w.sum.Size > maxBGZF {
		w.mode = splitsBGZF
		if !w.edited { // the input was too long itself, so it only claimed to be BGZF
			w.mode = buffersIndex
		}
	}
	if w.mode == buffersBGZF || w.mode == splitsBGZF {
		return w.bgzf.addText(w.dst, text)
	}
	return nil
}

// end ends a member. If it had no text in the input, it may be the end marker of
// a BGZF file, which must outlast an insertion.
func (w *memberWriter) end(wasEmpty bool) error {
	defer w.forgetMember()
	w.earlier = w.earlier.join(w.sum)
	var err error
	switch {
	case w.format == Deflate:
		return nil
	case w.mode == passing:
	case !w.edited:
		err = w.writeBuffered()
	case w.mode == buffersBGZF && w.bgzf.canKeep(w.buffered.Len()) && !wasEmpty:
		return w.bgzf.writeMember(w.dst, &w.buffered, w.sum)
	default:
		return w.bgzf.writeRest(w.dst, wasEmpty)
	}
	if err != nil {
		return err
	}
	return writeTrailer(w.dst, w.sum)
}

func writeTrailer(dst *bufio.Writer, sum Sum) error {
	_, err := dst.Write(binary.LittleEndian.AppendUint64(dst.AvailableBuffer(), sum.trailer()))
	return err
}

// addPadding keeps what follows the last member only in a stream without an
// edit, because some readers refuse it.
func (w *memberWriter) addPadding(b []byte) error {
	if w.anyEdited {
		return nil
	}
	_, err := w.dst.Write(b)
	return err
}

// finish returns the sum of all new text.
func (w *memberWriter) finish() (Sum, error) { return w.earlier, w.dst.Flush() }
