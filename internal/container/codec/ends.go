package codec

import (
	"io"

	"github.com/redate/redate/internal/container/edit"
)

// Source is an input.
type Source struct {
	Name  string
	Size  int64     // negative for a pipe
	First io.Reader // the first pass, which may be left before its end
	// Again gives the same bytes from the start. It is called only when First is no
	// longer read, and may be nil if the target is Final or nil.
	Again func() io.Reader
	At    io.ReaderAt // nil for a pipe
	// Guessed says that the name matched only through --include, so the input is
	// opened only if its content looks like XML or an archive.
	Guessed bool
	Serial  bool // the layer starts no goroutine to decode or to patch, because a [Crew] runs it
}

// Target is where an input's new bytes go.
type Target struct {
	// Create begins the output. A second call drops what the first writer got; a
	// Final target gets none. The writer is used by one goroutine at a time.
	Create   func(from, to Codec) (io.Writer, error)
	Name     string // that the user has chosen for the output, if any; the content must be what it promises
	Codec    Codec  // empty to keep the input's
	Final    bool   // a stream: nothing can be taken back, so it is written at once, also when unchanged
	TextOnly bool   // a terminal
	Sums     bool   // the layer is to sum up the new text
	InPlace  bool   // the codec must stay, and a patched stream is read back
}

// Sink takes the edits of a text.
type Sink interface {
	edit.Sink
	// Expect says that edits are on their way, though a stage above still holds them.
	Expect() error
}

// Visitor receives the members of an archive, one after another.
type Visitor interface {
	// Opens reports whether a member is to be read.
	Opens(name string) bool
	// MayOpen predicts Opens, before the members in between are visited. It tells the user nothing.
	MayOpen(name string) bool
	// Member reads data to its end. The caller must drop what edits got, unless applied is true.
	// A fault in the member is its verdict; only a failure of data is returned.
	Member(name string, data *Cursor, edits Sink) (applied bool, err error)
	// Refuse is for a member that cannot be read at all.
	Refuse(name string, cause error)
	// Link reports a member that is a hard or a symbolic link to another.
	Link(name, target string)
	Warn(name, message string)
}

// SpoolMemory is how much of a member's compressed bytes, or of a list, stays in
// memory; the rest goes to a temporary file.
const SpoolMemory = 1 << 20
