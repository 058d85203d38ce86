package codec

import (
	"io"
	"runtime"

	"github.com/redate/redate/internal/container/edit"
	"github.com/redate/redate/internal/container/gzpatch"
)

// editor reads a text and takes its edits: a splicer, or a patcher of deflate data.
type editor interface {
	io.Reader
	edit.Sink
	Finish() error
	Discard()
	Close()
}

// stage is one pass over a compressed source. Either the editor is a patcher,
// which reads and writes compressed bytes, or it is a splicer between a decoder
// and an encoder.
type stage struct {
	editor
	inflater *patcher // if the source is deflate data
	patches  bool     // the inflater is the editor
	out      output
	closers  []func()
}

// smallInput is the size up to which another goroutine for decompression does not pay.
const smallInput = 128 << 10

func (l *Layer) openStage(raw io.Reader, patches bool) (*stage, error) {
	s := &stage{patches: patches}
	concurrent := !l.src.Serial && (l.src.Size < 0 || l.src.Size > smallInput) && runtime.GOMAXPROCS(0) > 1
	if patches {
		s.inflater = newPatcher(l.from, raw, &s.out, concurrent)
		s.editor = s.inflater
		return s, nil
	}
	decoded, err := s.decode(l.from, raw, concurrent)
	if err != nil {
		s.release()
		return nil, err
	}
	s.editor = edit.NewSplicer(&s.out, decoded)
	if l.dst == nil {
		s.Discard()
	}
	return s, nil
}

// decode returns the text under a codec.
func (s *stage) decode(codec *format, raw io.Reader, concurrent bool) (io.Reader, error) {
	switch {
	case codec.name == Plain:
		return raw, nil
	case codec.patch != nil:
		s.inflater = newPatcher(codec, raw, nil, concurrent)
		s.closers = append(s.closers, s.inflater.Close)
		return s.inflater, nil
	}
	buffered := borrow(&largeBuffers, &Medium{Src: raw})
	s.closers = append(s.closers, func() { giveBack(&largeBuffers, buffered) })
	decoder, err := codec.decode(buffered)
	if err != nil {
		return nil, Explain(string(codec.name), err)
	}
	s.closers = append(s.closers, func() { _ = decoder.Close() })
	decoded := &explainedReader{decoder: decoder, format: string(codec.name)}
	if !concurrent {
		return decoded, nil
	}
	ahead := readAhead(decoded)
	s.closers = append(s.closers, ahead.stop)
	return ahead, nil
}

// create begins the output of the layer's stage.
func (l *Layer) create(readsBack bool) error {
	w, err := l.dst.Create(l.from.name, l.to.name)
	if err != nil {
		return err
	}
	s := l.stage
	s.out.connect(w)
	s.out.sums = l.dst.Sums
	if l.dst.Final {
		s.out.end.magic = l.to.magic
	}
	if !s.patches {
		var header gzpatch.Header
		if s.inflater != nil {
			header = s.inflater.Header()
		}
		s.out.compress(l.packer, l.to, header)
		return nil
	}
	if readsBack {
		s.out.readBack(l.to.patch.hasMembers)
	}
	if l.packer.Tamper != nil {
		s.out.entry = l.packer.Tamper(s.out.entry)
	}
	return nil
}

// complete writes the rest of the output. It gives errReadBack if that is wrong.
func (s *stage) complete() error {
	if err := s.Finish(); err != nil {
		return err
	}
	if s.patches {
		_, s.out.sum = s.inflater.Sums()
	}
	return s.out.Finish()
}

// release ends all reading and writing. It may be called again.
func (s *stage) release() {
	if s.editor != nil {
		s.editor.Close()
		s.editor = nil
	}
	s.out.Abandon()
	for i := len(s.closers) - 1; i >= 0; i-- {
		s.closers[i]()
	}
	s.closers = nil
}
