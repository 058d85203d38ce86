package container

import (
	"io"

	"github.com/redate/redate/internal/container/codec"
)

// Decompress returns the text of src, whose codec it recognizes by content. The
// name serves only to tell when the content is not what it promises.
func Decompress(src io.Reader, name string) (io.ReadCloser, error) {
	d := &decompressor{raw: codec.NewCursor(src)}
	head, err := d.raw.Head()
	from := codec.Sniff(head)
	if err == nil {
		d.layer, err = new(codec.Packer).OpenLayer(from, codec.Source{First: d.raw}, nil)
	}
	if err != nil {
		d.raw.Close()
		return nil, err
	}
	t, err := recognize(d.layer.Text, name, from)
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
	raw   *codec.Cursor
	layer *codec.Layer
}

func (d *decompressor) Read(p []byte) (int, error) { return d.layer.Text.Read(p) }

func (d *decompressor) Close() error {
	if d.layer != nil {
		d.layer.Close()
		d.raw.Close()
		d.layer = nil
	}
	return nil
}
