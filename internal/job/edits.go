package job

import (
	"io"

	"github.com/redate/redate/internal/container/edit"
	"github.com/redate/redate/tokens"
)

// editStream gives the rules a document to read, and sends their splices down
// as edits. The rules' callbacks return no error, so after a failed edit it is
// the next Read that stops them.
type editStream struct {
	src  io.Reader
	sink edit.Sink // nil when nothing is written
	err  error     // the sink's first failure
}

func (s *editStream) Read(p []byte) (int, error) {
	if s.err != nil {
		return 0, s.err
	}
	return s.src.Read(p)
}

func (s *editStream) send(splice tokens.Splice) {
	if s.sink != nil && s.err == nil {
		s.err = s.sink.Edit(edit.Edit{Offset: splice.Offset, Len: int64(len(splice.Old)), New: splice.New})
	}
}

func (s *editStream) settle(offset int64) {
	if s.sink != nil && s.err == nil {
		s.err = s.sink.Settle(offset)
	}
}
