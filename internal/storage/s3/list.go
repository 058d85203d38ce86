package s3

import (
	"context"
	"errors"
	"io/fs"
	"iter"
	"net/url"
	"path"
	"strings"

	"github.com/aws/aws-sdk-go-v2/aws"
	"github.com/aws/aws-sdk-go-v2/service/s3"
	"github.com/aws/aws-sdk-go-v2/service/s3/types"

	"github.com/redate/redate/internal/storage"
)

// s3Key is a key of a listing, without the listing's prefix.
type s3Key struct {
	rel      string
	size     int64
	etag     string
	isFolder bool // it is no object, but a name that has keys under it
}

// Walk implements [storage.Store]. It gives files only. As a listing may come in any
// order, all of it is read first: a failure is the walk's only entry.
func (s *Store) Walk(ctx context.Context, root string) iter.Seq2[storage.Entry, error] {
	return func(yield func(storage.Entry, error) bool) {
		sorter := newKeySorter()
		defer sorter.close()
		bucket, prefix := storage.SplitS3URL(dirPrefix(root))
		if err := s.collect(ctx, bucket, prefix, sorter); err != nil {
			yield(storage.Entry{Name: root, Kind: storage.Directory}, err)
			return
		}
		var previous s3Key
		for key, err := range sorter.sorted() {
			if err != nil {
				yield(storage.Entry{Name: root, Kind: storage.Directory}, err)
				return
			}
			// A folder sorts just before an object of its name.
			isNeedless := key.rel == previous.rel && (!previous.isFolder || key.size == 0)
			previous = key
			if key.isFolder || isNeedless || key.size == 0 && s.isLoneMarker(ctx, bucket, prefix+key.rel) {
				continue
			}
			entry := storage.Entry{Name: dirPrefix(root) + key.rel, Rel: key.rel, Info: &storage.Info{Stamp: storage.Stamp{Size: key.size, ETag: key.etag}}}
			if !yield(entry, nil) {
				return
			}
		}
	}
}

// collect gives the sorter a prefix's objects and the folders that they are in.
func (s *Store) collect(ctx context.Context, bucket, prefix string, sorter *keySorter) error {
	previous := ""
	for key, err := range s.list(ctx, bucket, prefix, 1000) {
		if err != nil {
			return err
		}
		for dir, _ := path.Split(key.rel); !strings.HasPrefix(previous, dir); dir, _ = path.Split(dir) {
			dir = dir[:len(dir)-1]
			if err := sorter.add(s3Key{rel: dir, isFolder: true}); err != nil {
				return err
			}
		}
		previous = key.rel
		if key.rel == "" || strings.HasSuffix(key.rel, "/") {
			continue
		}
		if err := sorter.add(key); err != nil {
			return err
		}
	}
	return nil
}

// isLoneMarker reports whether an empty object with no keys under it stands for
// a folder. If it cannot be asked, it counts as a file, and Open tells why.
func (s *Store) isLoneMarker(ctx context.Context, bucket, key string) bool {
	if strings.HasSuffix(key, "_$folder$") { // Hadoop's
		return true
	}
	head, err := s.head(ctx, bucket, key)
	return err == nil && hasFolderType(head)
}

// list gives the keys under a prefix in the service's order. An error ends it.
func (s *Store) list(ctx context.Context, bucket, prefix string, pageSize int32) iter.Seq2[s3Key, error] {
	return func(yield func(s3Key, error) bool) {
		input := &s3.ListObjectsV2Input{Prefix: &prefix, MaxKeys: &pageSize}
		for {
			page, err := s.listPage(ctx, bucket, input)
			if err != nil {
				yield(s3Key{}, err)
				return
			}
			for _, object := range page.Contents {
				key, err := listedKey(object, page.EncodingType, prefix)
				if !yield(key, err) || err != nil {
					return
				}
			}
			next := aws.ToString(page.NextContinuationToken)
			hasMore := aws.ToBool(page.IsTruncated) || page.IsTruncated == nil && next != ""
			if !hasMore {
				return
			}
			if next == "" || next == aws.ToString(input.ContinuationToken) {
				yield(s3Key{}, errors.New("the service ends the listing early, and does not say where it goes on"))
				return
			}
			input.ContinuationToken = &next
		}
	}
}

func (s *Store) listPage(ctx context.Context, bucket string, input *s3.ListObjectsV2Input) (page *s3.ListObjectsV2Output, err error) {
	input.Bucket, input.RequestPayer = &bucket, s.payer()
	input.EncodingType = types.EncodingTypeUrl // a key may hold what XML cannot
	err = s.request(ctx, bucket, func(inRegion func(*s3.Options)) (err error) {
		page, err = s.client.ListObjectsV2(ctx, input, inRegion)
		return err
	})
	if errors.Is(err, fs.ErrNotExist) { // an absent prefix is an empty listing, never a 404
		err = errors.New("the endpoint has no such bucket, or is no S3 service (HTTP 404)")
	}
	return page, err
}

func listedKey(object types.Object, encoding types.EncodingType, prefix string) (key s3Key, err error) {
	name := aws.ToString(object.Key)
	if encoding == types.EncodingTypeUrl {
		name, err = url.QueryUnescape(name)
	}
	rel, hasPrefix := strings.CutPrefix(name, prefix)
	if err != nil || !hasPrefix {
		return key, errors.New("the service's listing has a key that is garbled or outside the prefix")
	}
	return s3Key{rel: rel, size: aws.ToInt64(object.Size), etag: bareETag(object.ETag)}, nil
}
