// Package edit is what flows from a job down to an output: ordered edits of a
// stream of bytes.
package edit

// Edit replaces Len bytes at Offset of the old stream by New.
type Edit struct {
	Offset, Len int64
	New         []byte
}

// End returns the offset after the replaced bytes.
func (e Edit) End() int64 { return e.Offset + e.Len }

// Sink takes the edits of one stream, from the goroutine that reads that stream.
//
// Each edit starts at or after the end of the one before, and after every
// settled offset. Edits and settled offsets lie within the bytes that have been
// read. A long replacement comes as several edits, of which all but the first
// have a Len of 0.
type Sink interface {
	// Edit may use e.New only until it returns.
	Edit(e Edit) error
	// Settle promises that no later edit starts before offset, so the sink need
	// not hold those bytes. An offset that is already passed has no effect.
	Settle(offset int64) error
}
