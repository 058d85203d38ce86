// Package s3 is the store for S3 and the services that imitate it.
package s3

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

	"github.com/redate/redate/internal/storage"
)

// Store is the buckets behind one endpoint. Its names are s3://bucket/key.
type Store struct {
	storage.Flat
	client      *s3.Client
	endpoint    s3Endpoint
	credentials s3Credentials
	pays        bool
	retrier     s3Retrier
	firstRegion string   // what a bucket's first request is signed for
	regions     sync.Map // by bucket, for those that have named another
	throttle    *throttle

	mu       sync.Mutex
	listings map[string]*listing // that are in use, by their prefixes
}

var errMissing = &s3Error{message: "no such object or prefix", meaning: fs.ErrNotExist}

func dirPrefix(name string) string { return strings.TrimSuffix(name, "/") + "/" }

func objectInfo(size *int64, etag *string) storage.Info {
	return storage.Info{Stamp: storage.Stamp{Size: aws.ToInt64(size), ETag: bareETag(etag)}}
}

func bareETag(etag *string) string { return strings.Trim(aws.ToString(etag), `"`) }

// Stat implements [storage.Store]. A prefix with a key under it is a directory, and so is a folder marker.
func (s *Store) Stat(ctx context.Context, name string) (storage.Info, error) {
	bucket, key := storage.SplitS3URL(name)
	if key == "" || strings.HasSuffix(key, "/") {
		return s.statPrefix(ctx, name)
	}
	if info, err := s.lookUp(ctx, name); err != errNotListed {
		return info, err
	}
	head, headErr := s.head(ctx, bucket, key)
	isMissing := errors.Is(headErr, fs.ErrNotExist)
	if headErr == nil && *head.ContentLength > 0 {
		return objectInfo(head.ContentLength, head.ETag), nil
	}
	if headErr != nil && !isMissing && s3Status(headErr) != http.StatusForbidden {
		return storage.Info{}, headErr
	}
	dir, listErr := s.statPrefix(ctx, name)
	cannotList := s3Status(listErr) == http.StatusForbidden
	switch {
	case listErr == nil:
		return dir, nil
	case !cannotList && !errors.Is(listErr, fs.ErrNotExist):
		return storage.Info{}, listErr
	case headErr == nil && hasFolderType(head):
		return storage.Info{Kind: storage.Directory}, nil
	case headErr == nil:
		return objectInfo(head.ContentLength, head.ETag), nil
	case !isMissing:
		return storage.Info{}, s.explainUnreadable(ctx, bucket, key, headErr)
	case cannotList:
		return storage.Info{}, &s3Error{message: "no such object, and as a prefix it cannot be listed: " + listErr.Error(), meaning: fs.ErrNotExist}
	}
	return storage.Info{}, listErr
}

func (s *Store) statPrefix(ctx context.Context, name string) (storage.Info, error) {
	bucket, prefix := storage.SplitS3URL(dirPrefix(name))
	for request := (pageRequest{size: 1}); ; {
		p, err := s.listPage(ctx, bucket, prefix, request)
		switch {
		case err != nil:
			return storage.Info{}, err
		case len(p.keys) > 0 || p.next == "" && prefix == "":
			return storage.Info{Kind: storage.Directory}, nil
		case p.next == "":
			return storage.Info{}, errMissing
		}
		request.token = p.next
	}
}

// hasFolderType reports the types that file system gateways give to an empty
// object that stands for a folder, such as application/x-directory.
func hasFolderType(head *s3.HeadObjectOutput) bool {
	return strings.Contains(aws.ToString(head.ContentType), "directory")
}

// head describes an object. The result has a ContentLength.
func (s *Store) head(ctx context.Context, bucket, key string) (head *s3.HeadObjectOutput, err error) {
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

func (s *Store) getFirstByte(ctx context.Context, bucket, key string) error {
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
func (s *Store) explainUnreadable(ctx context.Context, bucket, key string, err error) error {
	if failure, found := errors.AsType[*s3Error](err); !found || !failure.isDenial() {
		return err
	}
	_, listErr := s.listPage(ctx, bucket, key, pageRequest{size: 1})
	if s3Status(listErr) == http.StatusForbidden {
		return fmt.Errorf("%w. The bucket may not be listed either, and without that right (s3:ListBucket) a missing object is denied too", err)
	}
	return err
}

// Traits implements [storage.Store].
func (s *Store) Traits() storage.Traits {
	return storage.Traits{Realm: s.endpoint.realm(), IsRemote: true}
}

// IsFile implements [storage.Store]. Stat would also ask whether the name is a prefix.
func (s *Store) IsFile(ctx context.Context, name string) (bool, error) {
	info, err := s.lookUp(ctx, name)
	if err == errNotListed {
		_, err = s.openByHead(ctx, name)
	}
	if errors.Is(err, fs.ErrNotExist) {
		return false, nil
	}
	return err == nil && info.Kind == storage.File, err
}

// Remove implements [storage.Store]. S3 does not tell whether there was such an object.
func (s *Store) Remove(ctx context.Context, name string) error {
	bucket, key := storage.SplitS3URL(name)
	err := s.request(ctx, bucket, func(inRegion func(*s3.Options)) error {
		_, err := s.client.DeleteObject(ctx, &s3.DeleteObjectInput{Bucket: &bucket, Key: &key, RequestPayer: s.payer()}, inRegion)
		return err
	})
	if errors.Is(err, fs.ErrNotExist) { // some services do tell, also when only the first answer was lost
		return nil
	}
	return err
}

// Join implements [storage.Store].
func (*Store) Join(dir, rel string) (string, error) {
	if strings.Contains("/"+rel+"/", "/../") { // some servers resolve it
		return "", errors.New("its name would lead outside the output prefix")
	}
	return dirPrefix(dir) + rel, nil
}
