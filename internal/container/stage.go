package container

import (
	"io"
	"runtime"

	"github.com/redate/redate/internal/edit"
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

func (l *layer) openStage(raw io.Reader, patches bool) (*stage, error) {
	s := &stage{patches: patches}
	concurrent := (l.src.Size < 0 || l.src.Size > smallInput) && runtime.GOMAXPROCS(0) > 1
	if patches {
		s.inflater = newPatcher(l.from, raw, &s.out, concurrent)
		s.editor = s.inflater
		return s, nil
	}
	decoded, err := s.decode(l.from, raw, concurrent)
	if err != nil {
		s.close()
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
	case codec == plain:
		return raw, nil
	case codec.patch != nil:
		s.inflater = newPatcher(codec, raw, nil, concurrent)
		s.closers = append(s.closers, s.inflater.Close)
		return s.inflater, nil
	}
	buffered := borrow(&largeBuffers, &medium{src: raw})
	s.closers = append(s.closers, func() { giveBack(&largeBuffers, buffered) })
	decoder, err := codec.decode(buffered)
	if err != nil {
		return nil, explain(codec.name, err)
	}
	s.closers = append(s.closers, func() { _ = decoder.Close() })
	decoded := &explainedReader{decoder: decoder, format: codec.name}
	if !concurrent {
		return decoded, nil
	}
	ahead := readAhead(decoded)
	s.closers = append(s.closers, ahead.stop)
	return ahead, nil
}

// create begins the output of the layer's stage.
func (l *layer) create(readsBack bool) error {
	w, err := l.dst.Create(Codec(l.from.name), Codec(l.to.name))
	if err != nil {
		return err
	}
	s := l.stage
	s.out.connect(w)
	s.out.sums = l.sums
	if l.dst.Final {
		s.out.end.magic = l.to.magic
	}
	if !s.patches {
		var header gzipHeader
		if s.inflater != nil {
			header = s.inflater.header()
		}
		s.out.compress(l.packer, l.to, header)
		return nil
	}
	if readsBack {
		s.out.readBack(l.to.patch.hasMembers)
	}
	if l.packer.tamper != nil {
		s.out.entry = l.packer.tamper(s.out.entry)
	}
	return nil
}

// finish writes the rest of the output. It gives errReadBack if that is wrong.
func (s *stage) finish() error {
	if err := s.Finish(); err != nil {
		return err
	}
	if s.patches {
		s.out.sum = s.inflater.newSum()
	}
	return s.out.finish()
}

// close ends all reading and writing. It may be called again.
func (s *stage) close() {
	if s.editor != nil {
		s.editor.Close()
		s.editor = nil
	}
	s.out.abandon()
	for i := len(s.closers) - 1; i >= 0; i-- {
		s.closers[i]()
	}
	s.closers = nil
}

// Decompress returns the text of src, whose codec it recognizes by content. The
// name serves only to tell when the content is not what it promises.
func Decompress(src io.Reader, name string) (io.ReadCloser, error) {
	d := &decompressor{raw: newCursor(src)}
	head, err := d.raw.head()
	if err == nil {
		d.layer, err = new(Packer).openLayer(sniffCodec(head), Source{First: d.raw}, nil)
	}
	if err != nil {
		d.raw.close()
		return nil, err
	}
	t, err := recognize(d.layer.text, name, d.layer.from)
	if err == nil {
		err = t.misnamed()
	}
	if err != nil {
		_ = d.Close()
		return nil, err
	}
	return d, nil
}

type decompressor struct {
	raw   *cursor
	layer *layer
}

func (d *decompressor) Read(p []byte) (int, error) { return d.layer.text.Read(p) }

func (d *decompressor) Close() error {
	if d.layer != nil {
		d.layer.close()
		d.raw.close()
		d.layer = nil
	}
	return nil
}
