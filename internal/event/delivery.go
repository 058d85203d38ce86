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
type Delivery struct {
	kinds    []Kind
	encoders sync.Pool
	decoder  *gob.Decoder
	src      *bufio.Reader
}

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

// Deliver returns a delivery.
func Deliver(kinds ...Kind) *Delivery {
	var types bytes.Buffer
	newEncoder(&types)
	d := &Delivery{kinds: kinds, src: bufio.NewReader(&types)}
	d.decoder, d.encoders.New = gob.NewDecoder(d.src), func() any { return newEncoder(io.Discard) }
	_ = d.decoder.Decode(new(record))
	return d
}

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
	enc := p.encoders.Get().(*encoder)
	enc.dst.Writer = dst
	err := enc.Encode(r)
	if err == nil {
		p.encoders.Put(enc)
	}
	return err
}

func (p deliveryPart) Commit(encoded *io.SectionReader, sink Sink) error {
	for p.src.Reset(encoded); ; {
		e := Event{Path: p.path}
		r := record{Change: &e.Change, Finding: &e.Finding, Date: &e.Date, Record: &e.Record}
		if err := p.decoder.Decode(&r); err == io.EOF {
			return nil
		} else if err != nil {
			return err
		}
		e.Kind, e.Member = r.Kind, r.Member
		sink(&e)
	}
}
