package storage

import (
	"context"
	"errors"
	"fmt"
	"io"
	"time"
)

// s3Object reads one version of an object, and goes on where a connection drops.
type s3Object struct {
	ctx         context.Context
	store       *S3
	bucket, key string
	info        Info
	stream      *s3Range
	cached      [2]s3Block // the latest first
}

type s3Block struct {
	offset int64
	data   []byte
}

const (
	s3BlockSize = 4 << 20
	s3Silence   = 2 * time.Minute // after which a connection counts as dropped
)

// Open implements [Store].
func (s *S3) Open(ctx context.Context, name string) (Object, error) {
	o := &s3Object{ctx: ctx, store: s}
	o.bucket, o.key = splitS3(name)
	object, err := s.client.StatObject(ctx, o.bucket, o.key, s.getOptions())
	if err != nil {
		return nil, explainS3(err)
	}
	o.info = objectInfo(object)
	return o, nil
}

func (o *s3Object) Info() Info { return o.info }

func (o *s3Object) Stream() io.Reader {
	size := o.info.Stamp.Size
	if size <= s3BlockSize {
		return io.NewSectionReader(o, 0, size) // fetched once, however often it is read
	}
	if o.stream != nil {
		o.stream.hangUp() // it reconnects if it is read again
	}
	o.stream = &s3Range{object: o, end: size}
	return o.stream
}

func (o *s3Object) Close() {
	if o.stream != nil {
		o.stream.hangUp()
	}
}

func (o *s3Object) ReadAt(p []byte, offset int64) (n int, err error) {
	for n < len(p) {
		if offset >= o.info.Stamp.Size {
			return n, io.EOF
		}
		data, err := o.block(offset - offset%s3BlockSize)
		if err != nil {
			return n, err
		}
		got := copy(p[n:], data[offset%s3BlockSize:])
		n, offset = n+got, offset+int64(got)
	}
	return n, nil
}

func (o *s3Object) block(offset int64) ([]byte, error) {
	isHit := func() bool { return o.cached[0].offset == offset && len(o.cached[0].data) > 0 }
	if !isHit() {
		o.cached[0], o.cached[1] = o.cached[1], o.cached[0]
	}
	b := &o.cached[0]
	if !isHit() {
		r := &s3Range{object: o, offset: offset, end: min(offset+s3BlockSize, o.info.Stamp.Size)}
		defer r.hangUp()
		b.offset, b.data = offset, append(b.data[:0], make([]byte, r.end-offset)...)
		if _, err := io.ReadFull(r, b.data); err != nil {
			b.data = nil
			return nil, err
		}
	}
	return b.data, nil
}

// s3Range reads a range of an object.
type s3Range struct {
	object      *s3Object
	offset, end int64
	body        io.ReadCloser
	cancel      context.CancelFunc
}

func (r *s3Range) Read(p []byte) (int, error) {
	if r.offset == r.end {
		return 0, io.EOF
	}
	for failures := 1; ; failures++ {
		if r.body == nil {
			if err := r.connect(); err != nil {
				return 0, err
			}
		}
		watchdog := time.AfterFunc(s3Silence, r.cancel)
		n, err := r.body.Read(p[:min(int64(len(p)), r.end-r.offset)])
		watchdog.Stop()
		if r.offset += int64(n); err != nil {
			r.hangUp()
		}
		if n > 0 || err == nil {
			return n, nil
		}
		if failures == s3Tries {
			// Not wrapped: decoders take io.ErrUnexpectedEOF for a cut-off file.
			return 0, fmt.Errorf("the connection dropped %d times at byte %d: %v", failures, r.offset, err)
		}
		select {
		case <-r.object.ctx.Done():
			return 0, r.object.ctx.Err()
		case <-time.After(time.Duration(failures-1) * 200 * time.Millisecond):
		}
	}
}

func (r *s3Range) connect() error {
	o := r.object
	options := o.store.getOptions()
	_ = options.SetMatchETag(o.info.Stamp.ETag) // it fails only where the server gave none
	if r.offset > 0 || r.end < o.info.Stamp.Size {
		_ = options.SetRange(r.offset, r.end-1)
	}
	ctx, cancel := context.WithCancel(o.ctx)
	body, object, _, err := o.store.client.GetObject(ctx, o.bucket, o.key, options)
	if err != nil {
		cancel()
		return explainS3(err)
	}
	r.body, r.cancel = body, cancel
	switch got := objectInfo(object).Stamp; {
	case got.ETag != o.info.Stamp.ETag:
		err = ErrChanged
	case got.Size >= 0 && got.Size != r.end-r.offset:
		err = errors.New("the server does not honour ranged reads")
	default:
		return nil
	}
	r.hangUp()
	return err
}

func (r *s3Range) hangUp() {
	if r.body != nil {
		r.body.Close()
		r.cancel()
		r.body = nil
	}
}
