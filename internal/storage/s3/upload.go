package s3

import (
	"context"
	"crypto/md5"
	"encoding/base64"
	"encoding/hex"
	"fmt"
	"hash/crc32"
	"io"
	"net/http"
	"sync"
	"sync/atomic"
	"time"

	v4 "github.com/aws/aws-sdk-go-v2/aws/signer/v4"
	"github.com/aws/aws-sdk-go-v2/service/s3"
	"github.com/aws/aws-sdk-go-v2/service/s3/types"

	"github.com/redate/redate/internal/spool"
)

// s3Upload is the requests that make one object: a put, or parts and their
// completion. When its context ends it aborts itself, wherever its owner is stuck.
type s3Upload struct {
	ctx         context.Context
	cancel      context.CancelFunc
	store       *Store
	bucket, key string
	metadata    s3Metadata

	mu    sync.Mutex // held during a request, so that an abort follows the part that it cuts short
	id    *string    // of the multipart upload while it is open
	parts []types.CompletedPart
}

// openUploads counts the multipart uploads that are being started, are open, or are being aborted.
var openUploads atomic.Int64

const abortLimit = 10 * time.Second

// AwaitAborts gives the uploads of a cancelled run a few seconds to be aborted,
// as the parts of an abandoned upload are stored and billed for ever. Call it
// before the process exits. With no upload open, it returns at once.
func AwaitAborts() {
	deadline := time.Now().Add(abortLimit)
	for openUploads.Load() > 0 && time.Now().Before(deadline) {
		time.Sleep(10 * time.Millisecond)
	}
}

func newS3Upload(ctx context.Context, store *Store, bucket, key string, metadata s3Metadata) *s3Upload {
	u := &s3Upload{store: store, bucket: bucket, key: key, metadata: metadata}
	u.ctx, u.cancel = context.WithCancel(ctx)
	context.AfterFunc(u.ctx, u.end)
	return u
}

// unsignedPayload saves a pass of SHA-256 over plain HTTP. The signed digest covers the bytes.
var unsignedPayload = s3.WithAPIOptions(v4.SwapComputePayloadSHA256ForUnsignedPayloadMiddleware)

// s3Digest lets the service refuse bytes that were damaged on their way. One field is set.
type s3Digest struct{ md5, crc32 *string }

func (u *s3Upload) digest(data *spool.Buffer) (d s3Digest, err error) {
	sum, field := md5.New(), &d.md5
	if isDirectoryBucket(u.bucket) { // they take no Content-MD5
		sum, field = crc32.NewIEEE(), &d.crc32
	}
	_, err = io.Copy(sum, data.Reader())
	*field = new(base64.StdEncoding.EncodeToString(sum.Sum(nil)))
	return d, err
}

// put stores a whole object, and returns its ETag.
func (u *s3Upload) put(data *spool.Buffer) (etag string, err error) {
	digest, err := u.digest(data)
	if err != nil {
		return "", err
	}
	m := u.metadata
	err = u.store.request(u.ctx, u.bucket, func(inRegion func(*s3.Options)) error {
		answer, err := u.store.client.PutObject(u.ctx, &s3.PutObjectInput{
			Bucket: &u.bucket, Key: &u.key, RequestPayer: u.store.payer(), Body: data.Reader(), ContentMD5: digest.md5, ChecksumCRC32: digest.crc32,
			ContentType: optional(m.contentType), ContentEncoding: optional(m.contentEncoding), ContentLanguage: optional(m.contentLanguage),
			ContentDisposition: optional(m.contentDisposition), CacheControl: optional(m.cacheControl), Metadata: m.user,
		}, inRegion, unsignedPayload)
		if err == nil {
			etag = bareETag(answer.ETag)
		}
		return err
	})
	return etag, err
}

// start opens the multipart upload. A cancellation stops further tries, but gives
// the one under way time to be answered: without the upload's ID there is no abort.
func (u *s3Upload) start() error {
	lingering, cancel := context.WithCancel(context.WithoutCancel(u.ctx))
	defer cancel()
	stop := context.AfterFunc(u.ctx, func() { time.AfterFunc(abortLimit/2, cancel) })
	defer stop()
	openUploads.Add(1)
	var algorithm types.ChecksumAlgorithm
	if isDirectoryBucket(u.bucket) {
		algorithm = types.ChecksumAlgorithmCrc32
	}
	m := u.metadata
	err := u.store.request(u.ctx, u.bucket, func(inRegion func(*s3.Options)) error {
		answer, err := u.store.client.CreateMultipartUpload(lingering, &s3.CreateMultipartUploadInput{
			ChecksumAlgorithm: algorithm,
			Bucket:            &u.bucket, Key: &u.key, RequestPayer: u.store.payer(),
			ContentType: optional(m.contentType), ContentEncoding: optional(m.contentEncoding), ContentLanguage: optional(m.contentLanguage),
			ContentDisposition: optional(m.contentDisposition), CacheControl: optional(m.cacheControl), Metadata: m.user,
		}, inRegion)
		if err != nil {
			return err
		}
		u.id = answer.UploadId
		if u.id == nil {
			return &s3Error{message: "the service gave the upload no ID", retryClass: passing}
		}
		return nil
	})
	if err != nil {
		openUploads.Add(-1)
	}
	return err
}

func (u *s3Upload) sendPart(data *spool.Buffer) error {
	u.mu.Lock()
	defer u.mu.Unlock()
	if err := u.ctx.Err(); err != nil {
		return err
	}
	digest, err := u.digest(data)
	if err == nil && u.id == nil {
		err = u.start()
	}
	if err != nil {
		return err
	}
	number := int32(len(u.parts) + 1)
	return u.store.request(u.ctx, u.bucket, func(inRegion func(*s3.Options)) error {
		input := &s3.UploadPartInput{Bucket: &u.bucket, Key: &u.key, RequestPayer: u.store.payer(), UploadId: u.id, PartNumber: &number, Body: data.Reader(), ContentMD5: digest.md5, ChecksumCRC32: digest.crc32}
		answer, err := u.store.client.UploadPart(u.ctx, input, inRegion, unsignedPayload)
		if err == nil {
			u.parts = append(u.parts, types.CompletedPart{PartNumber: &number, ETag: answer.ETag, ChecksumCRC32: digest.crc32})
		}
		return err
	})
}

// complete joins the parts into the object, and returns its ETag.
func (u *s3Upload) complete() (etag string, err error) {
	u.mu.Lock()
	defer u.mu.Unlock()
	input := &s3.CompleteMultipartUploadInput{Bucket: &u.bucket, Key: &u.key, RequestPayer: u.store.payer(), UploadId: u.id, MultipartUpload: &types.CompletedMultipartUpload{Parts: u.parts}}
	err = u.store.request(u.ctx, u.bucket, func(inRegion func(*s3.Options)) error {
		answer, err := u.store.client.CompleteMultipartUpload(u.ctx, input, inRegion)
		if err == nil {
			etag = bareETag(answer.ETag)
		}
		return err
	})
	// If the answer to a completion is lost, the next try finds no upload.
	if s3Status(err) == http.StatusNotFound && u.isStored() {
		etag, err = u.joinedETag(), nil
	}
	if err == nil {
		u.id = nil
		openUploads.Add(-1)
	}
	return etag, err
}

// isStored reports whether the object consists of the parts that were sent.
func (u *s3Upload) isStored() bool {
	head, err := u.store.head(u.ctx, u.bucket, u.key)
	return err == nil && bareETag(head.ETag) == u.joinedETag()
}

// joinedETag returns the ETag that S3 gives to an unencrypted object of these parts.
func (u *s3Upload) joinedETag() string {
	sum := md5.New()
	for _, part := range u.parts {
		digest, _ := hex.DecodeString(bareETag(part.ETag)) // any other ETag leads to a mismatch
		sum.Write(digest)
	}
	return fmt.Sprintf("%x-%d", sum.Sum(nil), len(u.parts))
}

// end stops the request under way, and aborts the multipart upload if one is open.
func (u *s3Upload) end() {
	u.cancel()
	u.mu.Lock()
	defer u.mu.Unlock()
	if u.id == nil {
		return
	}
	ctx, cancel := context.WithTimeout(context.WithoutCancel(u.ctx), abortLimit)
	defer cancel()
	_ = u.store.request(ctx, u.bucket, func(inRegion func(*s3.Options)) error { // what is left is for the bucket's lifecycle rule
		_, err := u.store.client.AbortMultipartUpload(ctx, &s3.AbortMultipartUploadInput{Bucket: &u.bucket, Key: &u.key, RequestPayer: u.store.payer(), UploadId: u.id}, inRegion)
		return err
	})
	u.id = nil
	openUploads.Add(-1)
}
