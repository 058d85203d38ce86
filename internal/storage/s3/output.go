package s3

import (
	"context"
	"fmt"
	"io/fs"
	"sync"

	"github.com/redate/redate/internal/spool"
	"github.com/redate/redate/internal/storage"
)

// s3Output cuts what is written into parts, and sends each while the next one fills.
// The SDK's own uploader is not used: the object must not appear before Publish.
type s3Output struct {
	name      string
	upload    *s3Upload
	firstSize int64 // of a part

	filling *spool.Buffer // nil when the last part has been sent
	sent    int           // how many parts have been handed to upload
	sending chan error    // the result of the part that is on its way; nil if none is
	size    int64
	err     error // the first failure, which all later calls repeat
}

const (
	s3PartMemory = 5 << 20 // the smallest part that S3 takes; the rest of a larger one waits in a temporary file
	s3MaxPart    = 5 << 30
	s3EvenParts  = 5000 // of the 10,000 that an object may have
)

// Create implements [storage.Store].
func (s *Store) Create(ctx context.Context, name string, like storage.Model) (storage.Output, error) {
	bucket, key := storage.SplitS3URL(name)
	upload := newS3Upload(ctx, s, bucket, key, inheritedMetadata(like, key))
	return &s3Output{name: name, upload: upload, firstSize: firstPartSize(like), filling: firstPart(like)}, nil
}

// firstPart gives a large buffer only to the output of a large original, since many small outputs wait at once.
func firstPart(like storage.Model) *spool.Buffer {
	var size int64
	if like.Original != nil {
		size = max(0, like.Original.Info().Stamp.Size)
	}
	if size > s3PartMemory/2 {
		return newPart()
	}
	part := &spool.Buffer{Limit: s3PartMemory}
	part.Grow(int(size + size/32)) // a rewrite adds little
	return part
}

// firstPartSize returns a size at which s3EvenParts hold the largest output to be expected.
func firstPartSize(like storage.Model) int64 {
	if like.Original == nil {
		return s3PartMemory
	}
	growth := int64(2) // by added attributes, or by a lower level of compression
	switch {
	case like.IsCopy:
		growth = 1
	case like.FromCodec == like.ToCodec, like.FromCodec == "none":
	case like.ToCodec == "none":
		growth = 40
	default:
		growth = 8
	}
	const mebibyte = 1 << 20
	size := like.Original.Info().Stamp.Size / s3EvenParts * growth
	return min(max((size/mebibyte+1)*mebibyte, s3PartMemory), s3MaxPart)
}

// partSize returns the size of the part that follows n others. Cloudflare R2
// wants one size for all. But an output that outgrows s3EvenParts is better off
// with parts that double, by which 10,000 reach past 5 TB.
func partSize(first int64, n int) int64 {
	if n < s3EvenParts {
		return first
	}
	return min(first<<(1+(n-s3EvenParts)/500), s3MaxPart)
}

func (o *s3Output) Write(p []byte) (int, error) {
	rest := p
	for len(rest) > 0 && o.err == nil {
		room := partSize(o.firstSize, o.sent) - o.filling.Len()
		if room == 0 {
			o.sendPart()
			o.filling = newPart()
			continue
		}
		n, err := o.filling.Write(rest[:min(int64(len(rest)), room)])
		o.fail(err)
		rest, o.size = rest[n:], o.size+int64(n)
	}
	return len(p) - len(rest), o.err
}

// fail keeps the first error. It does not wrap it: a missing object or a change
// is the output's here, and callers would take it for the input's.
func (o *s3Output) fail(err error) {
	if err != nil && o.err == nil {
		o.err = fmt.Errorf("cannot write %s: %v", o.name, err)
	}
}

// sendPart sends the part that was filling, once the one before has arrived.
func (o *s3Output) sendPart() {
	o.awaitPart()
	part := o.filling
	o.filling = nil
	if o.err != nil {
		recyclePart(part)
		return
	}
	result := make(chan error, 1)
	o.sending = result
	o.sent++
	go func() {
		err := o.upload.sendPart(part)
		recyclePart(part)
		result <- err
	}()
}

func (o *s3Output) awaitPart() {
	if o.sending != nil {
		o.fail(<-o.sending)
		o.sending = nil
	}
}

var partBuffers = sync.Pool{New: func() any { return &spool.Buffer{Limit: s3PartMemory} }}

func newPart() *spool.Buffer { return partBuffers.Get().(*spool.Buffer) }

func recyclePart(part *spool.Buffer) {
	isLarge := part.Len() > s3PartMemory/2
	if part.Close(); isLarge {
		partBuffers.Put(part)
	}
}

// sendLastPart does nothing for an output of one part, which waits for Publish.
func (o *s3Output) sendLastPart() {
	if o.sent > 0 && o.filling != nil {
		o.sendPart()
		o.awaitPart()
	}
}

func (o *s3Output) EndWriting() error {
	o.sendLastPart()
	return o.err
}

func (o *s3Output) Publish() (storage.Stamp, error) {
	defer o.Discard()
	o.sendLastPart()
	if o.err != nil {
		return storage.Stamp{}, o.err
	}
	var etag string
	var err error
	if o.sent > 0 {
		etag, err = o.upload.complete()
	} else {
		etag, err = o.upload.put(o.filling)
	}
	o.fail(err)
	return storage.Stamp{Size: o.size, ETag: etag}, o.err
}

func (o *s3Output) Discard() {
	o.upload.end()
	o.awaitPart()
	o.fail(fs.ErrClosed)
	if o.filling != nil {
		recyclePart(o.filling)
		o.filling = nil
	}
}
