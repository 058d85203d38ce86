package gzpatch

import (
	"io"
	"sync"

	"github.com/klauspost/compress/flate"
)

// blockWriter writes the deflate blocks of one member after another.
type blockWriter struct {
	bits bitWriter
	dst  finalBuffer

	open       *encoding     // of the output block that awaits more of its input block, if any
	compressor *flate.Writer // not nil while text is compressed anew
	isComplete bool          // the member's final block is written

	own    encoding // the input block's codes
	fitted encoding // codes made for its tokens
	tokens []token
}

const anewLevel = 6

var compressors = sync.Pool{New: func() any {
	z, _ := flate.NewWriter(nil, anewLevel) // it fails only for a bad level
	return z
}}

func (w *blockWriter) reset(dst io.Writer) {
	w.bits = bitWriter{buf: w.bits.buf[:0]}
	w.dst.dst, w.open, w.isComplete = dst, nil, false
}

func (w *blockWriter) release() {
	w.dst.drop()
	if w.compressor != nil {
		compressors.Put(w.compressor)
		w.compressor = nil
	}
}

// flush passes on the whole bytes.
func (w *blockWriter) flush() error {
	_, err := w.dst.Write(w.bits.buf)
	w.bits.buf = w.bits.buf[:0]
	return err
}

func (w *blockWriter) encodingOf(seg *segment, pt *part) *encoding {
	if pt.code == fixedCode {
		return fixedEncoding()
	}
	w.own.set(&seg.codes[pt.code])
	return &w.own
}

// copyUnchanged copies a part of a member that has had no edit so far.
func (w *blockWriter) copyUnchanged(seg *segment, pt *part) {
	w.open = nil
	if !pt.ends {
		w.open = w.encodingOf(seg, pt)
		if pt.starts && pt.final {
			w.dst.start(w.bits.count)
		}
	}
	w.bits.copyBits(seg.in, pt.fromBit, pt.toBit)
}

// endUnchanged ends a member that has had no edit.
func (w *blockWriter) endUnchanged(seg *segment, trailer *part) error {
	w.bits.copyBits(seg.in, trailer.fromBit, (trailer.fromBit+7)&^7)
	if err := w.dst.flush(true); err != nil {
		return err
	}
	return w.flush()
}

// markEdited is called before the first block of a member that has an edit.
func (w *blockWriter) markEdited() error { return w.dst.flush(false) }

// end ends a member that has had an edit.
func (w *blockWriter) end() error {
	if w.isCompressing() {
		return w.endAnew((*flate.Writer).Close)
	}
	if !w.isComplete {
		fixedEncoding().putHeader(&w.bits, true)
		fixedEncoding().putEnd(&w.bits)
	}
	w.isComplete = false
	w.bits.align()
	return w.flush()
}

func (w *blockWriter) closeOpen() {
	if w.open != nil {
		w.open.putEnd(&w.bits)
		w.open = nil
	}
}

func (w *blockWriter) isCompressing() bool { return w.compressor != nil }

// beginAnew starts the compressor, unless it is running. history is the text before.
func (w *blockWriter) beginAnew(history []byte) error {
	if w.isCompressing() {
		return nil
	}
	w.closeOpen()
	if w.bits.count != 0 { // the compressor begins at a byte boundary, and a stored block ends at one
		w.bits.putStored(nil, false)
	}
	w.compressor = compressors.Get().(*flate.Writer)
	w.compressor.ResetDict(&w.dst, history)
	return w.flush()
}

func (w *blockWriter) compress(text []byte) error {
	_, err := w.compressor.Write(text)
	return err
}

// endAnew stops the compressor, if it is running, by its Flush or its Close.
func (w *blockWriter) endAnew(stop func(*flate.Writer) error) error {
	if !w.isCompressing() {
		return nil
	}
	err := stop(w.compressor)
	compressors.Put(w.compressor)
	w.compressor = nil
	return err
}

func (w *blockWriter) writeStored(text []byte, final bool) error {
	if err := w.endAnew((*flate.Writer).Flush); err != nil {
		return err
	}
	w.bits.putStored(text, final)
	w.isComplete = final
	return nil
}

// writeMended writes a coded part with its repairs. An output block is marked
// final only if it ends in this part, since a later part may need other codes.
func (w *blockWriter) writeMended(seg *segment, pt *part, m *mended) error {
	if err := w.endAnew((*flate.Writer).Flush); err != nil {
		return err
	}
	final := pt.final && pt.ends
	if m.lacksCode {
		w.closeOpen()
		w.tokens = m.appendAllTokens(w.tokens[:0], seg, pt)
		w.fitted.fit(w.tokens)
		w.fitted.putHeader(&w.bits, final)
		w.fitted.putTokens(&w.bits, w.tokens)
		w.fitted.putEnd(&w.bits)
		w.isComplete = final
		return nil
	}
	if w.open == nil {
		w.open, w.isComplete = w.encodingOf(seg, pt), final
		if pt.starts {
			w.bits.putBlockStart(peek(seg.in, pt.fromBit+1)&3, final)
			w.bits.copyBits(seg.in, pt.fromBit+3, pt.tokensFrom)
		} else {
			w.open.putHeader(&w.bits, final)
		}
	}
	m.splice(&w.bits, w.open, seg, pt)
	if pt.ends {
		w.closeOpen()
	}
	return nil
}
