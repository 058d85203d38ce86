package tokens

import (
	"bytes"
	"fmt"
	"io"
	"unicode/utf8"
)

// splicer is the writing half of a window.
type splicer struct {
	dst      io.Writer
	out      []byte // short pieces, gathered for one write
	copied   int    // index in the buffer up to which the source is sent on
	consumed int64  // the same position, in source bytes
	writeErr error
}

// Splice is an edit as it stands in the source's own encoding.
type Splice struct {
	Offset   int64
	Old, New []byte
}

// Replace writes text in place of a pinned span. Spans must come in order and not
// overlap, and text must consist of ASCII and of pieces of [Scanner.Raw] and [Scanner.AppendText].
// The text reaches the writer no sooner than the next call of any method, and
// the result is valid until then.
func (w *window) Replace(span Span, text []byte) Splice {
	w.copyTo(w.index(span.Start))
	splice := Splice{w.consumed, w.Raw(span), text}
	if w.utf16 != nil {
		splice.Old, splice.New = w.utf16.encode(splice.Old), w.utf16.encode(text)
	}
	if w.dst != nil {
		w.out = append(w.out, text...)
	}
	w.copied = w.index(span.End)
	w.consumed += int64(len(splice.Old))
	return splice
}

// Settle sends on what is scanned and not pinned, and returns the offset in the
// source's own bytes before which no later [Splice] can start. Call it at a [Pause].
func (w *window) Settle() int64 {
	w.copyTo(w.index(min(w.pin, w.base+int64(w.pos))))
	return w.consumed
}

// Finish copies the rest of the input through unchanged and ends the output.
func (w *window) Finish() error {
	if w.dst == nil {
		return nil
	}
	for {
		w.copyTo(len(w.buf))
		w.buf, w.copied = w.buf[:0], 0
		if w.eof {
			break
		}
		if err := w.read(1); err != nil {
			w.flush()
			return err
		}
	}
	w.flush()
	if w.utf16 != nil && w.writeErr == nil {
		return w.utf16.endOutput()
	}
	return w.writeErr
}

func (w *window) copyTo(i int) {
	if i > w.copied {
		w.emit(w.buf[w.copied:i])
		w.consumed += w.sourceLen(w.buf[w.copied:i])
		w.copied = i
	}
}

func (w *splicer) emit(b []byte) {
	if w.dst == nil {
		return
	}
	if len(w.out)+len(b) > readSize {
		w.flush()
	}
	if len(w.out) == 0 && len(b) >= readSize/2 {
		w.write(b)
		return
	}
	w.out = append(w.out, b...)
}

func (w *splicer) flush() {
	w.write(w.out)
	w.out = w.out[:0]
}

func (w *splicer) write(b []byte) {
	if w.writeErr == nil && len(b) > 0 {
		_, w.writeErr = w.dst.Write(b)
	}
}

// AppendText appends text to dst as [Scanner.Replace] takes it, for character
// data or an attribute's value. What is markup, or may be missing from the
// document's encoding, becomes a character reference.
func (s *Scanner) AppendText(dst []byte, text string) []byte {
	for _, r := range text {
		if r == '<' || r == '>' || r == '&' || r == '"' || r == '\'' || r >= utf8.RuneSelf && s.charset.decoder != nil {
			dst = fmt.Appendf(dst, "&#x%X;", r)
		} else {
			dst = utf8.AppendRune(dst, r)
		}
	}
	return dst
}

// AttrValue returns where the value of an attribute is in a start tag, between
// its quotes. Where the name repeats, the last counts.
func (s *Scanner) AttrValue(tag []byte, name string) (from, to int, found bool) {
	for i := nameEnd(tag, 1); i >= 0; {
		var attr, value []byte
		attr, value, i = nextAttr(tag, i)
		if string(attr) == name || !isASCII(attr) && s.Decode(attr) == name {
			from, to, found = i-1-len(value), i-1, true
		}
	}
	return from, to, found
}

// AppendRenamed appends a start or end tag to dst with another local name.
func AppendRenamed(dst, tag []byte, local string) []byte {
	from := 1
	if tag[1] == '/' {
		from++
	}
	to := nameEnd(tag, from)
	from += bytes.IndexByte(tag[from:to], ':') + 1
	return append(append(append(dst, tag[:from]...), local...), tag[to:]...)
}

// EndTagFor returns the end tag that closes a start tag.
func EndTagFor(tag []byte) []byte {
	return append(append([]byte("</"), tag[1:nameEnd(tag, 1)]...), '>')
}

// AttrEnd returns the index in a start tag at which a last attribute belongs.
func AttrEnd(tag []byte) int {
	i := len(tag) - 1
	if tag[i-1] == '/' {
		i--
	}
	for class[tag[i-1]]&space != 0 {
		i--
	}
	return i
}
