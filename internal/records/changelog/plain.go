package changelog

import (
	"bytes"
	"io"
	"slices"
	"strconv"

	"github.com/redate/redate/rewrite"
)

// Nearly all changes need no escapes, and encoding/json takes longer to write one than the rules take to find it.

func isPlain(text []byte) bool {
	return !slices.ContainsFunc(text, func(c byte) bool { return c < ' ' || c > '~' || c == '"' || c == '\\' })
}

// writePlainChange writes what [entry.writeTo] would.
func (r *Recorder) writePlainChange(dst io.Writer, c *rewrite.Change) error {
	if r.head == 0 {
		e, head := r.common, bytes.NewBuffer(r.line[:0])
		e.Type = changeEntry
		_ = e.writeTo(head) // it has only text and numbers
		r.line, r.head = head.Bytes(), head.Len()-len("}\n")
	}
	b := r.line[:r.head]
	b = strconv.AppendInt(append(b, `,"line":`...), c.Line, 10)
	b = strconv.AppendInt(append(b, `,"column":`...), c.Column, 10)
	b = append(append(b, `,"element":"`...), c.Element...)
	b = append(append(b, `","rule":"`...), c.Rule...)
	b = strconv.AppendInt(append(b, `","n":`...), r.changes, 10)
	b = strconv.AppendInt(append(b, `,"offset":`...), c.Splice.Offset, 10)
	b = append(append(b, `,"old":"`...), c.Splice.Old...)
	b = append(append(b, `","new":"`...), c.Splice.New...)
	r.line = append(b, "\"}\n"...)
	_, err := dst.Write(r.line)
	return failure(err)
}
