package storage

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"net/http"
	"strings"
	"sync"

	"github.com/aws/aws-sdk-go-v2/aws"
	"github.com/aws/aws-sdk-go-v2/service/s3"
)

// S3 is the buckets behind one endpoint. Its names are s3://bucket/key.
type S3 struct {
	client      *s3.Client
	endpoint    s3Endpoint
	credentials s3Credentials
	pays        bool
	retrier     s3Retrier
	firstRegion string   // what a bucket's first request is signed for
	regions     sync.Map // by bucket, for those that have named another
}

const s3Scheme = "s3://"

// isS3 reports whether a name is in S3.
func isS3(name string) bool { return strings.HasPrefix(name, s3Scheme) }

func splitS3(name string) (bucket, key string) {
	bucket, key, _ = strings.Cut(strings.TrimPrefix(name, s3Scheme), "/")
	return bucket, key
}

func dirPrefix(name string) string { return strings.TrimSuffix(name, "/") + "/" }

func objectInfo(size *int64, etag *string) Info {
	return Info{Stamp: Stamp{Size: aws.ToInt64(size), ETag: bareETag(etag)}}
}

func bareETag(etag *string) string { return strings.Trim(aws.ToString(etag), `"`) }

// Stat implements [Store]. A prefix with a key under it is a directory, and so is a folder marker.
func (s *S3) Stat(ctx context.Context, name string) (Info, error) {
	bucket, key := splitS3(name)
	if key == "" || strings.HasSuffix(key, "/") {
		return s.statPrefix(ctx, name)
	}
	head, headErr := s.head(ctx, bucket, key)
	isMissing := errors.Is(headErr, fs.ErrNotExist)
	if headErr == nil && *head.ContentLength > 0 {
		return objectInfo(head.ContentLength, head.ETag), nil
	}
	if headErr != nil && !isMissing && s3Status(headErr) != http.StatusForbidden {
		return Info{}, headErr
	}
	dir, listErr := s.statPrefix(ctx, name)
	cannotList := s3Status(listErr) == http.StatusForbidden
	switch {
	case listErr == nil:
		return dir, nil
	case !cannotList && !errors.Is(listErr, fs.ErrNotExist):
		return Info{}, listErr
	case headErr == nil && hasFolderType(head):
		return Info{Kind: Directory}, nil
	case headErr == nil:
		return objectInfo(head.ContentLength, head.ETag), nil
	case !isMissing:
		return Info{}, s.explainUnreadable(ctx, bucket, key, headErr)
	case cannotList:
		return Info{}, &s3Error{message: "no such object, and as a prefix it cannot be listed: " + listErr.Error(), meaning: fs.ErrNotExist}
	}
	return Info{}, listErr
}

func (s *S3) statPrefix(ctx context.Context, name string) (Info, error) {
	bucket, prefix := splitS3(dirPrefix(name))
	for _, err := range s.list(ctx, bucket, prefix, 1) {
		if err != nil {
			return Info{}, err
		}
		return Info{Kind: Directory}, nil
	}
	if prefix != "" {
		return Info{}, &s3Error{message: "no such object or prefix", meaning: fs.ErrNotExist}
	}
	return Info{Kind: Directory}, nil
}

// hasFolderType reports the types that file system gateways give to an empty
// object that stands for a folder, such as application/x-directory.
func hasFolderType(head *s3.HeadObjectOutput) bool {
	return strings.Contains(aws.ToString(head.ContentType), "directory")
}

// head describes an object. The result has a ContentLength.
func (s *S3) head(ctx context.Context, bucket, key string) (head *s3.HeadObjectOutput, err error) {
	input := &s3.HeadObjectInput{Bucket: &bucket, Key: &key, RequestPayer: s.payer()}
	call := func(inRegion func(*s3.Options)) (err error) {
		head, err = s.client.HeadObject(ctx, input, inRegion)
		if err == nil && head.ContentLength == nil { // R2 and Google tell no size for what they would decompress
			head, err = s.client.HeadObject(context.WithValue(ctx, storedEncoding{}, "gzip"), input, inRegion)
		}
		return err
	}
	err = s.request(ctx, bucket, call)
	if status := s3Status(err); status == http.StatusBadRequest || status == http.StatusForbidden {
		// An answer to HEAD has no body. That to GET names the cause, or lets request mend it.
		getErr := s.getFirstByte(ctx, bucket, key)
		if getErr != nil && s3Status(getErr) != http.StatusRequestedRangeNotSatisfiable {
			return nil, getErr
		}
		err = s.request(ctx, bucket, call)
	}
	if err == nil && head.ContentLength == nil {
		err = errors.New("the service does not tell the object's size")
	}
	return head, err
}

func (s *S3) getFirstByte(ctx context.Context, bucket, key string) error {
	return s.request(ctx, bucket, func(inRegion func(*s3.Options)) error {
		input := &s3.GetObjectInput{Bucket: &bucket, Key: &key, Range: new("bytes=0-0"), RequestPayer: s.payer()}
		answer, err := s.client.GetObject(ctx, input, inRegion)
		if err == nil {
			answer.Body.Close()
		}
		return err
	})
}

// explainUnreadable adds to a denial that the object may not even exist, if that is so.
func (s *S3) explainUnreadable(ctx context.Context, bucket, key string, err error) error {
	if failure, found := errors.AsType[*s3Error](err); !found || !failure.isDenial() {
		return err
	}
	_, listErr := s.listPage(ctx, bucket, &s3.ListObjectsV2Input{Prefix: &key, MaxKeys: new(int32(1))})
	if s3Status(listErr) == http.StatusForbidden {
		return fmt.Errorf("%w. The bucket may not be listed either, and without that right (s3:ListBucket) a missing object is denied too", err)
	}
	return err
}

// Traits implements [Store].
func (s *S3) Traits() Traits { return Traits{Realm: s.endpoint.realm()} }

// Remove implements [Store]. S3 does not tell whether there was such an object.
func (s *S3) Remove(ctx context.Context, name string) error {
	bucket, key := splitS3(name)
	err := s.request(ctx, bucket, func(inRegion func(*s3.Options)) error {
		_, err := s.client.DeleteObject(ctx, &s3.DeleteObjectInput{Bucket: &bucket, Key: &key, RequestPayer: s.payer()}, inRegion)
		return err
	})
	if errors.Is(err, fs.ErrNotExist) { // some services do tell, also when only the first answer was lost
		return nil
	}
	return err
}

// Join implements [Store].
func (*S3) Join(dir, rel string) (string, error) {
	if strings.Contains("/"+rel+"/", "/../") { // some servers resolve it
		return "", errors.New("its name would lead outside the output prefix")
	}
	return dirPrefix(dir) + rel, nil
}
