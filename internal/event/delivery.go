package event

import (
	"bufio"
	"bytes"
	"encoding/gob"
	"io"
	"slices"
	"sync"

	"github.com/redate/redate/rewrite"
)

// Delivery is the [Output] that gives the sink the events of some kinds: dates, records, or else changes and findings.
type Delivery struct{ kinds []Kind }

// record is an event as package gob stores it.
type record struct {
	Kind    Kind
	Member  string
	Change  *rewrite.Change
	Finding *rewrite.Finding
	Date    *rewrite.Date
	Record  *rewrite.Record
}

// encoder has described its types already, as the decoder has learnt them. So any record can be dropped.
type encoder struct {
	*gob.Encoder
	dst struct{ io.Writer }
}

func newEncoder(types io.Writer) *encoder {
	e := new(encoder)
	e.dst.Writer, e.Encoder = types, gob.NewEncoder(&e.dst)
	_ = e.Encode(record{}) // the type is one that gob takes
	return e
}

// decoder has learnt the types, which costs more than a small job does.
type decoder struct {
	*gob.Decoder
	src *bufio.Reader
}

func newDecoder() *decoder {
	var types bytes.Buffer
	newEncoder(&types)
	d := &decoder{src: bufio.NewReader(&types)}
	d.Decoder = gob.NewDecoder(d.src)
	_ = d.Decode(new(record))
	return d
}

var (
	encoders = sync.Pool{New: func() any { return newEncoder(io.Discard) }}
	decoders = sync.Pool{New: func() any { return newDecoder() }}
)

// Deliver returns a delivery.
func Deliver(kinds ...Kind) *Delivery { return &Delivery{kinds} }

// Begin implements [Output].
func (d *Delivery) Begin(path string) Part { return deliveryPart{d, path} }

type deliveryPart struct {
	*Delivery
	path string
}

func (p deliveryPart) Takes() Kind {
	if p.kinds[0] == Finding {
		return Change
	}
	return p.kinds[0]
}

func (p deliveryPart) Close() {}

func (p deliveryPart) Encode(dst io.Writer, e *Event) error {
	r := record{Kind: e.Kind, Member: e.Member}
	switch {
	case !slices.Contains(p.kinds, e.Kind):
		return nil
	case e.Kind == Change:
		r.Change = &e.Change
	case e.Kind == Finding:
		r.Finding = &e.Finding
	case e.Kind == Record:
		r.Record = &e.Record
	default:
		r.Date = &e.Date
	}
	enc := encoders.Get().(*encoder)
	enc.dst.Writer = dst
	err := enc.Encode(r)
	if err == nil {
		enc.dst.Writer = nil
		encoders.Put(enc)
	}
	return err
}

func (p deliveryPart) Commit(encoded *io.SectionReader, sink Sink) error {
	d := decoders.Get().(*decoder)
	for d.src.Reset(encoded); ; {
		e := Event{Path: p.path}
		r := record{Change: &e.Change, Finding: &e.Finding, Date: &e.Date, Record: &e.Record}
		if err := d.Decode(&r); err == io.EOF {
			d.src.Reset(nil)
			decoders.Put(d)
			return nil
		} else if err != nil {
			return err
		}
		e.Kind, e.Member = r.Kind, r.Member
		sink(&e)
	}
}
