package storage

import (
	"context"
	"crypto/md5"
	"encoding/base64"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/minio/minio-go/v7"

	"github.com/redate/redate/internal/spool"
)

// s3Output uploads in parts, and completes the upload only when it is published.
// The client's own streaming upload is not used: it takes a reader's
// io.ErrUnexpectedEOF for the end, and publishes half an object.
type s3Output struct {
	ctx         context.Context
	store       *S3
	name        string
	bucket, key string
	part        spool.Buffer
	uploadID    string
	parts       []minio.CompletePart
	size        int64
}

const s3PartMemory = 8 << 20

// Create implements [Store].
func (s *S3) Create(ctx context.Context, name string, _ Model) (Output, error) {
	o := &s3Output{ctx: ctx, store: s, name: name, part: spool.Buffer{Limit: s3PartMemory}}
	o.bucket, o.key = splitS3(name)
	return o, nil
}

// partSize doubles every 1,000 parts, so that the 10,000 allowed reach past 5 TB.
// What a larger part has beyond s3PartMemory waits in a temporary file.
func (o *s3Output) partSize() int64 { return s3PartMemory << (len(o.parts) / 1000) }

func (o *s3Output) Write(p []byte) (int, error) {
	for rest := p; len(rest) > 0; {
		if o.part.Len() == o.partSize() {
			if err := o.sendPart(); err != nil {
				return 0, o.failure(err)
			}
		}
		n, err := o.part.Write(rest[:min(int64(len(rest)), o.partSize()-o.part.Len())])
		if err != nil {
			return 0, err
		}
		rest, o.size = rest[n:], o.size+int64(n)
	}
	return len(p), nil
}

func (o *s3Output) failure(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("cannot write %s: %v", o.name, explainS3(err))
}

// digest lets the server refuse a part that was damaged on its way.
func (o *s3Output) digest() (string, error) {
	sum := md5.New()
	_, err := io.Copy(sum, o.part.Reader())
	return base64.StdEncoding.EncodeToString(sum.Sum(nil)), err
}

func (o *s3Output) sendPart() error {
	digest, err := o.digest()
	if err == nil && o.uploadID == "" {
		o.uploadID, err = o.store.client.NewMultipartUpload(o.ctx, o.bucket, o.key, minio.PutObjectOptions{})
		if err == nil {
			openUploads.Add(1)
		}
	}
	if err != nil {
		return err
	}
	part, err := o.store.client.PutObjectPart(o.ctx, o.bucket, o.key, o.uploadID, len(o.parts)+1, o.part.Reader(), o.part.Len(),
		minio.PutObjectPartOptions{Md5Base64: digest, DisableContentSha256: true})
	if err == nil {
		o.parts = append(o.parts, minio.CompletePart{PartNumber: part.PartNumber, ETag: part.ETag})
		o.part.Close()
	}
	return err
}

func (o *s3Output) Seal() error {
	if o.uploadID == "" {
		return nil
	}
	return o.failure(o.sendPart())
}

func (o *s3Output) Publish() (Stamp, error) {
	var upload minio.UploadInfo
	digest, err := o.digest()
	if o.uploadID != "" {
		upload, err = o.store.client.CompleteMultipartUpload(o.ctx, o.bucket, o.key, o.uploadID, o.parts, minio.PutObjectOptions{})
	} else if err == nil {
		upload, err = o.store.client.PutObject(o.ctx, o.bucket, o.key, o.part.Reader(), o.size, digest, "", minio.PutObjectOptions{DisableContentSha256: true})
	}
	if err == nil && o.uploadID != "" {
		openUploads.Add(-1)
		o.uploadID = ""
	}
	return Stamp{Size: o.size, ETag: strings.Trim(upload.ETag, `"`)}, o.failure(err)
}

func (o *s3Output) Discard() {
	o.part.Close()
	if o.uploadID != "" {
		ctx, cancel := context.WithTimeout(context.WithoutCancel(o.ctx), 10*time.Second)
		defer cancel()
		_ = o.store.client.AbortMultipartUpload(ctx, o.bucket, o.key, o.uploadID)
		openUploads.Add(-1)
		o.uploadID = ""
	}
}
