package s3

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"strings"

	"github.com/aws/aws-sdk-go-v2/aws"
	"github.com/aws/aws-sdk-go-v2/service/s3"

	"github.com/redate/redate/internal/storage"
)

// s3Object reads one version of an object, and goes on where a connection drops.
type s3Object struct {
	ctx         context.Context
	store       *Store
	bucket, key string
	info        storage.Info
	metadata    s3Metadata
	stream      *s3Range
	isUnread    bool       // the stream is still as Open has begun it
	cached      [2]s3Block // the latest first
}

type s3Block struct {
	offset int64
	data   []byte
}

const s3BlockSize = storage.FetchedWhole

// Open implements [storage.Store]. An object that a listing has described costs one request.
func (s *Store) Open(ctx context.Context, name string) (storage.Object, error) {
	var o *s3Object
	listed, err := s.lookUp(ctx, name)
	if err == nil && listed.Kind == storage.File {
		o, err = s.openByGet(ctx, name, listed)
	}
	if o == nil && (err == nil || err == errNotListed) {
		o, err = s.openByHead(ctx, name)
	}
	if err != nil {
		return nil, err
	}
	return o, nil
}

func (s *Store) openByHead(ctx context.Context, name string) (*s3Object, error) {
	bucket, key := storage.SplitS3URL(name)
	head, err := s.head(ctx, bucket, key)
	if err != nil {
		return nil, s.explainUnreadable(ctx, bucket, key, err)
	}
	metadata := metadataOf(head.ContentType, head.ContentEncoding, head.ContentLanguage, head.ContentDisposition, head.CacheControl, head.Metadata)
	return &s3Object{ctx: ctx, store: s, bucket: bucket, key: key, info: objectInfo(head.ContentLength, head.ETag), metadata: metadata}, nil
}

// openByGet returns nil if the answer is not the listed object, which has then changed, or is decompressed on its way.
func (s *Store) openByGet(ctx context.Context, name string, listed storage.Info) (*s3Object, error) {
	o := &s3Object{ctx: ctx, store: s, info: listed, isUnread: true}
	o.bucket, o.key = storage.SplitS3URL(name)
	var answer *s3.GetObjectOutput
	err := s.request(ctx, o.bucket, func(inRegion func(*s3.Options)) (err error) {
		answer, err = s.client.GetObject(ctx, &s3.GetObjectInput{Bucket: &o.bucket, Key: &o.key, RequestPayer: s.payer()}, inRegion)
		return err
	})
	if err != nil {
		return nil, err
	}
	if answer.ContentLength == nil || objectInfo(answer.ContentLength, answer.ETag) != listed {
		answer.Body.Close()
		return nil, nil
	}
	o.metadata = metadataOf(answer.ContentType, answer.ContentEncoding, answer.ContentLanguage, answer.ContentDisposition, answer.CacheControl, answer.Metadata)
	if o.stream = (&s3Range{object: o, end: listed.Stamp.Size, body: answer.Body}); listed.Stamp.Size > s3BlockSize {
		return o, nil
	}
	defer o.stream.closeBody()
	o.cached[0].data = make([]byte, listed.Stamp.Size)
	_, err = io.ReadFull(o.stream, o.cached[0].data)
	return o, err
}

func (o *s3Object) Info() storage.Info { return o.info }

func (o *s3Object) Stream() io.Reader {
	size := o.info.Stamp.Size
	if size <= s3BlockSize {
		return io.NewSectionReader(o, 0, size) // fetched once, however often it is read
	}
	if o.isUnread {
		o.isUnread = false
		return o.stream
	} else if o.stream != nil {
		o.stream.closeBody() // it reconnects if it is read again
	}
	o.stream = &s3Range{object: o, end: size}
	return o.stream
}

// Close frees the bytes, since an output keeps its original until its commit.
func (o *s3Object) Close() {
	o.cached = [2]s3Block{}
	if o.stream != nil {
		o.stream.closeBody()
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
		defer r.closeBody()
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
	body        io.ReadCloser // nil between connections
}

// Read retries for as long as any request does, counted from the last byte that arrived.
func (r *s3Range) Read(p []byte) (n int, err error) {
	if r.offset == r.end {
		return 0, io.EOF
	}
	p = p[:min(int64(len(p)), r.end-r.offset)]
	if r.body != nil {
		if n, failure := r.readBody(p); failure == nil {
			return n, nil
		}
	}
	err = r.object.store.retrier.do(r.object.ctx, func() (failure *s3Error) {
		if failure = r.connect(); failure == nil {
			n, failure = r.readBody(p)
		}
		return failure
	})
	if errors.Is(err, fs.ErrNotExist) { // it was there when it was opened
		err = storage.ErrChanged
	}
	return n, err
}

// readBody fails only if it has read nothing.
func (r *s3Range) readBody(p []byte) (int, *s3Error) {
	n, err := r.body.Read(p)
	r.offset += int64(n)
	if err != nil {
		r.closeBody()
	}
	if err != nil && n == 0 {
		return 0, &s3Error{message: fmt.Sprintf("the connection dropped at byte %d: %v", r.offset, err), retryClass: passing}
	}
	return n, nil
}

func (r *s3Range) connect() *s3Error {
	o, stamp := r.object, r.object.info.Stamp
	input := &s3.GetObjectInput{Bucket: &o.bucket, Key: &o.key, RequestPayer: o.store.payer()}
	if stamp.ETag != "" {
		input.IfMatch = new(`"` + stamp.ETag + `"`)
	}
	if r.offset > 0 || r.end < stamp.Size {
		input.Range = new(fmt.Sprintf("bytes=%d-%d", r.offset, r.end-1))
	}
	ctx := context.WithValue(o.ctx, storedEncoding{}, o.metadata.contentEncoding)
	var answer *s3.GetObjectOutput
	failure := o.store.attempt(ctx, o.bucket, func(inRegion func(*s3.Options)) (err error) {
		answer, err = o.store.client.GetObject(ctx, input, inRegion)
		return err
	})
	if failure != nil {
		return failure
	}
	wrongSize := answer.ContentLength != nil && *answer.ContentLength != r.end-r.offset
	wrongStart := input.Range != nil && !strings.HasPrefix(aws.ToString(answer.ContentRange), fmt.Sprintf("bytes %d-", r.offset))
	switch {
	case bareETag(answer.ETag) != stamp.ETag, wrongSize && input.Range == nil:
		failure = &s3Error{message: storage.ErrChanged.Error(), meaning: storage.ErrChanged}
	case wrongSize, wrongStart:
		failure = &s3Error{message: "the server does not honour ranged reads"}
	default:
		r.body = answer.Body
		return nil
	}
	answer.Body.Close()
	return failure
}

func (r *s3Range) closeBody() {
	if r.body != nil {
		r.body.Close()
		r.body = nil
	}
}
